"""The numeric phase: A = L·S·Lᵀ with S = ±1, by the multifrontal method (Liu, SIAM Review 34, 1992).

A front is eliminated strip by strip. Its own columns become L·S, and the rest the update that its parent takes.
Buildings' fronts are mostly a few joints wide, where these tiles are several times faster than calls to BLAS.
"""

import math
from typing import Any, NamedTuple

from femcore.arrays import Floats
from femcore.jit import bare_kernel, inlined, shared
from femcore.linalg import tiles
from femcore.linalg.fronts import Fronts, block_size, padded, strip_start
from femcore.linalg.lanes import WIDTH, scaled


class Pivots(NamedTuple):
    """One entry a pivot, in elimination order."""

    scale: Floats
    """The size of the matrix's own diagonal entry."""
    tolerance: float
    """A pivot has vanished when it is no larger than this share of its scale."""
    sign: Floats
    added: Floats
    """What was added to a vanished pivot so that the factorisation could go on."""


@shared
def _add_update(fronts: Fronts, child: int, work: Floats, front: int) -> None:
    """Add a child's update to its parent's front, in runs of rows that are neighbours in a strip of both."""
    places = fronts.row_in_parent[fronts.row_start[child] :]
    skipped, row = padded(fronts.column_start[child + 1] - fronts.column_start[child]), 0
    while row < fronts.height[child]:
        lane, own_lane = places[row] & WIDTH - 1, row & WIDTH - 1
        end, limit = row + 1, min(row + WIDTH - max(lane, own_lane), fronts.height[child])
        while end < limit and places[end] == places[end - 1] + 1:
            end += 1
        source = fronts.front_start[child] + strip_start(skipped + row - own_lane) + WIDTH * skipped + own_lane - lane
        target = front + strip_start(places[row] - lane)
        for column in range(end):
            run = tiles.only_lanes(tiles.read(work, source + WIDTH * column), lane, lane + end - row)
            tiles.add_to(work, target + WIDTH * places[column], run)
        row = end


@shared
def _assemble(fronts: Fronts, node: int, values: Floats, work: Floats, rows: int) -> None:
    front = work[fronts.front_start[node] :]
    for at in range(0, strip_start(rows), WIDTH):
        tiles.write(front, at, tiles.zeros())
    entries = slice(fronts.entry_start[node], fronts.entry_start[node + 1])
    sources, targets = fronts.entry_source[entries], fronts.entry_target[entries]
    for entry in range(len(sources)):
        front[targets[entry]] = values[sources[entry]]
    for index in range(fronts.child_start[node], fronts.child_start[node + 1]):
        _add_update(fronts, fronts.children[index], work, fronts.front_start[node])


@inlined
def _reduced(front: Floats, strip: int, left: int, panel: Floats, other: int, count: int) -> Any:
    """The tile of a strip from column ``left``, less the product of its first columns with the panel's other strip."""
    return tiles.less_outers(tiles.read_tile(front, strip + WIDTH * left), front, strip, panel, other, count)


@shared
def _divide(front: Floats, strip: int, panel: Floats, own: int, sign: Floats, count: int) -> None:
    """Find the first ``count`` columns of a strip, which lie left of the diagonal."""
    for left in range(0, count, WIDTH):
        other = strip_start(left)
        tile = _reduced(front, strip, left, panel, other, left)
        for column in range(left, min(left + WIDTH, count)):
            diagonal = other + WIDTH * column + column - left
            vector = scaled(tile[0], panel[diagonal])
            tiles.write(front, strip + WIDTH * column, vector)
            tiles.write(panel, own + WIDTH * column, scaled(vector, sign[column]))
            tile = tiles.less_outer(tiles.popped(tile), vector, panel, diagonal + 1)


@shared
def _pivot(front: Floats, top: int, panel: Floats, pivots: Pivots, first: int, count: int) -> None:
    """Factorise the first ``count`` columns of the diagonal tile at row ``top``."""
    strip = strip_start(top)
    tile = _reduced(front, strip, top, panel, strip, top)
    for lane in range(count):
        pivot, index, at = tiles.lane_of(tile[0], lane), first + top + lane, strip + WIDTH * (top + lane)
        if abs(pivot) <= pivots.tolerance * pivots.scale[index]:
            pivots.added[index], pivot = pivots.scale[index] - pivot, pivots.scale[index]
        pivots.sign[index], inverse = math.copysign(1.0, pivot), 1 / math.sqrt(abs(pivot))
        vector = scaled(tiles.only_lanes(tile[0], lane + 1, count), inverse)
        tiles.write(panel, at, tiles.with_lane(scaled(vector, pivots.sign[index]), lane, inverse))
        tile = tiles.less_outer(tiles.popped(tile), vector, panel, at + lane + 1)


@shared
def _eliminate(front: Floats, panel: Floats, pivots: Pivots, first: int, width: int, height: int) -> None:
    sign, skipped, under = pivots.sign[first:], padded(width), block_size(width)
    for top in range(0, width, WIDTH):
        _divide(front, strip_start(top), panel, strip_start(top), sign, top)
        _pivot(front, top, panel, pivots, first, min(WIDTH, width - top))
    for top in range(0, height, WIDTH):
        strip = strip_start(skipped + top)
        _divide(front, strip, panel, under + top * width, sign, width)
        for left in range(0, top + 1, WIDTH):
            tile = _reduced(front, strip, skipped + left, panel, under + left * width, width)
            tiles.write_tile(front, strip + WIDTH * (skipped + left), tile)


@bare_kernel
def factorise_fronts(
    fronts: Fronts, start: int, stop: int, values: Floats, pivots: Pivots, work: Floats, factor: Floats, keep: bool
) -> None:
    """Eliminate a run of supernodes. Unless ``keep``, each panel overwrites the last and only the pivots remain."""
    for node in range(start, stop):
        first = fronts.column_start[node]
        width, height = fronts.column_start[node + 1] - first, fronts.height[node]
        _assemble(fronts, node, values, work, padded(width) + padded(height))
        panel = factor[fronts.panel_start[node] if keep else 0 :]
        _eliminate(work[fronts.front_start[node] :], panel, pivots, first, width, height)
