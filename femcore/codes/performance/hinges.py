"""Hinges for a building's beams and columns, each member with its own strength and rotation capacity."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints
from femcore.assembly.section_hinges import hull_corners
from femcore.codes.performance.ends import M3, V2, Ends
from femcore.codes.performance.places import frame_place, members_at
from femcore.model.hinges import FrameHinges, Hinge, InteractingHinge
from femcore.model.laws import Hysteresis
from femcore.model.record import Record
from femcore.results.case import CaseResult

Shape = Sequence[tuple[float, float]]
"""A backbone as plastic rotations and shares of the yield moment."""
PLASTIC: Shape = ((0.0, 1.0),)
ENDS = (0.0, 1.0)
_PLASTIC, _REACHED = 1, 2


def span_moments(ends: Ends, case: CaseResult) -> Floats:
    """The M3 that each member's span loads would give a simply supported beam."""
    quantity, forces = case.quantity("frame-forces"), ends.forces(case)[-1]
    mesh, rows, member = ends.building.mesh, quantity.layout.rows, members_at(ends, quantity.layout.rows)
    frames, own = ints([mesh.selection.index["frames"][name] for name in rows["Frame"]]), member >= 0
    offsets = mesh.members.ends[frames, 0] + rows["Station"][:, None] * mesh.members.axes[frames, 0]
    member, offsets = member[own], offsets[own] - ends.faces[member[own], 0]
    share = np.einsum("ni,ni->n", offsets, ends.axes[member, 0]) / ends.lengths[member]
    bowed = quantity.values[-1, own, M3] - (1 - share) * forces[member, 0, M3] - share * forces[member, 1, M3]
    # With few stations, the span's whole load tells more than they do.
    found = np.abs(forces[:, 1, V2] - forces[:, 0, V2]) * ends.lengths / 8
    np.maximum.at(found, member, np.abs(bowed))
    return floats(found)


def beam_places(strengths: Floats, pinned: Flags, sagging: float) -> tuple[float, ...]:
    """The faces, and where sway leaves the largest sagging moment if that is in the span.

    Under a uniform load it is at √((M⁺ + M⁻)/(4·M0)) of the span from the hogging end. ``strengths`` are by end and
    by sense.
    """
    both = float(strengths[:, 0].min() + (strengths[:, 1] * ~pinned).min())
    share = round(20 * float(np.sqrt(both / (4 * sagging)))) / 20 if 4 * sagging > both else 1.0
    return ENDS if share > 0.9 else (0.0, 0.5, 1.0) if share <= 0.55 else (0.0, round(1 - share, 2), share, 1.0)


def _rounded(values: Sequence[float]) -> tuple[float, ...]:
    """So that like members share a record."""
    return tuple(float(f"{value:.5g}") for value in values)


def _shaped(shape: Shape, strength: float = 1.0) -> list[tuple[float, ...]]:
    return [(*_rounded([rotation]), share * strength) for rotation, share in shape]


class _Placed(NamedTuple):
    frame: int
    at: float
    member: int
    share: float
    hinge: Hinge | InteractingHinge


class HingeModel:
    """Collects the hinges of members, which are rows of ``ends``; gives the records; and reads the results.

    Hinges go ``at`` shares of a member's clear length. Arrays have a row for each, in the order of the results.
    """

    def __init__(self, ends: Ends, prefix: str) -> None:
        self._ends, self._prefix, self._added = ends, prefix, list[_Placed]()
        self._interacting = functools.cache(self._interacting_hinge)

    def _add(self, member: int, share: float, hinge: Hinge | InteractingHinge) -> None:
        self._added.append(_Placed(*frame_place(self._ends, member, share), member, share, hinge))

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
        for share in at:
            self._add(member, share, hinge)

    def _interacting_hinge(self, section: str, signs: tuple[float, ...], *rest: Any) -> InteractingHinge:
        shape, ratio2, hysteresis, limits = rest
        surface = (hull_corners(self._ends.capacities.surface(section), 0.0) * signs).tolist()
        return InteractingHinge("hinge", surface, shape, ratio2=ratio2, hysteresis=hysteresis, limits=limits)

    def interacting(
        self,
        member: int,
        limits: Sequence[float] = (),
        shape: Shape = PLASTIC,
        *,
        ratio2: float = 1.0,
        scale: float = 1.0,
        hysteresis: Hysteresis | str = "peak-oriented",
        at: Sequence[float] = ENDS,
    ) -> None:
        """P-M2-M3 hinges on the section's surface, times ``scale``.

        Rotations are about axis 3, and ``ratio2`` times as much about 2.
        """
        options = tuple(_shaped(shape)), _rounded([ratio2])[0], hysteresis, _rounded(limits)
        for share in at:
            section, turn = self._ends.sections[member, round(share)], self._ends.turns[member, round(share)]
            self._add(
                member, share, self._interacting(section, (scale, scale * turn[1, 1], scale * turn[0, 0]), *options)
            )

    @functools.cached_property
    def _placed(self) -> list[_Placed]:
        return sorted(self._added, key=lambda placed: placed[:2])

    def records(self) -> Iterator[Record]:
        """Call it once all the hinges are there."""
        names, places = self._ends.building.mesh.members.names, dict[Any, dict[str, list[float]]]()
        for placed in self._placed:
            places.setdefault(placed.hinge, {}).setdefault(names[placed.frame], []).append(placed.at)
        for number, (hinge, frames) in enumerate(places.items(), 1):
            yield hinge.with_checked(name=(name := f"{self._prefix} {number}"))
            for at in dict.fromkeys(map(tuple, frames.values())):
                yield FrameHinges([frame for frame, own in frames.items() if tuple(own) == at], name, at)

    @property
    def members(self) -> Ints:
        return ints([placed.member for placed in self._placed])

    @property
    def shares(self) -> Floats:
        return floats([placed.share for placed in self._placed])

    @property
    def kinds(self) -> list[Hinge | InteractingHinge]:
        return [placed.hinge for placed in self._placed]

    @property
    def places(self) -> tuple[Ints, Floats]:
        """The frame of each, and the share of that frame's whole length."""
        frames, at = ints([own.frame for own in self._placed]), floats([own.at for own in self._placed])
        start, end = self._ends.building.mesh.members.faces[frames].T
        return frames, start + at * (end - start)

    @functools.cached_property
    def limits(self) -> Floats:
        """(hinges, 2, limits), for the two senses; all must have as many."""
        hinges = (placed.hinge for placed in self._placed)
        return floats([(hinge.limits, getattr(hinge, "negative_limits", hinge.limits)) for hinge in hinges])

    @functools.cached_property
    def is_interacting(self) -> Flags:
        return np.array([isinstance(placed.hinge, InteractingHinge) for placed in self._placed], bool)

    @functools.cached_property
    def rows(self) -> Ints:
        """The row of each one's M3 in the table ``hinges``. Those of an interacting hinge's P and M2 come before."""
        return ints(np.cumsum(1 + 2 * self.is_interacting) - 1)

    def rotations(self, case: CaseResult) -> Floats:
        """(hinges, 2): the largest plastic rotation under +M3 and under −M3; or the resultant, twice."""
        high, low = (values[self.rows] for values in case.quantity("hinges").bounds())
        senses = np.maximum(np.column_stack((high[:, _PLASTIC], -low[:, _PLASTIC])), 0)
        return floats(np.where(self.is_interacting[:, None], high[:, _REACHED, None], senses))
