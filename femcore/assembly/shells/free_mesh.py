"""Meshing plane regions by size: rectangles on a grid where possible, and triangles where that fails."""

import bisect
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, lengths_of, spread, unit
from femcore.assembly.nodes import Nodes
from femcore.assembly.proximity import chained, near
from femcore.assembly.shells import planar
from femcore.assembly.shells.planar import edge_keys, sides
from femcore.assembly.shells.regions import Regions

# In shares of the mesh size
_LEAST_GAP, _CLEAR_OF_GRID_EDGES, _CLEAR_OF_OTHERS, _LONGEST_KEPT = 0.25, 0.2, 0.45, 1.5
_WORST_COSINE = 0.75
"""Two triangles make a quadrilateral if its angles are within about 49° of square."""


class Layout(NamedTuple):
    """What a mesh must follow, in the plane's own coordinates."""

    regions: Regions
    points: Floats
    segments: Floats
    finished: Ints
    """Keys of the edges between ``points`` that other elements already have."""


def _grid_lines(places: Floats, weights: Floats, size: float, tolerance: float) -> Floats:
    """Lines through the weightiest places that are not too close, and evenly between them."""
    order = np.argsort(places)
    first = np.flatnonzero(np.diff(places[order], prepend=-np.inf) > tolerance)
    places, weights = places[order][first], np.add.reduceat(weights[order], first)
    kept = [places[0], places[-1]]
    for place in places[np.argsort(-weights, kind="stable")]:
        after = bisect.bisect(kept, place)
        if 0 < after < len(kept) and min(place - kept[after - 1], kept[after] - place) >= _LEAST_GAP * size:
            kept.insert(after, place)
    gaps = np.diff(kept)
    counts = np.ceil(gaps / size * (1 - 1e-6))
    gap, step = spread(counts)
    return floats(np.r_[floats(kept)[gap] + gaps[gap] * step / counts[gap], kept[-1]])


class _Mesher:
    def __init__(self, layout: Layout, size: float, tolerance: float) -> None:
        self._layout, self._size, self._tolerance = layout, size, tolerance
        self.points = Nodes(layout.points, tolerance)
        edges = planar.network(self.points, layout.segments)[0]
        edges = edges[np.unique(edge_keys(edges), return_index=True)[1]]
        self.edges = edges[layout.regions.cover(self.points.xyz[edges].mean(axis=1), tolerance)]
        chords = np.diff(self.points.xyz[self.edges], axis=1)[:, 0]
        self._along = np.abs(chords[:, 1::-1]) <= tolerance
        """Whether each edge runs along each axis."""
        self.used = np.zeros(len(self.points.xyz), bool)
        self.used[: len(layout.points)] = layout.regions.cover(layout.points, tolerance)
        self.used[self.edges] = True
        self._lines = [self._lines_across(axis, lengths_of(chords)) for axis in range(2)]

    def _lines_across(self, axis: int, lengths: Floats) -> Floats:
        weights = np.bincount(self.edges.ravel(), np.repeat(lengths * self._along[:, 1 - axis], 2), len(self.used))
        places, square = self.points.xyz[:, axis], self._along.any(axis=1)
        chosen = self.used.copy()
        chosen[self.edges[~square]] = False
        chosen[self.edges[square]] = True
        ends = places[self.used].min(), places[self.used].max()
        return _grid_lines(
            np.r_[ends, places[chosen]], np.r_[0, 0, weights[chosen] + self._size], self._size, self._tolerance
        )

    def divide_edges(self) -> None:
        """At the grid lines if they run along the grid, and evenly if not. Short finished edges stay whole."""
        ends = self.points.xyz[self.edges]
        chords = ends[:, 1] - ends[:, 0]
        lengths = lengths_of(chords)
        divisible = ~(np.isin(edge_keys(self.edges), self._layout.finished) & (lengths <= _LONGEST_KEPT * self._size))
        counts = np.where(divisible & ~self._along.any(axis=1), np.ceil(lengths / self._size * (1 - 1e-6)), 1)
        edge, step = spread(counts - 1)
        cuts = [(edge, (step + 1) / counts[edge])]
        for axis, lines in enumerate(self._lines):
            clear = _CLEAR_OF_GRID_EDGES * self._size
            first = np.searchsorted(lines, ends[:, :, axis].min(axis=1) + clear)
            last = np.searchsorted(lines, ends[:, :, axis].max(axis=1) - clear)
            edge, step = spread(np.maximum(last - first, 0) * (divisible & self._along[:, axis]))
            cuts.append((edge, (lines[first[edge] + step] - ends[edge, 0, axis]) / chords[edge, axis]))
        edge, share = (np.concatenate(part) for part in zip(*cuts, strict=True))
        added = self.points.append(ends[edge, 0] + share[:, None] * chords[edge])
        self.edges, source, _ = chained(self.edges, edge, added, share)
        self._along, self.used = self._along[source], np.r_[self.used, np.ones(len(added), bool)]

    def fill(self) -> None:
        """Add the grid's crossings that are inside, and clear of everything else."""
        x, y = np.meshgrid(*self._lines, indexing="ij")
        grid = np.column_stack((x.ravel(), y.ravel(), np.zeros(x.size)))
        grid, ends = grid[self._layout.regions.cover(grid)], self.points.xyz[self.edges]
        clear = self._size * np.where(self._along.any(axis=1), _CLEAR_OF_GRID_EDGES, _CLEAR_OF_OTHERS)
        edge, point = near(grid, ends.mean(axis=1), lengths_of(ends[:, 1] - ends[:, 0]) / 2 + clear)
        crowded = point[planar.projections(grid[point], ends[edge])[1] < clear[edge]]
        taken = self.points.xyz[self.used]
        crowded = np.r_[crowded, near(grid, taken, np.full(len(taken), _CLEAR_OF_GRID_EDGES * self._size))[1]]
        self.used = np.r_[self.used, np.ones(len(self.points.append(np.delete(grid, crowded, axis=0))), bool)]


