"""All the lumped hinges of a structure's frames."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from femcore.arrays import Flags, Floats, Ints, ints
from femcore.assembly.family import Output, Response
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.assembly.nonlinear.hinge_layout import HingeLayout, reference_stiffness
from femcore.assembly.nonlinear.hinge_places import Placed
from femcore.elements.frame import hinge_search, hinges
from femcore.elements.frame.basic import M2
from femcore.elements.frame.hinge_rows import AXIAL, COMPANION, MOMENT, Committed, Trial, commit
from femcore.elements.frame.hinge_table import Listed, hinge_table
from femcore.errors import UnsupportedError
from femcore.materials.laws.plasticity import STATES
from femcore.model.fields import FORCES
from femcore.results.quantity import Layout
from femcore.results.table import Table

_COMPONENTS = {"Force": "", "Plastic": "", "Reached": "", "State": "", "Level": ""}


class Hinges:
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
            np.column_stack((np.zeros(count), layout.rows.stiffness)),
            np.zeros((count, 5)),
        )
        self.held, self.inelastic = np.zeros((2, len(frames.lengths), 6))
        """The hinges' basic deformations: as committed, and in the last response."""
        most, self.failed = int(np.diff(layout.rows.start).max()), -1
        self._room, self._active = hinges.Scratch.sized(most), hinge_search.Active.sized(most)
        self._found = np.zeros(len(layout.rows.element), np.int64)
        if previous is not None:
            self._continue(previous, np.flatnonzero(active[layout.element] & previous.extremes.any(axis=0)))
        self.now.seen[:, 3], self.now.deformation[:], self.inelastic[:] = np.inf, self.past.deformation, self.held

    @staticmethod
    def _kept_reference(frames: ElasticFrames, placed: Placed, previous: "Hinges | None") -> Floats:
        """A law's state is in terms of the reference stiffness, so a hinge that has yielded keeps it."""
        reference = reference_stiffness(frames, placed)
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
        np.add.at(self.held, self.layout.element, self.layout.rows.b * self.past.deformation[:, None])
        for own, other in zip(self.now, previous.now, strict=True):
            own[:] = other

    def condense(self, carried: Floats, q: Floats, k: Floats, stiffen: Callable[[Ints], None]) -> None:
        """q is that with the hinges as committed. ``stiffen`` fills k for the elements that turn out to need it."""
        rows, reach, past, now = self.layout.rows, self.layout.reach, self.past, self.now
        self.inelastic[:], self.failed = self.held, -1
        if count := hinge_search.search(rows, reach, past, now, carried, q, self._found):
            found = self._found[:count]
            stiffen(rows.element.take(found))
            if left := hinge_search.slide(rows, reach, past, now, self._active, found, q, k, self.inelastic):
                self.failed = hinges.condense(rows, past, now, self._room, found[:left], carried, q, k, self.inelastic)

    def soften(self, k: Floats) -> None:
        """Give k, as it was last condensed, the hinges' tangents."""
        hinges.soften(self.layout.rows, self.now, self._room, k)

    def has_leapt(self) -> bool:
        """By more than half of the way to its loss of strength, unless it had already failed."""
        rows, longest, failed = self.layout.brittle
        gained = np.abs(self.now.deformation[rows] - self.past.deformation[rows])
        return bool(len(rows) and ((gained > longest) & (np.abs(self.extremes[:, rows]).max(axis=0) <= failed)).any())

    def commit(self) -> None:
        commit(self.layout.rows, self.past, self.now, self.extremes)
        self.held[:] = self.inelastic

    def snapshot(self) -> Floats:
        """The table ``hinges``."""
        return hinge_table(self._listed, self.past, self.now.force, self.extremes)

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

    @cached_property
    def _listed(self) -> Listed:
        layout = self.layout
        named = np.array(layout.placed.names, object)[layout.hinge] != ""
        shown = np.flatnonzero((layout.role != COMPANION) & named)
        leader = np.maximum.accumulate(np.where(layout.role == MOMENT, 0, np.arange(len(named))))[shown]
        paired = np.r_[layout.role, 0, 0][shown + 2] == COMPANION
        companions = np.where(paired & (layout.role[shown] == MOMENT), shown + 2, -1)
        return Listed(shown, ints(np.where(layout.role[leader] == AXIAL, leader, -1)), ints(companions), layout.marks)

    def output(self, snapshots: Callable[[Response], Floats]) -> dict[str, Output]:
        """``snapshots`` gives a response's."""
        layout, placed, shown = self.layout, self.layout.placed, self._listed.rows

        def labels() -> Layout:
            members, hinge = layout.frames.mesh.members, layout.hinge[shown]
            member = placed.member[hinge]
            columns = {
                "Frame": members.names[member],
                "Station": placed.share[hinge] * members.lengths[member],
                "Hinge": np.array(placed.names, object)[hinge],
                "Component": np.array(FORCES, object)[layout.force[shown]],
            }
            return Layout(Table(columns, {"Station": "L"}), _COMPONENTS)

        return {"hinges": Output(cache(labels), snapshots, True)} if len(shown) else {}
