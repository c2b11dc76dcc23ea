"""How well a static response balances its loads, by the forces that the elements report.

These are recovered element by element, so the check shares neither the assembled matrix nor its factor with the solver.
"""

import numpy as np

from femcore.arrays import Floats, floats, sum_by
from femcore.assembly.family import Response
from femcore.assembly.stability import describe_motion
from femcore.assembly.structure import Structure

_BALANCED = 1e-3
_VALUES_AT_ONCE = 1_000_000


def _unbalance(structure: Structure, response: Response, joint_loads: Floats) -> Floats:
    """(equations, steps): the loads and reactions, less what the elements take."""
    taken = np.zeros((len(structure.mesh.xyz), len(response), 6))
    for family in structure.families:
        forces = family.nodal_forces(response, np.arange(len(family.nodes)))
        taken += sum_by(family.nodes.ravel(), floats(forces.reshape(len(response), -1, 6).swapaxes(0, 1)), len(taken))
    left = structure.equations.gather(joint_loads - taken.swapaxes(0, 1))
    left[structure.equations.free :] += response.restraint_forces.T
    return left


def _pattern_forces(structure: Structure, response: Response) -> Floats:
    """(equations, steps): what the patterns put on the held joints, even if they strain nothing in the end."""
    forces = np.zeros((structure.equations.count, len(response)))
    for pattern, factors in response.factors.items():
        loads, moved = structure.load(pattern)
        forces += np.outer(loads - structure.restrained_rows.T @ moved if moved.any() else loads, factors)
    return forces


class Equilibrium:
    """The largest unbalance of the steps that are added, as a share of the largest loads or reactions so far."""

    def __init__(self, acting: float = 0.0) -> None:
        self.error, self._acting = 0.0, acting
        self._worst: tuple[Structure, Floats] | None = None

    def add(self, structure: Structure, response: Response, joint_loads: Floats) -> None:
        """``joint_loads`` (steps, nodes, 6) are those that act straight on the nodes."""
        equations = structure.equations
        scale, size = equations.scale[:, None], max(_VALUES_AT_ONCE // joint_loads[0].size, 1)
        for index, part in enumerate(response.in_parts(size)):
            loads = joint_loads[index * size : (index + 1) * size]
            reactions = np.pad(part.restraint_forces.T, ((equations.free, 0), (0, 0)))
            for forces in (equations.gather(loads), _pattern_forces(structure, part), reactions):
                self._acting = max(self._acting, np.linalg.norm(forces * scale, axis=0).max())
            left = _unbalance(structure, part, loads) * scale
            errors = np.linalg.norm(left, axis=0) / (self._acting or 1.0)
            if not errors.max() <= self.error:
                self.error, self._worst = float(errors.max()), (structure, left[:, errors.argmax()])

    def notes(self, cure: str) -> list[str]:
        if self.error <= _BALANCED or self._worst is None:
            return []
        structure, left = self._worst
        motion = structure.equations.spread(np.nan_to_num(left * structure.equations.scale, nan=1.0)[:, None])[0]
        where = describe_motion(structure.mesh, motion)
        return [f"the forces are out of balance by {self.error:.2%}, most at {where}; {cure}"]
