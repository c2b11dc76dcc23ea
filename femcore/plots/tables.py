"""The plot that suits a table, which is what ``Table.plot`` draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.curves import history, hysteresis
from femcore.plots.profiles import storey_profile
from femcore.plots.pushovers import capacity
from femcore.plots.series import axis_name, check_table, checked_columns, column_name, draw_curves, legend_if_needed
from femcore.plots.words import literal, say
from femcore.results.table import Table

_MOST_BARS = 60


def _bars(table: Table, columns: Sequence[str], ax: Axes | None) -> Axes:
    """A bar for each row, named by the labels that set it apart."""
    columns, labels = checked_columns(table, columns), [name for name in table.columns if table[name].dtype.kind != "f"]
    if len(table) > _MOST_BARS:
        raise InputError(f"the table has {len(table)} rows, too many for bars; pick some with where(), or give x")
    varying = [name for name in labels if name not in columns and len(set(table[name])) > 1][:3]
    names = [", ".join(filter(None, (str(row[name]) for name in varying))) for row in table]
    ax = panels.chart(ax, (6.4, max(2.5, 1 + 0.16 * len(table))))
    for index, column in enumerate(columns):
        width, colour = 0.8 / len(columns), panels.SERIES[index % len(panels.SERIES)]
        places = np.arange(len(table)) - 0.4 + (index + 0.5) * width
        ax.barh(places, table[column], width, color=colour, label=panels.entry(column_name(column)))
    ax.set_yticks(range(len(table)), map(literal, names), fontsize=panels.SMALL)
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.grid(False, axis="y")
    panels.name_axes(ax, axis_name(table, *columns), ", ".join(map(say, varying)))
    panels.title(ax, *(str(table[name][0]) for name in labels if len(set(table[name])) == 1))
    legend_if_needed(ax)
    return ax


def _modes(table: Table, columns: Sequence[str], ax: Axes | None) -> Axes:
    ratios = [name for name in ("SumUX", "SumUY", "SumRZ") if name in table.columns]
    ax = draw_curves(ax, table, "Mode", columns or ratios, "Frequency", marker="o", markersize=3)
    ax.locator_params("x", integer=True)
    if ratios and not columns:
        ax.set(ylabel=say("Sum of the mass ratios"), ylim=(0, 1.03))
    return ax


def table(table: Table, *columns: str, x: str | None = None, ax: Axes | None = None, **options: Any) -> Axes:
    """``columns`` against ``x``, or in the form that suits the table. ``options`` go to the plot of that form."""
    check_table(table, "results['EX'].storey_drifts()")
    has = set(table.columns)
    if x is not None:
        checked_columns(table, [x])
        return draw_curves(ax, table, x, columns, "Time", "Frequency", "Mode", *_along(table, x), **options)
    if not columns and {"Plastic", "Force"} <= has:
        return hysteresis(table, ax=ax, **options)
    if "Time" in has and "Run" not in has:
        return history(table, *columns, ax=ax, **options)
    if not columns and {"Displacement", "BaseShear"} <= has and "Run" not in has:
        return capacity(table, ax=ax, **options)
    if "Storey" in has and not has & {"Joint", "Member", "Panel"}:
        return storey_profile(table, *columns, ax=ax, **options)
    if "Mode" in has:
        return _modes(table, columns, ax, **options)
    if along := next((name for name in ("Frequency", "Station", "Curvature") if name in has), None):
        usual = [name for name in ("M3" if along == "Station" else "Moment",) if name in has]
        return draw_curves(ax, table, along, columns or usual, *["Point"] * ("Point" in has), **options)
    return _bars(table, columns, ax, **options)


def _along(table: Table, x: str) -> list[str]:
    """Numbered steps lie along a curve, and so do a suite's runs; an envelope's two steps are curves of their own."""
    numbered = "Step" in table.columns and x != "Station" and all(str(step).isdigit() for step in set(table["Step"]))
    return ["Step"] * numbered + ["Run", "Status", "Message"]
