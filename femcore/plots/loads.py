"""The loads of one pattern, as arrows with their values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgba

from femcore.arrays import Floats, floats, lengths_of, sum_by
from femcore.assembly.directions import local_directions
from femcore.assembly.shells.surfaces import Surfaces
from femcore.elements.axes import joint_axes
from femcore.errors import InputError, unknown
from femcore.model.groups import Storey
from femcore.model.loads import AreaLoad, FloorForce, JointLoad, LineLoad, Load, Pattern, PointLoad
from femcore.plots import panels
from femcore.plots.canvas import Canvas
from femcore.plots.geometry import Geometry
from femcore.plots.words import figures, say, with_unit

_ARROWS_ON_A_SPAN = 5


class Arrows(NamedTuple):
    """``points`` and ``vectors`` are shaped (loads, arrows, 3)."""

    dimension: str
    points: Floats
    vectors: Floats
    moment: bool = False


def _joint_arrows(geometry: Geometry, loads: list[JointLoad]) -> Iterator[Arrows]:
    row, joint = geometry.selection.assign("joints", loads)
    values = floats([(f.fx, f.fy, f.fz, f.mx, f.my, f.mz) for f in loads], 2, 3)[row]
    angles = floats([entry.angles or (0, 0, 0) for entry in geometry.model.joints.values()], 3)[joint]
    local = np.array([load.axes == "local" for load in loads], bool)[row]
    xyz = geometry.selection.xyz
    totals = sum_by(joint, values @ joint_axes(angles * local[:, None]), len(xyz))
    yield Arrows("F", xyz[:, None], totals[:, :1])
    yield Arrows("F·L", xyz[:, None], totals[:, 1:], moment=True)


def _span_arrows(geometry: Geometry, loads: list[PointLoad] | list[LineLoad], count: int) -> Iterator[Arrows]:
    """Loads that cover the same stretch of a member are added."""
    row, member = geometry.selection.assign("frames", loads)
    axes, along = geometry.members.axes[member], np.linspace(0, 1, count)
    relative, moment = np.array([(load.relative, load.moment) for load in loads], bool).reshape(-1, 2)[row].T
    spans = floats([load.span if isinstance(load, LineLoad) else (load.at, load.at) for load in loads], 2)[row]
    spans = np.minimum(spans / np.where(relative, 1.0, geometry.members.lengths[member])[:, None], 1)
    ends = floats([np.broadcast_to(load.value, 2) for load in loads], 2)[row]
    directions = local_directions([load.direction for load in loads], row, axes)[:, None] @ axes
    vectors = (ends[:, :1] + along * np.diff(ends))[..., None] * directions
    for turning, dimension in ((False, "F"), (True, "F·L")):
        own = moment == turning
        places, which = np.unique(np.column_stack((member, spans))[own], axis=0, return_inverse=True)
        shares = places[:, 1:2] + along * np.diff(places[:, 1:])
        points = geometry.along(np.repeat(places[:, 0].astype(int), count), shares.ravel()).reshape(-1, count, 3)
        yield Arrows(dimension + "/L" * (count > 1), points, sum_by(which.ravel(), vectors[own], len(places)), turning)


def _area_arrows(canvas: Canvas, loads: list[AreaLoad]) -> Iterator[Arrows]:
    """One in the middle of each shell, for its mean load."""
    geometry = canvas.geometry
    surfaces = Surfaces(geometry.model, geometry.selection)
    row, shell = geometry.selection.assign("shells", loads)
    axes, values = surfaces.axes[shell], floats([np.mean(load.value) for load in loads])[row]
    vectors = values[:, None, None] * local_directions([load.direction for load in loads], row, axes)[:, None] @ axes
    loaded = np.isin(geometry.shell, shell[values != 0])
    canvas.faces("loaded", geometry.xyz[geometry.faces[loaded]], to_rgba(panels.ORANGE, 0.2), antialiased=False)
    yield Arrows("F/L²", shell_middles(surfaces)[:, None], sum_by(shell, vectors, len(surfaces)))


def shell_middles(surfaces: Surfaces) -> Floats:
    return floats(
        sum_by(surfaces.edge_owner, surfaces.xyz[surfaces.edges[:, 0]], len(surfaces)) / surfaces.counts[:, None]
    )


def _floor_arrows(geometry: Geometry, loads: list[FloorForce]) -> Iterator[Arrows]:
    """In the middle of each level, unless the load says where."""
    points, values = [], []
    for load in loads:
        for name in load.on:
            level = geometry.xyz[geometry.selection.members("joints", name)]
            middle = (level.min(axis=0) + level.max(axis=0)) / 2
            points.append((*(load.at or middle[:2]), middle[2]))
            values.append((load.fx, load.fy, 0, 0, 0, load.mz))
    yield Arrows("F", floats(points, 1, 3), floats(values, 2, 3)[:, :1])
    yield Arrows("F·L", floats(points, 1, 3), floats(values, 2, 3)[:, 1:], moment=True)


def _draw(canvas: Canvas, arrows: Arrows, colour: str) -> None:
    sizes = lengths_of(arrows.vectors)
    kept = np.flatnonzero(sizes.any(axis=1) & canvas.view.shows(arrows.points))
    unit = canvas.geometry.model.units.label(arrows.dimension)
    label = with_unit(say("moment") if arrows.moment else say("load"), unit)
    if not len(kept):
        if sizes.any():
            canvas.key(say("not in this cut: {kind}", kind=label), linestyle="none")
        return
    kept = kept[np.argsort(-sizes[kept].max(axis=1), kind="stable")]
    points, sizes = arrows.points[kept], sizes[kept]
    longest = (0.3 if points.shape[1] > 1 else 0.55) * canvas.geometry.bay
    vectors, some = arrows.vectors[kept] * longest / sizes.max(), sizes > 0
    name = f"loads {arrows.dimension}"
    canvas.arrows(name, points[some], vectors[some], colour, points[some], 1 + arrows.moment)
    if points.shape[1] > 1:
        canvas.lines(f"{name} tops", points - vectors, colour, min(canvas.weight, 0.9), points)
    peak = np.where(np.ptp(sizes, axis=1) > 1e-9 * sizes.max(), sizes.argmax(axis=1), points.shape[1] // 2)
    rows = np.arange(len(kept))
    if len(kept) > 60:
        rows = np.sort(np.unique([figures(size) for size in sizes.max(axis=1)], return_index=True)[1])[:12]
    tails = (points - vectors)[rows, peak[rows]]
    canvas.notes(
        tails,
        [figures(size) for size in sizes[rows, peak[rows]]],
        colour,
        points[rows, peak[rows]],
        1e-3 * longest * canvas.view.axes[0] - vectors[rows, peak[rows]],
    )
    canvas.key(label, color=colour)


def draw_loads(canvas: Canvas, pattern: str) -> None:
    """What cannot be an arrow, such as a temperature, is named in the legend."""
    geometry, model = canvas.geometry, canvas.geometry.model
    if pattern not in (patterns := model.named(Pattern)):
        raise InputError(unknown("pattern", pattern, patterns))
    loads = [load for load in model.all(Load) if load.pattern == pattern]
    floors = [load for load in loads if isinstance(load, FloorForce) and set(load.on) <= set(model.named(Storey))]
    found = [
        *_joint_arrows(geometry, [load for load in loads if isinstance(load, JointLoad)]),
        *_floor_arrows(geometry, floors),
        *_span_arrows(geometry, [load for load in loads if isinstance(load, PointLoad)], 1),
        *_span_arrows(geometry, [load for load in loads if isinstance(load, LineLoad)], _ARROWS_ON_A_SPAN),
        *_area_arrows(canvas, [load for load in loads if isinstance(load, AreaLoad)]),
    ]
    colours = {"F": panels.RED, "F·L": panels.PINK, "F/L": panels.BLUE, "F·L/L": panels.SKY, "F/L²": "#A87400"}
    for dimension, colour in colours.items():
        alike = [arrows for arrows in found if arrows.dimension == dimension]
        points, vectors = (np.concatenate([arrows[part] for arrows in alike]) for part in (1, 2))
        _draw(canvas, alike[0]._replace(points=points, vectors=vectors), colour)
    if weight := patterns[pattern].self_weight:
        canvas.key(say("self-weight × {factor}", factor=figures(weight)), linestyle="none")
    drawn = (JointLoad, PointLoad, LineLoad, AreaLoad)
    for kind in dict.fromkeys(type(load).__name__ for load in loads if not (isinstance(load, drawn) or load in floors)):
        canvas.key(say("not drawn: {kind}", kind=kind), linestyle="none")
