"""Between the members that are assessed, and the frames and elements that they are made of."""

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, sum_by
from femcore.codes.performance.ends import Ends
from femcore.results.table import Table

_INSIDE = 1e-6


def frames_of(ends: Ends, members: Flags) -> Ints:
    """The frames that have a part in these members."""
    return np.unique(ends.building.mesh.frames.member[np.isin(ends.spans.owner, np.flatnonzero(members))])


def on_frames(ends: Ends, values: Floats) -> Floats:
    """(frames, values) from (members, values): the mean of the members in each frame, if there are any."""
    mesh, owner = ends.building.mesh, ends.spans.owner
    frame, weights = mesh.frames.member[owner >= 0], np.diff(mesh.frames.shares)[owner >= 0]
    totals, lengths = (sum_by(frame, own, len(mesh.members)) for own in (weights * values[owner[owner >= 0]], weights))
    return floats(totals / np.where(lengths > 0, lengths, np.nan))


def members_at(ends: Ends, rows: Table) -> Ints:
    """The member at each ``Frame`` and ``Station``. Of two rows at one place, the second is past it."""
    mesh = ends.building.mesh
    frames = ints([mesh.selection.index["frames"][name] for name in rows["Frame"]])
    shares = rows["Station"] / mesh.members.lengths[frames]
    past = (np.diff(frames, prepend=-1) != 0) | (np.diff(shares, prepend=-1) < _INSIDE)
    return ints(ends.spans.owner[mesh.frames.find(frames, shares + np.where(past, _INSIDE, -_INSIDE))])


def wall_element_members(ends: Ends) -> Ints:
    """The member of each row of ``wall-strains``, where every pier has fibres."""
    building, first = ends.building, len(ends) - len(ends.piers)
    known = {(shell, pier.storey): row for row, pier in enumerate(ends.piers, first) for shell in pier.shells.tolist()}
    walls, keys = [shell for shell, _ in known], list[tuple[int, int]]()
    for owner, nodes in building.mesh.shells:
        own = np.isin(owner, walls)
        storeys = building.storey_of(building.mesh.xyz[nodes[own], 2].mean(axis=1))
        keys += zip(owner[own].tolist(), storeys.tolist(), strict=True)
    # A shell may reach a little way into a storey that it is no part of.
    anywhere = {shell: row for (shell, _), row in known.items()}
    return ints([known.get(key, anywhere[key[0]]) for key in keys])


def frame_place(ends: Ends, member: int, share: float) -> tuple[int, float]:
    """The frame at a share of a member's clear length, and the share of that frame's."""
    mesh, spans = ends.building.mesh, ends.spans
    (frame, last), (start, end) = spans.frames[member].tolist(), spans.shares[member]
    along = start + share * (end - start)
    if frame != last and share in (0, 1):
        frame, along = (last, end) if share else (frame, start)
    elif frame != last:
        frames, (first, second) = np.unique(mesh.frames.member[spans.owner == member]), spans.faces[member]
        offsets = first + share * (second - first) - mesh.members.ends[frames, 0]
        shares = np.einsum("ni,ni->n", offsets, mesh.members.axes[frames, 0]) / mesh.members.lengths[frames]
        nearest = np.abs(shares - 0.5).argmin()
        frame, along = int(frames[nearest]), shares[nearest]
    low, high = mesh.members.faces[frame]
    at = round(float(np.clip((along - low) / (high - low), 0, 1)), 9)
    # Where a frame goes on over a support, the hinge must be on this member's side.
    return frame, at + _INSIDE * (1 - 2 * share) * (0 < at < 1 and share in (0, 1))
