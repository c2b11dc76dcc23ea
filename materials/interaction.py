"""The forces (P, M2, M3) that a section can carry together. Tension is positive.

Strain planes of every shape, scaled to the limiting strains, give a closed sheet of forces. Concrete that softens can
be strongest before that, so smaller scales give further sheets, and the surface is whichever is outermost. It is not
made convex: near the squash load that would overstate the moments of a real column by half and more.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from femcore.arrays import Floats, floats, lengths_of
from femcore.errors import InputError
from femcore.jit import helper, kernel
from femcore.materials.fibre_section import FibreSection

_DIRECTIONS, _PATCH = 48, 4
"""Of the neutral axis. Triangles are searched in square patches, so both counts of intervals are multiples of this."""
_DEPTHS = np.r_[-3, -1, -0.4, -0.15, -0.05, 0, 0.008, 0.018, 0.03, 0.05, 0.075, np.linspace(0.1, 1.1, 26)]
_DEPTHS = np.r_[_DEPTHS, 1.2, 1.35, 1.6, 2, 3, 6]
"""Of the neutral axis below the most compressed point, as shares of the section's depth across it."""
_SHEET_SPACING, _MOST_SHEETS = 1.06, 12
_EDGE = 1e-9
"""Triangles overlap by this much, so that no line slips between them."""


def _strain_planes(section: FibreSection) -> Floats:
    """(directions, depths, 3): deformations of no particular size, from plain tension to plain compression."""
    angles = 2 * math.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
    # Even steps of the moment's direction need finer steps of the curvature's about a wall's weak axis.
    y, z, area = np.hstack([(part.y, part.z, part.area) for part in section.parts])
    inertias, axes = np.linalg.eigh(np.cov((y, z), aweights=area, ddof=0))
    if inertias[0] <= 1e-12 * inertias[1]:
        raise InputError("its fibres lie on one line, so it has no strength about that line; spread them")
    slopes = np.column_stack((np.cos(angles), np.sin(angles))) @ (axes / np.sqrt(inertias)) @ axes.T
    heights = slopes @ section.extremes.T
    planes = np.zeros((_DIRECTIONS, len(_DEPTHS) + 2, 3))
    planes[:, 1:-1, 0] = heights.max(axis=1)[:, None] - np.ptp(heights, axis=1)[:, None] * _DEPTHS
    planes[:, 1:-1, 1:], planes[:, 0, 0], planes[:, -1, 0] = slopes[:, None, ::-1], 1, -1
    return planes


def _scales(section: FibreSection, limits: Floats) -> Floats:
    """Shares of the limiting strains, from the whole of them down to where nothing softens yet."""
    least = 1.0
    for part, (shortening, stretch) in zip(section.parts, limits, strict=True):
        strains, stresses = part.envelope
        falling = np.flatnonzero(np.diff(stresses) < 0)
        for onset, limit in ((-strains[falling + 1], shortening), (strains[falling], stretch)):
            if math.isfinite(limit):
                least = min(least, onset[onset > 0].min(initial=math.inf) / limit)
    return floats(np.geomspace(1, least, min(1 + math.ceil(-math.log(least, _SHEET_SPACING)), _MOST_SHEETS)))


def limiting_forces(section: FibreSection, limits: Floats) -> Floats:
    """(sheets, directions, depths, 3), for the strain ``limits`` of each part."""
    planes = _strain_planes(section)
    # A plane that meets no limit, such as tension on plain concrete, is taken to strains of the order of one.
    planes /= np.maximum(section.usage(planes, limits).max(axis=(2, 3)), 1)[..., None]
    deformations = _scales(section, limits)[:, None, None, None] * planes
    return section.forces(deformations).reshape(deformations.shape)


