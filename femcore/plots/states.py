"""How far hinges and members have gone, in colours on the structure."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import floats
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.bodies import draw_ghost
from femcore.plots.canvas import canvas_on
from femcore.plots.geometry import Geometry
from femcore.plots.steps import Step, chosen_case, component_index, step_caption, step_index
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import say
from femcore.results.results import Results

SEVERITY = (panels.GREY, panels.BLUE, panels.GREEN, panels.ORANGE, panels.ALARM)
"""From sound to failed."""
_INSET = 0.08
"""Hinges are drawn at least this share of the length from a joint, so that those which meet there stay apart."""


def _hinge_classes(by: str) -> list[str]:
    if by == "State":
        return [say("not yielded"), "B–C", "C–D", "D–E", say("past E")]
    return [say("not yielded"), say("yielded"), *(say("past limit {number}", number=limit) for limit in (1, 2, 3))]


def hinges(
    results: Results,
    case: str | None = None,
    *,
    step: Step = None,
    by: str = "State",
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> Axes:
    """The hinges, ``by`` their ``"State"`` on the backbone or their ``"Level"`` among the acceptance limits.

    Where several components share a place, the worst is drawn and counted.
    """
    if by not in ("State", "Level"):
        raise InputError(unknown("measure", by, ("State", "Level")))
    chosen = chosen_case(results, case, "hinges")
    quantity = chosen.quantity("hinges")
    index = step_index(chosen, quantity, step)
    geometry = Geometry.in_step(results, chosen.name, quantity.steps[index])
    # A suite's mean state lies between two, and is drawn as the worse.
    state, level = (np.ceil(quantity.values[index, :, component_index(quantity, name)]) for name in ("State", "Level"))
    places, which = np.unique(np.column_stack(geometry.stations(quantity.layout.rows)), axis=0, return_inverse=True)
    worst, member = np.zeros(len(places)), places[:, 0].astype(int)
    np.maximum.at(worst, which.ravel(), state if by == "State" else np.where(level > 0, level + 1, state > 0))
    points = geometry.along(member, floats(np.clip(places[:, 1], _INSET, 1 - _INSET)))
    canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at))
    draw_ghost(canvas, panels.GREY)
    shown = (canvas.view.shows(geometry.members.ends) & geometry.stands)[member]
    for rank, (name, colour) in enumerate(zip(_hinge_classes(by), SEVERITY, strict=True)):
        own, size = shown & (worst == rank), (1.5 + 3 * canvas.weight) * (1 if rank else 0.45)
        style = {"marker": "ooDsX"[rank], "color": colour, "markersize": size, "markeredgewidth": 0}
        canvas.marks(
            f"hinges {rank}", points[own], geometry.members.ends[member[own], 0], f"{name} ({own.sum()})", **style
        )
    return canvas.finish(step_caption(chosen, quantity, index), heading=say("Hinges"))
