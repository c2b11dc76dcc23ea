"""Elements whose deformations, up to eight, are a matrix times their nodes' displacements."""

from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, unique_rows
from femcore.jit import bare_kernel, inlined
from femcore.linalg.lanes import WIDTH, load, load_six, store, store_six
from femcore.linalg.tiles import zeros


class Mapping(NamedTuple):
    """Elements that are alike share their matrix, which keeps a regular building's in the cache.

    Deformations and their forces are shaped (elements, 8), whatever their number.
    """

    nodes: Ints
    which: Ints
    columns: Floats
    """(kinds, 6·nodes, 8): the deformations under each unit displacement."""
    lines: Floats
    """(kinds, nodes, deformations, 8): the forces on each node under each unit force."""

    @classmethod
    def of(cls, rows: Floats, nodes: Ints, which: Ints | None = None) -> "Mapping":
        """``rows`` are shaped (elements, deformations, 6·nodes), or with ``which`` there is one for each kind."""
        if which is None:
            first, which = unique_rows(rows.reshape(len(rows), rows.shape[1] * rows.shape[2]))
            rows = rows[first]
        (kinds, count, size), corners = rows.shape, nodes.shape[1]
        columns, lines = np.zeros((kinds, size, WIDTH)), np.zeros((kinds, corners, count, WIDTH))
        columns[:, :, :count], lines[..., :6] = (
            rows.swapaxes(1, 2),
            rows.reshape(kinds, count, corners, 6).swapaxes(1, 2),
        )
        return cls(ints(nodes), ints(which), columns, lines)


@inlined
def combination(table: Floats, first: int, factors: Any) -> Any:
    """Six successive rows of a table, each times its factor. Two sums shorten the chain of additions."""
    head = factors[0] * load(table, first) + factors[1] * load(table, first + 1) + factors[2] * load(table, first + 2)
    tail = (
        factors[3] * load(table, first + 3) + factors[4] * load(table, first + 4) + factors[5] * load(table, first + 5)
    )
    return head + tail


@bare_kernel
def _deform(nodes: Ints, which: Ints, columns: Floats, moved: Floats, start: Floats, deformations: Floats) -> None:
    corners = nodes.shape[1]
    for element in range(len(nodes)):
        total = zeros() - load(start, element) if len(start) else zeros()
        for corner in range(corners):
            node = np.uint64(nodes[element, corner])
            total = total + combination(columns, 6 * (corners * which[element] + corner), moved[node])
        store(deformations, element, total)


@bare_kernel
def _resist(nodes: Ints, which: Ints, lines: Floats, forces: Floats, own: Floats, total: Floats) -> None:
    corners, count = lines.shape[1], lines.shape[2]
    for element in range(len(nodes)):
        for corner in range(corners):
            first, force, node = count * (corners * which[element] + corner), zeros(), nodes[element, corner]
            for row in range(count):
                force = force + forces[element, row] * load(lines, first + row)
            store_six(own, corners * element + corner, force)
            store_six(total, node, load_six(total, node) + force)


_UNSTRAINED = floats([], WIDTH)


def deform(mapping: Mapping, displacements: Floats, deformations: Floats, start: Floats = _UNSTRAINED) -> None:
    """deformations = rows·u − start."""
    _deform(mapping.nodes, mapping.which, mapping.columns, displacements, start, deformations)


def resist(mapping: Mapping, forces: Floats, own: Floats, total: Floats) -> None:
    """own = rowsᵀ·forces, which is also added to the nodes' ``total``."""
    _resist(mapping.nodes, mapping.which, mapping.lines, forces, own, total)
