"""Telling a collapse from a large response."""

import numpy as np

from femcore.arrays import Floats, Ints, ints
from femcore.assembly.shells.planar import sides
from femcore.jit import bare_kernel
from femcore.solvers.nonlinear.system import System

_UPRIGHT = 0.7
"""A member or a wall's edge that rises by this share of its length holds up a storey."""


@bare_kernel
def _most_tilted(ends: Ints, heights: Floats, moved: Floats) -> tuple[int, float, float]:
    """Which it is and its drift ratio; and the least vertical displacement."""
    worst, most, lowest = 0, 0.0, 0.0
    for row in range(len(ends)):
        low, high = moved[ends[row, 0]], moved[ends[row, 1]]
        square = ((high[0] - low[0]) ** 2 + (high[1] - low[1]) ** 2) / heights[row] ** 2
        if square > most:
            worst, most = row, square
    for node in range(len(moved)):
        lowest = min(lowest, moved[node, 2])
    return worst, most**0.5, lowest


class CollapseWatch:
    def __init__(self, system: System, drift: float | None) -> None:
        mesh, objects = system.mesh, system.built.objects
        edges = [sides(nodes[objects["shells"][owner]]).reshape(-1, 2) for owner, nodes in mesh.shells]
        ends = ints(np.concatenate((mesh.members.joints[objects["frames"]], *edges)), 2)
        chords = mesh.xyz[ends[:, 1]] - mesh.xyz[ends[:, 0]]
        upright = np.abs(chords[:, 2]) > _UPRIGHT * np.linalg.norm(chords, axis=1)
        self._mesh, self._ends, self._heights, self._drift = mesh, ends[upright], np.abs(chords[upright, 2]), drift
        self._reach = mesh.size if len(ends) else np.inf

    def found(self, displacements: Floats) -> str:
        """What has given way, or nothing."""
        if self._drift is None:
            return ""
        (worst, drift, lowest), names = _most_tilted(self._ends, self._heights, displacements), self._mesh.names
        if drift > self._drift:
            low, high = names[self._ends[worst]]
            return f"the drift between joints '{low}' and '{high}' passed {self._drift:g}"
        if lowest < -self._reach:
            return f"joint '{names[displacements[:, 2].argmin()]}' fell further than the size of the model"
        return ""
