"""The sparse symmetric factorisation as its users see it: factorise, solve, count negative eigenvalues."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, floats, spread
from femcore.jit import bare_kernel, in_threads
from femcore.linalg import block_substitution, substitution
from femcore.linalg.lanes import WIDTH
from femcore.linalg.multifrontal import Pivots, factorise_fronts
from femcore.linalg.symbolic import Symbolic, analyse
from femcore.linalg.tiles import aligned

VANISHING_PIVOT = 1e-14
"""A pivot this small beside its diagonal entry is rounding error."""


def _eliminate(symbolic: Symbolic, values: Floats, tolerance: float, panels: Floats | None) -> Pivots:
    fronts, size = symbolic.fronts, len(symbolic.order)
    scale = np.abs(values.take(symbolic.diagonal))
    if not scale.all():
        scale[scale == 0] = scale.max() or 1.0
    pivots = Pivots(scale, tolerance, np.empty(size), np.zeros(size))
    work = aligned(symbolic.workspace)

    def run(nodes: tuple[int, int]) -> None:
        room = aligned(np.diff(fronts.panel_start).max() + WIDTH) if panels is None else panels
        factorise_fronts(fronts, *nodes, values, pivots, work, room, panels is not None)

    in_threads(run, symbolic.branches)
    run(symbolic.trunk)
    return pivots


@bare_kernel
def _gather(columns: Floats, order: Ints, start: int, block: Floats) -> None:
    for row in range(len(order)):
        for lane in range(WIDTH):
            block[row, lane] = columns[order[row], start + lane] if start + lane < columns.shape[1] else 0.0


@bare_kernel
def _scatter(block: Floats, order: Ints, start: int, columns: Floats) -> None:
    for row in range(len(order)):
        for lane in range(min(WIDTH, columns.shape[1] - start)):
            columns[order[row], start + lane] = block[row, lane]


def count_negative(symbolic: Symbolic, values: Floats) -> int:
    """How many eigenvalues are negative, by Sylvester's law of inertia, without storing the factor."""
    return int(np.count_nonzero(_eliminate(symbolic, floats(values), VANISHING_PIVOT, None).sign < 0))


class Factor:
    """A = L·S·Lᵀ for a symmetric matrix that may be indefinite or singular.

    Pivots are taken in the planned order. One that vanishes is replaced by its equation's diagonal entry, as if a
    spring held that equation; ``added`` holds those springs.

    >>> factor = Factor.of(sp.csc_array([[4.0, 2.0], [2.0, -1.0]]))
    >>> factor.negative, factor.solve(np.array([6.0, 1.0])).round(12).tolist()
    (1, [1.0, 1.0])
    """

    def __init__(self, symbolic: Symbolic, values: Floats, tolerance: float = VANISHING_PIVOT) -> None:
        self.symbolic = symbolic
        self._panels = aligned(symbolic.fronts.panel_start[-1] + WIDTH)
        self._panels[-WIDTH:] = 0
        self._pivots = _eliminate(symbolic, floats(values), tolerance, self._panels)
        self.negative = int(np.count_nonzero(self._pivots.sign < 0))
        self._rows = len(symbolic.order) + len(symbolic.branches) * symbolic.shared + WIDTH

    @cached_property
    def added(self) -> Floats:
        return self._pivots.added[self.symbolic.place]

    @classmethod
    def of(cls, matrix: Sparse, joints: Ints | None = None, tolerance: float = VANISHING_PIVOT) -> "Factor":
        """Factorise a scipy matrix once; only its lower triangle is read."""
        entries, index = sp.tril(matrix, format="coo"), np.arange(matrix.shape[0])
        places = (np.r_[entries.row, index], np.r_[entries.col, index])
        lower = sp.csc_array((np.r_[entries.data, np.zeros(len(index))], places), shape=matrix.shape)
        return cls(analyse(lower, index if joints is None else joints), lower.data, tolerance)

    def _substitute(self, ordered: Floats, forward: Callable[..., None], backward: Callable[..., None]) -> None:
        """Overwrite right-hand sides, whose rows are in the order of the pivots, with the solution."""
        plan, x = self.symbolic, ordered.reshape(-1)
        count = len(plan.order)
        if plan.branches:
            trunk = ordered[count - plan.shared : count]
            copies = ordered[count:-WIDTH].reshape(len(plan.branches), *trunk.shape)
            copies[:] = 0
            in_threads(lambda nodes: forward(plan.panels, *nodes, self._panels, x), plan.branches)
            trunk += copies.sum(axis=0)
        forward(plan.panels, *plan.trunk, self._panels, x)
        if self.negative:
            ordered[:count].T[...] *= self._pivots.sign
        backward(plan.panels, *plan.trunk, self._panels, x)
        if plan.branches:
            copies[:] = trunk
            in_threads(lambda nodes: backward(plan.panels, *nodes, self._panels, x), plan.branches)

    def solve(self, right: Floats) -> Floats:
        """A⁻¹·right, for one vector or for many as columns."""
        order = self.symbolic.order
        if right.size == len(order):
            ordered = np.zeros(self._rows)
            ordered[: len(order)] = right.take(order)
            self._substitute(ordered, substitution.forward, substitution.backward)
            return ordered.take(self.symbolic.place).reshape(right.shape)
        if len(right) != len(order):
            raise ValueError(f"the matrix has {len(order)} rows, and the right-hand sides {len(right)}")
        right, result, block = floats(right), np.empty(right.shape), aligned(self._rows * WIDTH).reshape(-1, WIDTH)
        block[-WIDTH:] = 0
        for start in range(0, right.shape[1], WIDTH):
            _gather(right, order, start, block)
            self._substitute(block, block_substitution.forward, block_substitution.backward)
            _scatter(block, order, start, result)
        return result

    def root(self) -> Sparse:
        """W with W·Wᵀ = A and as many columns as A has rank, for a positive semidefinite A."""
        plan = self.symbolic
        rows, columns = _stored_places(plan)
        kept = np.flatnonzero(self._panels)
        values, rows, columns = self._panels[kept], rows[kept], columns[kept]
        values[rows == columns] **= -1
        order = np.concatenate([plan.order, *[plan.order[len(plan.order) - plan.shared :]] * len(plan.branches)])
        lower = sp.csc_array((values, (order[rows], order[columns])), shape=(len(plan.order),) * 2)
        return lower[:, self.added == 0].tocsr()


def _stored_places(plan: Symbolic) -> tuple[Ints, Ints]:
    """The row and the column of each value in the panels, padding included."""
    panels = plan.panels
    widths, heights = np.diff(panels.column_start), np.diff(panels.row_start)
    own_strips = -(-widths // WIDTH)
    node, number = spread(own_strips + heights // WIDTH)
    under, lanes = number >= own_strips[node], np.arange(WIDTH)
    rows = (panels.column_start[node] + WIDTH * number)[:, None] + lanes
    rows[under] = panels.rows[: panels.row_start[-1]].reshape(-1, WIDTH)
    strip, column = spread(np.minimum(WIDTH * (number + 1), widths[node]))
    return rows[strip].ravel(), np.repeat(panels.column_start[node[strip]] + column, WIDTH)
