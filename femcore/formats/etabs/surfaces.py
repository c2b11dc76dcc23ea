"""Which areas and points lie on which areas."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, lengths_of, owner_pointers, unit
from femcore.assembly.boxes import in_boxes
from femcore.assembly.proximity import crossings
from femcore.assembly.shells import planar
from femcore.elements.shell.geometry import surface_axes
from femcore.formats.etabs.context import Import
from femcore.formats.etabs.layout import Drawn

_INSET = 0.01
"""How far inside an outline a point must be to count as more than touching it, as a share of the area's size."""


class Surface:
    """An area in space. A floor's normal points up, whichever way round it was drawn."""

    def __init__(self, job: Import, area: Drawn) -> None:
        self.name, self.kind, self.row, self._tolerance = area.name, area.kind, area.row, job.layout.tolerance
        self.joints = tuple(dict.fromkeys(area.joints))
        self.xyz = job.points(self.joints)
        normal = np.cross(self.xyz - self.xyz[0], np.roll(self.xyz, -1, axis=0) - self.xyz[0]).sum(axis=0)
        if np.linalg.norm(normal) <= self._tolerance**2:
            raise area.row.error(f"'{area.name}' has no area; list its points in order round it, or remove it")
        self.size, normal = float(np.linalg.norm(normal)) / 2, unit(normal)
        if normal[2] < -0.999 or (area.kind == "floor" and normal[2] < -1e-3):
            self.joints, self.xyz, normal = self.joints[::-1], self.xyz[::-1], -normal
        self._inset = max(_INSET * self.size**0.5, 3 * self._tolerance)
        self.upright = bool(abs(normal[2]) < 1e-3)
        self.axes = surface_axes(normal[None], floats([area.row.number("ANG", 0)]))[0]
        self.ring = self.local(self.xyz) * (1, 1, 0)

    def local(self, points: Floats) -> Floats:
        return floats((points - self.xyz[0]) @ self.axes.T)

    def holds(self, points: Floats) -> Flags:
        """Which points are in it or on its outline."""
        local = self.local(points)
        held = np.abs(local[:, 2]) <= 2 * self._tolerance
        held[held] = planar.in_region([self.ring], local[held] * (1, 1, 0), self._tolerance)
        return held

    @cached_property
    def inner_points(self) -> Floats:
        """Points just inside the outline, near the ends and the middle of each side."""
        chords = np.roll(self.xyz, -1, axis=0) - self.xyz
        inward = self._inset * np.cross(self.axes[2], unit(chords))
        return np.concatenate([self.xyz + share * chords + inward for share in (0.05, 0.5, 0.95)])

    def samples(self, step: float) -> tuple[Floats, Floats]:
        """The centres and areas of triangles, of about this size, that fill it."""
        corners = np.arange(len(self.ring))
        triangles = planar.triangulate(self.ring, np.column_stack((corners, np.roll(corners, -1))))
        if triangles is None:
            raise self.row.error(f"'{self.name}' is twisted; list its points in order round it")
        parts = self.xyz[triangles[planar.in_region([self.ring], self.ring[triangles].mean(axis=1))]]
        while lengths_of(parts - np.roll(parts, 1, axis=1)).max() > step:
            middles = (parts + np.roll(parts, -1, axis=1)) / 2
            parts = np.concatenate([middles, *((parts + parts[:, [corner]]) / 2 for corner in range(3))])
        return parts.mean(axis=1), lengths_of(np.cross(parts[:, 1] - parts[:, 0], parts[:, 2] - parts[:, 0])) / 2

    def overlaps(self, other: "Surface") -> bool:
        if abs(self.axes[2] @ other.axes[2]) < 0.999:
            return False
        if self.holds(other.inner_points).any() or other.holds(self.inner_points).any():
            return True
        ours, theirs = planar.ring_segments(self.xyz), planar.ring_segments(other.xyz)
        sides = np.concatenate((ours, theirs))
        crossed = crossings(sides[:, 0], sides[:, 1], np.arange(len(ours)), max(self._inset, other._inset))
        return bool(len(crossed))

    def covers(self, other: "Surface") -> bool:
        return bool(self.holds(np.concatenate((other.xyz, other.inner_points))).all())


class Surfaces:
    """Some areas, found by the boxes round them."""

    def __init__(self, surfaces: Sequence[Surface], tolerance: float) -> None:
        self.all, self._margin = surfaces, 2 * tolerance
        low = floats([surface.xyz.min(axis=0) - 2 * tolerance for surface in surfaces], 3)
        high = floats([surface.xyz.max(axis=0) + 2 * tolerance for surface in surfaces], 3)
        self._order = np.argsort(low[:, 2])
        self._low, self._high = floats(low[self._order].T), floats(high[self._order].T)
        self._highest_yet = np.maximum.accumulate(self._high[2])

    def _near(self, points: Floats) -> Ints:
        low, high = points.min(axis=0)[:, None], points.max(axis=0)[:, None]
        rows = slice(self._highest_yet.searchsorted(low[2, 0]), self._low[2].searchsorted(high[2, 0], "right"))
        return np.sort(self._order[rows][((high >= self._low[:, rows]) & (low <= self._high[:, rows])).all(axis=0)])

    def held(self, points: Floats) -> list[Ints]:
        """For each area, the points that it holds."""
        place = np.argsort(self._order)
        area, point = in_boxes(points, self._low.T[place] - self._margin, self._high.T[place] + self._margin)
        nearby = np.split(point, owner_pointers(area, len(self.all))[1:])
        return [np.sort(rows[surface.holds(points[rows])]) for surface, rows in zip(self.all, nearby, strict=False)]

    def holding(self, point: Floats) -> list[Surface]:
        return [self.all[index] for index in self._near(point[None]) if self.all[index].holds(point[None])[0]]

    def overlapping(self, surface: Surface) -> list[Surface]:
        if not self.all:
            return []
        near = (self.all[index] for index in self._near(surface.inner_points))
        return [other for other in near if other is not surface and surface.overlaps(other)]
