"""The symbolic phase: everything about a factorisation that depends on the pattern alone."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Flags, Ints, Sparse, ints, owner_pointers, pointers
from femcore.jit import bare_kernel, shared, thread_count
from femcore.linalg.fronts import Fronts, Panels, block_size, padded, strip_start
from femcore.linalg.lanes import WIDTH
from femcore.linalg.ordering import Tree, supernodal_tree


@dataclass(frozen=True)
class Symbolic:
    """A reusable plan for factorising matrices with one pattern."""

    order: Ints
    """The equation that each pivot eliminates."""
    place: Ints
    """The pivot of each equation."""
    fronts: Fronts
    panels: Panels
    branches: list[tuple[int, int]]
    """The runs of supernodes that threads take at once..."""
    trunk: tuple[int, int]
    """...and the run that follows them."""
    workspace: int
    diagonal: Ints
    """Where each pivot's diagonal entry is among the stored values."""

    @cached_property
    def runs(self) -> list[Ints]:
        """The supernodes of each branch, and last those of the trunk."""
        return [np.arange(*run) for run in (*self.branches, self.trunk)]

    def runs_reaching(self, pivots: Ints) -> list[Ints]:
        """As :attr:`runs`, with only the supernodes that hold these pivots, and their ancestors."""
        needed = np.zeros(len(self.fronts.height), bool)
        needed[np.searchsorted(self.fronts.column_start, pivots, side="right") - 1] = True
        _mark_ancestors(self.fronts.child_start, self.fronts.children, needed)
        return [run[needed[run]] for run in self.runs]

    @cached_property
    def shared(self) -> int:
        """How many equations the trunk has."""
        return len(self.order) - int(self.fronts.column_start[self.trunk[0]])


@bare_kernel
def _mark_ancestors(child_start: Ints, children: Ints, marked: Flags) -> None:
    for node in range(len(marked)):
        for index in range(child_start[node], child_start[node + 1]):
            marked[node] |= marked[children[index]]


@bare_kernel
def _joint_edges(starts: Ints, rows: Ints, joint: Ints, seen: Ints, edges: Ints) -> int:
    count = 0
    for column in range(len(joint)):
        for entry in range(starts[column], starts[column + 1]):
            if rows[entry] < len(joint) and seen[joint[rows[entry]]] != joint[column]:
                seen[joint[rows[entry]]] = joint[column]
                edges[count, 0], edges[count, 1] = joint[rows[entry]], joint[column]
                count += 1
    return count


@bare_kernel
def _sort_entries(starts: Ints, rows: Ints, place: Ints, owner: Ints, cursor: Ints, entries: Ints) -> None:
    """Deal (source, row, column) of each entry to its supernode. With no room in ``entries``, only count them."""
    for column in range(len(place)):
        for entry in range(starts[column], starts[column + 1]):
            if rows[entry] < len(place):
                low, high = min(place[rows[entry]], place[column]), max(place[rows[entry]], place[column])
                slot = cursor[owner[low]]
                cursor[owner[low]] += 1
                if entries.shape[1]:
                    entries[0, slot], entries[1, slot], entries[2, slot] = entry, high, low


@shared
def _sort_run(values: Ints, first: int, last: int) -> None:
    """Shell sort: the runs are short and nearly sorted, and numba's own sort takes seconds to compile."""
    gap = 1
    while gap < (last - first) // 9:
        gap = 3 * gap + 1
    while gap:
        for index in range(first + gap, last):
            value, hole = values[index], index
            while hole - gap >= first and values[hole - gap] > value:
                values[hole] = values[hole - gap]
                hole -= gap
            values[hole] = value
        gap //= 3


@shared
def _append_new(candidates: Ints, node: int, beyond: int, seen: Ints, rows: Ints, end: int) -> int:
    for row in candidates:
        if row >= beyond and seen[row] != node:
            seen[row] = node
            rows[end] = row
            end += 1
    return end


@bare_kernel
def _fill_fronts(fronts: Fronts, rows: Ints, entry_row: Ints, entry_column: Ints, seen: Ints, position: Ints) -> None:
    """Each front's rows, and where its matrix entries and its children's rows go in it."""
    for node in range(len(fronts.height)):
        first, beyond = fronts.column_start[node], fronts.column_start[node + 1]
        children = fronts.children[fronts.child_start[node] : fronts.child_start[node + 1]]
        start = end = fronts.row_start[node]
        for child in children:
            end = _append_new(
                rows[fronts.row_start[child] : fronts.row_start[child + 1]], node, beyond, seen, rows, end
            )
        own = entry_row[fronts.entry_start[node] : fronts.entry_start[node + 1]]
        end, width = _append_new(own, node, beyond, seen, rows, end), beyond - first
        _sort_run(rows, start, end)
        for index in range(end, padded(end)):
            rows[index] = rows[end - 1]
        fronts.height[node], fronts.row_start[node + 1] = end - start, padded(end)
        fronts.panel_start[node + 1] = fronts.panel_start[node] + block_size(width) + width * padded(end - start)

        for column in range(width):
            position[first + column] = column
        for index in range(start, end):
            position[rows[index]] = padded(width) + index - start
        for child in children:
            for index in range(fronts.row_start[child], fronts.row_start[child + 1]):
                fronts.row_in_parent[index] = position[rows[index]]
        for entry in range(fronts.entry_start[node], fronts.entry_start[node + 1]):
            row, column = position[entry_row[entry]], entry_column[entry] - first
            fronts.entry_target[entry] = strip_start(row & -WIDTH) + WIDTH * column + (row & WIDTH - 1)


