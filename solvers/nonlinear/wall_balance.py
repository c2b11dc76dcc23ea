"""Balancing the joints of fibre walls by themselves, between the iterations of the whole structure.

Cracks open and close in every step, and change a wall's stiffness many times over, so a kept factor is soon wrong.
But the equations that the fibres act on are few, and Newton's method among them alone costs little. What is left for
the whole structure is nearly linear. This only chooses the next trial state, which is then judged like any other.
"""

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Sparse, ints
from femcore.assembly.nonlinear.shells import YieldingShells
from femcore.assembly.nonlinear.walls import Walls
from femcore.linalg.factor import Factor
from femcore.linalg.product import Product, scaled_norm
from femcore.linalg.symbolic import analyse
from femcore.solvers.nonlinear.system import System

_ITERATIONS = 8
_ENOUGH = 0.03
"""The share of the first unbalance that may be left. The rest of the structure would undo anything finer."""
_SLOW = 0.3
"""An iteration that leaves more than this share of the unbalance calls for a new factor."""


def _assembling(straining: Sparse, lower: Sparse) -> Product:
    """From the terms of the sections' tangents to the entries of Bᵀ·k·B that ``lower`` stores."""
    places, (axial, bending) = lower.tocoo(), (straining[part::2].T.tocsr() for part in range(2))

    def outer(first: Sparse, second: Sparse) -> Sparse:
        return first[places.row].multiply(second[places.col])

    return Product(
        sp.hstack((outer(axial, axial), outer(axial, bending) + outer(bending, axial), outer(bending, bending)))
    )


class _Entries(Product):
    """Some rows and columns of a tangent. It is made from a matrix of their slots, counted from one."""

    def __init__(self, slots: Sparse) -> None:
        super().__init__(slots)
        self._slots = ints(self.arrays[2]) - 1

    def fill(self, values: Floats) -> None:
        values.take(self._slots, out=self.arrays[2])


class WallBalance:
    """The fibres follow their laws, and all else the tangent that was last factorised."""

    def __init__(self, system: System, walls: Walls, straining: Sparse) -> None:
        self._walls, self._own, sparsity = walls, ints(np.unique(straining.indices)), system.structure.sparsity
        self._scale, within = system.equations.scale[self._own], straining[:, self._own]
        self._straining, self._strain, self._resist = Product(straining), Product(within), Product(within.T)
        rows = sparsity.matrix(np.arange(1.0, len(sparsity.rows) + 1))[self._own][:, : system.free]
        self._rows, self._block = _Entries(rows), _Entries(rows[:, self._own])
        lower = sp.tril(rows[:, self._own], format="csc").sorted_indices()
        self._slots, self._assembling = ints(lower.data) - 1, _assembling(within, lower)
        self._symbolic, self._rest = analyse(lower, system.equations.point[self._own]), np.zeros(lower.nnz)
        self._factor: Factor | None = None

    @classmethod
    def of(cls, system: System) -> "WallBalance | None":
        """None if no fibre wall can move."""
        for own in system.behaviours:
            if isinstance(own, YieldingShells) and own.walls:
                straining = own.walls.straining(system.equations.weights[:, : system.free])
                return cls(system, own.walls, straining) if straining.nnz else None
        return None

    def linearise(self, tangent: Floats) -> None:
        """Keep the tangent of the state that was last evaluated, less the fibres' part."""
        rest, self._factor = tangent.copy(), None
        rest[self._slots] = self._rest = self._assembling.added(rest[self._slots], -1.0, self._walls.tangent_terms())
        self._rows.fill(rest)
        self._block.fill(rest)

    def motion(self, residual: Floats, step: Floats, unseen: Floats, allowed: float) -> Floats:
        """What to add to a trial state, which is a ``step`` from where the ``residual`` is known.

        It is also the motion ``unseen`` from where the fibres were last evaluated.
        """
        walls, own = self._walls, self._own
        strains = self._straining.added(walls.plane_strains(), 1.0, unseen)
        loads = self._rows.added(self._resist.added(residual[own], 1.0, walls.plane_forces()), -1.0, step)
        moved, best, errors = np.zeros(len(own)), np.zeros(len(step)), [np.inf]
        while len(errors) <= _ITERATIONS:
            forces = walls.forces_at(self._strain.added(strains, 1.0, moved))
            left = self._resist.added(self._block.added(loads, -1.0, moved), -1.0, forces)
            if (error := scaled_norm(left, self._scale, 0)) < min(errors):
                best[own] = moved
            errors.append(error)
            if not max(allowed, _ENOUGH * errors[1]) < error < np.inf:
                break
            if self._factor is None or error > _SLOW * errors[-2]:
                self._factor = Factor(self._symbolic, self._assembling.added(self._rest, 1.0, walls.tangent_terms()))
            moved = moved + self._factor.solve(left)
        return best