def _paired(xy: Floats, triangles: Ints, fixed: Ints) -> tuple[Ints, Ints]:
    """Join neighbouring triangles, the squarest pairs first. Gives the quadrilaterals and the triangles left."""
    other, own = planar.facing(triangles), sides(triangles).reshape(-1, 2)
    side = np.flatnonzero((other > np.arange(len(other))) & ~np.isin(edge_keys(own), fixed))
    apex = np.roll(triangles, -2, axis=1).ravel()
    quads = np.column_stack((own[side, 0], apex[other[side]], own[side, 1], apex[side]))
    directions = unit(np.roll(xy[quads], -1, axis=1) - xy[quads])
    before = np.roll(directions, 1, axis=1)
    badness = np.abs((before * directions).sum(axis=2)).max(axis=1, initial=0)
    fit = np.flatnonzero((badness <= _WORST_COSINE) & (planar.cross(before, directions) > 0).all(axis=1))
    free, chosen = [True] * len(triangles), []
    fit = fit[np.argsort(badness[fit].round(6), kind="stable")]
    for quad, first, second in zip(
        fit.tolist(), (side[fit] // 3).tolist(), (other[side[fit]] // 3).tolist(), strict=True
    ):
        if free[first] and free[second]:
            free[first] = free[second] = False
            chosen.append(quad)
    return quads[ints(chosen)], triangles[np.array(free, bool)]


def free_mesh(layout: Layout, size: float, tolerance: float) -> tuple[Floats, list[Ints]] | None:
    """The points, of which the first are the layout's, and the anticlockwise quadrilaterals and triangles."""
    mesher = _Mesher(layout, size, tolerance)
    mesher.divide_edges()
    mesher.fill()
    xyz, used = mesher.points.xyz, np.flatnonzero(mesher.used)
    triangles = planar.triangulate(xyz[used], np.searchsorted(used, mesher.edges))
    if triangles is None:
        return None
    triangles = used[triangles]
    triangles = triangles[layout.regions.cover(xyz[triangles].mean(axis=1))]
    return xyz, list(_paired(xyz[:, :2], triangles, edge_keys(mesher.edges)))
