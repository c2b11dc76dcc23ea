"""Substitution for eight right-hand sides, stored row by row so that each row is one vector."""

from typing import Any

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel, inlined
from femcore.linalg import tiles
from femcore.linalg.fronts import Panels, block_size, padded, strip_start
from femcore.linalg.lanes import WIDTH, scaled


@bare_kernel
def forward(panels: Panels, nodes: Ints, factor: Floats, x: Floats) -> None:
    for node in nodes:
        first, panel = panels.column_start[node], panels.panel_start[node]
        own, width = WIDTH * first, panels.column_start[node + 1] - first
        for top in range(0, width, WIDTH):
            strip = panel + strip_start(top)
            tile = tiles.less_outers(tiles.read_tile(x, own + WIDTH * top), x, own, factor, strip, top)
            for lane in range(min(WIDTH, width - top)):
                at = WIDTH * (top + lane)
                tiles.fetch_after(factor, strip + at)
                known = scaled(tile[0], factor[strip + at + lane])
                tiles.write(x, own + at, known)
                tile = tiles.less_outer(tiles.popped(tile), known, factor, strip + at + lane + 1)
        strip = panel + block_size(width)
        for at in range(panels.row_start[node], panels.row_start[node + 1], WIDTH):
            tiles.scatter_tile(x, panels.rows, at, tiles.less_outers(tiles.zero_tile(), x, own, factor, strip, width))
            strip += WIDTH * width


@inlined
def _spread_strip(known: Any, factor: Floats, strip: int, x: Floats, own: int, count: int) -> None:
    for at in range(WIDTH * (count - 1), -1, -WIDTH):
        tiles.fetch_before(factor, strip + at)
        tiles.write(x, own + at, tiles.less_inner(tiles.read(x, own + at), known, factor, strip + at))


@bare_kernel
def backward(panels: Panels, nodes: Ints, factor: Floats, x: Floats) -> None:
    for node in nodes[::-1]:
        first, strip = panels.column_start[node], panels.panel_start[node + 1]
        own, width = WIDTH * first, panels.column_start[node + 1] - first
        for at in range(panels.row_start[node + 1] - WIDTH, panels.row_start[node] - 1, -WIDTH):
            strip -= WIDTH * width
            _spread_strip(tiles.gathered_tile(x, panels.rows, at), factor, strip, x, own, width)
        for top in range(padded(width) - WIDTH, -1, -WIDTH):
            strip, known = panels.panel_start[node] + strip_start(top), tiles.zero_tile()
            for lane in range(min(WIDTH, width - top) - 1, -1, -1):
                at = WIDTH * (top + lane)
                tiles.fetch_before(factor, strip + at)
                # Entries past the end of the column meet only zeros in ``known``.
                rest = tiles.less_inner(tiles.read(x, own + at), known, factor, strip + at + lane + 1)
                known = tiles.pushed(known, scaled(rest, factor[strip + at + lane]))
                tiles.write(x, own + at, known[0])
            _spread_strip(known, factor, strip, x, own, top)