def _patches(sheets: Floats) -> Floats:
    """(patches, triangles, 3, 3): the corners of each."""
    after = np.roll(sheets, -1, axis=1)
    a, b, c, d = sheets[:, :, :-1], after[:, :, :-1], after[:, :, 1:], sheets[:, :, 1:]
    # The diagonals lean the other way in every other quadrant, so that a symmetric section gets a symmetric surface.
    other = (np.arange(_DIRECTIONS) // (_DIRECTIONS // 4) % 2 == 1)[:, None, None, None]
    triangles = np.where(other, np.stack((b, a, d, b, d, c), axis=3), np.stack((a, b, c, a, c, d), axis=3))
    blocks = triangles.reshape(len(sheets), _DIRECTIONS // _PATCH, _PATCH, -1, _PATCH, 18).swapaxes(2, 3)
    return blocks.reshape(-1, 2 * _PATCH**2, 3, 3)


def _triangle_frames(patches: Floats) -> Floats:
    """(patches, 3, 4, triangles): the affine map from a point to its shares of two sides, and its height above them."""
    corner, sides = patches[:, :, 0], patches[:, :, 1:] - patches[:, :, :1]
    normal = np.cross(sides[:, :, 0], sides[:, :, 1])
    squares = (normal**2).sum(axis=-1)
    rows = np.stack((np.cross(sides[:, :, 1], normal), np.cross(normal, sides[:, :, 0]), normal), axis=2)
    rows /= np.where(squares > 1e-26, squares, np.nan)[..., None, None]
    return floats(np.moveaxis(np.concatenate((rows, -rows @ corner[..., None]), axis=3), 1, 3))


@helper
def _furthest_in(frames: Floats, line: Floats) -> float:
    furthest = 0.0
    x, y, z, dx, dy, dz = line[0], line[1], line[2], line[3], line[4], line[5]
    for at in range(frames.shape[2]):
        height = frames[2, 0, at] * x + frames[2, 1, at] * y + frames[2, 2, at] * z + frames[2, 3, at]
        length = -height / (frames[2, 0, at] * dx + frames[2, 1, at] * dy + frames[2, 2, at] * dz)
        p, q, r = x + length * dx, y + length * dy, z + length * dz
        u = frames[0, 0, at] * p + frames[0, 1, at] * q + frames[0, 2, at] * r + frames[0, 3, at]
        v = frames[1, 0, at] * p + frames[1, 1, at] * q + frames[1, 2, at] * r + frames[1, 3, at]
        if (u >= -_EDGE) & (v >= -_EDGE) & (u + v <= 1 + _EDGE) & (length > furthest):
            furthest = length
    return furthest


@kernel
def _furthest(frames: Floats, spheres: Floats, lines: Floats, lengths: Floats) -> None:
    """The distance along each line, given by a start and a unit direction, to the last triangle that it meets."""
    for row in range(len(lines)):
        line, furthest = lines[row], 0.0
        for patch in range(len(spheres)):
            x, y, z = spheres[patch, 0] - line[0], spheres[patch, 1] - line[1], spheres[patch, 2] - line[2]
            along, radius = x * line[3] + y * line[4] + z * line[5], spheres[patch, 3]
            if x * x + y * y + z * z - along * along <= radius * radius and along + radius > furthest:
                furthest = max(furthest, _furthest_in(frames[patch], line))
        lengths[row] = furthest


class Surface:
    """The outermost of some sheets of forces. Its queries take numbers or arrays."""

    def __init__(self, sheets: Floats) -> None:
        self._forces = sheets.reshape(-1, 3)
        self._scale = np.abs(self._forces).max(axis=0)
        patches = _patches(sheets / self._scale)
        centres = patches.mean(axis=(1, 2))
        radii = lengths_of(patches - centres[:, None, None]).max(axis=(1, 2)) + 1e-6
        self._frames, self._spheres = _triangle_frames(patches), floats(np.column_stack((centres, radii)))

    @functools.cached_property
    def points(self) -> Floats:
        """(n, 3): P, M2 and M3 of points on the surface."""
        forces = self._forces[np.unique((self._forces / self._scale).round(9), axis=0, return_index=True)[1]]
        return floats(forces[self.ratio(*forces.T) > 1 - 1e-6])

    def convex_points(self) -> Floats:
        """(n, 3): those of :attr:`points` that are corners of their convex hull."""
        return floats(self._forces[ConvexHull(self._forces / self._scale).vertices])

    @functools.cached_property
    def axial_range(self) -> tuple[float, float]:
        """The strength in compression, which is negative, and in tension."""
        return float(self._forces[:, 0].min()), float(self._forces[:, 0].max())

    def _reach(self, *start_and_direction: ArrayLike) -> Floats:
        """The greatest multiple of the direction that is carried on top of the start; zero if there is none."""
        lines = np.stack(np.broadcast_arrays(*start_and_direction), axis=-1) / np.tile(self._scale, 2)
        if not np.isfinite(lines).all():
            raise InputError("a force or an angle is not a finite number; check the demands")
        rows = floats(lines, 6)
        sizes = lengths_of(rows[:, 3:])
        rows[:, 3:] /= np.where(sizes > 0, sizes, 1)[:, None]
        lengths = np.empty(len(rows))
        _furthest(self._frames, self._spheres, rows, lengths)
        return _over(lengths, sizes).reshape(lines.shape[:-1])

    def moment_capacity(self, P: ArrayLike, angle: ArrayLike = 0.0) -> Floats:
        """The greatest moment at this ``angle`` under the axial force ``P``, or zero if there is none."""
        radians = np.radians(angle)
        return self._reach(P, 0, 0, 0, np.sin(radians), np.cos(radians))[()]

    def ratio(self, P: ArrayLike, M2: ArrayLike, M3: ArrayLike) -> Floats:
        """Demand over capacity, when all three forces grow in proportion."""
        return _over(1.0, self._reach(0, 0, 0, P, M2, M3))[()]

    def ratio_from(self, held: ArrayLike, growing: ArrayLike) -> Floats:
        """Demand over remaining capacity, when only the ``growing`` forces grow; both are (..., 3).

        It is infinite where the ``held`` forces alone are too much.
        """
        start, direction = (np.moveaxis(floats(forces), -1, 0) for forces in (held, growing))
        return _over(1.0, np.where(self.ratio(*start) < 1, self._reach(*start, *direction), 0.0))[()]


def _over(above: Floats | float, below: Floats) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(below.shape, np.inf), where=below > 0))
