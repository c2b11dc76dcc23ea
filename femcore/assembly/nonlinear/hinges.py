"""All the lumped hinges of a structure's frames."""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, pointers, spread
from femcore.assembly.family import Output, Response
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.nonlinear.hinge_laws import Row, interacting_rows, limit_rows, single_rows, surface_facets
from femcore.assembly.nonlinear.hinge_places import Placed
from femcore.elements.frame import hinges
from femcore.elements.frame.basic import M2, M3, interpolation
from femcore.elements.frame.hinge_rows import AXIAL, COMPANION, MOMENT, REACHED, Committed, Rows, Trial, commit
from femcore.errors import UnsupportedError
from femcore.materials.laws.plasticity import STATES
from femcore.model.fields import FORCES
from femcore.model.hinges import AxialLimits, Hinge, InteractingHinge
from femcore.results.quantity import Layout
from femcore.results.table import Table

_COMPONENTS = {"Force": "", "Plastic": "", "Reached": "", "State": "", "Level": ""}


def _reference_stiffness(frames: ElasticFrames, placed: Placed) -> Floats:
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
        yielding = np.nan_to_num(self.rigid[brittle, 1] / reference[self.hinge, self.force][brittle], posinf=0)
        longest = np.maximum(self.marks[brittle, :, 1].min(axis=1) / 2, yielding)
        self.brittle = brittle, longest, self.marks[brittle, :, 3].min(axis=1)
        """The rows that can lose strength, the longest step that each may take, and where it fails."""
        lengths = frames.lengths[self.element]
        elements, starts = np.unique(self.element, return_index=True)
        facets, ranges = self._facets()
        self.rows = Rows(
            elements,
            ints(np.r_[starts, len(row)]),
            floats(interpolation(self.x / lengths, lengths)[np.arange(len(row)), self.force]),
            floats(reference[self.hinge, self.force]),
            floats([getattr(what, "ratio2", 1.0) for what in placed.what])[self.hinge],
            ints(np.column_stack((self.role, pointers(list(map(len, parameters)))[row], ranges[self.hinge]))),
            floats(np.concatenate(parameters)),
            facets,
        )

    def _facets(self) -> tuple[Floats, Ints]:
        kinds = {id(what): what for what in self.placed.what if isinstance(what, InteractingHinge)}
        surfaces = {(hinge.surface, hinge.symmetric): hinge for hinge in kinds.values()}
        facets = [surface_facets(hinge) for hinge in surfaces.values()]
        places = dict(zip(surfaces, pairwise(pointers([len(part) for part in facets]).tolist()), strict=True))
        ranges = {key: places[hinge.surface, hinge.symmetric] for key, hinge in kinds.items()}
        every = np.concatenate([floats([], 3), *facets]).ravel()
        return every, ints([ranges.get(id(what), (0, 0)) for what in self.placed.what], 2)

    def describe(self, row: int) -> str:
        hinge, members = self.hinge[row], self.frames.mesh.members
        member = self.placed.member[hinge]
        where = f"frame '{members.names[member]}' at {self.placed.share[hinge] * members.lengths[member]:.4g}"
        return f"{FORCES[self.force[row]]} of {where}"


