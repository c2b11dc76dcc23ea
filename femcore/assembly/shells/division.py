"""Dividing shells into elements: not at all, by count, or by size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femcore import limits
from femcore.arrays import Floats, Ints, floats, gather, ints, lengths_of, sum_by
from femcore.assembly.nodes import Nodes
from femcore.assembly.proximity import first_at_same_place
from femcore.assembly.shells.free_mesh import Layout, free_mesh
from femcore.assembly.shells.planar import edge_keys, sides
from femcore.assembly.shells.regions import Regions
from femcore.assembly.shells.surfaces import Plane, Surfaces
from femcore.elements.axes import turned
from femcore.elements.shell.geometry import corner_sines, surface_axes
from femcore.elements.shell.rules import quad_shapes


class ShellElements(NamedTuple):
    """Elements with the same number of corners."""

    owner: Ints
    nodes: Ints


def _pattern(corners: int, first: int, second: int) -> tuple[Floats, Ints]:
    """A regular mesh: each point's weights on the corners, and the elements."""
    if corners == 3:
        first = second = max(first, second)
    s, t = np.meshgrid(np.arange(first + 1) / first, np.arange(second + 1) / second)
    index = np.arange(s.size).reshape(s.shape)
    cells = np.stack((index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]), axis=2).reshape(-1, 4)
    places = np.column_stack((s.ravel(), t.ravel()))
    if corners == 4:
        return quad_shapes(2 * places - 1), cells
    weights = np.column_stack((1 - places.sum(axis=1), places))
    inside, cells = weights[:, 0] > -1e-9, np.vstack((cells[:, [0, 1, 3]], cells[:, [1, 2, 3]]))
    return weights[inside], (np.cumsum(inside) - 1)[cells[inside[cells].all(axis=1)]]


def _by_count(surfaces: Surfaces, nodes: Nodes, counts: dict[int, tuple[int, ...]]) -> Iterator[ShellElements]:
    alike: dict[tuple[int, ...], list[int]] = {}
    for shell, key in counts.items():
        alike.setdefault(key, []).append(shell)
    points, meshes = [], []
    for (corners, first, second), rows in alike.items():
        shells = ints(rows)
        joints = surfaces.corners(shells, corners)
        message = (
            "it is twisted, re-entrant or has a straight corner; list its joints in order round it, or give mesh_size"
        )
        surfaces.refuse(corner_sines(surfaces.xyz[joints]).min(axis=1) < 1e-6, message, shells)
        if first == second == 1:
            yield ShellElements(shells, joints)
            continue
        weights, cells = _pattern(corners, first, second)
        origins = surfaces.xyz[joints[:, :1]]
        points.append((origins + weights @ (surfaces.xyz[joints] - origins)).reshape(-1, 3))
        meshes.append((shells, joints, weights.argmax(axis=0), cells))
    if points:
        numbered = np.split(nodes.merge(np.concatenate(points)), np.cumsum([len(part) for part in points])[:-1])
        for (shells, joints, at_corners, cells), numbers in zip(meshes, numbered, strict=True):
            numbers = numbers.reshape(len(shells), -1)
            numbers[:, at_corners] = joints
            yield ShellElements(np.repeat(shells, len(cells)), numbers[:, cells].reshape(-1, cells.shape[1]))


def _grid_plane(surfaces: Surfaces, shells: list[int]) -> Plane:
    """The shells' plane, with its axes along the direction that most of their outlines have."""
    origin, axes = surfaces.plane(shells[0])
    axes = surface_axes(axes[None, 2], np.zeros(1))
    chords = (
        np.diff(surfaces.xyz[surfaces.edges[gather(surfaces.starts, np.sort(shells))[1]]], axis=1)[:, 0] @ axes[0].T
    )
    angles = np.degrees(np.arctan2(chords[:, 1], chords[:, 0]))
    _, first, group = np.unique((angles % 90).round(3) % 90, return_index=True, return_inverse=True)
    angle = angles[first[sum_by(group, lengths_of(chords), len(first)).argmax()]]
    return Plane(origin, turned(axes, 2, floats([angle]))[0])


