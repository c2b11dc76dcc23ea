"""The curves in a table: one for each column and each set of labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.words import figures, say, with_unit
from femcore.results.table import Table

MOST_CURVES = 28
_LABELS = ("Station", "Element", "Run", "Angle", "Mode", "OurMode", "Time", "Frequency")
"""Columns of numbers that say where or when, and not how much."""
_NAMES = {
    "BaseShear": "Base shear",
    "DriftCheck": "Checked drift ratio",
    "Theta": "Second-order index θ",
    "RatioX": "Drift ratio in X",
    "RatioY": "Drift ratio in Y",
}
_FAMILIES = {
    "Drift ratio": {"RatioX", "RatioY"},
    "Drift": {"DX", "DY", "MeanX", "MeanY"},
    "Energy": {"Input", "Kinetic", "Damping", "Internal", "Error"},
}


def check_table(table: object, example: str) -> None:
    if not isinstance(table, Table):
        raise InputError(f"give a table, such as {example}, not {type(table).__name__}")
    if not len(table):
        raise InputError("the table has no rows to plot")


def value_columns(table: Table) -> list[str]:
    return [name for name in table.columns if table[name].dtype.kind in "fi" and name not in _LABELS]


def _leading_columns(table: Table, usual: Sequence[str]) -> list[str]:
    sizes = {name: np.abs(np.nan_to_num(table[name])).max() for name in usual or value_columns(table)}
    if not sizes:
        raise InputError("the table has no numbers to plot")
    first = next(name for name, size in sizes.items() if size >= 1e-9 * max(sizes.values()))
    unit = table.units.get(first)
    alike = usual or [name for name in sizes if unit and table.units.get(name) == unit] or [first]
    return [name for name in alike if sizes[name] >= 1e-6 * max(sizes[other] for other in alike)]


def checked_columns(table: Table, columns: Sequence[str], usual: Sequence[str] = ()) -> list[str]:
    """Those asked for. Else the ``usual`` ones, or the first value and the others in its unit, unless they are zero."""
    if not columns:
        return _leading_columns(table, usual)
    for name in columns:
        if table[name].dtype.kind not in "fi":
            raise InputError(f"the column '{name}' holds no numbers; plot one of {', '.join(value_columns(table))}")
    if len(units := dict.fromkeys(table.units.get(name, "") or "none" for name in columns)) > 1:
        raise InputError(f"{', '.join(columns)} have different units ({', '.join(units)}); plot them apart")
    return list(columns)


def column_name(column: str) -> str:
    return say(_NAMES.get(column, column))


def axis_name(table: Table, *columns: str) -> str:
    family = next((name for name, own in _FAMILIES.items() if len(columns) > 1 and own >= set(columns)), None)
    family = "Drift ratio" if columns == ("Drift",) and not table.units.get("Drift") else family
    name = say(family) if family else ", ".join(map(column_name, columns))
    return with_unit(name, table.units.get(columns[0], ""))


def _label(column: str, value: Any) -> str:
    if column == "Hazard":
        return say("earthquake {name}", name=value)
    if isinstance(value, str):
        if column != "Step":
            return value
        return say("step {number}", number=value) if value.isdigit() else say(value)
    return f"{say(column)} {figures(value)}"


def groups(table: Table, *along: str) -> tuple[str, dict[str, Table]]:
    """What all rows have in common, and the rows of each curve under what sets it apart."""
    names = [name for name in table.columns if table[name].dtype == object or name in _LABELS]
    names = [name for name in names if name not in along]
    varying = [name for name in names if (table[name] != table[name][0]).any()]
    shared = ", ".join(filter(None, (_label(name, table[name][0]) for name in names if name not in varying)))
    rows: dict[tuple[Any, ...], list[int]] = {} if varying else {(): list(range(len(table)))}
    for row, key in enumerate(zip(*(table[name].tolist() for name in varying), strict=True)):
        rows.setdefault(key, []).append(row)
    if len(rows) > MOST_CURVES:
        example = f"{varying[0]}={table[varying[0]][:1].tolist()[0]!r}"
        raise InputError(f"the table has {len(rows)} curves, too many to read; pick some with where({example})")
    return shared, {", ".join(filter(None, map(_label, varying, key))): table.take(own) for key, own in rows.items()}


def curve_label(group: str, column: str, columns: Sequence[str]) -> str:
    return panels.entry(", ".join(filter(None, (group, column_name(column) * (len(columns) > 1 or not group)))))


def legend_if_needed(ax: Axes) -> None:
    if len(ax.get_legend_handles_labels()[0]) > 1:
        panels.legend(ax)


def draw_curves(ax: Axes | None, table: Table, x: str, columns: Sequence[str], *along: str, **style: Any) -> Axes:
    """``columns`` against ``x``. The labels named in ``along`` change along a curve."""
    columns, (shared, curves) = checked_columns(table, columns), groups(table, x, *columns, *along)
    ax = panels.chart(ax)
    alone = not ax.lines
    for group, rows in curves.items():
        for column in columns:
            label = curve_label(group or shared * (len(columns) == 1), column, columns)
            ax.plot(rows[x], rows[column], label=label, **panels.next_style(ax, **{"linewidth": 1.2} | style))
    panels.name_axes(ax, axis_name(table, x), axis_name(table, *columns))
    panels.title(ax, shared * alone)
    legend_if_needed(ax)
    return ax
