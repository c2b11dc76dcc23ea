"""Hinges for a building's beams and columns, each member with its own strength and rotation capacity."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.assembly.section_hinges import hull_corners
from femcore.codes.building.members import Building
from femcore.codes.capacities import Capacities
from femcore.model.hinges import FrameHinges, Hinge, InteractingHinge
from femcore.model.laws import Hysteresis
from femcore.model.record import Record
from femcore.results.case import CaseResult

Shape = Sequence[tuple[float, float]]
"""A backbone as plastic rotations and shares of the yield moment."""
PLASTIC: Shape = ((0.0, 1.0),)
ENDS = (0.0, 1.0)


class GravityForces(NamedTuple):
    """Of every frame."""

    axial: Floats
    """The mean of its two ends; tension is positive."""
    sagging: Floats
    """The M3 that its span loads would give a simply supported beam."""


def gravity_forces(building: Building, case: CaseResult) -> GravityForces:
    quantity, index = case.quantity("frame-forces"), building.mesh.selection.index["frames"]
    rows, forces = quantity.layout.rows, quantity.values[-1]
    member = ints([index[name] for name in rows["Frame"]])
    first = np.searchsorted(member, np.arange(len(index)))
    last = np.r_[first[1:], len(member)] - 1
    lengths = rows["Station"][last] - rows["Station"][first]
    share = (rows["Station"] - rows["Station"][first][member]) / lengths[member]
    bowed = forces[:, 5] - (1 - share) * forces[first, 5][member] - share * forces[last, 5][member]
    # With few stations the span's load tells more than they do.
    spread = np.abs(forces[last, 1] - forces[first, 1]) * lengths / 8
    sagging = np.maximum(np.maximum.reduceat(np.abs(bowed), first), spread)
    return GravityForces((forces[first, 0] + forces[last, 0]) / 2, sagging)


def beam_places(strengths: Sequence[float], sagging: float) -> tuple[float, ...]:
    """The faces, and where sway leaves the largest sagging moment if that is in the span.

    Under a uniform load it is at √((M⁺ + M⁻)/(4·M0)) of the span from the hogging end.
    """
    share = round(20 * float(np.sqrt(sum(strengths) / (4 * sagging)))) / 20 if 4 * sagging > sum(strengths) else 1.0
    return ENDS if share > 0.9 else (0.0, 0.5, 1.0) if share <= 0.55 else (0.0, round(1 - share, 2), share, 1.0)


def _rounded(values: Sequence[float]) -> tuple[float, ...]:
    """So that like members share a record."""
    return tuple(float(f"{value:.5g}") for value in values)


def _shaped(shape: Shape, strength: float = 1.0) -> list[tuple[float, ...]]:
    return [(*_rounded([rotation]), share * strength) for rotation, share in shape]


class HingeModel:
    """Collects the hinges of frames, which are given by their numbers, and gives the records."""

    def __init__(self, building: Building, capacities: Capacities, prefix: str) -> None:
        self._members, self._capacities, self._prefix = building.mesh.members, capacities, prefix
        self._frames: dict[tuple[Hinge | InteractingHinge, tuple[float, ...]], list[str]] = {}
        self._surfaces: dict[tuple[str, bool, bool], list[list[float]]] = {}

    def _add(self, member: int, hinge: Hinge | InteractingHinge, at: Sequence[float]) -> None:
        self._frames.setdefault((hinge, tuple(at)), []).append(self._members.names[member])

    def _mirrors(self, member: int) -> tuple[bool, bool]:
        insertion = self._members.records[member].insertion
        return (insertion.mirror2, insertion.mirror3) if insertion else (False, False)

    def senses(self, members: Ints, values: Floats) -> Floats:
        """From (members, senses, ...) in the sections' axes to the members', which differ where one is mirrored."""
        mirrors = np.array([self._mirrors(member)[::-1] for member in members.tolist()], bool).reshape(-1, 2)
        order = np.arange(values.shape[1]) ^ np.repeat(mirrors, 2, axis=1)[:, : values.shape[1]]
        return floats(values[np.arange(len(members))[:, None], order])

    def bending(
        self,
        member: int,
        strengths: Sequence[float],
        limits: Sequence[Sequence[float]] = ((), ()),
        shapes: Sequence[Shape] = (PLASTIC, PLASTIC),
        *,
        hysteresis: Hysteresis | str = "peak-oriented",
        at: Sequence[float] = ENDS,
    ) -> None:
        """M3 hinges. The sequences are for +M3 and −M3 in the member's axes."""
        positive, negative = (_shaped(shape, own) for shape, own in zip(shapes, strengths, strict=True))
        upper, lower = map(_rounded, limits)
        hinge = Hinge("hinge", "M3", positive, negative, hysteresis=hysteresis, limits=upper, negative_limits=lower)
        self._add(member, hinge, at)

    def surface(self, member: int) -> list[list[float]]:
        """The corners of a member's yield surface, in its own axes."""
        key = self._members.records[member].section, *self._mirrors(member)
        if key not in self._surfaces:
            corners = hull_corners(self._capacities.surface(key[0]), 0.0)
            self._surfaces[key] = (corners * (1, 1 - 2 * key[1], 1 - 2 * key[2])).tolist()
        return self._surfaces[key]

    def interacting(
        self,
        member: int,
        limits: Sequence[float] = (),
        shape: Shape = PLASTIC,
        *,
        ratio2: float = 1.0,
        hysteresis: Hysteresis | str = "peak-oriented",
        at: Sequence[float] = ENDS,
    ) -> None:
        """P-M2-M3 hinges on the section's surface. Rotations are about axis 3, and ``ratio2`` times as much about 2."""
        surface, (ratio2,), limits = self.surface(member), _rounded([ratio2]), _rounded(limits)
        hinge = InteractingHinge("hinge", surface, _shaped(shape), ratio2=ratio2, hysteresis=hysteresis, limits=limits)
        self._add(member, hinge, at)

    def records(self) -> Iterator[Record]:
        for number, ((hinge, at), frames) in enumerate(self._frames.items(), 1):
            yield hinge.with_checked(name=f"{self._prefix} {number}")
            yield FrameHinges(frames, f"{self._prefix} {number}", at)
