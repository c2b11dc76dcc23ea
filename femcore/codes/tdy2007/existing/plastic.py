"""The yielding model of the nonlinear methods (7.6.4)."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats
from femcore.codes.building.members import WALL
from femcore.codes.performance.gravity import gravity_case, standing
from femcore.codes.performance.hinges import ENDS, HingeModel, beam_places, span_moments
from femcore.codes.performance.scope import LIMP
from femcore.codes.performance.surveyed import rated_fibres
from femcore.codes.performance.walls import reinforced_piers
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import GRAVITY, Existing
from femcore.model.hinges import AxialLimits
from femcore.model.nonlinear_cases import NonlinearStatic
from femcore.model.record import Record
from femcore.model.sections import Modifiers
from femcore.results.case import CaseResult

_IN_A_WALL = Modifiers(area=LIMP, i22=0.01, i33=0.01)


class Deformations(NamedTuple):
    """The extremes so far."""

    places: Ints
    """The end that each hinge is nearest, as 2·member + end."""
    high: Floats
    low: Floats
    """(hinges, 3): plastic stretch, and rotations about axes 2 and 3."""
    reached: Floats
    """(hinges,): the most that a column's two rotations came to at once, as one about axis 3."""
    walls: Floats
    """(elements, 3): the magnitudes of the strains of the cover, the core and the steel in fibre walls."""


class Plastic:
    """Makes the study. ``modifiers`` names the stiffness that goes with the hinges after gravity."""

    def __init__(self, existing: Existing, resistance: Resistance) -> None:
        self._of, self._ends = existing, existing.ends
        self.hinges = HingeModel(self._ends, f"{existing.design.name} hinge")
        self._sizes = resistance.webs.extent
        self._place_hinges()
        names, panels = existing.building.mesh.members.names, existing.works.panels
        frames = {names[frame]: _IN_A_WALL for pier in self._ends.piers for frame in pier.frames}
        whole = existing.variant(
            existing.cracked, "yielding", frames | dict.fromkeys(existing.works.struts, Modifiers())
        )
        struts = [AxialLimits(own.struts, tension=0, compression=own.strength / own.cosine) for own in panels]
        existing.capacities.give_laws(existing.model)
        unfilled, self.modifiers = existing.before_infill(whole), whole.name
        existing.begin(whole, unfilled, *self.hinges.records(), *self._walls(), *struts)
        self.gravity = self._loaded(unfilled.name)

    def _loaded(self, modifiers: str) -> CaseResult:
        of = self._of
        case = gravity_case(of.building, GRAVITY, of.loads, modifiers)
        of.keep.append(GRAVITY)
        cure = "check the loads and the reinforcement; the linear method lists the ends that gravity overloads"
        plain = NonlinearStatic(GRAVITY, of.loads, modifiers=modifiers)
        return standing(of.study, case if of.design.p_delta else plain, cure)

    @functools.cached_property
    def hinged(self) -> Flags:
        """(members, 2): the ends of columns and walls that can yield.

        A wall does at its foot. A second hinge just under that of the next storey would take half of its rotation.
        """
        ends, found = self._ends, np.asarray(~self._ends.pinned.all(axis=2))
        walls = np.flatnonzero(ends.having(WALL))
        feet, tops = ends.lower[walls], 1 - ends.lower[walls]

        def keys(end: Ints) -> Iterator[tuple[int, int, str]]:
            levels = np.rint(ends.heights[walls, end] / self._of.building.tolerance)
            return zip(ends.lines[walls], levels, ends.sections[walls, end], strict=True)

        standing = set(keys(feet))
        found[walls, tops] &= np.array([key not in standing for key in keys(tops)], bool)
        return found

    def in_hinges(self, case: CaseResult, column: int) -> Floats:
        """(steps, hinges, 3): a column of the table ``hinges``, for P, M2 and M3."""
        if not len(self.hinges.members):
            return np.zeros((1, 0, 3))
        values = case.quantity("hinges").values[:, np.add.outer(self.hinges.rows, np.arange(-2, 1)), column]
        return floats(values * (self.hinges.is_interacting[:, None] | (np.arange(3) == 2)))

    def deformations(self, case: CaseResult) -> Deformations:
        """From the steps of a push, or from a history's envelopes."""
        plastic, reached, walls = self.in_hinges(case, 1), self.in_hinges(case, 2)[..., 2], np.zeros((0, 3))
        if self._ends.piers:
            walls = np.maximum((case.quantity("wall-strains").values[..., 3:6] * (-1, -1, 1)).max(axis=0), 0)
        places = 2 * self.hinges.members + (self.hinges.shares > 0.5)
        return Deformations(places, plastic.max(axis=0), plastic.min(axis=0), reached.max(axis=0), walls)

    def _place_hinges(self) -> None:
        ends = self._ends
        sagging = span_moments(ends, self._of.uncracked) if (~ends.upright).any() else np.zeros(len(ends))
        ends.refuse(
            ~ends.upright & (ends.beam_capacities <= 0).any(axis=(1, 2)), "lack bars at the top or bottom; add them"
        )
        for member in np.flatnonzero(~ends.is_pier).tolist():
            if ends.upright[member]:
                ratio2 = self._sizes[member, 0, 1] / self._sizes[member, 0, 0]
                at = [end for end in ENDS if self.hinged[member, int(end)]] or [0.5]
                self.hinges.interacting(member, ratio2=ratio2, scale=ends.factors[member], at=at)
                continue
            strengths, pinned = ends.beam_capacities[member], ends.pinned[member, :, 1]
            places = beam_places(strengths, pinned, sagging[member])
            for share in places:
                if not (share in ENDS and pinned[int(share)]):
                    self.hinges.bending(member, strengths[round(share)], at=[share])

    def _walls(self) -> Iterator[Record]:
        if self._ends.piers:
            reinforced_piers(self._of.building, self._of.capacities, with_frames=True)
            yield from rated_fibres(self._ends, self._ends.factors[self._ends.is_pier])
