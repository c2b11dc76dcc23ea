"""Plane geometry: regions, networks of segments, and their triangulation. Points have a third coordinate of zero."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, lengths_of
from femcore.assembly.nodes import Nodes
from femcore.assembly.proximity import chained, crossings, points_on_lines


def cross(first: Floats, second: Floats) -> Floats:
    return floats(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def ring_segments(ring: Floats) -> Floats:
    return np.stack((ring, np.roll(ring, -1, axis=0)), axis=1)


def projections(points: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """The share along each segment that is nearest each point, and the distance; the shapes broadcast."""
    chord, offset = segments[..., 1, :] - segments[..., 0, :], points - segments[..., 0, :]
    share = np.clip((offset * chord).sum(axis=-1) / (chord * chord).sum(axis=-1), 0, 1)
    return share, lengths_of(offset - share[..., None] * chord)


def passes_right(start: Floats, end: Floats) -> Flags:
    """Whether segments cross the half-line that runs from the origin along +x."""
    return np.asarray(((start[..., 1] > 0) != (end[..., 1] > 0)) & ((cross(start, end) > 0) == (end[..., 1] > 0)))


def _in_ring(ring: Floats, points: Floats) -> Flags:
    passed = passes_right(ring - points[:, None], np.roll(ring, -1, axis=0) - points[:, None])
    return np.asarray(passed.sum(axis=1) % 2 == 1)


def in_region(rings: Sequence[Floats], points: Floats, margin: float = 0.0) -> Flags:
    """Inside the first ring and outside the others, or within ``margin`` of that."""
    boxed = (points[:, :2] >= rings[0].min(axis=0)[:2] - margin) & (points[:, :2] <= rings[0].max(axis=0)[:2] + margin)
    found = boxed.all(axis=1) & np.ones(len(points), bool)
    tried = points[found]
    inside = _in_ring(rings[0], tried)
    for opening in rings[1:]:
        inside &= ~_in_ring(opening, tried)
    if margin:
        borders = np.concatenate([ring_segments(ring) for ring in rings])
        inside[~inside] = projections(tried[~inside, None], borders)[1].min(axis=1, initial=np.inf) <= margin
    found[found] = inside
    return np.asarray(found)


def is_simple(ring: Floats, tolerance: float) -> bool:
    return not len(crossings(ring, np.roll(ring, -1, axis=0), np.arange(len(ring)), tolerance))


def network(points: Nodes, segments: Floats) -> tuple[Ints, Ints]:
    """Cut segments where they cross or pass a point, adding their ends and crossings to ``points``.

    Gives the two points of each piece, in its segment's direction, and that segment.
    """
    ends = points.merge(segments.reshape(-1, 3)).reshape(-1, 2)
    source = np.flatnonzero(ends[:, 0] != ends[:, 1])
    ends = ends[source]
    starts, stops = points.xyz[ends[:, 0]], points.xyz[ends[:, 1]]
    points.merge(crossings(starts, stops, np.arange(len(ends)), points.tolerance))
    pieces, line, _ = chained(ends, *points_on_lines(points.xyz, starts, stops, tolerance=points.tolerance))
    return pieces, source[line]


def edge_keys(edges: Ints) -> Ints:
    """One number for each pair of points, whichever comes first."""
    return ints(edges.min(axis=-1) << 32 | edges.max(axis=-1))


def sides(elements: Ints) -> Ints:
    """(elements, corners, 2): the two points of each side."""
    return np.stack((elements, np.roll(elements, -1, axis=1)), axis=2)


def facing(triangles: Ints) -> Ints:
    """For each of the triangles' sides, flattened: the same side in the neighbour, or -1."""
    keys = edge_keys(sides(triangles)).ravel()
    order, found = np.argsort(keys, kind="stable"), np.full(len(keys), -1)
    pair = np.flatnonzero(np.diff(keys[order]) == 0)
    found[order[pair]], found[order[pair + 1]] = order[pair + 1], order[pair]
    return found


class _Flips:
    """A triangulation in which an edge can be forced by flipping those that cross it (Sloan, 1993)."""

    def __init__(self, xy: Floats, triangles: Ints) -> None:
        self._xy, self._apex = xy, dict[tuple[int, int], int]()
        for triangle in triangles.tolist():
            self._put(*triangle)

    def _put(self, a: int, b: int, c: int) -> None:
        self._apex.update({(a, b): c, (b, c): a, (c, a): b})

    def _cross(self, edges: Ints, a: int, b: int) -> Flags:
        p, q, start, end = self._xy[edges[..., 0]], self._xy[edges[..., 1]], self._xy[a], self._xy[b]
        least = (1e-9 * lengths_of(q - p) * lengths_of(end - start)) ** 2
        apart = cross(end - start, p - start) * cross(end - start, q - start) < -least
        return np.asarray(apart & (cross(q - p, start - p) * cross(q - p, end - p) < -least))

    def force(self, a: int, b: int) -> bool:
        edges = ints([edge for edge in self._apex if edge[0] < edge[1]], 2)
        waiting, stalled = deque(edges[self._cross(edges, a, b)].tolist()), 0
        while waiting and stalled <= len(waiting):
            p, q = waiting.popleft()
            left, right = self._apex[p, q], self._apex[q, p]
            if self._cross(ints([p, q]), left, right):
                del self._apex[p, q], self._apex[q, p]
                self._put(p, right, left)
                self._put(q, left, right)
                p, q, stalled = left, right, -1
            stalled += 1
            if self._cross(ints([p, q]), a, b):
                waiting.append([p, q])
        return (a, b) in self._apex

    def triangles(self) -> Ints:
        return ints([(a, b, c) for (a, b), c in self._apex.items() if a < min(b, c)], 3)


def triangulate(points: Floats, edges: Ints) -> Ints | None:
    """Anticlockwise Delaunay triangles that include ``edges``; None if the edges are too tangled to include."""
    from scipy.spatial import Delaunay

    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    # Far corners keep collinear points off the hull, where they would make flat triangles.
    frame = np.linalg.norm(high - low) * floats([(-2, -2), (2, -2.1), (2.2, 2), (-2.3, 2)])
    xy = np.vstack((points[:, :2] - (low + high) / 2, frame))
    triangles = ints(Delaunay(xy).simplices)
    backward = cross(xy[triangles[:, 1]] - xy[triangles[:, 0]], xy[triangles[:, 2]] - xy[triangles[:, 0]]) < 0
    triangles[backward] = triangles[backward, ::-1]
    if len(missing := edges[~np.isin(edge_keys(edges), edge_keys(sides(triangles)))]):
        flips = _Flips(xy, triangles)
        if not all(flips.force(a, b) for a, b in missing.tolist()):
            return None
        triangles = flips.triangles()
    return ints(triangles[(triangles < len(points)).all(axis=1)], 3)
