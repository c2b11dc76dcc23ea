"""Sections: their fibres, moment-curvature curves and interaction surfaces."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.assembly import cages
from femcore.assembly.fibres import section_fibres
from femcore.errors import InputError
from femcore.model.model import Model
from femcore.model.sections import General, Prismatic
from femcore.plots import panels
from femcore.plots.words import figures, say, with_unit
from femcore.results.sections import InteractionSurface, MomentCurvature

_COLOURS = {"cover": panels.FAINT, "core": panels.SKY, "bar": panels.INK, "steel": panels.RED}
_LEVELS = 61


def _rings(section: Prismatic) -> list[Floats]:
    """Of its outline and holes, along axes 3 and 2 from the centroid."""
    if isinstance(section, General):
        return []
    boundary = cages.outline(section).boundary
    return [(floats(ring.coords) - cages.centroid(section))[:, ::-1] for ring in getattr(boundary, "geoms", [boundary])]


def section(model: Model, name: str, *, ax: Axes | None = None) -> Axes:
    """The fibres that a section has in a nonlinear case. Bars are drawn to size, and other fibres smaller."""
    if not isinstance(model, Model):
        raise InputError(f"give a model and a section's name, not {type(model).__name__}")
    groups, shape, keys = section_fibres(model, name), model.sections[name], {}
    assert isinstance(shape, Prismatic)
    ax = panels.chart(ax, (6.0, 4.6))
    ax.grid(False)
    for group in sorted(groups, key=lambda group: group.role == "bar"):
        solid = group.area > 0
        sizes = np.sqrt(4 * group.area[solid] / np.pi) * (1 if group.role == "bar" else 0.6)
        places, colour = np.column_stack((group.z, group.y))[solid], _COLOURS[group.role]
        style = {"offsets": places, "offset_transform": ax.transData, "facecolors": colour, "gid": group.role}
        ax.add_collection(EllipseCollection(sizes, sizes, 0, units="xy", **style), autolim=False)
        ax.update_datalim(places)
        label = panels.entry(f"{say(group.role)}, {group.law.name}")
        keys[label] = Line2D([], [], linestyle="none", marker="o", color=colour, label=label)
    ax.add_collection(LineCollection(_rings(shape), colors=panels.INK, linewidths=1, gid="outline"))
    # The axes keep their width, which a wall's ticks need.
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    # Axis 3 to the left, as the section is seen from the J end.
    ax.xaxis.set_inverted(True)
    panels.name_axes(ax, *(with_unit(say("axis {number}", number=axis), model.units.length) for axis in (3, 2)))
    panels.title(ax, name)
    panels.legend(ax, list(keys.values()), beside=True)
    return ax


def moment_curvature(curve: MomentCurvature, *, label: str = "", ax: Axes | None = None) -> Axes:
    """The curve, with its bilinear idealisation and key points."""
    if not isinstance(curve, MomentCurvature):
        raise InputError(f"give what SectionAnalysis.moment_curvature() returns, not {type(curve).__name__}")
    ax, units = panels.chart(ax), curve.table().units
    style = panels.next_style(ax)
    ax.plot(curve.curvature, curve.moment, label=panels.entry(label or say("fibres")), **style)
    corners, colour = floats([curve.at(0.0), curve.effective_yield, curve.ultimate]).T, style["color"]
    ax.plot(*corners, "--", color=colour, linewidth=0.9, gid="bilinear")
    names = (say("first yield"), say("nominal"), say("ultimate"))
    known = ax.get_legend_handles_labels()[1]
    for name, marker, point in zip(names, "osX", (curve.first_yield, curve.nominal, curve.ultimate), strict=True):
        ax.plot(*point, marker, color=panels.INK, markersize=5, label=None if name in known else name, gid="point")
    panels.name_axes(ax, with_unit(say("Curvature"), units["Curvature"]), with_unit(say("Moment"), units["Moment"]))
    panels.legend(ax)
    return ax


def _checked(surface: InteractionSurface, demands: ArrayLike) -> tuple[dict[str, str], Floats]:
    if not isinstance(surface, InteractionSurface):
        raise InputError(f"give a SectionAnalysis's surface, not {type(surface).__name__}")
    if np.size(demands) and np.shape(demands)[-1:] != (3,):
        raise InputError("give the demands as rows of P, M2 and M3")
    return surface.table(0.0, 2).units, floats(demands, 3)


def _draw_demands(ax: Axes, surface: InteractionSurface, demands: Floats, places: Floats) -> None:
    """Each is judged against the whole surface, whichever curves are drawn."""
    outside = surface.ratio(*demands.T) > 1 if len(demands) else np.zeros(0, bool)
    kinds = (
        ("inside", say("inside"), "o", panels.GREEN, ~outside),
        ("outside", say("outside"), "X", panels.INK, outside),
    )
    for name, label, marker, colour, own in kinds:
        if own.any():
            ax.plot(*places[own].T, marker, color=colour, markersize=5, label=f"{label} ({own.sum()})", gid=name)


def interaction(
    surface: InteractionSurface,
    *,
    angles: float | Sequence[float] = (0, 90),
    P: float | Sequence[float] | None = None,
    demands: ArrayLike = (),
    ax: Axes | None = None,
) -> Axes:
    """The P-M curves at ``angles`` from +M3 towards +M2, with compression upward; or the M3-M2 curves at each ``P``.

    ``demands`` are rows of P, M2 and M3. On P-M curves each is drawn at its resultant moment, to the side of its
    part along the first angle.
    """
    (units, points), ax = _checked(surface, demands), panels.chart(ax, (5.6, 4.8))
    if P is None:
        turns, axial = np.atleast_1d(floats(angles)), np.linspace(*surface.axial_range, _LEVELS)
        # A square column's two curves lie on each other.
        for angle, dashes in zip(turns, itertools.cycle(("-", "--"))):
            moments = np.r_[surface.moment_capacity(axial, angle), -surface.moment_capacity(axial[::-1], angle + 180)]
            name = {0: "M3", 90: "M2"}.get(angle, f"{angle:g}°")
            ax.plot(moments, np.r_[axial, axial[::-1]], label=name, **panels.next_style(ax, linestyle=dashes))
        along = points[:, 1:] @ (np.sin(np.radians(turns[0])), np.cos(np.radians(turns[0])))
        places = np.column_stack((np.copysign(np.hypot(*points[:, 1:].T), along), points[:, 0]))
        ax.yaxis.set_inverted(True)
        panels.name_axes(ax, with_unit(say("Moment"), units["M3"]), with_unit(say("P, tension positive"), units["P"]))
    else:
        low, high = surface.axial_range
        for force in np.atleast_1d(floats(P)):
            if not low < force < high:
                raise InputError(f"the section carries P from {low:g} to {high:g}, and not {force:g}")
            ring = _rings_at(surface, floats([force]), 73)[0]
            ax.plot(*ring[:, :2].T, label=f"P = {figures(force)} {units['P']}", **panels.next_style(ax))
        places = points[:, :0:-1]
        panels.name_axes(ax, with_unit("M3", units["M3"]), with_unit("M2", units["M2"]))
    _draw_demands(ax, surface, points, places)
    panels.legend(ax, beside=True)
    return ax


def _rings_at(surface: InteractionSurface, axial: Floats, count: int) -> Floats:
    """(levels, count, 3): M3, M2 and P round the surface."""
    degrees = np.linspace(0, 360, count)
    moments, radians = surface.moment_capacity(axial[:, None], degrees), np.radians(degrees)
    return floats(
        np.stack((moments * np.cos(radians), moments * np.sin(radians), axial[:, None] + 0 * moments), axis=2)
    )


def interaction_surface(surface: InteractionSurface, *, demands: ArrayLike = (), ax: Axes | None = None) -> Axes:
    """The P-M2-M3 surface, on 3D axes. Flat axes are replaced, so use those that are returned."""
    (units, points), space = _checked(surface, demands), _in_space(ax)
    rings = _rings_at(surface, np.linspace(*surface.axial_range, 21), 37)
    style = {"color": panels.SKY, "alpha": 0.25, "edgecolor": panels.BLUE, "linewidth": 0.25, "gid": "surface"}
    space.plot_surface(*np.moveaxis(rings, 2, 0), **style)
    _draw_demands(space, surface, points, points[:, ::-1])
    space.set(
        **{f"{axis}label": with_unit(name, units[name]) for axis, name in zip("xyz", ("M3", "M2", "P"), strict=True)}
    )
    space.zaxis.set_inverted(True)
    space.zaxis.labelpad = 16
    space.locator_params(nbins=4)
    space.tick_params(labelsize=panels.SMALL)
    space.tick_params("z", pad=8)
    space.set_box_aspect((1, 1, 1.1), zoom=0.85)
    panels.legend(space)
    drawn: Axes = space
    return drawn


def _in_space(ax: Axes | None) -> Any:
    if ax is None:
        return panels.new_axes((5.6, 5.2), "3d")
    panels.check_axes(ax)
    if ax.name == "3d":
        return ax
    if ax.has_data() or ax.get_subplotspec() is None:
        raise InputError("a surface needs 3D axes; make them with figure.add_subplot(projection='3d')")
    figure, place = ax.figure, ax.get_subplotspec()
    ax.remove()
    return figure.add_subplot(place, projection="3d")
