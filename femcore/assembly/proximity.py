"""Geometric searches for meshing: points on lines, lines that cross, and points that coincide."""

import numpy as np

from femcore.arrays import Floats, Ints, floats, lengths_of
from femcore.assembly.boxes import in_boxes


def near(points: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Every pair of a centre and a point within its radius."""
    centre, point = in_boxes(points, centres - radii[:, None], centres + radii[:, None])
    kept = lengths_of(points[point] - centres[centre]) <= radii[centre]
    return centre[kept], point[kept]


def points_on_lines(points: Floats, starts: Floats, ends: Floats, *, tolerance: float) -> tuple[Ints, Ints, Floats]:
    """The line, the point and the share of the line's length, for each point between a line's ends.

    They are sorted along each line. A short line gets a tolerance in proportion.
    """
    chords = ends - starts
    lengths = lengths_of(chords)
    slack = np.minimum(tolerance, 1e-2 * lengths)
    middles, inside = (starts + ends) / 2, lengths / 2 - slack
    reach = np.minimum(np.abs(chords) / 2 + 2 * slack[:, None], inside[:, None])
    line, point = in_boxes(points, middles - reach, middles + reach)
    between = lengths_of(points[point] - middles[line]) <= inside[line]
    line, point = line[between], point[between]
    offsets = points[point] - starts[line]
    share = np.einsum("ij,ij->i", offsets, chords[line]) / lengths[line] ** 2
    kept = np.flatnonzero(lengths_of(offsets - share[:, None] * chords[line]) <= slack[line])
    kept = kept[np.lexsort((point[kept], share[kept], line[kept]))]
    return line[kept], point[kept], share[kept]


def chained(ends: Ints, line: Ints, point: Ints, share: Floats) -> tuple[Ints, Ints, Floats]:
    """Cut lines at points on them: the two points of each piece, its line, and its shares of that line."""
    everyone = np.arange(len(ends))
    line, point = np.r_[everyone, line, everyone], np.r_[ends[:, 0], point, ends[:, 1]]
    share = np.r_[np.zeros(len(ends)), share, np.ones(len(ends))]
    order = np.lexsort((share, line))
    pairs = np.column_stack((order[:-1], order[1:]))[np.diff(line[order]) == 0]
    return point[pairs], line[pairs[:, 0]], share[pairs]


def crossings(starts: Floats, ends: Floats, chosen: Ints, tolerance: float) -> Floats:
    """The points where the ``chosen`` lines cross any of the lines, away from the ends of both."""
    chords, middles = ends - starts, (starts + ends) / 2
    lengths = lengths_of(chords)
    if not len(chosen):
        return floats([], 3)
    # The longer of two crossing lines has the other's middle within its own length.
    a, b = near(middles, middles, lengths)
    normal = np.cross(chords[a], chords[b])
    kept = (np.isin(a, chosen) | np.isin(b, chosen)) & (lengths_of(normal) > 1e-6 * lengths[a] * lengths[b])
    a, b, normal = a[kept], b[kept], normal[kept]
    gap, area = starts[b] - starts[a], lengths_of(normal)
    inside = np.abs(np.einsum("ij,ij->i", gap, normal)) <= tolerance * area
    for line, other in ((b, a), (a, b)):
        share = np.einsum("ij,ij->i", np.cross(gap, chords[other]), normal) / area**2
        inside &= np.abs(share - 0.5) < 0.5 - tolerance / lengths[line]
    return floats((starts[a] + share[:, None] * chords[a])[inside])


def first_at_same_place(points: Floats, tolerance: float) -> Ints:
    """For each point, the lowest-numbered one that coincides with it."""
    first = np.arange(len(points))
    np.minimum.at(first, *near(points, points, np.full(len(points), tolerance)))
    while (first != first[first]).any():
        first = first[first]
    return first
