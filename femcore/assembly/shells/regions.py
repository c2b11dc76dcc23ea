"""Which of many plane regions hold which of many points."""

from collections.abc import Sequence

import numpy as np

from femcore.arrays import Flags, Floats, Ints, gather, pointers, spread
from femcore.assembly.boxes import in_boxes
from femcore.assembly.shells.planar import cross, is_simple, passes_right, projections


class Regions:
    """Each is an outline followed by its openings. Points have a third coordinate of zero."""

    def __init__(self, regions: Sequence[Sequence[Floats]]) -> None:
        self._rings = [ring for rings in regions for ring in rings]
        self._region, self._place = spread([len(rings) for rings in regions])
        self._counts = np.array([len(ring) for ring in self._rings])
        self._starts, (ring, corner) = pointers(self._counts), spread(self._counts)
        self._next, corners = self._starts[ring] + (corner + 1) % self._counts[ring], np.concatenate(self._rings)
        self.segments = np.stack((corners, corners[self._next]), axis=1)
        self._low, self._high = (end.reduceat(corners, self._starts[:-1]) for end in (np.minimum, np.maximum))

    def extent(self) -> Floats:
        outlines = self._place == 0
        return np.asarray(self._high[outlines].max(axis=0) - self._low[outlines].min(axis=0))[:2]

    def twisted(self, tolerance: float) -> list[int]:
        """The regions with a ring that crosses itself."""
        chords = self.segments[:, 1] - self.segments[:, 0]
        turns = np.add.reduceat(np.sign(cross(chords, chords[self._next])), self._starts[:-1])
        doubtful = np.flatnonzero((self._counts > 4) | (np.abs(turns) < self._counts))
        return [int(self._region[ring]) for ring in doubtful if not is_simple(self._rings[ring], tolerance)]

    def holding(self, points: Floats, margin: float = 0.0) -> tuple[Ints, Ints]:
        """Every pair of a region and a point that is in it, or within ``margin`` of it, sorted."""
        ring, point = in_boxes(points[:, :2], self._low[:, :2] - margin, self._high[:, :2] + margin)
        pair, side = gather(self._starts, ring)
        passed = passes_right(*(self.segments[side, end] - points[point[pair]] for end in range(2)))
        inside = np.bincount(pair[passed], minlength=len(ring)) % 2 == 1
        keys, is_outline = self._region[ring] * len(points) + point, self._place[ring] == 0
        held = np.setdiff1d(keys[inside & is_outline], keys[inside & ~is_outline])
        if margin:
            close = projections(points[point[pair]], self.segments[side])[1] <= margin
            held = np.union1d(held, np.intersect1d(keys[pair[close]], keys[is_outline]))
        return np.divmod(held, max(len(points), 1))

    def cover(self, points: Floats, margin: float = 0.0) -> Flags:
        return np.bincount(self.holding(points, margin)[1], minlength=len(points)) > 0
