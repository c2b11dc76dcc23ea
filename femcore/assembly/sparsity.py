"""One sparsity pattern for the structure, in which each element's slots are found once."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, ints, pointers, spread
from femcore.assembly.equations import Equations
from femcore.assembly.family import Mapped, Matrices, Tangent
from femcore.jit import bare_kernel, helper, inlined, kernel
from femcore.linalg.lanes import WIDTH, load, store
from femcore.linalg.symbolic import Symbolic, analyse
from femcore.linalg.tiles import sum_of, zeros


class Slots(NamedTuple):
    """Each element's equations, ascending, and where the lower triangle among them is stored."""

    equation_start: Ints
    equations: Ints
    slot_start: Ints
    slots: Ints
    weight_start: Ints
    """The rows of the constraint weights, one a node direction."""
    weight_equation: Ints
    weight: Floats


@kernel
def _place_entries(user_start: Ints, users: Ints, position: Ints, at: Slots, cursor: Ints, rows: Ints) -> None:
    """Visit rows in order, so that each column's come out sorted. With no room in ``rows``, only count."""
    last = np.full(len(cursor), -1)
    for row in range(len(cursor)):
        for use in range(user_start[row], user_start[row + 1]):
            first, place = at.equation_start[users[use]], position[use] - 1
            base = at.slot_start[users[use]] + place * (place + 1) // 2
            for other in range(place + 1):
                column = at.equations[first + other]
                if last[column] != row:
                    last[column] = row
                    cursor[column] += 1
                if len(rows):
                    rows[cursor[column] - 1] = row
                    at.slots[base + other] = cursor[column] - 1


