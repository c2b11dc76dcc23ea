"""The damage states of an assessment's members, on the structure."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Flags, Floats, Ints, floats
from femcore.codes.assessment import PLACES, Assessment
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.bodies import draw_ghost
from femcore.plots.canvas import canvas_on
from femcore.plots.geometry import Geometry, rows_of
from femcore.plots.steps import assessed_table
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import say

_SLIGHT, _MODERATE, _HEAVY, _LOST, _BRITTLE = panels.GREEN, panels.BLUE, panels.ORANGE, panels.ALARM, "#7B2CBF"
_STATES = {
    **dict.fromkeys(("SH", "minimum", "within limit"), _SLIGHT),
    "not known": panels.PINK,
    **dict.fromkeys(("KH", "significant"), _MODERATE),
    **dict.fromkeys(("GÖ", "advanced"), _HEAVY),
    **dict.fromkeys(("beyond GÖ", "collapse", "over limit"), _LOST),
    "brittle": _BRITTLE,
}
"""The regulations' states, from the best to the worst."""


def worst_states(assessment: Assessment, hazard: str | None = None) -> tuple[Floats, list[str], Ints]:
    """The members' ends, the states from the best to the worst, and each member's place among them, or -1."""
    members = assessed_table(assessment, "members", "State", "an assessment of performance")
    members = members if hazard is None else members.where(Hazard=hazard)
    if (places := assessment.results.model_tables.get(PLACES)) is None:
        raise InputError(f"'{assessment.title}' does not say where its members are; print its table 'members'")
    states = list(dict.fromkeys([*_STATES, *members["State"]]))
    ends = floats(np.column_stack([places[axis + end] for end in "IJ" for axis in "XYZ"]), 2, 3)
    worst, index = np.full(len(places), -1), {name: row for row, name in enumerate(places["Member"])}
    np.maximum.at(worst, rows_of(members["Member"], index), [states.index(state) for state in members["State"]])
    return ends, states, worst


def state_colour(state: str) -> str:
    return _STATES.get(state, panels.INK)


def damage(
    assessment: Assessment, *, hazard: str | None = None, view: Sight = None, at: Cut = None, ax: Axes | None = None
) -> Axes:
    """Each assessed member in the colour of its state, under one ``hazard`` or the worst of all.

    A wall is a line up its middle. The legend counts the members that are drawn.
    """
    geometry, (ends, states, worst) = Geometry.of(assessment.results), worst_states(assessment, hazard)
    canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at))
    draw_ghost(canvas)
    lying, standing = canvas.view.shows(ends), np.zeros(len(ends), bool)
    if canvas.view.normal == 2:
        upright = np.ptp(ends[..., 2], axis=1) > np.ptp(ends[..., :2], axis=1).max(axis=1)
        lying, standing = lying & ~upright, upright & _in_storey(geometry, ends, canvas.view.cut)
    for rank in np.unique(worst[worst >= 0]):
        state, own = states[rank], worst == rank
        colour, width = state_colour(state), canvas.weight * (1 if _STATES.get(state) == _SLIGHT else 2)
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
