"""The model itself."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from femcore.arrays import Floats, lengths_of
from femcore.assembly.shells.surfaces import Surfaces
from femcore.errors import InputError, unknown
from femcore.model.model import Model
from femcore.plots import panels
from femcore.plots.bodies import draw_body, draw_supports
from femcore.plots.canvas import Canvas, canvas_on
from femcore.plots.geometry import Geometry
from femcore.plots.loads import draw_loads, shell_middles
from femcore.plots.views import Cut, Sight, chosen_view
from femcore.plots.words import say
from femcore.results.results import Results


def _draw_unmeshed(canvas: Canvas, surfaces: Surfaces) -> None:
    """Floors that only pass on load have no elements."""
    bare = ~np.isin(surfaces.edge_owner, canvas.geometry.shell)
    canvas.lines("load-only", surfaces.xyz[surfaces.edges[bare]], panels.SKY, 0.6 * canvas.weight)


def _draw_crossings(canvas: Canvas, surfaces: Surfaces) -> None:
    """The columns and walls of a plan."""
    ends, view = canvas.geometry.xyz[canvas.geometry.bars], canvas.view
    if view.normal == 2:
        end_on = lengths_of(np.diff(canvas.seen(ends)[..., :2], axis=1))[:, 0] <= canvas.geometry.selection.tolerance
        size = 1.5 + 2 * canvas.weight
        canvas.marks("crossings", ends[end_on].reshape(-1, 3), marker="s", color=panels.INK, markersize=size)
        geometry = canvas.geometry
        walls = geometry.faces[surfaces.upright[geometry.shell]]
        edges = np.stack((walls, np.roll(walls, 1, axis=1)), axis=2).reshape(-1, 2)
        canvas.lines("walls", geometry.xyz[edges], panels.INK, 1 + 1.5 * canvas.weight)


def _draw_local_axes(canvas: Canvas, middles: Floats, axes: Floats) -> None:
    for index, colour in enumerate((panels.RED, panels.GREEN, panels.BLUE)):
        vectors = 0.2 * canvas.geometry.bay * axes[:, index]
        canvas.arrows(f"axis {index + 1}", middles + vectors, vectors, colour, middles)
        canvas.key(say("axis {number}", number=index + 1), color=colour)


def _write_labels(canvas: Canvas, surfaces: Surfaces, kinds: Sequence[str]) -> None:
    geometry, members, middles = canvas.geometry, canvas.geometry.members, shell_middles(surfaces)
    for kind in kinds:
        if kind == "joints":
            xyz = geometry.selection.xyz
            canvas.notes(xyz, list(geometry.model.joints), panels.INK, None, 0 * xyz + canvas.view.axes[:2].sum(axis=0))
        elif kind == "frames":
            canvas.names(members.ends, list(members.names), panels.BLUE, 1)
        elif kind == "shells":
            canvas.notes(middles, list(surfaces.names), panels.GREEN)
        elif kind == "links":
            canvas.names(geometry.xyz[geometry.links], list(geometry.model.links), panels.PINK, 1)
        elif kind == "sections":
            canvas.names(members.ends, [frame.section for frame in members.records], panels.RED, -1)
            below = np.tile(-canvas.view.axes[1] * ("shells" in kinds), (len(middles), 1))
            canvas.notes(middles, [shell.section for shell in surfaces.records], panels.RED, None, below)
        else:
            raise InputError(unknown("kind of label", kind, ("joints", "frames", "shells", "links", "sections")))


def model(
    model: Model | Results,
    *,
    view: Sight = None,
    at: Cut = None,
    loads: str | None = None,
    labels: str | Sequence[str] = (),
    local_axes: bool = False,
    mesh: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The structure, with the ``loads`` of one pattern, and with ``mesh`` the edges of its shell elements.

    ``labels`` are any of ``"joints"``, ``"frames"``, ``"shells"``, ``"links"`` and ``"sections"``.
    """
    geometry = Geometry.of(model)
    canvas = canvas_on(ax, geometry, chosen_view(geometry, view, at))
    surfaces = Surfaces(geometry.model, geometry.selection)
    _draw_unmeshed(canvas, surfaces)
    draw_body(canvas, geometry.xyz, panels.INK if loads is None else panels.GREY, mesh=mesh)
    _draw_crossings(canvas, surfaces)
    draw_supports(canvas)
    if loads is not None:
        draw_loads(canvas, loads)
    if local_axes:
        shown = canvas.view.shows(geometry.members.ends)
        middles = np.vstack((geometry.members.ends[shown].mean(axis=1), shell_middles(surfaces)))
        _draw_local_axes(canvas, middles, np.vstack((geometry.members.axes[shown], surfaces.axes)))
    _write_labels(canvas, surfaces, labels.split() if isinstance(labels, str) else labels)
    return canvas.finish(geometry.model.settings.title if loads is None else say("Loads of {name}", name=loads))
