"""The assembled structure as users see it, for analyses of their own."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, Sparse, floats
from femcore.assembly.family import Response
from femcore.errors import InputError, unknown
from femcore.model.cases import GROUND_DIRECTIONS, NonlinearCase
from femcore.model.fields import DOFS, dof_index
from femcore.model.model import put
from femcore.model.references import check_references
from femcore.results.case import CaseResult
from femcore.results.nonlinear import NonlinearResult
from femcore.results.quantity import SINGLE
from femcore.solvers.nonlinear.course import stepping
from femcore.solvers.run import Run, recovered


class Assembled:
    """K, M and loads on the free equations, in global axes, with every support and constraint eliminated.

    A rigid floor or body has equations of its own, at the mean position of its joints and under its name.
    """

    def __init__(self, run: Run, modifiers: str | None, mass_source: str | None) -> None:
        self._structure, self._mass_source = run.structure(modifiers), mass_source
        self._run, self._free = run, self._structure.equations.free

    @cached_property
    def K(self) -> Sparse:
        """A scipy sparse array. A direction that nothing stiffens has a row of zeros."""
        return self._structure.stiffness_matrix()[: self._free, : self._free]

    @cached_property
    def M(self) -> Sparse:
        return self._structure.masses(self._mass_source).matrix[: self._free, : self._free]

    @cached_property
    def labels(self) -> list[tuple[str, str]]:
        """The joint or constraint, and the direction, of each row."""
        return [self._structure.equations.label(row) for row in range(self._free)]

    @cached_property
    def _rows(self) -> dict[tuple[str, str], int]:
        return {label: row for row, label in reversed(list(enumerate(self.labels)))}

    @cached_property
    def _nodes(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self._structure.mesh.names)}

    @staticmethod
    def _direction(dof: str) -> int:
        try:
            return dof_index(dof)
        except ValueError:
            raise InputError(unknown("direction", dof, DOFS)) from None

    def row(self, joint: str, dof: str) -> int:
        """The row of a joint's or a constraint's direction."""
        label = str(joint), DOFS[self._direction(dof)]
        if label not in self._rows:
            follows = self.weights(joint, dof).any()
            cause = "it follows a constraint, so use weights()" if follows else "it is restrained or not active"
            raise InputError(f"{label[1]} of joint '{joint}' has no row: {cause}")
        return self._rows[label]

    def weights(self, joint: str, dof: str) -> Floats:
        """w such that w·u is a joint's displacement. It is also the load vector of a unit force there."""
        if str(joint) not in self._nodes:
            raise InputError(unknown("joint", joint, self._nodes))
        row = 6 * self._nodes[str(joint)] + self._direction(dof)
        return floats(self._structure.equations.weights[[row]].toarray()[0, : self._free])

    def load(self, pattern: str) -> Floats:
        """A pattern's load vector, with the effect of its support movements."""
        forces, moved = self._structure.load(pattern)
        return floats(forces - self._structure.restrained_rows.T @ moved)[: self._free]

    def ground_load(self, direction: str) -> Floats:
        """-M·r, the load of a unit ground acceleration along ``"X"``, ``"Y"`` or ``"Z"``, or about the origin."""
        if direction.upper() not in GROUND_DIRECTIONS:
            raise InputError(unknown("direction", direction, GROUND_DIRECTIONS))
        inertia = self._structure.masses(self._mass_source).inertia(np.zeros(3))
        return floats(-inertia[: self._free, GROUND_DIRECTIONS.index(direction.upper())])

    def _columns(self, vectors: ArrayLike) -> Floats:
        columns = floats(vectors)
        if columns.ndim > 2 or len(columns) != self._free or not np.isfinite(columns).all():
            raise InputError(
                f"give a finite vector, or columns, of {self._free} rows; this has the shape {columns.shape}"
            )
        return columns.reshape(self._free, -1)

    def solve(self, loads: ArrayLike) -> Floats:
        """K⁻¹·loads, for one vector or for columns. It raises for a mechanism."""
        return self._structure.stiffness.solve(self._columns(loads)).reshape(np.shape(loads))

    def results(self, displacements: ArrayLike, pattern: str | None = None) -> CaseResult:
        """The usual tables for your own displacements, one step a column, with a pattern's span loads if it acts."""
        structure, columns = self._structure, self._columns(displacements)
        count, steps = structure.equations.count, columns.shape[1]
        forces, moved = structure.load(pattern) if pattern else (np.zeros(count), np.zeros(count - self._free))
        values = np.vstack((columns, np.tile(moved[:, None], steps)))
        reactions = (structure.restrained_rows @ values).T - forces[self._free :]
        response = Response(structure.equations.spread(values), reactions, {pattern: np.ones(steps)} if pattern else {})
        labels = SINGLE if steps == 1 else [str(step + 1) for step in range(steps)]
        return CaseResult(
            pattern or "custom", structure.model.units, recovered(structure.outputs, lambda: response, labels)
        )

    def steps(self, case: NonlinearCase | str) -> Iterator[NonlinearResult]:
        """Run a nonlinear static, pushover or staged case, and give each step's results as it converges.

        The case is one of the model's, by name, or a new one. The cases that it needs are run first.
        """
        run = self._run
        if not isinstance(case, str):
            put(run.model, case)
            check_references(run.model)
        return stepping(run.prepared(case if isinstance(case, str) else case.name), run)