class Hinges:
    _softened = True

    def __init__(self, frames: ElasticFrames, placed: Placed, active: Flags, previous: "Hinges | None") -> None:
        if previous is not None and previous.layout.frames is frames:
            self.layout: HingeLayout = previous.layout
        else:
            self.layout = HingeLayout(frames, placed, self._kept_reference(frames, placed, previous))
        layout, count = self.layout, len(self.layout.role)
        self.past = Committed(np.zeros((STATES, count)), np.zeros(count), layout.rigid.copy())
        self.extremes = np.zeros((2, count))
        """The largest deformation so far in each sense."""
        self.now = Trial(
            np.zeros(count),
            np.zeros(count),
            np.zeros(count),
            np.zeros((count, 3)),
            np.zeros(len(layout.rows.element), bool),
        )
        self.inelastic = np.zeros((len(frames.lengths), 6))
        self._room, self.failed = hinges.Scratch.sized(int(np.diff(layout.rows.start).max())), -1
        if previous is not None:
            self._continue(previous, np.flatnonzero(active[layout.element] & previous.extremes.any(axis=0)))

    @staticmethod
    def _kept_reference(frames: ElasticFrames, placed: Placed, previous: "Hinges | None") -> Floats:
        """A law's state is in terms of the reference stiffness, so a hinge that has yielded keeps it."""
        reference = _reference_stiffness(frames, placed)
        if previous is not None:
            if previous.layout.reference.shape != reference.shape:
                raise UnsupportedError("a change of section alters which hinges there are; give the hinges explicitly")
            yielded = previous.layout.hinge[previous.extremes.any(axis=0)]
            reference[yielded] = previous.layout.reference[yielded]
        return reference

    def _continue(self, previous: "Hinges", yielded: Ints) -> None:
        kept = np.flatnonzero(np.isin(self.layout.hinge, self.layout.hinge[yielded]))
        self.past.states[:, kept], self.extremes[:, kept] = previous.past.states[:, kept], previous.extremes[:, kept]
        self.past.deformation[kept], self.past.rigid[kept] = previous.past.deformation[kept], previous.past.rigid[kept]
        np.add.at(self.inelastic, self.layout.element, self.layout.rows.b * self.past.deformation[:, None])
        for own, other in zip(self.now, previous.now, strict=True):
            own[:] = other

    def condense(self, carried: Floats, q: Floats, k: Floats) -> None:
        self._softened = False
        self.failed = hinges.condense(self.layout.rows, self.past, self.now, self._room, carried, q, k, self.inelastic)

    def soften(self, k: Floats) -> None:
        """Give k, as it was last condensed, the hinges' tangents; once."""
        if not self._softened:
            hinges.soften(self.layout.rows, self.now, self._room, k)
        self._softened = True

    def has_leapt(self) -> bool:
        """By more than half of the way to its loss of strength, unless it had already failed."""
        rows, longest, failed = self.layout.brittle
        gained = np.abs(self.now.deformation[rows] - self.past.deformation[rows])
        return bool(len(rows) and ((gained > longest) & (np.abs(self.extremes[:, rows]).max(axis=0) <= failed)).any())

    def commit(self) -> None:
        commit(self.layout.rows, self.past, self.now)
        np.maximum(self.extremes[0], self.past.deformation, out=self.extremes[0])
        np.minimum(self.extremes[1], self.past.deformation, out=self.extremes[1])

    def snapshot(self) -> Floats:
        return np.stack((self.now.force, self.past.deformation, *self.extremes, self.past.states[REACHED]))

    def _flowing_rows(self) -> Flags:
        return np.repeat(self.now.flowing, np.diff(self.layout.rows.start))

    def trouble(self) -> list[str]:
        layout = self.layout
        own = np.select([layout.role != MOMENT, layout.force == M2], [0, 1], 2)
        slope = self.now.tangent[np.arange(len(own)), own] / layout.rows.stiffness
        weakening = [
            f"{layout.describe(row)} is losing strength"
            for row in np.flatnonzero(self._flowing_rows() & (slope < -1e-6)).tolist()
        ]
        stuck = np.flatnonzero(layout.element == self.failed)[:1].tolist()
        return [f"{layout.describe(row)} cannot carry its member's loads" for row in stuck] + weakening

    def compliances(self) -> tuple[Ints, Floats, Ints, Floats]:
        """The element, place and side of each flowing row, and its tangent deformation per unit section force."""
        layout, tangent, stiffness = self.layout, self.now.tangent, self.layout.rows.stiffness
        rows = np.flatnonzero(self._flowing_rows() & (layout.role != MOMENT))
        found = np.zeros((len(rows), 6, 6))
        for size, chosen in ((3, layout.role[rows] == AXIAL), (1, layout.role[rows] != AXIAL)):
            own = rows[chosen, None] + np.arange(size)
            slopes, springs = tangent[own, :size], stiffness[own, None] * np.eye(size)
            flow = np.linalg.inv(slopes + 1e-10 * springs) - np.linalg.inv(springs)
            force = layout.force[own]
            found[np.flatnonzero(chosen)[:, None, None], force[:, :, None], force[:, None]] = (
                flow + flow.swapaxes(1, 2)
            ) / 2
        return layout.element[rows], layout.x[rows], layout.side[rows], found

    def output(self, snapshots: Any) -> dict[str, Output]:
        """``snapshots`` gives a response's."""
        layout, placed = self.layout, self.layout.placed
        named = np.array(placed.names, object)[layout.hinge]
        shown = np.flatnonzero((layout.role != COMPANION) & (named != ""))
        paired = np.flatnonzero(layout.role == COMPANION)
        leader = np.maximum.accumulate(np.where(layout.role == MOMENT, 0, np.arange(len(named))))[shown]
        interacting, marks = layout.role[leader] == AXIAL, layout.marks[shown]

        def labels() -> Layout:
            members, member = layout.frames.mesh.members, placed.member[layout.hinge[shown]]
            station = placed.share[layout.hinge[shown]] * members.lengths[member]
            force = np.array(FORCES, object)[layout.force[shown]]
            columns = {"Frame": members.names[member], "Station": station, "Hinge": named[shown], "Component": force}
            return Layout(Table(columns, {"Station": "L"}), _COMPONENTS)

        def recover(response: Response) -> Floats:
            force, plastic, highest, lowest, turned = snapshots(response).swapaxes(0, 1).copy()
            plastic[:, paired - 2] += plastic[:, paired]
            reached = np.where(interacting, turned[:, leader], np.stack((highest[:, shown], -lowest[:, shown])))
            passed = (reached[..., None] > marks.swapaxes(0, 1)[:, None]).any(axis=0)
            counts = passed[..., :4].sum(axis=2), passed[..., 4:].sum(axis=2)
            return np.stack((force[:, shown], plastic[:, shown], reached.max(axis=0), *counts), axis=2)

        return {"hinges": Output(cache(labels), recover, True)} if len(shown) else {}