def _piercing(segments: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """Which segments pass through the plane, and where."""
    heights = segments[:, :, 2]
    rows = np.flatnonzero((heights.min(axis=1) < -tolerance) & (heights.max(axis=1) > tolerance))
    share = heights[rows, :1] / (heights[rows, :1] - heights[rows, 1:])
    return rows, (segments[rows, 0] + share * (segments[rows, 1] - segments[rows, 0])) * (1, 1, 0)


def _traces(outlines: Floats, owner: Ints, tolerance: float) -> Iterator[Floats]:
    """The segments along which other shells pass through the plane, from their edges, sorted by owner."""
    heights = outlines[:, 0, 2]
    for shell in np.intersect1d(owner[heights > tolerance], owner[heights < -tolerance]):
        edges = outlines[slice(*np.searchsorted(owner, (shell, shell + 1)))].copy()
        edges[:, :, 2] = np.where(np.abs(edges[:, :, 2]) <= tolerance, 1e-9 * tolerance, edges[:, :, 2])
        points = _piercing(edges, 0.0)[1]
        yield points[np.argsort(points[:, np.ptp(points, axis=0).argmax()])].reshape(-1, 2, 3)


def _meeting(low: Floats, high: Floats, box: Floats) -> Ints:
    """The rows whose bounds meet a box. Height comes first, as it leaves fewest."""
    rows = np.flatnonzero((high[:, 2] >= box[0, 2]) & (low[:, 2] <= box[1, 2]))
    return ints(rows[((high[rows] >= box[0]) & (low[rows] <= box[1])).all(axis=1)])


class _Planes:
    """Meshes plane after plane. Each looks only at what is near it, and follows the edges of those before it."""

    def __init__(self, surfaces: Surfaces, nodes: Nodes, frames: Floats, parts: list[ShellElements]) -> None:
        self._surfaces, self._nodes, self._frames, self.parts = surfaces, nodes, frames, list(parts)
        self._frame_bounds, corners = (frames.min(axis=1), frames.max(axis=1)), surfaces.xyz[surfaces.edges[:, 0]]
        self._shell_bounds = (
            np.minimum.reduceat(corners, surfaces.starts[:-1]),
            np.maximum.reduceat(corners, surfaces.starts[:-1]),
        )
        self._solid = surfaces.behaviour != "load-only"
        self._done = np.concatenate([ints([], 2), *(sides(part.nodes).reshape(-1, 2) for part in parts)])

    def _regions(self, shells: list[int], plane: Plane) -> tuple[Regions, Ints]:
        """The shells in the plane's coordinates, and their joints."""
        surfaces, tolerance = self._surfaces, self._nodes.tolerance
        own = [surfaces.rings(shell) for shell in shells]
        joints = [np.concatenate(rings) for rings in own]
        lifts = np.abs(plane.local(surfaces.xyz[np.concatenate(joints)])[:, 2])
        message = "its joints are not in one plane; split it into flat parts"
        surfaces.refuse(lifts > 2 * tolerance, message, np.repeat(shells, [len(part) for part in joints]))
        regions = Regions([[plane.local(surfaces.xyz[ring]) * (1, 1, 0) for ring in rings] for rings in own])
        for row in regions.twisted(tolerance):
            record = surfaces.records[shells[row]]
            raise surfaces.model.error(record, "it is twisted; list its joints in order round it")
        return regions, np.unique(np.concatenate(joints))

    def _outlines(self, plane: Plane, box: Floats) -> list[Floats]:
        """The edges of the shells that meet a box, and their traces on the plane."""
        surfaces, shells = self._surfaces, _meeting(*self._shell_bounds, box)
        owner, edge = gather(surfaces.starts, shells[self._solid[shells]])
        outlines = plane.local(surfaces.xyz[surfaces.edges[edge]])
        return [outlines, *_traces(outlines, owner, self._nodes.tolerance)]

    def _finished(self, known: Ints) -> Ints:
        index = np.full(len(self._nodes.xyz), -1)
        index[known] = np.arange(len(known))
        edges = index[self._done[index[self._done[:, 0]] >= 0]]
        return edge_keys(edges[edges[:, 1] >= 0])

    def _layout(self, shells: list[int], plane: Plane) -> tuple[Layout, Ints]:
        """What the shells' mesh must follow, and the nodes that its first points are."""
        (regions, corners), xyz, tolerance = self._regions(shells, plane), self._nodes.xyz, self._nodes.tolerance
        low, high = plane.local(xyz[corners]).min(axis=0) - tolerance, plane.local(xyz[corners]).max(axis=0) + tolerance
        reach = np.outer((-1, 1), (high - low) / 2 @ np.abs(plane.axes) + tolerance)
        box = plane.origin + (high + low) / 2 @ plane.axes + reach
        nearby = _meeting(xyz, xyz, box)
        nearby = nearby[((plane.local(xyz[nearby]) >= low) & (plane.local(xyz[nearby]) <= high)).all(axis=1)]
        known = np.r_[corners, np.setdiff1d(nearby, corners)]
        known = known[first_at_same_place(plane.local(xyz[known]) * (1, 1, 0), tolerance) == np.arange(len(known))]
        members = plane.local(self._frames[_meeting(*self._frame_bounds, box)])
        lines = np.concatenate([members, *self._outlines(plane, box)])
        lines = lines[
            ((lines.max(axis=1) >= low) & (lines.min(axis=1) <= high)).all(axis=1)
            & (np.abs(lines[:, :, 2]).max(axis=1) <= tolerance)
        ]
        pierced = np.unique(_piercing(members, tolerance)[1].round(12), axis=0)
        points = np.vstack((plane.local(xyz[known]) * (1, 1, 0), pierced))
        points = points[first_at_same_place(points, tolerance) == np.arange(len(points))]
        segments = np.concatenate((regions.segments, lines * (1, 1, 0)))
        return Layout(regions, points, segments, self._finished(known)), known

    def mesh(self, shells: list[int], size: float) -> None:
        surfaces, nodes = self._surfaces, self._nodes
        plane, record = _grid_plane(surfaces, shells), surfaces.records[shells[0]]
        layout, known = self._layout(shells, plane)
        if (layout.regions.extent() / size + 1).prod() > limits.ELEMENTS.most or size < 20 * nodes.tolerance:
            raise surfaces.model.error(record, f"a mesh_size of {size:g} is too small for it; check the unit")
        if (meshed := free_mesh(layout, size, nodes.tolerance)) is None:
            message = "lines in its plane almost touch, so it cannot be meshed; join or part them"
            raise surfaces.model.error(record, message)
        points, kinds = meshed
        added = np.setdiff1d(np.concatenate([cells.ravel() for cells in kinds]), np.arange(len(known)))
        number = np.full(len(points), -1)
        number[: len(known)], number[added] = known, nodes.append(plane.placed(points[added]))
        for cells in kinds:
            region, cell = layout.regions.holding(points[cells].mean(axis=1))
            owner, own = ints(shells)[region], number[cells[cell]]
            agrees = surfaces.axes[owner, 2] @ plane.axes[2] > 0
            self.parts.append(ShellElements(owner, np.where(agrees[:, None], own, own[:, ::-1])))
            self._done = np.concatenate((self._done, sides(own).reshape(-1, 2)))


def _coplanar_sets(surfaces: Surfaces, sizes: dict[int, float], tolerance: float) -> list[list[int]]:
    """Shells that share a plane and a size, to be meshed as one. Walls come first, then the finer meshes."""
    waiting, sets = ints(sorted(sizes, key=lambda shell: (not surfaces.upright[shell], sizes[shell]))), []
    size_of, corners = np.zeros(len(surfaces)), surfaces.xyz[surfaces.edges[:, 0]]
    size_of[list(sizes)] = list(sizes.values())
    while len(waiting):
        origin, axes = surfaces.plane(waiting[0])
        off = np.logical_or.reduceat(np.abs(corners @ axes[2] - origin @ axes[2]) > tolerance, surfaces.starts[:-1])
        together = (~off[waiting] & (size_of[waiting] == size_of[waiting[0]])) | (waiting == waiting[0])
        sets.append(waiting[together].tolist())
        waiting = waiting[~together]
    return sets


def _choices(surfaces: Surfaces) -> tuple[dict[int, tuple[int, ...]], dict[int, float]]:
    """The corners and divisions of the shells that get regular meshes, and the size for the others."""
    counts, sizes = {}, {}
    for shell in np.flatnonzero(surfaces.behaviour != "load-only").tolist():
        record = surfaces.records[shell]
        corners, regular = len(record.joints), len(record.joints) <= 4 and not record.openings
        if regular and not record.mesh_size:
            counts[shell] = (corners, *(record.divisions or (1, 1)))
        elif regular and surfaces.warped[shell]:
            ends = surfaces.xyz[surfaces.edges[surfaces.starts[shell] : surfaces.starts[shell + 1]]]
            longest = lengths_of(ends[:, 1] - ends[:, 0]).reshape(2, 2).max(axis=0)
            counts[shell] = (4, *map(int, np.ceil(longest / record.mesh_size * (1 - 1e-6))))
        else:
            sizes[shell] = record.mesh_size or surfaces.model.units.metre
    return counts, sizes


def _check_count(surfaces: Surfaces, counts: dict[int, tuple[int, ...]], sizes: dict[int, float]) -> None:
    """Refuse a mesh that would be too large, by an estimate from the shells' areas."""
    expected = np.zeros(len(surfaces))
    expected[list(counts)] = [float(a * b if corners == 4 else max(a, b) ** 2) for corners, a, b in counts.values()]
    expected[list(sizes)] = surfaces.areas[list(sizes)] / floats(list(sizes.values())) ** 2
    surfaces.refuse(expected > limits.ELEMENTS.most, limits.ELEMENTS.complaint)
    limits.ELEMENTS.check(expected.sum(), "the model")


def divide_shells(surfaces: Surfaces, nodes: Nodes, frames: Floats) -> list[ShellElements]:
    """The quadrilaterals and the triangles, if any, sorted by shell. ``frames`` are the ends of the members."""
    counts, sizes = _choices(surfaces)
    _check_count(surfaces, counts, sizes)
    parts = list(_by_count(surfaces, nodes, counts))
    if sizes:
        planes = _Planes(surfaces, nodes, frames, parts)
        for shells in _coplanar_sets(surfaces, sizes, nodes.tolerance):
            planes.mesh(shells, sizes[shells[0]])
        parts = planes.parts
    kinds = []
    for corners in (4, 3):
        if alike := [part for part in parts if part.nodes.shape[1] == corners and len(part.owner)]:
            owner, cells = (np.concatenate(arrays) for arrays in zip(*alike, strict=True))
            flat = corner_sines(nodes.xyz[cells]).min(axis=1) < 1e-6
            surfaces.refuse(flat, "its mesh has a collapsed element; use larger ones, or a smaller tolerance", owner)
            order = np.argsort(owner, kind="stable")
            kinds.append(ShellElements(owner[order], ints(cells[order])))
    meshed = np.concatenate([ints([]), *(kind.owner for kind in kinds)])
    empty = (np.bincount(meshed, minlength=len(surfaces)) == 0) & (surfaces.behaviour != "load-only")
    surfaces.refuse(empty, "its openings leave nothing of it; remove it")
    return kinds
