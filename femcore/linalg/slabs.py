"""Tall matrices as slabs of eight columns, shaped (slabs, rows, 8): the form that a block solve takes.

BLAS would spend most of its time repacking matrices as thin as these.
"""

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel, in_slices
from femcore.linalg import tiles
from femcore.linalg.lanes import WIDTH, scaled

_STRETCH = 256
"""Rows at a time, so that a slab's share stays in the nearest cache."""
_WORTH_A_THREAD = 40_000
"""Rows times pairs of slabs."""


def empty(count: int, rows: int) -> Floats:
    return tiles.aligned(count * rows * WIDTH).reshape(count, rows, WIDTH)


def zeros(count: int, rows: int) -> Floats:
    slabs = empty(count, rows)
    slabs.fill(0)
    return slabs


def of_columns(columns: Floats) -> Floats:
    """Padded with columns of zeros."""
    slabs = zeros(-(-columns.shape[1] // WIDTH), len(columns))
    for index, slab in enumerate(slabs):
        part = columns[:, WIDTH * index : WIDTH * (index + 1)]
        slab[:, : part.shape[1]] = part
    return slabs


def as_columns(slabs: Floats, count: int) -> Floats:
    return slabs.transpose(1, 0, 2).reshape(slabs.shape[1], -1)[:, :count]


@bare_kernel
def _less_inner(left: Floats, right: Floats, start: int, stop: int, result: Floats) -> None:
    for top in range(start, stop, _STRETCH):
        for a in range(len(left)):
            for b in range(len(right)):
                tile, count = tiles.read_tile(result[a, b], 0), min(_STRETCH, stop - top)
                tile = tiles.less_outers(tile, right[b], WIDTH * top, left[a], WIDTH * top, count)
                tiles.write_tile(result[a, b], 0, tile)


@bare_kernel
def _less_combined(slabs: Floats, factors: Floats, start: int, stop: int, result: Floats) -> None:
    for top in range(start, stop, _STRETCH):
        for b in range(len(result)):
            for a in range(len(slabs)):
                tile, source, target = tiles.read_tile(factors[a, b], 0), slabs[a], result[b]
                for at in range(WIDTH * top, WIDTH * min(top + _STRETCH, stop), WIDTH):
                    tiles.fetch_after(source, at)
                    tiles.write(target, at, tiles.less_inner(tiles.read(target, at), tile, source, at))


@bare_kernel
def add_rows(source: Floats, rows: Ints, factors: Floats, target: Floats, places: Ints) -> None:
    """Each target[place] += factor·source[row], for two slabs: a product with a sparse matrix."""
    for entry in range(len(rows)):
        tiles.add_to(target, WIDTH * places[entry], scaled(tiles.read(source, WIDTH * rows[entry]), factors[entry]))


def inner(left: Floats, right: Floats) -> Floats:
    """leftᵀ·right"""
    parts: dict[int, Floats] = {}

    def add_up(rows: slice) -> None:
        parts[rows.start] = np.zeros((len(left), len(right), WIDTH, WIDTH))
        _less_inner(left, right, rows.start, rows.stop, parts[rows.start])

    in_slices(add_up, left.shape[1], 1 + _WORTH_A_THREAD // max(1, len(left) * len(right)))
    total = -np.sum([parts[start] for start in sorted(parts)], axis=0)
    return np.asarray(total.transpose(0, 2, 1, 3).reshape(WIDTH * len(left), WIDTH * len(right)))


def subtract(result: Floats, slabs: Floats, factors: Floats) -> None:
    """result −= slabs·factors"""
    tiled = np.ascontiguousarray(factors.reshape(len(slabs), WIDTH, len(result), WIDTH).transpose(0, 2, 1, 3))
    worthwhile = 1 + _WORTH_A_THREAD // max(1, len(slabs) * len(result))
    in_slices(lambda rows: _less_combined(slabs, tiled, rows.start, rows.stop, result), slabs.shape[1], worthwhile)


def combined(slabs: Floats, factors: Floats) -> Floats:
    """slabs·factors, padded with columns of zeros."""
    result = zeros(-(-factors.shape[1] // WIDTH), slabs.shape[1])
    subtract(result, slabs, np.pad(-factors, ((0, 0), (0, -factors.shape[1] % WIDTH))))
    return result
