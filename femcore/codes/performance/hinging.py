"""Whether the beams or the columns hinge at each joint, and the shears of that mechanism."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, floats, lengths_of, sum_by
from femcore.codes.building.members import COLUMN
from femcore.codes.performance.ends import M3, MOMENTS, V2, Ends

_ALIGNED, _BENT = 0.5, 0.1
"""A beam counts in full within 60° of the plane in which its joint turns, if it has a tenth of the moment of the
joint's most bent beam; beyond those, in proportion. The sense in which the earthquake bends a cantilever, or a beam
that lies across it, is only rounding."""
_RESTRAINING = 0.1
"""Beams that take less than this share of the columns' moments at a joint do not bound them."""
_ON_JOINT = floats([1, -1])[:, None]


def _over(above: Floats, below: Floats, otherwise: Floats | float = 0.0) -> Floats:
    return floats(np.where(below > 0, above / np.where(below > 0, below, 1), otherwise))


def _vectors(ends: Ends, moments: Floats) -> Floats:
    """(members, 2, 3): what end moments M2 and M3 apply to the joints, in global axes."""
    return floats(_ON_JOINT * ((moments * (-1, 1)) @ ends.axes[:, 1:]))


def _components(ends: Ends, vectors: Floats) -> Floats:
    return floats(_ON_JOINT * (vectors @ ends.axes[:, 1:].swapaxes(1, 2)) * (-1, 1))


def _at_joints(ends: Ends, chosen: Flags, values: Floats) -> Floats:
    """For each end, the sum of ``values`` (members, 2, ...) over the ``chosen`` members' ends at its joint."""
    rows = values[chosen].reshape(-1, *values.shape[2:])
    return floats(sum_by(ends.joints[chosen].ravel(), rows, len(ends.building.mesh.xyz) + 1)[ends.joints])


def beam_moments(ends: Ends, earthquake: Floats, factor: float = 1.0) -> Floats:
    """(members, 2): the beams' plastic M3, signed as the ``earthquake`` bends them; zero for the others."""
    sagging, hogging = np.moveaxis(ends.beam_capacities, 2, 0)
    plastic = factor * np.where(earthquake[..., M3] >= 0, sagging, -hogging)
    return floats(plastic * (~ends.upright[:, None] & ~ends.pinned[..., 1]))


def beam_shears(ends: Ends, gravity: Floats, earthquake: Floats, factor: float = 1.0) -> Floats:
    """(members, 2): the magnitude of V2 when both ends of a beam hinge, with its gravity load on a simple span."""
    change = np.diff(beam_moments(ends, earthquake, factor) - gravity[..., M3]) / ends.lengths[:, None]
    return floats(np.abs(gravity[..., V2] - change))


class Hinging(NamedTuple):
    """Of the ends of columns and walls. Moments are (members, 2, 2), as M2 and M3; the rest is (members, 2)."""

    own: Floats
    """The end's own capacity, along its moment."""
    shared: Floats
    """Its share of the plastic moments of the beams at its joint."""
    restrained: Flags
    """Whether beams bound its moment. They never bound a wall's, nor that of a column on the base."""
    carried: Flags
    """Whether it is restrained, and can carry its share: the beams then hinge first."""
    strength_ratio: Floats
    """The columns' capacities over the beams' at its joint, along the beams' moment; zero if it is not restrained."""

    def moments(self, beams_hinge: Flags) -> Floats:
        return floats(np.where(beams_hinge[..., None], self.shared, self.own))


def _shares(ends: Ends, columns: Flags, elastic: Floats) -> Floats:
    """(members, 2, 2): about each of an end's axes, its part of the earthquake's moments in the joint's columns."""
    total = _at_joints(ends, columns, _vectors(ends, elastic) * np.where(_upward(ends), 1, 0)[..., None])
    above, below = (
        np.abs(_components(ends, part)) for part in (total, _at_joints(ends, columns, _vectors(ends, elastic)) - total)
    )
    sizes = lengths_of(elastic)
    overall = _over(sizes, _at_joints(ends, columns, sizes))[..., None]
    both = np.where(above + below > 1e-6 * sizes[..., None], above + below, 0)
    return floats(np.minimum(_over(np.abs(elastic), both, overall), 1))


def _upward(ends: Ends) -> Flags:
    """The ends from which a member goes up."""
    return np.asarray(ends.lower[:, None] == (0, 1))


def _participation(ends: Ends, elastic: Floats) -> Floats:
    """(members, 2): the share of each beam's plastic moment that acts on its joint."""
    bent, most = np.abs(elastic[..., 1]) * ~ends.upright[:, None], np.zeros(len(ends.building.mesh.xyz) + 1)
    np.maximum.at(most, ends.joints, bent)
    total = _at_joints(ends, ~ends.upright, _vectors(ends, elastic * (0, 1)))
    cosines = _over(np.abs(_components(ends, total)[..., 1]), lengths_of(total))
    return floats(np.minimum(cosines / _ALIGNED, 1) * np.minimum(_over(bent, _BENT * most[ends.joints]), 1))


def hinging(
    ends: Ends, axial: Floats, moments: Floats, earthquake: Floats, factor: float = 1.0, plastic: Floats | None = None
) -> Hinging:
    """Capacities are those under ``axial`` (members, 2) and along ``moments``, times the knowledge ``factor``.

    ``earthquake`` has the signed forces of the earthquake alone. ``plastic`` replaces the :func:`beam_moments`.
    """
    beams, columns, elastic = ~ends.upright, ends.upright & ~ends.is_pier, earthquake[..., MOMENTS]
    plastic = (beam_moments(ends, earthquake, factor) if plastic is None else plastic) * _participation(ends, elastic)
    from_beams = -_components(ends, _at_joints(ends, beams, _vectors(ends, plastic[..., None] * (0, 1))))
    shared = from_beams * _shares(ends, columns, elastic)

    taken = _at_joints(ends, beams, np.abs(elastic[..., 1]))
    restrained = taken > _RESTRAINING * _at_joints(ends, columns, lengths_of(elastic))
    restrained &= ends.having(COLUMN)[:, None] & (ends.heights > ends.building.elevations[0] + ends.building.tolerance)
    own = _over(moments, lengths_of(moments)[..., None]) * factor * ends.moment_capacity(axial, moments)[..., None]
    carried = restrained & (lengths_of(shared) <= factor * ends.moment_capacity(axial, shared))
    strengths = _at_joints(ends, columns, factor * ends.moment_capacity(axial, from_beams))
    ratio = _over(strengths, lengths_of(from_beams)) * restrained
    return Hinging(own * ~ends.pinned, shared * ~ends.pinned, restrained, carried, ratio)


def mechanism_shears(ends: Ends, moments: Floats) -> Floats:
    """(members, 2): the magnitudes of V2 and V3 when these end moments bend each member in double curvature."""
    return floats(np.abs(moments).sum(axis=1)[:, ::-1] / ends.lengths[:, None])
