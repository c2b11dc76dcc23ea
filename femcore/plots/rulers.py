"""The scales along the edges of a structure that is seen at an angle."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from femcore.arrays import Floats, floats, unit
from femcore.plots import panels
from femcore.plots.views import View
from femcore.plots.words import figures, with_unit

_GAP = 0.04
"""From the structure to a ruler, as a share of the structure's size."""
_TICK_SPACING = 28
"""In points."""


def _edges(view: View, xyz: Floats) -> Floats:
    """(3, 2, 3): X and Y along the near edges of the base, and Z up its leftmost corner."""
    low, high, (right, _, towards) = xyz.min(axis=0), xyz.max(axis=0), view.axes
    gap = _GAP * np.linalg.norm(high - low)
    near, left = (np.where(sense > 0, high + gap, low - gap) for sense in (towards, -right))
    edges = np.array([[(*near[:2], low[2])] * 2] * 2 + [[left] * 2])
    edges[range(3), :, range(3)] = np.column_stack((low, high))
    return edges


def _write(ax: Axes, text: str, point: Floats, outward: Floats, distance: float) -> None:
    across = "center" if abs(outward[0]) < 0.3 else "left" if outward[0] > 0 else "right"
    up = "center" if abs(outward[1]) < 0.3 else "bottom" if outward[1] > 0 else "top"
    place, shift = (point[0], point[1]), tuple(distance * outward)
    ax.annotate(text, place, shift, textcoords="offset points", ha=across, va=up, fontsize=panels.SMALL, gid="ruler")


def draw_rulers(ax: Axes, view: View, xyz: Floats, length: str) -> Floats:
    """Gives their ends."""
    edges, page = _edges(view, xyz), view.axes[:2].T
    flat, centre = edges @ page, (xyz.min(axis=0) + xyz.max(axis=0)) / 2 @ page
    spans = np.ptp(np.vstack((flat.reshape(-1, 2), xyz @ page)), axis=0)
    scale = 0.8 / max((spans / floats(panels.size_in_points(ax))).max(), 1e-300)
    lines = []
    for axis, (start, end) in enumerate(flat):
        if (points := np.linalg.norm(end - start) * scale) < 12:
            continue
        outward = unit((end - start)[::-1] * (1, -1))
        outward *= np.sign(outward @ (start - centre)) or 1
        low, high = edges[axis, :, axis]
        spacing = _TICK_SPACING + 10 * abs(outward[1]) * max(len(figures(max(-low, high)).split(".")[0]) - 2, 0)
        ticks = floats(MaxNLocator(max(int(points / spacing), 1), steps=[1, 2, 5, 10]).tick_values(low, high))
        ticks = ticks[np.abs(ticks - (low + high) / 2) <= (high - low) * 0.500001]
        lines.append((start, end))
        for tick in ticks:
            place = start + (end - start) * (tick - low) / (high - low)
            lines.append((place, place + outward * 3 / scale))
            _write(ax, figures(tick), place, outward, 4)
        widest = max((len(figures(tick)) for tick in ticks), default=0)
        room = 9 + 5.5 * widest * abs(outward[0]) + 10 * abs(outward[1])
        _write(ax, with_unit("XYZ"[axis], length), (start + end) / 2, outward, room)
    ax.add_collection(LineCollection(lines, colors=panels.GREY, linewidths=0.6, gid="rulers"), autolim=False)
    return edges.reshape(-1, 3)
