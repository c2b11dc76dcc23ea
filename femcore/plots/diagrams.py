"""Diagrams of the forces in members."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from femcore.arrays import Floats, Ints, floats, lengths_of, unit
from femcore.errors import InputError
from femcore.plots import panels
from femcore.plots.bodies import draw_ghost
from femcore.plots.canvas import Canvas, canvas_on
from femcore.plots.geometry import Geometry
from femcore.plots.steps import Step, case_caption, chosen_case, component_index, is_peak, step_caption, step_index
from femcore.plots.views import FLAT, Cut, Sight, View, chosen_view, own_plane
from femcore.plots.words import figures, say, with_unit
from femcore.results.case import CaseResult
from femcore.results.quantity import ENVELOPE, Quantity
from femcore.results.results import Results

_SIDES = {"P": (1, 1), "V2": (1, 1), "V3": (2, 1), "T": (1, 1), "M2": (2, -1), "M3": (1, -1)}
"""The local axis, from 0, and the sense in which a positive value is drawn: a moment on the side that it stretches."""
_CROWD = 120
"""More members than these cannot be read in one 3D view."""
_HEIGHT = 0.3
"""Of the largest value, as a share of a usual member's length."""
_NOISE = 1e-9


def _curves(case: CaseResult, quantity: Quantity, column: int, step: Step) -> tuple[Floats, str]:
    """(curves, stations), and what they are. Extremes are drawn in both senses."""
    index = step_index(case, quantity, step)
    values = quantity.values[..., column]
    values = np.where(np.abs(values) > _NOISE * np.abs(quantity.values).max(), values, 0.0)
    if tuple(quantity.steps) == ENVELOPE and step is None:
        return values, case_caption(case, say("envelope"))
    signs = (1, -1) if is_peak(quantity, index) and tuple(quantity.steps) != ENVELOPE else (1,)
    return np.outer(signs, values[index]), step_caption(case, quantity, index)


def _governing_view(geometry: Geometry, member: int, axis: int) -> View:
    """The flat cut through one member, if possible that in which its diagram lies."""
    ends, side = geometry.members.ends[member], geometry.members.axes[member, axis]
    cuts = [name for name in ("xz", "yz", "plan") if np.ptp(ends[:, FLAT[name]]) <= geometry.selection.tolerance]
    if not cuts:
        return chosen_view(geometry, "3d", None)
    name = min(cuts, key=lambda name: round(abs(side[FLAT[name]]), 6))
    return chosen_view(geometry, name, ends[0, FLAT[name]])


def _sides(canvas: Canvas, component: str) -> Floats:
    """(members, 3). In a flat view, a diagram that would be seen edge on is turned into the page."""
    (axis, sense), axes = _SIDES[component], canvas.geometry.members.axes
    if canvas.view.normal is None:
        return floats(sense * axes[:, axis])
    edge_on = np.abs(axes[:, axis, canvas.view.normal]) > 0.9
    return floats(sense * np.where(edge_on[:, None], axes[:, 3 - axis], axes[:, axis]))


def _draw_curve(canvas: Canvas, member: Ints, base: Floats, values: Floats, sides: Floats) -> None:
    """Between two stations the diagram is two faces, which meet where it changes sign."""
    first = np.flatnonzero(member[1:] == member[:-1])
    pairs = np.column_stack((first, first + 1))
    ends, heights, side = base[pairs], values[pairs], sides[first, None]
    crosses = heights.prod(axis=1) < 0
    share = np.abs(heights[:, 0]) / np.where(crosses, np.abs(heights).sum(axis=1), np.inf)
    zero = ends[:, :1] + share[:, None, None] * np.diff(ends, axis=1)
    for name, sign, colour in (("positive", 1, panels.BLUE), ("negative", -1, panels.RED)):
        own = (sign * heights > 0).any(axis=1)
        foot = np.where((sign * heights < 0)[..., None], zero, ends)[own]
        top = foot + (sign * np.maximum(sign * heights, 0)[..., None] * side)[own]
        corners = np.concatenate((foot, top[:, ::-1]), axis=1)
        canvas.faces(name, corners, to_rgba(colour, 0.3), foot, antialiased=False)
        canvas.lines(f"{name} edge", top, colour, 0.6 * canvas.weight, foot)


