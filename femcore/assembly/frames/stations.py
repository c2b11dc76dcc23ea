"""Where frame results are reported."""

from typing import NamedTuple

import numpy as np

from femcore import limits
from femcore.arrays import Floats, Ints, floats, spread
from femcore.assembly.frames.loads import point_places
from femcore.assembly.frames.pieces import SAME_SHARE
from femcore.assembly.mesh import Mesh
from femcore.results.table import Table


class Stations(NamedTuple):
    """Sorted by member and along it."""

    member: Ints
    share: Floats
    element: Ints
    x: Floats
    side: Ints
    """-1 just past a point load at the same place, 1 just before it."""
    rows: Table


def _evenly_spaced(mesh: Mesh) -> tuple[Ints, Floats]:
    members = mesh.members
    clear = np.diff(members.faces)[:, 0]
    by_spacing = clear * members.lengths / floats([frame.station_spacing or np.inf for frame in members.records])
    members.refuse(by_spacing > limits.MEMBER_PARTS.most, limits.MEMBER_PARTS.complaint)
    gaps = np.maximum(floats([frame.stations - 1 for frame in members.records]), np.ceil(by_spacing * (1 - 1e-6)))
    limits.STATIONS.check((gaps + 1).sum(), "the model")
    member, place = spread(gaps + 1)
    return member, members.faces[member, 0] + clear[member] * place / gaps[member]


def stations(mesh: Mesh) -> Stations:
    """Even stations on each clear length, and both sides of every point load and division within it."""
    even, (loaded, load_shares) = _evenly_spaced(mesh), point_places(mesh)
    member, share = np.r_[loaded, mesh.frames.member], np.r_[load_shares, mesh.frames.shares[:, 0]]
    faces = mesh.members.faces[member]
    inside = (share > faces[:, 0] + SAME_SHARE) & (share < faces[:, 1] - SAME_SHARE)
    member, share = np.r_[even[0], member[inside]], np.r_[even[1], share[inside]]
    order = np.lexsort((share, member))
    member, share, jumps = member[order], share[order], order >= len(even[0])
    first = np.flatnonzero((np.diff(member, prepend=-1) != 0) | (np.diff(share, prepend=-1) > SAME_SHARE))
    place, repeat = spread(1 + np.logical_or.reduceat(jumps, first))
    member, share = member[first[place]], share[first[place]]
    side = np.where((repeat == 1) | (np.diff(member, prepend=-1) != 0), -1, 1)
    element = mesh.frames.find(member, share - 2 * SAME_SHARE * side)
    rows = Table(
        {"Frame": mesh.members.names[member], "Station": share * mesh.members.lengths[member]}, {"Station": "L"}
    )
    return Stations(member, share, element, mesh.frames.local(element, share), side, rows)
