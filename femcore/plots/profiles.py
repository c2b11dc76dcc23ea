"""Values by storey, up the height of a building."""

import itertools
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats, floats
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.series import axis_name, check_table, checked_columns, curve_label, groups
from femcore.plots.words import figures, literal, say
from femcore.results.quantity import ENVELOPE
from femcore.results.table import Table

_USUAL = (("RatioX", "RatioY"), ("FX", "FY"), ("AX", "AY"))
_TICK_SPACING = 11
"""The least, in points."""
_LEGEND_ROW, _LEGEND_LETTER = 12.5, 4.6
"""The height of a legend's row and the width of its letters, in points."""
_MOST_ABOVE = 8


def _storeys(table: Table, curves: Iterable[Table]) -> list[str]:
    """From the bottom up, though a curve such as a low pier's has only some of them.

    Tables list them downward, except that of accelerations.
    """
    order = TopologicalSorter[str](dict.fromkeys(table["Storey"][::-1], ()))
    for rows in curves:
        for over, under in itertools.pairwise(dict.fromkeys(rows["Storey"])):
            order.add(over, under)
    try:
        names = list(order.static_order())
    except CycleError:
        raise InputError("the rows list the storeys in different orders; sort them from the top down") from None
    return names[::-1] if {"AX", "AY", "AZ"} & set(table.columns) else names


def _heights(rows: Table, storeys: Sequence[str]) -> Floats:
    """A storey's own number, less one at its bottom."""
    index = {name: place for place, name in enumerate(storeys)}
    return floats([index[name] for name in rows["Storey"]]) - (
        rows["Location"] == "Bottom" if "Location" in rows.columns else 0
    )


def draw_limit(ax: Axes, limit: float, index: int, of: str = "", senses: Sequence[int] = (1,)) -> None:
    label = panels.entry(say("limit {value}", value=figures(limit)) + f" ({of})" * bool(of))
    for sense in senses:
        line = ax.axvline(
            sense * limit, color=panels.INK, linestyle=("--", "-.", ":")[index % 3], linewidth=1.1, gid="limit"
        )
        line.set_label(label if sense == senses[0] else None)


def legend_above(ax: Axes) -> None:
    """In room of its own over the roof: a profile leaves no corner free, and its limits fill the rest."""
    handles, names = ax.get_legend_handles_labels()
    if len(handles) > _MOST_ABOVE:
        panels.legend(ax, beside=True)
    elif len(handles) > 1:
        width, height = panels.size_in_points(ax)
        across = int(np.clip(width // (_LEGEND_LETTER * max(map(len, names)) + 32), 1, len(handles)))
        share = min((_LEGEND_ROW * np.ceil(len(handles) / across) + 16) / height, 0.6)
        low, high = ax.dataLim.intervaly
        margin = 0.05 * (high - low) or 0.5
        ax.set_ylim(low - margin, low - margin + (high - low + 2 * margin) / (1 - share))
        style = {"handlelength": 1.6, "columnspacing": 1, "framealpha": 1}
        ax.legend(fontsize=panels.SMALL, loc="upper center", ncols=across, **style)


def _draw_profile(ax: Axes, sides: Sequence[Table], column: str, storeys: Sequence[str], label: str) -> None:
    """The two ``sides`` of an envelope are one curve to the reader."""
    marker = "" if "Location" in sides[0].columns else "o"
    style = panels.next_style(ax, marker=marker, markersize=3 if len(storeys) > 2 else 7, label=label)
    for rows in sides:
        ax.plot(rows[column], _heights(rows, storeys), **style)
        style |= {"label": None, "gid": "other side"}


def _senses(table: Table, columns: Sequence[str]) -> list[int]:
    """The sides of zero on which there are values to limit."""
    values = np.nan_to_num(floats([table[column] for column in columns]))
    return [sense for sense in (1, -1) if (sense * values > 0.02 * np.abs(values).max()).any()] or [1]


def storey_profile(table: Table, *columns: str, limit: float | Sequence[float] = (), ax: Axes | None = None) -> Axes:
    """Columns of a table by storey, such as drift ratios or shears, against one ``limit`` or several."""
    check_table(table, "results['EX'].storey_drifts()")
    if "Storey" not in table.columns:
        raise InputError(unknown("column", "Storey", table.columns))
    usual = next((pair for pair in _USUAL if set(pair) <= set(table.columns)), ())
    shown = checked_columns(table, columns, usual)
    envelope = "Step" in table.columns and set(table["Step"]) == set(ENVELOPE)
    shared, curves = groups(table, "Storey", "Location", *shown, *["Step"] * envelope)
    storeys = _storeys(table, curves.values())
    ax = panels.chart(ax, (4.8, float(np.clip(2.2 + 0.3 * len(storeys), 2.6, 5.6))))
    alone = not ax.lines
    for group, rows in curves.items():
        sides = [rows.where(Step=step) for step in dict.fromkeys(rows["Step"])] if envelope else [rows]
        for column in checked_columns(rows, columns, shown):
            _draw_profile(ax, sides, column, storeys, curve_label(group or shared * (len(shown) == 1), column, shown))
    ax.axvline(0, color=panels.GREY, linewidth=0.6, zorder=1)
    for index, value in enumerate(np.atleast_1d(limit)):
        draw_limit(ax, abs(value), index, senses=_senses(table, shown))
    every = int(np.ceil(len(storeys) * _TICK_SPACING / panels.size_in_points(ax)[1]))
    ticks = range(len(storeys) - 1, -1, -every)
    ax.set_yticks(ticks, [literal(storeys[tick]) for tick in ticks], fontsize=panels.SMALL)
    ax.locator_params("x", nbins=4)
    panels.name_axes(ax, axis_name(table, *shown), say("Storey"))
    panels.title(ax, shared * alone)
    legend_above(ax)
    return ax
