"""A spectrum analysis whose modes have given displacements, and whose results have the signs of the dominant mode."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from femcore.arrays import Floats, Ints, floats, ints
from femcore.codes.performance.ends import Ends, with_signs
from femcore.errors import AnalysisError
from femcore.solvers.modal import Modes
from femcore.solvers.spectrum.modal_rules import cqc_correlation

_DAMPING = 0.05


class Response(NamedTuple):
    forces: Floats
    """(members, 2, 6)"""
    deformations: Floats
    """(members, 3, 2): the chord rotations at both ends, and the drift ratio."""

    def scaled(self, factor: float) -> "Response":
        return Response(factor * self.forces, factor * self.deformations)


class Spectral:
    """``displacements`` are the spectral ones of the ``modes``. The model has the members' gauges, and those first."""

    def __init__(self, ends: Ends, modes: Modes, displacements: Floats) -> None:
        self._ends, self.modes, self.displacements = ends, modes, displacements
        self._correlation = cqc_correlation(np.sqrt(modes.roots), np.full(len(modes.roots), _DAMPING))
        piers = modes.structure.outputs["pier-forces"].layout().rows if ends.piers else None
        self._forces = ends.gathered(self._recovered("frame-forces"), self._recovered("pier-forces"), piers)
        gauges = modes.structure.outputs["gauges"].recover(modes.response)
        self._deformations = gauges[:, : 3 * len(ends)].reshape(len(gauges), -1, 3, 2)

    def _recovered(self, table: str) -> Floats | None:
        output = self.modes.structure.outputs.get(table)
        return None if output is None else output.recover(self.modes.response)

    def dominant(self, axis: int) -> int:
        shares = self.modes.inertia.mass_ratios(self.modes.participation)[:, axis]
        if not shares.max() > 1e-6:
            raise AnalysisError(f"no mode moves in {'XY'[axis]}; check the mass and the supports")
        return int((shares >= shares.max() * (1 - 1e-6)).argmax())

    def _peak(self, values: Floats, axis: int) -> Floats:
        amplitudes = self.modes.participation[:, axis] * self.displacements
        parts = values * amplitudes.reshape(-1, *[1] * (values.ndim - 1))
        squares = (np.tensordot(self._correlation, parts, 1) * parts).sum(axis=0)
        return with_signs(np.sqrt(np.maximum(squares, 0)), parts[self.dominant(axis)])

    def response(self, axis: int) -> Response:
        """To the earthquake along +X or +Y."""
        return Response(self._peak(self._forces, axis), self._peak(self._deformations, axis))

    def shears(self, axis: int) -> Floats:
        """The magnitude of each member's shear along X or Y."""
        return floats(np.abs(self._peak(self._ends.shears_along(self._forces, axis)[..., None], axis)[:, 0]))

    def storey_shears(self, axis: int) -> Floats:
        """From the bottom up; zero where a constraint spans a storey."""
        output = self.modes.structure.outputs["storey-forces"]
        rows, peaks = output.layout().rows, np.abs(self._peak(output.recover(self.modes.response), axis)[:, axis])
        found = dict(zip(zip(rows["Storey"], rows["Location"], strict=True), peaks, strict=True))
        return floats([found.get((storey, "Top"), 0.0) for storey in self._ends.building.storeys])


def paired(first: Modes, second: Modes) -> Ints:
    """For each of the ``second`` modes, the ``first`` one of its own whose shape is most like it."""
    likeness = (second.shapes.T @ (first.inertia.matrix @ first.shapes)) ** 2
    return ints(linear_sum_assignment(likeness, maximize=True)[1])
