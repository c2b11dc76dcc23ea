"""The extremes over time of many results that are each a fixed row times some weights.

Modes shaken by one record move much alike, so a few principal components of the weights give a result nearly. The
Cauchy-Schwarz inequality bounds what the other components can add, and most steps are dismissed without them.
"""

from typing import Any

import numpy as np

from femcore.arrays import Floats, floats
from femcore.jit import bare_kernel, in_slices, inlined, single_threaded_blas
from femcore.linalg import tiles
from femcore.linalg.lanes import WIDTH, less

_ROWS_AT_ONCE = 1024
_WORTH_TURNING = 16
"""With fewer results than this for each term, the plain product is quicker."""


@inlined
def _may_pass(top: Any, bottom: Any, reach: Any, tail: float, high: Any, low: Any) -> bool:
    return bool(tiles.any_above(less(top, -tail, reach), high) | tiles.any_above(low, less(bottom, tail, reach)))


@bare_kernel
def _widen(rows: Floats, reaches: Floats, steps: Floats, tails: Floats, highs: Floats, lows: Floats) -> None:
    """Eight results at eight steps at a time, and eight more components while they may still widen an envelope."""
    for group in range(len(rows)):
        own, reach = rows[group], reaches[group]
        high, low = tiles.read(highs, WIDTH * group), tiles.read(lows, WIDTH * group)
        for stretch in range(len(steps)):
            if not _may_pass(tiles.zeros(), tiles.zeros(), tiles.read(reach, 0), tails[stretch, 0], high, low):
                break
            tile = tiles.zero_tile()
            for level in range(1, len(reach) + 1):
                at = tiles.AREA * (level - 1)
                tile = tiles.less_outers(tile, own, at, steps[stretch], at, WIDTH)
                top, bottom = tiles.highest(tile, tile[0]), tiles.lowest(tile, tile[0])
                if level == len(reach):
                    high, low = tiles.highest(tile, high), tiles.lowest(tile, low)
                elif not _may_pass(top, bottom, tiles.read(reach, WIDTH * level), tails[stretch, level], high, low):
                    break
        tiles.write(highs, WIDTH * group, high)
        tiles.write(lows, WIDTH * group, low)


def _in_eights(matrix: Floats) -> tuple[Floats, Floats]:
    """Rows in groups of eight, stored by column; and their lengths from every eighth column on."""
    if len(matrix) % WIDTH:
        matrix = np.pad(matrix, ((0, -len(matrix) % WIDTH), (0, 0)), "edge")
    grouped = floats(matrix.reshape(-1, WIDTH, matrix.shape[1]).swapaxes(1, 2))
    levels = grouped.reshape(len(grouped), -1, WIDTH, WIDTH)
    squares = np.einsum("gltr,gltr->glr", levels, levels)
    return grouped, floats(np.sqrt(np.cumsum(squares[:, ::-1], axis=1)[:, ::-1]))


def _principal(rows: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """New weights, with the longest steps first, and the matrix that turns the rows to go with them."""
    sizes = np.sqrt(np.einsum("rt,rt->t", rows, rows))
    steps, values, turn = np.linalg.svd(weights * sizes, full_matrices=False)
    steps, turn = steps * np.sqrt(values), turn.T * np.sqrt(values) / np.where(sizes > 0, sizes, np.inf)[:, None]
    padding = (0, 0), (0, -len(values) % WIDTH)
    return np.pad(steps[np.argsort(-(steps**2).sum(axis=1))], padding), np.pad(turn, padding)


def widen_by_mixtures(rows: Floats, weights: Floats, extremes: Floats) -> None:
    """Bring into ``extremes`` (2, results) those of ``rows`` (results, terms) times ``weights`` (steps, terms)."""
    if len(rows) < _WORTH_TURNING * rows.shape[1] or not np.isfinite(rows.sum()):
        values = weights @ rows.T
        extremes[:] = np.maximum(extremes[0], values.max(axis=0)), np.minimum(extremes[1], values.min(axis=0))
        return

    def widen(share: slice) -> None:
        for start in range(share.start, share.stop, _ROWS_AT_ONCE):
            part = slice(start, min(start + _ROWS_AT_ONCE, share.stop))
            own = floats(np.pad(extremes[:, part], ((0, 0), (0, (part.start - part.stop) % WIDTH)), "edge"))
            grouped, reaches = _in_eights(rows[part] @ turn)
            _widen(grouped, reaches, steps, tails, own[0], own[1])
            extremes[:, part] = own[:, : part.stop - part.start]

    with single_threaded_blas():
        turned, turn = _principal(rows, weights)
        steps, lengths = _in_eights(-turned)
        tails = lengths.max(axis=2)
        in_slices(widen, len(rows), 2 * _ROWS_AT_ONCE)
