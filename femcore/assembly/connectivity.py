"""Notes on what is not joined to the rest, or is there twice. What cannot stand is a mechanism, and an error."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from femcore.arrays import Flags, Floats, Ints, floats, ints, lengths_of
from femcore.assembly.boxes import in_boxes
from femcore.assembly.equations import Equations
from femcore.assembly.family import Family
from femcore.assembly.mesh import Mesh
from femcore.errors import listing
from femcore.model.constraints import Equal, RigidBody

_OVERLAP_CURE = "remove one, unless they are meant to act together"
_NEAR_METRES, _NEAR_SHARE = 0.05, 0.02
"""A member's free end looks joined to what lies within both this distance, and this share of the member's length."""


def connected(count: int, groups: Iterable[Ints]) -> Ints:
    """A label for each of ``count`` nodes, shared by those that a chain of the groups' rows joins."""
    rows = [np.atleast_2d(nodes) for nodes in groups]
    first = np.concatenate([ints([]), *(np.repeat(nodes[:, 0], nodes.shape[1]) for nodes in rows)])
    second = np.concatenate([ints([]), *(nodes.ravel() for nodes in rows)])
    graph = sp.coo_array((np.ones(len(first)), (first, second)), (count, count))
    return ints(connected_components(graph, directed=False)[1])


def _separate_parts(mesh: Mesh, families: Sequence[Family], ties: Sequence[Ints]) -> Iterator[str]:
    elements = [family.nodes for family in families if family.table]
    part = connected(len(mesh.xyz), [*elements, *ties])
    # Joints that hold no element, and single oscillators on links to the ground, are not parts of a structure.
    labels = np.unique(np.concatenate([ints([]), *(part[nodes[:, 0]] for nodes in elements if nodes.shape[1] > 1)]))
    if len(labels) > 1:
        others = np.delete(labels, np.bincount(part)[labels].argmax())
        first_nodes = np.unique(part, return_index=True)[1]
        yield (
            f"the structure is in {len(labels)} parts, and those at joints {listing(mesh.names[first_nodes[others]])} "
            "are not joined to the largest; join them, unless they are meant to stand apart"
        )


def _free_ends(mesh: Mesh, families: Sequence[Family], supported: Ints) -> Flags:
    """(frame elements, 2): the ends that nothing else holds, unless it is a floor's diaphragm."""
    nodes = np.concatenate([supported, *(family.nodes.ravel() for family in families)])
    holders = np.bincount(nodes, minlength=len(mesh.xyz))
    for constraint in (*mesh.model.all(RigidBody), *mesh.model.all(Equal)):
        holders[mesh.nodes_of(constraint.on, constraint)] += 1
    return np.asarray(holders[mesh.frames.nodes] == 1)


def _near_misses(mesh: Mesh, families: Sequence[Family], supported: Ints) -> Iterator[str]:
    frames = mesh.frames
    element, end = np.nonzero(_free_ends(mesh, families, supported))
    if not len(element):
        return
    tips, ends = mesh.xyz[frames.nodes[element, end]], mesh.xyz[frames.nodes]
    reach = np.minimum(_NEAR_METRES * mesh.model.units.metre, _NEAR_SHARE * frames.member_lengths[element])
    other, tip = in_boxes(tips, ends.min(axis=1) - reach.max(), ends.max(axis=1) + reach.max())
    chords, offsets = ends[other, 1] - ends[other, 0], tips[tip] - ends[other, 0]
    shares = np.clip((offsets * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300), 0, 1)
    near = lengths_of(offsets - shares[:, None] * chords) <= reach[tip]
    own, missed = frames.member[element[tip]], frames.member[other]
    joints = mesh.members.joints
    neighbours = (joints[own][:, :, None] == joints[missed][:, None]).any(axis=(1, 2))
    if len(found := np.flatnonzero(near & ~neighbours)):
        loose = listing(dict.fromkeys(mesh.names[frames.nodes[element, end][tip[found]]]))
        beside = listing(dict.fromkeys(mesh.members.names[missed[found]]))
        yield (
            f"frames end at joints {loose}, next to {beside}, but are not joined to them; "
            "let them share a joint, or tie them with a constraint"
        )


def _doubled(keys: Floats) -> Flags:
    """The rows that another equals."""
    order = np.lexsort(keys.T)
    same, doubled = (keys[order[1:]] == keys[order[:-1]]).all(axis=1), np.zeros(len(keys), bool)
    doubled[order[1:][same]] = doubled[order[:-1][same]] = True
    return doubled


def _overlaps(mesh: Mesh) -> Iterator[str]:
    """Elements on the same nodes, unless their offsets set them apart."""
    frames = mesh.frames
    keys = np.column_stack((np.sort(frames.nodes, axis=1), np.round(frames.arms.mean(axis=1) / mesh.tolerance)))
    if len(members := np.unique(frames.member[_doubled(keys)])):
        yield f"frames {listing(mesh.members.names[members])} overlap, and all count; {_OVERLAP_CURE}"
    offsets = floats([shell.offset for shell in mesh.surfaces.records])
    real = np.array([bool(section.material) for section in mesh.surfaces.sections], bool)
    for owner, nodes in mesh.shells:
        keys = np.column_stack((np.sort(nodes, axis=1), offsets[owner]))[real[owner]]
        if len(surfaces := np.unique(owner[real[owner]][_doubled(keys)])):
            yield f"shells {listing(mesh.surfaces.names[surfaces])} overlap, and all count; {_OVERLAP_CURE}"


def connection_doubts(mesh: Mesh, families: Sequence[Family], equations: Equations) -> Iterator[str]:
    yield from _separate_parts(mesh, families, [*equations.bodies, equations.edges])
    yield from _near_misses(mesh, families, np.r_[equations.support_node, equations.edges[:, 0]])
    yield from _overlaps(mesh)
