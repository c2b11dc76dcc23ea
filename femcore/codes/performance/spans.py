"""Beams, columns and walls from support to support, however their frames were drawn."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints
from femcore.assembly.equations import Equations
from femcore.assembly.frames.stations import stations
from femcore.codes.building.members import BEAM, COLUMN, COUPLING, WALL, Building
from femcore.codes.building.supports import components
from femcore.model.constraints import RigidBody
from femcore.model.fields import DOFS

_IN_LINE = np.cos(np.radians(2))


class Spans(NamedTuple):
    """Each array is shaped (spans, 2, ...), for the start and the end."""

    frames: Ints
    rows: Ints
    """Of the table ``frame-forces``, at the faces."""
    shares: Floats
    """Where those faces are along their frames."""
    nodes: Ints
    faces: Floats
    owner: Ints
    """(elements,): the span that each is in, or -1."""


def _runs(building: Building, elements: Ints, breaks: Flags) -> Ints:
    """The run that each element is in. One goes on where the next element starts in line, at no break."""
    mesh = building.mesh.frames
    nodes, axes = mesh.nodes[elements], mesh.axes[elements]
    order = np.argsort(nodes[:, 0], kind="stable")
    first, last = (np.searchsorted(nodes[order, 0], nodes[:, 1], side) for side in ("left", "right"))
    pairs = [ints([], 2)]
    for turn in range(int((last - first).max(initial=0))):
        own = np.flatnonzero((first + turn < last) & ~breaks[nodes[:, 1]])
        after = order[first[own] + turn]
        alike = ((axes[own] * axes[after]).sum(axis=2) >= _IN_LINE).all(axis=1)
        pairs.append(np.column_stack((own, after))[alike])
    return ints(components(np.concatenate(pairs), len(elements)))


def _flags(building: Building, *nodes: Ints) -> Flags:
    flags = np.zeros(len(building.mesh.xyz), bool)
    for part in nodes:
        flags[part] = True
    return flags


def _rigid_bodies(building: Building) -> Ints:
    """The one that each node is in, such as the arms of a wall of frames, or -1."""
    mesh, bodies = building.mesh, np.full(len(building.mesh.xyz), -1)
    for number, body in enumerate(building.model.all(RigidBody)):
        if len(body.dofs) == len(DOFS):
            bodies[mesh.nodes_of(body.on, body)] = number
    return bodies


def _upright_runs(building: Building, elements: Ints) -> Ints:
    """A column ends where a beam or a floor holds it, and a wall at every level."""
    mesh = building.mesh
    level = _flags(building, *(mesh.at_elevation(z) for z in building.elevations))
    floors = _flags(building, *Equations(mesh, False).bodies, mesh.links.joints, *(n for _, n in mesh.shells))
    floors[mesh.frames.nodes[building.frames(WALL)[mesh.frames.member]]] = True
    others = _flags(building, mesh.frames.nodes[~building.frames(COLUMN, WALL)[mesh.frames.member]])
    return _runs(building, elements, others | (level & floors))


def _beam_runs(building: Building, elements: Ints) -> Ints:
    """A beam ends at a column or a wall, and one that does not run between two of those also at a beam that does."""
    mesh, nodes = building.mesh, building.mesh.frames.nodes[elements]
    held = _flags(
        building, mesh.frames.nodes[building.frames(COLUMN, WALL)[mesh.frames.member]], building.on_walls(mesh.xyz)[0]
    )
    held |= _rigid_bodies(building) >= 0
    runs = _runs(building, elements, held)
    girder = (np.bincount(runs, held[nodes].sum(axis=1)) >= 2)[runs]
    runs[~girder] = len(elements) + _runs(building, elements[~girder], held | _flags(building, nodes[girder]))
    return runs


def spans(building: Building, chosen: Flags) -> Spans:
    """Of the ``chosen`` frames, without the beams on the base and those that lie in walls or rigid bodies."""
    mesh, elements = building.mesh, building.mesh.frames
    middles, run = mesh.xyz[elements.nodes].mean(axis=1), np.full(len(elements.member), -1)
    lying = (chosen & building.frames(BEAM, COUPLING))[elements.member]
    lying &= middles[:, 2] > building.elevations[0] + building.tolerance
    lying[building.on_walls(middles)[0]] = False
    first, second = _rigid_bodies(building)[elements.nodes].T
    lying &= (first < 0) | (first != second)
    upright = (chosen & building.frames(COLUMN, WALL))[elements.member]
    if upright.any():
        run[upright] = _upright_runs(building, np.flatnonzero(upright))
    if lying.any():
        run[lying] = len(run) + _beam_runs(building, np.flatnonzero(lying))
    if (run < 0).all():
        return Spans(ints([], 2), ints([], 2), floats([], 2), ints([], 2), floats([], 2, 3), run)
    at = stations(mesh)
    _, leader, same = np.unique(run, return_index=True, return_inverse=True)
    along = (middles * elements.axes[leader[same], 0]).sum(axis=1)
    rows = _outermost(run[at.element], along[at.element])
    whole = _outermost(run, along)
    whole = whole[np.isin(run[whole[:, 0]], run[at.element])]
    order = np.argsort(rows[:, 0])
    rows, nodes = rows[order], np.column_stack([elements.nodes[whole[order, end], end] for end in range(2)])
    frames, shares, members = at.member[rows], at.share[rows], mesh.members
    starts = members.ends[frames, 0] + members.arms[frames, 0]
    faces = starts + (shares * members.lengths[frames])[..., None] * members.axes[frames, 0]
    numbers = np.full(run.max() + 2, -1)
    numbers[run[at.element[rows[:, 0]]]] = np.arange(len(rows))
    return Spans(frames, rows, shares, nodes, faces, ints(numbers[run]))


def _outermost(run: Ints, along: Floats) -> Ints:
    """(runs, 2): the first and the last item of each run. Items of run -1 are in none."""
    order = np.lexsort((along, run))
    order = order[run[order] >= 0]
    starts = np.flatnonzero(np.diff(run[order], prepend=-1))
    return np.column_stack((order[starts], order[np.r_[starts[1:], len(order)] - 1]))
