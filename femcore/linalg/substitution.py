"""Forward and back substitution for one right-hand side. Each passes through the factor's memory in order."""

from typing import Any

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel, inlined
from femcore.linalg import tiles
from femcore.linalg.fronts import Panels, block_size, padded, strip_start
from femcore.linalg.lanes import WIDTH, less


@inlined
def _less_strip(total: Any, factor: Floats, strip: int, known: Floats, count: int) -> Any:
    for column in range(count):
        tiles.fetch_after(factor, strip + WIDTH * column)
        total = less(total, known[column], tiles.read(factor, strip + WIDTH * column))
    return total


@bare_kernel
def forward(panels: Panels, nodes: Ints, factor: Floats, x: Floats) -> None:
    """Solve L·y = x over some supernodes."""
    for node in nodes:
        first, panel = panels.column_start[node], panels.panel_start[node]
        own, width = x[first:], panels.column_start[node + 1] - first
        for top in range(0, width, WIDTH):
            strip = panel + strip_start(top)
            rest = _less_strip(tiles.read(own, top), factor, strip, own, top)
            for lane in range(min(WIDTH, width - top)):
                at = strip + WIDTH * (top + lane)
                tiles.fetch_after(factor, at)
                own[top + lane] = known = tiles.lane_of(rest, lane) * factor[at + lane]
                rest = less(rest, known, tiles.read(factor, at))
        strip = panel + block_size(width)
        for at in range(panels.row_start[node], panels.row_start[node + 1], WIDTH):
            tiles.scatter(x, panels.rows, at, _less_strip(tiles.zeros(), factor, strip, own, width))
            strip += WIDTH * width


@inlined
def _spread_strip(known: Any, factor: Floats, strip: int, sums: Floats, count: int) -> None:
    for at in range(WIDTH * (count - 1), -1, -WIDTH):
        tiles.fetch_before(factor, strip + at)
        tiles.write(sums, at, tiles.less_product(tiles.read(sums, at), tiles.read(factor, strip + at), known))


@bare_kernel
def _backward(panels: Panels, nodes: Ints, factor: Floats, x: Floats, sums: Floats) -> None:
    for node in nodes[::-1]:
        first, strip = panels.column_start[node], panels.panel_start[node + 1]
        own, width = x[first:], panels.column_start[node + 1] - first
        for column in range(width):
            tiles.write(sums, WIDTH * column, tiles.with_lane(tiles.zeros(), 0, own[column]))
        for at in range(panels.row_start[node + 1] - WIDTH, panels.row_start[node] - 1, -WIDTH):
            strip -= WIDTH * width
            _spread_strip(tiles.gathered(x, panels.rows, at), factor, strip, sums, width)
        for top in range(padded(width) - WIDTH, -1, -WIDTH):
            strip, known = panels.panel_start[node] + strip_start(top), tiles.zeros()
            for lane in range(min(WIDTH, width - top) - 1, -1, -1):
                at = WIDTH * (top + lane)
                tiles.fetch_before(factor, strip + at)
                rest = tiles.less_product(tiles.read(sums, at), tiles.read(factor, strip + at), known)
                own[top + lane] = value = tiles.sum_of(rest) * factor[strip + at + lane]
                known = tiles.with_lane(known, lane, value)
            _spread_strip(known, factor, strip, sums, top)


def backward(panels: Panels, nodes: Ints, factor: Floats, x: Floats) -> None:
    """Solve Lᵀ·y = x over some supernodes whose ancestors are done."""
    _backward(panels, nodes, factor, x, tiles.aligned(WIDTH * panels.widest))