def _write_peaks(canvas: Canvas, member: Ints, base: Floats, curves: Floats, sides: Floats) -> None:
    """Each member's highest and lowest value, from the largest down."""
    rows, values = np.tile(np.arange(len(member)), len(curves)), curves.ravel()
    order = np.argsort(-np.abs(values).round(12), kind="stable")
    peaks = order[np.sort(np.unique((2 * member[rows] + (values > 0))[order], return_index=True)[1])]
    peaks = peaks[np.abs(values[peaks]) > 0.1 * np.abs(values).max()]
    peaks = peaks[: 12 if canvas.view.normal is None or len(np.unique(member)) > _CROWD else None]
    at, rises = base[rows[peaks]], values[peaks, None] * sides[rows[peaks]]
    colours = [panels.BLUE if value > 0 else panels.RED for value in values[peaks]]
    # A value at a joint leans towards its own member, or a column's would seem to be the beam's.
    ends = canvas.geometry.members.ends[member[rows[peaks]]]
    inward = (ends.mean(axis=1) - at) / lengths_of(ends[:, 1] - ends[:, 0])[:, None]
    away = unit(rises) + np.round(2 * lengths_of(inward))[:, None] * 2 * inward
    canvas.notes(at + rises, [figures(value) for value in values[peaks]], colours, at, away)


def frame_forces(
    results: Results,
    case: str | None = None,
    component: str = "M3",
    *,
    step: Step = None,
    values: bool = True,
    view: Sight = None,
    at: Cut = None,
    ax: Axes | None = None,
) -> Axes:
    """The diagram of P, V2, V3, T, M2 or M3: blue where positive, and a moment on the side that it stretches.

    With no ``view``, a large structure is cut through the member that has the largest value.
    """
    chosen = chosen_case(results, case, "frame-forces")
    quantity = chosen.quantity("frame-forces")
    geometry = Geometry.in_step(results, chosen.name, quantity.steps[step_index(chosen, quantity, step)])
    curves, caption = _curves(chosen, quantity, component_index(quantity, component), step)
    member, share = geometry.stations(quantity.layout.rows)
    if view is None and at is None and len(geometry.members) > _CROWD and not own_plane(geometry):
        seen = _governing_view(geometry, member[np.abs(curves).max(axis=0).argmax()], _SIDES[component][0])
    else:
        seen = chosen_view(geometry, view, at)
    if not (kept := (seen.shows(geometry.members.ends) & geometry.stands)[member]).any():
        raise InputError(f"no member stands in the view ({seen.caption or caption}); choose another cut or step")
    canvas = canvas_on(ax, geometry, seen)
    member, curves, base = member[kept], curves[:, kept], geometry.along(member[kept], share[kept])
    # Members that carry nothing, such as a roof's many short bars, must not shrink the diagram.
    usual = np.average(geometry.members.lengths[member], weights=np.abs(curves).max(axis=0) if curves.any() else None)
    sides = _sides(canvas, component)[member] * _HEIGHT * usual / (np.abs(curves).max() or 1)
    draw_ghost(canvas, panels.INK)
    for curve in curves:
        _draw_curve(canvas, member, base, curve, sides)
    if values:
        _write_peaks(canvas, member, base, curves[:1] if (curves[0] == -curves[-1]).all() else curves, sides)
    name = with_unit(component, results.units.label(quantity.layout.components[component]))
    return canvas.finish(caption, name, say("{low} to {high}", low=figures(curves.min()), high=figures(curves.max())))
