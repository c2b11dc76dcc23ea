"""Capacity curves, and the demands on them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from femcore.codes.assessment import Assessment
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.series import check_table, draw_curves, groups, legend_if_needed
from femcore.plots.steps import assessed_table, case_caption
from femcore.plots.words import figures, say
from femcore.results.case import CaseResult
from femcore.results.table import Table


def _mark_demands(ax: Axes, demands: Table, x: str, y: str, colours: dict[str, str]) -> None:
    """A demand that the push did not reach is a line, since the curve has no point there."""
    hazards = demands["Hazard"] if "Hazard" in demands.columns else np.full(len(demands), "")
    markers = {hazard: "oDs^v"[index % 5] for index, hazard in enumerate(dict.fromkeys(hazards))}
    for row, hazard in zip(demands, hazards, strict=True):
        colour, unit = colours[row.get("Direction", "")], demands.units.get(x, "")
        where = " ".join(filter(None, (row.get("Direction"), hazard)))
        text = f"{say('demand')} {where}".strip() + f": {figures(row[x])} {unit}"
        if np.isnan(row[y]):
            label = panels.entry(f"{text}, {say('not reached')}")
            ax.axvline(row[x], color=colour, linestyle=":", label=label, gid="not reached")
        else:
            style = {"color": colour, "markeredgecolor": panels.INK, "zorder": 4, "gid": "performance point"}
            ax.plot(row[x], row[y], markers[hazard], label=panels.entry(text), **style)  # type: ignore[arg-type]


def _point_on(curve: Table, displacement: float) -> Table:
    """Where the curve first has this displacement."""
    gap, shear = curve["Displacement"] - displacement, curve["BaseShear"]
    crossing, found = np.flatnonzero(gap[:-1] * gap[1:] <= 0), np.nan
    if len(crossing):
        before, after = crossing[0], crossing[0] + 1
        found = shear[before] + (shear[after] - shear[before]) * gap[before] / (gap[before] - gap[after] or 1)
    return Table({"Displacement": [float(displacement)], "BaseShear": [found]}, curve.units)


def capacity(
    source: Assessment | CaseResult | Table,
    *,
    point: float | None = None,
    direction: str | Sequence[str] | None = None,
    modal: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Base shear against displacement, of a pushover or of an assessment's pushes with their performance points.

    ``point`` marks a displacement on a pushover's curve. Of an assessment, ``direction`` picks pushes, such as
    ``"+X"``, and ``modal`` draws Sa against Sd.
    """
    x, y = ("Sd", "Sa") if modal else ("Displacement", "BaseShear")
    if isinstance(source, Assessment):
        curves, demands = (assessed_table(source, name, x, "a pushover") for name in ("capacity", "demand"))
    else:
        curves, demands = source.table("capacity") if isinstance(source, CaseResult) else source, Table({})
    check_table(curves, "results['PUSH'].capacity()")
    if direction is not None:
        curves, demands = (own.where(Direction=direction) if len(own) else own for own in (curves, demands))
    if point is not None and (modal or len(demands) or len(groups(curves, "Step")[1]) > 1):
        raise InputError("point marks one pushover's curve; an assessment has its own demands")
    ax = panels.chart(ax)
    first = len(ax.lines)
    draw_curves(ax, curves, x, [y], "Step")
    names = dict.fromkeys(curves["Direction"]) if len(demands) else [""]
    colours = {name: str(line.get_color()) for name, line in zip(names, ax.lines[first:], strict=False)}
    for name, line in zip(names, ax.lines[first:], strict=False):
        # The two senses of a symmetric building lie on each other.
        line.set_linestyle("--" if name.startswith("-") else line.get_linestyle())
    if isinstance(source, CaseResult):
        ax.lines[first].set_label(panels.entry(case_caption(source)))
        panels.title(ax, case_caption(source) * (not first))
    _mark_demands(ax, demands if point is None else _point_on(curves, point), x, y, colours)
    legend_if_needed(ax)
    return ax
