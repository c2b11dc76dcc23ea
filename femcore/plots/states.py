"""How far hinges have gone, in colours on the structure."""

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import floats
from femcore.errors import InputError, unknown
from femcore.plots import panels
from femcore.plots.bodies import draw_ghost
from femcore.plots.canvas import canvas_on
from femcore.plots.geometry import Geometry
from femcore.plots.grades import INSET, LEVELS, SEVERITY, STATES, hinge_grades
from femcore.plots.steps import Step, chosen_case, step_caption, step_index
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import say
from femcore.results.results import Results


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
    (places, grades), measure = hinge_grades(quantity), ("State", "Level").index(by)
    (member, share), worst = geometry.stations(places), grades[index, :, measure]
    points = geometry.along(member, floats(np.clip(share, INSET, 1 - INSET)))
    canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at))
    draw_ghost(canvas, panels.GREY)
    shown = (canvas.view.shows(geometry.members.ends) & geometry.stands)[member]
    for rank, (name, colour) in enumerate(zip(map(say, (STATES, LEVELS)[measure]), SEVERITY, strict=True)):
        own, size = shown & (worst == rank), (1.5 + 3 * canvas.weight) * (1 if rank else 0.45)
        style = {"marker": "ooDsX"[rank], "color": colour, "markersize": size, "markeredgewidth": 0}
        canvas.marks(
            f"hinges {rank}", points[own], geometry.members.ends[member[own], 0], f"{name} ({own.sum()})", **style
        )
    return canvas.finish(step_caption(chosen, quantity, index), heading=say("Hinges"))
