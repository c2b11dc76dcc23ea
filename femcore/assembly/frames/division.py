"""Dividing members into elements."""

from dataclasses import dataclass

import numpy as np

from femcore import limits
from femcore.arrays import Floats, Ints, floats, lengths_of, spread
from femcore.assembly.frames.members import Members
from femcore.assembly.frames.pieces import Pieces, between
from femcore.assembly.nodes import Nodes
from femcore.assembly.proximity import chained, crossings, points_on_lines


@dataclass(frozen=True)
class FrameElements(Pieces):
    """The elements of all members."""

    nodes: Ints
    axes: Floats
    arms: Floats
    lengths: Floats
    member_lengths: Floats

    def local(self, element: Ints, shares: Floats) -> Floats:
        """Distances from these elements' I ends, for shares of their members' lengths, held within the elements."""
        shape = (-1,) + (1,) * (shares.ndim - 1)
        x = (shares - self.shares[element, 0].reshape(shape)) * self.member_lengths[element].reshape(shape)
        return floats(np.clip(x, 0, self.lengths[element].reshape(shape)))

    def share(self, element: Ints, x: Floats) -> Floats:
        return floats(self.shares[element, 0] + x / self.member_lengths[element])


def _joints_on(members: Members, nodes: Nodes) -> tuple[Ints, Ints, Floats]:
    """The member, node and share of each place where a member is divided at a node."""
    starts, ends = members.ends[:, 0], members.ends[:, 1]
    crossing = np.flatnonzero([frame.divide_at_crossings for frame in members.records])
    if len(crossing):
        nodes.merge(crossings(starts, ends, crossing, nodes.tolerance))
    chosen = np.flatnonzero([frame.divide_at_joints or frame.divide_at_crossings for frame in members.records])
    line, node, share = points_on_lines(nodes.xyz, starts[chosen], ends[chosen], tolerance=nodes.tolerance)
    member = chosen[line]
    # Of several joints at one place, the member takes one.
    apart = np.diff(share, prepend=-1) > np.minimum(nodes.tolerance / members.lengths[member], 1e-2)
    kept = apart | (np.diff(member, prepend=-1) != 0)
    return member[kept], node[kept], share[kept]


def divide_frames(members: Members, nodes: Nodes) -> FrameElements:
    """Divide at the nodes on each member, then evenly until its limits on element length hold."""
    ends, member, shares = chained(members.joints, *_joints_on(members, nodes))
    wanted = floats([frame.divisions for frame in members.records])
    wanted = np.maximum(wanted, members.lengths / floats([frame.max_length or np.inf for frame in members.records]))
    members.refuse(wanted > limits.MEMBER_PARTS.most, limits.MEMBER_PARTS.complaint)
    limits.ELEMENTS.check(wanted.sum(), "the model")
    counts = np.ceil(np.diff(shares)[:, 0] * wanted[member] * (1 - 1e-6)).astype(np.int64)
    piece, place = spread(counts)
    steps = np.column_stack((place, place + 1)) / counts[piece, None]
    member, ends, shares = member[piece], ends[piece], shares[piece, :1] * (1 - steps) + shares[piece, 1:] * steps
    whole = np.tile((0.0, 1.0), (len(member), 1))
    on_line = between(whole, members.ends[member], shares)
    inner = np.flatnonzero(place > 0)
    ends[inner, 0] = ends[inner - 1, 1] = nodes.append(on_line[inner, 0])

    # An arm takes up the gap to a joint that is only near the member, so that the member stays straight.
    gaps = on_line - nodes.xyz[ends]
    gaps[lengths_of(gaps) < 1e-9 * members.lengths[member, None]] = 0
    arms = between(whole, members.arms[member], shares) + gaps
    lengths = members.lengths[member]
    return FrameElements(member, shares, ends, members.axes[member], arms, np.diff(shares)[:, 0] * lengths, lengths)
