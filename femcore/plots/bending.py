"""The curves along which bars are drawn between their displaced ends."""

import numpy as np

from femcore.arrays import Floats, floats, sum_by
from femcore.plots.geometry import Geometry
from femcore.results.table import Table

_POINTS = 9


def _off_chord(t: Floats, slopes: Floats, sag: float, pins: Floats) -> Floats:
    """(bars, points, 2): a cubic with these end slopes, plus ``sag`` times the shape of a uniform load.

    A pinned end takes the slope that leaves it no curvature.
    """
    (first, last), (pin_i, pin_j) = slopes.swapaxes(0, 1), pins.swapaxes(0, 1) > 0
    start = np.where(pin_i, np.where(pin_j, sag, (sag - last) / 2), first)[:, None]
    end = np.where(pin_j, np.where(pin_i, -sag, (-sag - first) / 2), last)[:, None]
    t = t[..., None]
    return floats(start * t * (1 - t) ** 2 - end * t**2 * (1 - t) + sag * (t * (1 - t)) ** 2)


def _sags(geometry: Geometry, ends: Floats, slopes: Floats, pins: Floats, rows: Table, measured: Floats) -> Floats:
    """(bars, 2): how much of a uniform load's shape brings each bar nearest to its stations."""
    member, share = geometry.stations(rows)
    member, share, measured = (own[geometry.stands[member]] for own in (member, share, measured))
    order = np.argsort(starts := 2 * geometry.member + geometry.shares[:, 0])
    bar = order[np.searchsorted(starts[order], 2 * member + share + 1e-12) - 1]
    t = ((share - geometry.shares[bar, 0]) / np.diff(geometry.shares)[bar, 0])[:, None]
    missed = measured - (1 - t) * ends[bar, 0] - t * ends[bar, 1] - _off_chord(t, slopes[bar], 0, pins[bar])[:, 0]
    shape, count = _off_chord(t, 0 * slopes[bar], 1, pins[bar])[:, 0], len(ends)
    squares = sum_by(bar, shape**2, count)
    # Stations that are all close to the ends say nothing of the middle.
    return floats(np.where(squares > 1e-3, sum_by(bar, shape * missed, count) / np.maximum(squares, 1e-3), 0.0))


def bar_movements(geometry: Geometry, moved: Floats, stations: tuple[Table, Floats] | None = None) -> Floats:
    """(bars, points, 3), from the nodes' six displacements and the ``stations``' rows with their U2 and U3."""
    axes, ends, pins = geometry.members.axes[geometry.member, 1:], moved[geometry.bars], geometry.pins
    across, turns = ends[..., :3] @ axes.swapaxes(1, 2), ends[..., 3:] @ axes.swapaxes(1, 2)
    lengths = np.diff(geometry.shares) * geometry.members.lengths[geometry.member, None]
    slopes = turns[..., ::-1] * (1, -1) * lengths[..., None] - np.diff(across, axis=1)
    t = np.linspace(0, 1, _POINTS)[None]
    bowed = _off_chord(t, slopes, 0, pins)
    if stations:
        bowed += _sags(geometry, across, slopes, pins, *stations)[:, None] * _off_chord(t, 0 * slopes, 1, pins)
    return floats(straight(ends[..., :3], _POINTS) + bowed @ axes)


def straight(ends: Floats, count: int) -> Floats:
    """(bars, count, 3): even points between the ends."""
    return floats(ends[:, :1] + np.linspace(0, 1, count)[:, None] * np.diff(ends, axis=1))