@bare_kernel
def _stack_fronts(fronts: Fronts, parent: Ints, stack: Ints, top: Ints, peak: Ints) -> None:
    """Lay fronts on two stacks a thread, a parent on the other one from its children, so that none is ever moved."""
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            stack[node] += 1 - stack[parent[node]] % 2
    for node in range(len(parent)):
        fronts.front_start[node] = top[stack[node]]
        width = fronts.column_start[node + 1] - fronts.column_start[node]
        top[stack[node]] += strip_start(padded(width) + padded(fronts.height[node]))
        peak[stack[node]] = max(peak[stack[node]], top[stack[node]])
        for child in fronts.children[fronts.child_start[node] : fronts.child_start[node + 1]]:
            if stack[child] // 2 == stack[node] // 2:
                top[stack[child]] = min(top[stack[child]], fronts.front_start[child])


def _plan_tree(starts: Ints, rows: Ints, joint: Ints) -> Tree:
    weight = np.bincount(joint)
    edges = np.empty((len(rows), 2), np.int64)
    edges = edges[: _joint_edges(starts, rows, joint, np.full(len(weight), -1), edges)]
    graph = sp.csr_array((np.ones(len(edges)), edges.T.astype(np.int32)), shape=(len(weight),) * 2)
    return supernodal_tree(graph + graph.T, weight, thread_count())


def _plan_workspace(fronts: Fronts, tree: Tree) -> int:
    stack = 2 * np.repeat(np.arange(len(tree.shares) - 1), np.diff(tree.shares))
    top, peak = np.zeros((2, 2 * len(tree.shares)), np.int64)
    _stack_fronts(fronts, tree.parent, stack, top, peak)
    fronts.front_start[:] += pointers(peak)[stack]
    return int(peak.sum()) + WIDTH


def _with_own_trunks(rows: Ints, fronts: Fronts, shares: Ints) -> Ints:
    """Point each thread at its own copy of the trunk's rows."""
    first, count = fronts.column_start[shares[-2:]].tolist()
    for thread, (start, stop) in enumerate(itertools.pairwise(fronts.row_start[shares[:-1]])):
        own = rows[start:stop]
        own[own >= first] += (thread + 1) * (count - first)
    return rows


def analyse(lower: Sparse, joints: Ints) -> Symbolic:
    """Plan the factorisation of the leading ``len(joints)`` rows and columns of a symmetric matrix.

    ``lower`` is the lower triangle in CSC form, with sorted rows and every diagonal entry stored. Equations with the
    same number in ``joints`` are eliminated together, which makes the ordering cheap and the fronts dense.
    """
    starts, rows = ints(lower.indptr), np.asarray(lower.indices, np.int32)
    joint = np.unique(joints, return_inverse=True)[1]
    tree = _plan_tree(starts, rows, joint)
    order = np.argsort(tree.supernode[joint], kind="stable")
    place, owner, count = np.argsort(order), tree.supernode[joint][order], len(tree.parent)

    counts = np.zeros(count, np.int64)
    _sort_entries(starts, rows, place, owner, counts, np.empty((3, 0), np.uint32))
    entries = np.empty((3, counts.sum()), np.uint32)
    _sort_entries(starts, rows, place, owner, pointers(counts), entries)

    children = np.argsort(tree.parent, kind="stable")[np.count_nonzero(tree.parent < 0) :]
    under = np.zeros(tree.below.sum() + WIDTH * count, np.uint32)
    fronts = Fronts(
        column_start=pointers(tree.width),
        row_start=np.zeros(count + 1, np.int64),
        height=np.zeros(count, np.int64),
        row_in_parent=np.zeros(len(under), np.int32),
        child_start=owner_pointers(tree.parent[children], count),
        children=children,
        panel_start=np.zeros(count + 1, np.int64),
        front_start=np.zeros(count, np.int64),
        entry_start=pointers(counts),
        entry_source=entries[0].copy(),
        entry_target=np.empty(entries.shape[1], np.uint32),
    )
    _fill_fronts(fronts, under, entries[1], entries[2], np.full(len(joint), -1), np.empty(len(joint), np.int64))
    under = _with_own_trunks(under, fronts, tree.shares)
    panels = Panels(fronts.column_start, fronts.row_start, under, fronts.panel_start, int(tree.width.max()))
    *branches, trunk = itertools.pairwise(tree.shares.tolist())
    return Symbolic(order, place, fronts, panels, branches, trunk, _plan_workspace(fronts, tree), starts[order])
