"""The rows of a structure's lumped hinges, as the kernels take them."""

from itertools import pairwise
from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, pointers, spread
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.nonlinear.hinge_laws import (
    STEEPEST_LOSS,
    Row,
    interacting_rows,
    limit_rows,
    single_rows,
    surface_facets,
)
from femcore.assembly.nonlinear.hinge_places import Placed
from femcore.elements.frame.basic import M2, M3, interpolation
from femcore.elements.frame.hinge_rows import AXIAL, Rows
from femcore.elements.frame.hinge_search import Reach
from femcore.model.fields import FORCES
from femcore.model.hinges import AxialLimits, Hinge, InteractingHinge

_FIRST_BASIC = np.array([0, 2, 4, 1, 4, 2], np.uint8)
"""The first of the basic forces that each section force depends on."""


def reference_stiffness(frames: ElasticFrames, placed: Placed) -> Floats:
    """(hinges, 6): the member's stiffness against each force; in bending, with both of its ends turning."""
    lengths, found = frames.lengths[placed.element], np.zeros((len(placed.x), 6))
    near, far = interpolation(placed.x / lengths, lengths), interpolation(1 - placed.x / lengths, lengths)
    free = frames.flexibility[placed.element]
    free = np.linalg.inv(free + np.eye(6) * (np.einsum("nii->ni", free) == 0)[:, None])
    for stiffness in (frames.stiffness[placed.element], free):
        own, other = (np.einsum("nsi,nij,nsj->ns", near, stiffness, b) for b in (near, far))
        own[:, [M2, M3]] += np.abs(other[:, [M2, M3]])
        found = np.where(found > 1e-9 * own, found, own)
    return floats([float(f"{value:.6g}") for value in np.unique(found)])[
        np.unique(found, return_inverse=True)[1]
    ].reshape(-1, 6)


def _rows_of(frames: ElasticFrames, what: Any, stiffness: tuple[float, ...]) -> list[Row]:
    if isinstance(what, AxialLimits):
        return limit_rows(what, stiffness)
    if isinstance(what, InteractingHinge):
        return interacting_rows(what, stiffness)
    if isinstance(what, Hinge):
        return single_rows(what, stiffness)
    raise frames.mesh.model.error(what, "this is a base class; use one of its kinds")


class HingeLayout:
    """What the legs on one set of frames share."""

    def __init__(self, frames: ElasticFrames, placed: Placed, reference: Floats) -> None:
        self.frames, self.placed, self.reference = frames, placed, reference
        known: dict[tuple[int, tuple[float, ...]], int] = {}
        keys = zip(map(id, placed.what), map(tuple, reference.tolist()), strict=True)
        which = ints([known.setdefault(key, len(known)) for key in keys])
        first = np.unique(which, return_index=True)[1].tolist()
        groups = [_rows_of(frames, placed.what[hinge], key[1]) for hinge, key in zip(first, known, strict=True)]
        counts = ints([len(rows) for rows in groups])
        self.hinge, place = spread(counts[which])
        row = pointers(counts)[which][self.hinge] + place
        role, force, parameters, rigid, marks = zip(*(row for rows in groups for row in rows), strict=True)
        self.role, self.force = ints(role)[row], ints(force)[row]
        self.rigid, self.marks = floats(rigid)[row], floats(marks)[row]
        self.element, self.x, self.side = (values[self.hinge] for values in (placed.element, placed.x, placed.side))
        brittle = np.flatnonzero(np.isfinite(self.marks[:, :, 1]).any(axis=1) & (self.role != AXIAL))
        # A hinge that is brittle from its yield on may still step by some of its member's elastic deformation.
        # An interacting one has no fixed yield force, but its fall is at least 1/STEEPEST_LOSS times as long as that.
        yielding = self.rigid[brittle, 1] / reference[self.hinge, self.force][brittle]
        top, bottom = self.marks[brittle, :, 1:3].min(axis=1).T
        longest = np.maximum(top / 2, np.where(np.isfinite(yielding), yielding, STEEPEST_LOSS * (bottom - top)))
        self.brittle = brittle, longest, self.marks[brittle, :, 3].min(axis=1)
        """The rows that can lose strength, the longest step that each may take, and where it fails."""
        lengths = frames.lengths[self.element]
        elements, starts = np.unique(self.element, return_index=True)
        facets, ranges, steepest = self._facets()
        self.rows = Rows(
            elements,
            ints(np.r_[starts, len(row)]),
            floats(interpolation(self.x / lengths, lengths)[np.arange(len(row)), self.force]),
            floats(reference[self.hinge, self.force]),
            floats([getattr(what, "ratio2", 1.0) for what in placed.what])[self.hinge],
            ints(np.column_stack((self.role, pointers(list(map(len, parameters)))[row], ranges[self.hinge]))),
            floats(np.concatenate(parameters)),
            facets,
            steepest[self.hinge],
        )
        column, surfaces = _FIRST_BASIC[self.force], np.flatnonzero(self.role == AXIAL)
        factors = np.take_along_axis(self.rows.b, column[:, None] + np.arange(2), axis=1)
        self.reach = Reach(column, factors, ints(np.searchsorted(surfaces, self.rows.start)), surfaces)

    def _facets(self) -> tuple[Floats, Ints, Floats]:
        """All of them, and for each hinge the range of its own and their largest terms."""
        kinds = {id(what): what for what in self.placed.what if isinstance(what, InteractingHinge)}
        surfaces = {(hinge.surface, hinge.symmetric): hinge for hinge in kinds.values()}
        facets = [surface_facets(hinge) for hinge in surfaces.values()]
        places = dict(zip(surfaces, pairwise(pointers([len(part) for part in facets]).tolist()), strict=True))
        ranges = {key: places[hinge.surface, hinge.symmetric] for key, hinge in kinds.items()}
        every = np.concatenate([floats([], 3), *facets]).ravel()
        largest = {place: np.abs(own).max(axis=0) for place, own in zip(places.values(), facets, strict=True)}
        own = [ranges.get(id(what), (0, 0)) for what in self.placed.what]
        return every, ints(own, 2), floats([largest.get(place, (0, 0, 0)) for place in own], 3)

    def describe(self, row: int) -> str:
        hinge, members = self.hinge[row], self.frames.mesh.members
        member = self.placed.member[hinge]
        where = f"frame '{members.names[member]}' at {self.placed.share[hinge] * members.lengths[member]:.4g}"
        return f"{FORCES[self.force[row]]} of {where}"
