"""What all figures share: their axes, colours, titles and legends."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from femcore.errors import InputError
from femcore.plots.words import literal

# The palette of Okabe and Ito (2008), which stays distinct to the colour-blind.
BLUE, RED, GREEN, ORANGE, PINK, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, FAINT = "#26323C", "#8A949C", "#C8CED3"
ALARM = "#C1121F"
SERIES = (BLUE, RED, GREEN, ORANGE, PINK, SKY, INK)
SMALL = 8
"""The size of notes and legends, in points."""
_TITLE_LETTER = 5.6
"""The mean width of a title's letters, in points."""


def new_axes(size: tuple[float, float] = (6.4, 4.2), projection: str | None = None) -> Axes:
    # Only here, so that drawing on a given ax never starts a window system.
    from matplotlib import pyplot

    ax: Axes = pyplot.figure(figsize=size, layout="constrained").add_subplot(projection=projection)
    return ax


def check_axes(ax: object) -> None:
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}; make it with figure.add_subplot()")


def chart(ax: Axes | None, size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    """Flat axes with a grid."""
    ax = new_axes(size) if ax is None else ax
    check_axes(ax)
    if ax.name == "3d":
        raise InputError("this plot is flat; give it an ax without projection='3d'")
    ax.grid(color=FAINT, linewidth=0.5)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    return ax


def size_in_points(ax: Axes) -> tuple[float, float]:
    """The room that the axes have."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def title(ax: Axes, *parts: str) -> None:
    """A long one is broken between its parts."""
    width, lines = max(int(size_in_points(ax)[0] / _TITLE_LETTER), 20), list[str]()
    for part in (piece for whole in parts for piece in whole.split(", ") if whole):
        if lines and len(lines[-1]) + len(part) + 2 <= width:
            lines[-1] += f", {part}"
        else:
            lines[-1:] = [*(f"{last}," for last in lines[-1:]), *textwrap.wrap(part, width)]
    ax.set_title(literal("\n".join(lines)), fontsize=10)


def name_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(literal(x))
    ax.set_ylabel(literal(y))


def next_style(ax: Axes, **style: Any) -> dict[str, Any]:
    """A colour and dashes that no curve on the axes has yet."""
    turn, index = divmod(sum(line.get_gid() == "curve" for line in ax.lines), len(SERIES))
    return {"color": SERIES[index], "linestyle": ("-", "--", ":", "-.")[turn % 4], "gid": "curve"} | style


def entry(name: object) -> str:
    """A legend's label. matplotlib hides those that start with an underscore."""
    return " " * str(name).startswith("_") + literal(name)


def legend(ax: Axes, handles: Sequence[Artist] | None = None, *, beside: bool = False, heading: str = "") -> None:
    """Of the labelled artists. A long one stands beside the axes."""
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    place: Mapping[str, Any] = {"loc": "best"}
    if beside or len(handles) > 7:
        place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "frameon": False, "ncols": 1 + len(handles) // 22}
    if handles:
        ax.legend(handles=handles, fontsize=SMALL, title=literal(heading) or None, title_fontsize=SMALL, **place)