@helper
def _list_terms(at: Slots, element: int, nodes: Ints, place: Ints, terms: Ints, factors: Floats) -> int:
    """Write the element's direction and the position among its equations of each constraint weight."""
    for index in range(at.equation_start[element], at.equation_start[element + 1]):
        place[at.equations[index]] = index - at.equation_start[element]
    count = 0
    for direction in range(6 * len(nodes)):
        row = 6 * nodes[direction // 6] + direction % 6
        for entry in range(at.weight_start[row], at.weight_start[row + 1]):
            terms[count, 0], terms[count, 1] = direction, place[at.weight_equation[entry]]
            factors[count] = at.weight[entry]
            count += 1
    return count


@kernel
def _scatter(at: Slots, first: int, nodes: Ints, matrices: Matrices, room: int, place: Ints, values: Floats) -> None:
    terms, factors = np.empty((room, 2), np.int64), np.empty(room)
    for element in range(len(nodes)):
        if matrices.which[element] < 0:
            continue
        count = _list_terms(at, first + element, nodes[element], place, terms, factors)
        matrix, start = matrices.values[matrices.which[element]], at.slot_start[first + element]
        for a in range(count):
            base = start + terms[a, 1] * (terms[a, 1] + 1) // 2
            for b in range(count):
                if terms[b, 1] <= terms[a, 1]:
                    values[at.slots[base + terms[b, 1]]] += factors[a] * factors[b] * matrix[terms[a, 0], terms[b, 0]]


@inlined
def _reduce(at: Slots, element: int, nodes: Ints, columns: Floats, place: Ints, reduced: Floats) -> int:
    """Fill a row of ``reduced`` for each of the element's equations, with the deformations that it causes."""
    first = at.equation_start[element]
    for index in range(at.equation_start[element + 1] - first):
        place[at.equations[first + index]] = index
        store(reduced, index, zeros())
    for direction in range(6 * len(nodes)):
        row = 6 * nodes[direction // 6] + direction % 6
        for entry in range(at.weight_start[row], at.weight_start[row + 1]):
            own = place[at.weight_equation[entry]]
            store(reduced, own, load(reduced, own) + at.weight[entry] * load(columns, direction))
    return int(at.equation_start[element + 1] - first)


@bare_kernel
def _scatter_mapped(at: Slots, first: int, mapped: Mapped, place: Ints, reduced: Floats, values: Floats) -> None:
    nodes, which, columns, _ = mapped.mapping
    for index, element in enumerate(mapped.elements):
        count = _reduce(at, first + element, nodes[index], columns[which[index]], place, reduced)
        for a in range(count):
            forces, base = zeros(), at.slot_start[first + element] + a * (a + 1) // 2
            for row in range(WIDTH):
                forces = forces + reduced[a, row] * load(mapped.k, WIDTH * index + row)
            for b in range(a + 1):
                values[at.slots[np.uint64(base + b)]] += sum_of(forces * load(reduced, b))


@kernel
def _find_slots(starts: Ints, stored: Ints, rows: Ints, columns: Ints) -> Ints:
    slots = np.empty(len(rows), np.int64)
    for entry in range(len(rows)):
        row, column = max(rows[entry], columns[entry]), min(rows[entry], columns[entry])
        low, high = starts[column], starts[column + 1]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if stored[middle] <= row else (low, middle)
        slots[entry] = low if stored[low] == row else -1
    return slots


def _incidence(groups: Sequence[Ints], equations: Equations) -> Sparse:
    """Elements by equations. Each node and each equation is an element too, so that masses and diagonals have slots."""
    weights, count = equations.weights, equations.weights.shape[0] // 6
    by_node = sp.csr_array((np.ones(weights.nnz, bool), weights.indices, weights.indptr[::6]), (count, equations.count))
    starts = pointers(np.concatenate([np.full(len(nodes), nodes.shape[1]) for nodes in groups]))
    flat = np.concatenate([nodes.ravel() for nodes in groups])
    incidence = sp.csr_array((np.ones(len(flat), bool), flat, starts), (len(starts) - 1, count)) @ by_node
    unused = np.flatnonzero(np.bincount(weights.indices, minlength=equations.count) == 0)
    incidence = sp.vstack((incidence, sp.eye_array(equations.count, dtype=bool, format="csr")[unused]), format="csr")
    incidence.sort_indices()
    return incidence


class Sparsity:
    """The lower triangle, by columns, among all equations. A matrix is an array of values in this pattern."""

    def __init__(self, groups: Sequence[Ints], equations: Equations) -> None:
        self._equations, weights = equations, equations.weights
        self._groups = [*groups, np.arange(weights.shape[0] // 6)[:, None]]
        self._first = pointers([len(nodes) for nodes in self._groups])
        incidence = _incidence(self._groups, equations)
        sizes = ints(np.diff(incidence.indptr))
        slot_start = pointers(sizes * (sizes + 1) // 2)
        own = (ints(incidence.indptr), ints(incidence.indices), slot_start, np.empty(slot_start[-1], np.uint32))
        self._slots = Slots(*own, ints(weights.indptr), ints(weights.indices), weights.data)
        self._room = max(nodes.shape[1] for nodes in self._groups) * int(np.diff(weights.indptr[::6]).max())
        users = sp.csr_array((spread(sizes)[1] + 1, incidence.indices, incidence.indptr), incidence.shape).tocsc()
        uses, counts = (ints(users.indptr), ints(users.indices), users.data), np.zeros(equations.count, np.int64)
        _place_entries(*uses, self._slots, counts, np.empty(0, np.int32))
        self.starts, self.rows = pointers(counts), np.empty(counts.sum(), np.int32)
        _place_entries(*uses, self._slots, self.starts[:-1].copy(), self.rows)
        self._place = np.empty(equations.count, np.int64)

    def zeros(self) -> Floats:
        return np.zeros(len(self.rows))

    def add(self, group: int, matrices: Tangent, values: Floats) -> None:
        """Add the matrices of one group of elements, skipping those whose ``which`` is negative."""
        if isinstance(matrices, Mapped):
            _scatter_mapped(
                self._slots, self._first[group], matrices, self._place, np.empty((self._room, WIDTH)), values
            )
        else:
            _scatter(self._slots, self._first[group], self._groups[group], matrices, self._room, self._place, values)

    def summed(self, groups: Iterable[Matrices | None]) -> Floats:
        """The matrices of each group of elements in turn, where it has any."""
        values = self.zeros()
        for group, matrices in enumerate(groups):
            if matrices is not None:
                self.add(group, matrices, values)
        return values

    def find(self, rows: Ints, columns: Ints) -> Ints:
        """Where these entries are stored, or -1."""
        return _find_slots(self.starts, self.rows, ints(rows), ints(columns))

    def values_of(self, matrix: Sparse) -> Floats:
        """A symmetric scipy matrix whose entries all lie in the pattern."""
        entries, values = sp.tril(matrix, format="coo"), self.zeros()
        slots = self.find(entries.row, entries.col)
        assert (slots >= 0).all()
        values[slots] = entries.data
        return values

    def lower(self, values: Floats) -> Sparse:
        return sp.csc_array((values, self.rows, self.starts.astype(np.int32)), shape=(self._equations.count,) * 2)

    def matrix(self, values: Floats) -> Sparse:
        """The whole symmetric matrix, without stored zeros."""
        lower = self.lower(values)
        return (lower + sp.tril(lower, -1).T).tocsr()

    def restrained_rows(self, values: Floats) -> Sparse:
        """The rows of the restrained equations."""
        free = self._equations.free
        slots = np.flatnonzero(self.rows >= free)
        places = self.rows[slots] - free, np.searchsorted(self.starts, slots, side="right") - 1
        rows = sp.csr_array((values[slots], places), shape=(self._equations.count - free, self._equations.count))
        upper = sp.hstack((sp.csr_array((rows.shape[0], free)), sp.tril(rows[:, free:], -1).T))
        return (rows + upper).tocsr()

    @cached_property
    def symbolic(self) -> Symbolic:
        return analyse(self.lower(np.empty(len(self.rows))), self._equations.point[: self._equations.free])
