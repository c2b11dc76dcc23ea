"""The sparse symmetric factorisation as its users see it: factorise, solve, count negative eigenvalues."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, floats, ints, spread
from femcore.jit import bare_kernel, in_threads
from femcore.linalg import block_substitution, slabs, substitution, tiles
from femcore.linalg.lanes import WIDTH
from femcore.linalg.multifrontal import Pivots, factorise_fronts
from femcore.linalg.symbolic import Symbolic, analyse

VANISHING_PIVOT = 1e-14
"""A pivot this small beside its diagonal entry is rounding error."""


def _eliminate(symbolic: Symbolic, values: Floats, tolerance: float, panels: Floats | None) -> Pivots:
    fronts, size = symbolic.fronts, len(symbolic.order)
    scale = np.abs(values.take(symbolic.diagonal))
    if not scale.all():
        scale[scale == 0] = scale.max() or 1.0
    pivots = Pivots(scale, tolerance, np.empty(size), np.zeros(size))
    work = tiles.aligned(symbolic.workspace)

    def run(nodes: tuple[int, int]) -> None:
        room = tiles.aligned(np.diff(fronts.panel_start).max() + WIDTH) if panels is None else panels
        factorise_fronts(fronts, *nodes, values, pivots, work, room, panels is not None)

    in_threads(run, symbolic.branches)
    run(symbolic.trunk)
    return pivots


@bare_kernel
def _gather(columns: Floats, start: int, place: Ints, block: Floats) -> None:
    count = min(WIDTH, columns.shape[1] - start)
    for row in range(len(place)):
        vector = tiles.zeros()
        for lane in range(count):
            vector = tiles.with_lane(vector, lane, columns[row, start + lane])
        tiles.write(block, WIDTH * place[row], vector)


@bare_kernel
def _scatter(block: Floats, place: Ints, columns: Floats, start: int) -> None:
    count = min(WIDTH, columns.shape[1] - start)
    for row in range(len(place)):
        source, target = block[place[row]], columns[row, start:]
        for lane in range(count):
            target[lane] = source[lane]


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
        self._panels = tiles.aligned(symbolic.fronts.panel_start[-1] + WIDTH)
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

    def _substitute(self, ordered: Floats, runs: list[Ints]) -> None:
        """Overwrite a vector or a slab, whose rows are in the order of the pivots, with the solution."""
        plan, x, count = self.symbolic, ordered.reshape(-1), len(self.symbolic.order)
        method: Any = substitution if ordered.ndim == 1 else block_substitution
        if plan.branches:
            trunk = ordered[count - plan.shared : count]
            copies = ordered[count:-WIDTH].reshape(len(plan.branches), *trunk.shape)
            copies[:] = 0
            in_threads(lambda nodes: method.forward(plan.panels, nodes, self._panels, x), runs[:-1])
            trunk += copies.sum(axis=0)
        method.forward(plan.panels, runs[-1], self._panels, x)
        if self.negative:
            ordered[:count].T[...] *= self._pivots.sign
        method.backward(plan.panels, runs[-1], self._panels, x)
        if plan.branches:
            copies[:] = trunk
            in_threads(lambda nodes: method.backward(plan.panels, nodes, self._panels, x), runs[:-1])

    def solve(self, right: Floats) -> Floats:
        """A⁻¹·right, for one vector or for many as columns."""
        plan = self.symbolic
        if len(right) != len(plan.order):
            raise ValueError(f"the matrix has {len(plan.order)} rows, and the right-hand side {len(right)}")
        if right.size == len(right):
            ordered = np.zeros(self._rows)
            ordered[: len(right)] = right.take(plan.order)
            self._substitute(ordered, plan.runs)
            return ordered.take(plan.place).reshape(right.shape)
        right, result, block = floats(right), np.empty(right.shape), slabs.zeros(1, self._rows)[0]
        for start in range(0, right.shape[1], WIDTH):
            _gather(right, start, plan.place, block)
            self._substitute(block, plan.runs)
            _scatter(block, plan.place, result, start)
        return result

    def reduced(self, weights: Sparse) -> Callable[[Floats], Floats]:
        """Wᵀ·A⁻¹·W as a function of slabs. It skips the subtrees in which W has no row, such as massless floors."""
        entries, block = weights.tocoo(), slabs.empty(1, self._rows)[0]
        pivots, columns, factors = self.symbolic.place[entries.row], ints(entries.col), floats(entries.data)
        runs = self.symbolic.runs_reaching(pivots)

        def apply(given: Floats) -> Floats:
            result = slabs.zeros(*given.shape[:2])
            for source, target in zip(given, result, strict=True):
                block.fill(0)
                slabs.add_rows(source, columns, factors, block, pivots)
                self._substitute(block, runs)
                slabs.add_rows(block, pivots, factors, target, columns)
            return result

        return apply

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
