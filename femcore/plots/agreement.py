"""Our results against another program's."""

import numpy as np
from matplotlib.axes import Axes

from femcore.comparison.findings import Comparison
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.words import figures, literal, say, with_unit

_LEAST = 1e-3
"""The left end of the scale, in per cent."""


def _check(comparison: Comparison) -> None:
    if not isinstance(comparison, Comparison):
        raise InputError(f"give what fc.compare() returns, not {type(comparison).__name__}")


def comparison(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """The worst deviation of each quantity, with a dot for each case and unit, against the tolerance."""
    _check(comparison)
    if not comparison.found:
        raise InputError("nothing could be compared, so there is nothing to plot; see the comparison's notes")
    table = comparison.deviations
    names, percent = list(dict.fromkeys(table["Quantity"])), table["Percent"]
    rows, over = np.array([names.index(name) for name in table["Quantity"]]), ~(percent <= comparison.tolerance)
    least = min(_LEAST, comparison.tolerance / 10) or _LEAST
    most = max(np.max(percent, initial=comparison.tolerance, where=np.isfinite(percent)), 10 * least)
    places = np.clip(np.nan_to_num(percent, nan=most), least, most)
    ax = panels.chart(ax, (6.4, 1.6 + 0.28 * len(names)))
    for name, label, marker, colour, own in (
        ("within", say("within"), "o", panels.BLUE, ~over),
        ("over", say("over"), "X", panels.RED, over),
    ):
        if own.any():
            ax.plot(places[own], rows[own], marker, color=colour, alpha=0.7, label=f"{label} ({own.sum()})", gid=name)
    label = say("tolerance {value} %", value=figures(comparison.tolerance))
    ax.axvline(
        max(comparison.tolerance, least), color=panels.INK, linestyle="--", linewidth=1, label=label, gid="limit"
    )
    ax.set(xscale="log", xlim=(least / 2, 3 * most), ylim=(len(names) - 0.5, -0.5))
    ax.xaxis.set_major_formatter(lambda value, _: "≤" * bool(value < 1.01 * least) + f"{value:g}")
    ax.tick_params(labelsize=panels.SMALL)
    ax.set_yticks(range(len(names)), [literal(say(name)) for name in names])
    panels.name_axes(ax, with_unit(say("Largest deviation"), "%"), "")
    if comparison.failures:
        panels.title(ax, say("failed, and not compared: {names}", names=", ".join(comparison.failures)))
    panels.legend(ax, beside=True)
    return ax


def compared_periods(comparison: Comparison, case: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Their periods and ours, mode by mode; by default of the first modal case."""
    _check(comparison)
    if not comparison.modes:
        raise InputError("no modes were compared; give a reference that has periods")
    if (case := case or next(iter(comparison.modes))) not in comparison.modes:
        raise InputError(unknown("modal case", case, comparison.modes))
    table, ax = comparison.modes[case], panels.chart(ax)
    ax.plot(
        table["Mode"], table["Theirs"], "o", color=panels.RED, fillstyle="none", markersize=8, label=say("reference")
    )
    ax.plot(table["Mode"], table["Ours"], ".", color=panels.BLUE, label="femcore")
    ax.set_ylim(bottom=0)
    ax.locator_params("x", integer=True)
    panels.name_axes(ax, say("Mode"), with_unit(say("Period"), "s"))
    panels.title(ax, case, say("largest {value}", value=f"Δ = {figures(np.abs(table['Percent']).max())} %"))
    panels.legend(ax)
    return ax
