"""What a regulation's procedure found: capacity against demand, damage, and drifts against their limits."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Flags, Floats, floats
from femcore.codes.assessment import PLACES, Assessment
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.bodies import draw_ghost
from femcore.plots.canvas import canvas_on
from femcore.plots.geometry import Geometry, rows_of
from femcore.plots.profiles import draw_limit, storey_profile
from femcore.plots.series import check_table, column_name, draw_curves, groups, legend_if_needed, value_columns
from femcore.plots.steps import case_caption
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import figures, say
from femcore.results.case import CaseResult
from femcore.results.table import Table

_SLIGHT, _MODERATE, _HEAVY, _LOST, _BRITTLE = panels.GREY, panels.BLUE, panels.ORANGE, panels.ALARM, "#7B2CBF"
_STATES = {
    "SH": _SLIGHT,
    "minimum": _SLIGHT,
    "KH": _MODERATE,
    "significant": _MODERATE,
    "GÖ": _HEAVY,
    "advanced": _HEAVY,
    "beyond GÖ": _LOST,
    "collapse": _LOST,
    "brittle": _BRITTLE,
}
"""The regulations' states, from the best to the worst."""


def _table(assessment: Assessment, name: str, column: str, needs: str) -> Table:
    if not isinstance(assessment, Assessment):
        raise InputError(f"give what model.assess() returns, not {type(assessment).__name__}")
    if name not in assessment.headings or column not in assessment.table(name).columns:
        raise InputError(f"'{assessment.title}' has no table '{name}' with a column {column}; that needs {needs}")
    return assessment.table(name)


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
    direction: str | None = None,
    modal: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Base shear against displacement, of a pushover or of an assessment's pushes with their performance points.

    ``point`` marks a displacement on a pushover's curve. Of an assessment, ``direction`` picks one push, such as
    ``"+X"``, and ``modal`` draws Sa against Sd.
    """
    x, y = ("Sd", "Sa") if modal else ("Displacement", "BaseShear")
    if isinstance(source, Assessment):
        curves, demands = (_table(source, name, x, "a pushover") for name in ("capacity", "demand"))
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


def damage(
    assessment: Assessment, *, hazard: str | None = None, view: Sight = None, at: Cut = None, ax: Axes | None = None
) -> Axes:
    """Each assessed member in the colour of its state, under one ``hazard`` or the worst of all.

    A wall is a line up its middle. The legend counts the members that are drawn.
    """
    members = _table(assessment, "members", "State", "an assessment of performance")
    members = members if hazard is None else members.where(Hazard=hazard)
    if (places := assessment.results.model_tables.get(PLACES)) is None:
        raise InputError(f"'{assessment.title}' does not say where its members are; print its table 'members'")
    geometry, states = Geometry.of(assessment.results), list(dict.fromkeys([*_STATES, *members["State"]]))
    ends = floats(np.column_stack([places[axis + end] for end in "IJ" for axis in "XYZ"]), 2, 3)
    worst, index = np.full(len(places), -1), {name: row for row, name in enumerate(places["Member"])}
    np.maximum.at(worst, rows_of(members["Member"], index), [states.index(state) for state in members["State"]])
    canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at))
    draw_ghost(canvas)
    lying, standing = canvas.view.shows(ends), np.zeros(len(ends), bool)
    if canvas.view.normal == 2:
        upright = np.ptp(ends[..., 2], axis=1) > np.ptp(ends[..., :2], axis=1).max(axis=1)
        lying, standing = lying & ~upright, upright & _in_storey(geometry, ends, canvas.view.cut)
    for rank in np.unique(worst[worst >= 0]):
        state, own = states[rank], worst == rank
        colour, width = _STATES.get(state, panels.PINK), canvas.weight * (1 if _STATES.get(state) == _SLIGHT else 2)
        canvas.lines(state, ends[own & lying], colour, width, zorder=3)
        tops = ends[own & standing, 1]
        tops[:, 2] = canvas.view.cut or 0.0
        canvas.marks(state, tops, marker="s", color=colour, markersize=3 + 3 * canvas.weight, zorder=4)
        if count := (own & (lying | standing)).sum():
            canvas.key(f"{say(state)} ({count})", color=colour, linewidth=2.5)
    return canvas.finish(say("Damage states"), hazard or "")


def _in_storey(geometry: Geometry, ends: Floats, level: float | None) -> Flags:
    """Which upright members are in the storey under a level; with none, all."""
    if level is None:
        return np.ones(len(ends), bool)
    heights = [storey.elevation for storey in geometry.model.levels()]
    middle = (level + max((z for z in heights if z < level - geometry.selection.tolerance), default=level)) / 2
    return np.asarray((ends[..., 2].min(axis=1) <= middle) & (ends[..., 2].max(axis=1) >= middle))


def _limit_of(checks: Table, values: Floats) -> float | None:
    """That of the check which found the largest of these drifts."""
    largest = np.nanmax(values, initial=0)
    own = [row for row in checks if "drift" in row["Check"] and np.isclose(row["Value"], largest, rtol=1e-9, atol=0)]
    return float(own[0]["Limit"]) if own else None


def drifts(assessment: Assessment, *, ax: Axes | None = None) -> Axes:
    """The storeys' drift ratios as the regulation checks them, against its limits."""
    if "drifts" in getattr(assessment, "headings", ()):
        table = assessment.table("drifts")
        columns = value_columns(table)
    else:
        table, columns = _table(assessment, "storeys", "DriftCheck", "a check of drifts"), ["DriftCheck"]
    ax, limits = storey_profile(table, *columns, ax=ax), dict[float, list[str]]()
    for column in columns:
        for name, rows in groups(table, "Storey")[1].items():
            if (limit := _limit_of(assessment.checks, rows[column])) is not None:
                limits.setdefault(limit, []).append(column_name(column) if len(columns) > 1 else name)
    for index, (limit, names) in enumerate(limits.items()):
        draw_limit(ax, limit, index, ", ".join(dict.fromkeys(names)) * (len(limits) > 1))
    ax.set_xlabel(say("Drift ratio") if len(columns) > 1 else column_name(columns[0]))
    legend_if_needed(ax)
    return ax
