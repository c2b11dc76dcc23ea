"""Shear in the joints of beams and columns (7.5.2.6 and 7.6.11)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, sum_by
from femcore.codes.building.members import COLUMN
from femcore.codes.performance.demand import Direction
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import Existing

ALONG = 0.5 - 1e-9
"""A member acts in a direction that is within 60° of its own."""
_OVERSTRENGTH, _COVERED = 1.25, 0.75
_FACING = np.sqrt(0.5) - 1e-9


class JointShears(NamedTuple):
    """For each joint's two planes: those of its column's axes 2 and 3."""

    demand: Floats
    strength: Floats

    @property
    def ratio(self) -> Floats:
        return floats(self.demand / self.strength)


def _pairs(first: Ints, second: Ints) -> Iterator[tuple[int, int]]:
    """Every place in ``first`` whose value is in ``second``, with its place there."""
    places = {value: place for place, value in enumerate(second.tolist())}
    return ((place, places[value]) for place, value in enumerate(first.tolist()) if value in places)


class Joints:
    """Each has the section of the column under it, or else of that over it."""

    def __init__(self, existing: Existing, resistance: Resistance) -> None:
        ends, webs = existing.ends, resistance.webs
        self._ends, columns = ends, np.flatnonzero(ends.having(COLUMN))
        # Ends are numbered 2·member + end.
        tops, feet = 2 * columns + 1 - ends.lower[columns], 2 * columns + ends.lower[columns]
        beams = np.flatnonzero((~ends.upright[:, None] & ~ends.pinned[..., 1]).ravel())
        nodes, both = ends.joints.ravel(), np.r_[tops, feet]
        both = both[np.isin(nodes[both], nodes[beams])]
        own = both[np.sort(np.unique(nodes[both], return_index=True)[1])]
        self._column, self.names = own // 2, existing.building.mesh.names[nodes[own]]
        self.storeys = existing.building.storey_of(ends.heights.ravel()[own])
        self._meeting = [(part, ints(list(_pairs(nodes[part], nodes[own])), 2)) for part in (tops, feet)]
        place, self._joint = ints(list(_pairs(nodes[beams], nodes[own])), 2).T
        self._beam = beams[place]
        outward = ends.axes[self._beam // 2, 0] * (1 - 2 * (self._beam % 2))[:, None]
        self._cosines = np.einsum("nk,njk->nj", outward, ends.axes[self._column[self._joint], 1:])
        self._pulls = _OVERSTRENGTH * (webs.fy[..., None] * webs.bar_areas).reshape(-1, 2)[self._beam]
        sizes = webs.extent.reshape(-1, 2)[own]
        confined, width = self._shapes(
            sizes, webs.width[..., 0].ravel()[self._beam], existing.building.mesh.xyz[nodes[own]]
        )
        factor = np.full(len(own), existing.rules["other_joint"] if len(own) else 0.0)
        factor[confined] = existing.rules["confined_joint"] if confined.any() else 0.0
        # A column that is no rectangle has less than its depth times its width.
        factor *= ends.areas.ravel()[own] / sizes.prod(axis=1) * ends.factors[self._column]
        self.strength = (factor * webs.fc.ravel()[own])[:, None] * width * sizes

    def _shapes(self, sizes: Floats, widths: Floats, places: Floats) -> tuple[Flags, Floats]:
        """Which joints beams confine on all four faces, and bj in each plane."""
        ends, joint, faces = self._ends, self._joint, sizes[:, ::-1]
        covered, effective = np.zeros((len(sizes), 2, 2), bool), faces.copy()
        column = self._column[joint]
        centres = ends.faces[column, np.abs(ends.faces[column, :, 2] - places[joint, 2:]).argmin(axis=1)]
        offsets = np.einsum("nk,njk->nj", ends.faces.reshape(-1, 3)[self._beam] - centres, ends.axes[column, :0:-1])
        beam, plane = np.nonzero(np.abs(self._cosines) >= _FACING)
        at, face, width = (joint[beam], plane), faces[joint[beam], plane], widths[beam]
        wide = width >= _COVERED * face * (1 - 1e-9)
        np.logical_or.at(covered, (*at, ints(self._cosines[beam, plane] > 0)), wide)
        narrow = np.minimum(np.maximum(face - 2 * np.abs(offsets[beam, plane]), width), width + sizes[at])
        np.minimum.at(effective, at, np.where(width >= face, face, narrow))
        return np.asarray(covered.all(axis=(1, 2))), effective

    def _column_shear(self, shears: Floats) -> Floats:
        """The lesser of those under and over each joint, in its planes."""
        ends, found = self._ends, np.zeros((2, len(self.names), 2))
        for side, (part, pairs) in zip(found, self._meeting, strict=True):
            end, joint = part[pairs[:, 0]], pairs[:, 1]
            turns = np.abs(ends.axes[self._column[joint], 1:] @ ends.axes[end // 2, 1:].swapaxes(1, 2))
            side[joint] = np.einsum("nij,nj->ni", turns, np.abs(shears).reshape(-1, 2)[end])
        return floats(found.min(axis=0))

    def shears(self, direction: Direction, columns: Floats, used: Floats | None = None) -> JointShears:
        """Eq. 3.11, with the ``columns``' V2 and V3 at each end, for sway in one direction.

        ``used`` (members, 2, 2) is the share of the beams' strength that sagging, and that hogging, takes up.
        """
        heading = direction.sign * self._ends.axes[self._column, 1:, direction.axis]
        # A beam sags where it leaves a joint in the direction of the sway.
        hogging = ints(self._cosines * heading[self._joint] < 0)
        pulls = self._pulls * (1 if used is None else np.clip(used, 0, 1).reshape(-1, 2)[self._beam])
        total = sum_by(self._joint, np.take_along_axis(pulls, hogging, 1) * np.abs(self._cosines), len(self.names))
        demand = np.maximum(total - self._column_shear(columns), 0) * (np.abs(heading) >= ALONG)
        return JointShears(demand, self.strength)
