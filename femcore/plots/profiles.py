"""Values by storey, up the height of a building."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats, floats
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.series import axis_name, check_table, checked_columns, curve_label, groups, legend_if_needed
from femcore.plots.words import figures, literal, say
from femcore.results.table import Table

_USUAL = (("RatioX", "RatioY"), ("FX", "FY"), ("AX", "AY"))
_TICK_SPACING = 11
"""The least, in points."""


def _storeys(table: Table) -> list[str]:
    """From the bottom up. Tables list them downward, except that of accelerations."""
    names = list(dict.fromkeys(table["Storey"]))
    return names if "AX" in table.columns else names[::-1]


def _heights(rows: Table, storeys: Sequence[str]) -> Floats:
    """A storey's own number, less one at its bottom."""
    index = {name: place for place, name in enumerate(storeys)}
    return floats([index[name] for name in rows["Storey"]]) - (
        rows["Location"] == "Bottom" if "Location" in rows.columns else 0
    )


def _draw_limits(ax: Axes, limits: Sequence[float], table: Table, columns: Sequence[str]) -> None:
    values = np.nan_to_num(floats([table[column] for column in columns]))
    senses = [sense for sense in (1, -1) if (sense * values > 0.02 * np.abs(values).max()).any()] or [1]
    for index, limit in enumerate(limits):
        style = {"color": panels.INK, "linestyle": ("--", "-.", ":")[index % 3], "linewidth": 1.1, "gid": "limit"}
        for sense in senses:
            label = say("limit {value}", value=figures(limit)) if sense == senses[0] else None
            ax.axvline(sense * limit, label=label, **style)  # type: ignore[arg-type]


def storey_profile(source: Table, *columns: str, limit: float | Sequence[float] = (), ax: Axes | None = None) -> Axes:
    """Columns of a table by storey, such as drift ratios or shears, against one ``limit`` or several."""
    table = source
    check_table(table, "results['EX'].storey_drifts()")
    if "Storey" not in table.columns:
        raise InputError(unknown("column", "Storey", table.columns))
    usual = next((pair for pair in _USUAL if set(pair) <= set(table.columns)), ())
    shown, storeys = checked_columns(table, columns, usual), _storeys(table)
    shared, curves = groups(table, "Storey", "Location", *shown)
    ax = panels.chart(ax, (4.8, 5.2))
    for group, rows in curves.items():
        marker = {"marker": "" if "Location" in rows.columns else "o", "markersize": 3}
        for column in shown:
            label = curve_label(group, column, shown)
            ax.plot(rows[column], _heights(rows, storeys), label=label, **marker | panels.next_style(ax))
    ax.axvline(0, color=panels.GREY, linewidth=0.6, zorder=1)
    _draw_limits(ax, np.atleast_1d(limit).tolist(), table, shown)
    every = int(np.ceil(len(storeys) * _TICK_SPACING / panels.size_in_points(ax)[1]))
    ticks = range(len(storeys) - 1, -1, -every)
    ax.set_yticks(ticks, [literal(storeys[tick]) for tick in ticks], fontsize=panels.SMALL)
    ax.locator_params("x", nbins=4)
    panels.name_axes(ax, axis_name(table, *shown), say("Storey"))
    panels.title(ax, shared)
    legend_if_needed(ax)
    return ax
