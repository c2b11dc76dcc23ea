"""From the members' damage to each storey's shares and the building's performance level (7.7)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.checks import Check, Source, Verdict, at_most
from femcore.codes.measures import ratio
from femcore.codes.tdy2007.existing.joints import ALONG, JointShears
from femcore.codes.tdy2007.existing.setting import Existing
from femcore.codes.tdy2007.existing.tables import (
    ADVANCED,
    COLLAPSE,
    COLLAPSED,
    LEVELS,
    MINIMUM,
    OCCUPANCY,
    PREVENTION,
    SAFETY,
    SIGNIFICANT,
)

_CLAUSES = {OCCUPANCY: "7.7.2", SAFETY: "7.7.3", PREVENTION: "7.7.4"}


class Damage(NamedTuple):
    """Under one hazard in one direction."""

    hazard: str
    direction: str
    axis: int
    zones: Ints
    """(members, 2): of each end; the worse of them also stands for any hinge in the span."""
    yielded: Flags
    """The columns that count as past the minimum limit at both ends."""
    shear_ratios: Floats
    """(members, 2)"""
    brittle: Flags
    shears: Floats
    """Each member's, along the direction."""
    joints: JointShears
    panel_zones: Ints
    details: dict[str, Any]
    """(members, 2) columns of the table of the ends..."""
    panel_details: dict[str, Any]
    """...and those of the table of the infill."""


def zones_of(demands: Floats, limits: Floats) -> Ints:
    """How many of the three limits each demand passes. What has no number has collapsed."""
    return ints((~(demands[..., None] <= limits * (1 + 1e-9))).sum(axis=-1))


class Shares(NamedTuple):
    """Of one storey in one direction. The shares of beams are of their number, and those of columns of their shear."""

    BeamsPastMN: float
    BeamsPastGV: float
    BeamsPastGC: float
    ColumnsPastGV: float
    ColumnsBothEnds: float
    WorstBeam: int
    """With the secondary ones."""
    WorstColumn: int
    WorstWall: int
    """Or infill panel."""
    Brittle: int


class Criterion(NamedTuple):
    subject: str
    value: float
    limit: float


def criteria(level: str, shares: Shares, top: bool) -> Iterator[Criterion]:
    """What a level asks of a storey."""
    if level == OCCUPANCY:
        yield Criterion("share of beams in the significant zone", shares.BeamsPastMN, 0.1)
        yield Criterion("limits passed by a beam", shares.WorstBeam, SIGNIFICANT)
        yield Criterion("limits passed by a column, wall or infill", max(shares.WorstColumn, shares.WorstWall), MINIMUM)
    elif level == SAFETY:
        yield Criterion("share of beams in the advanced zone", shares.BeamsPastGV, 0.3)
        yield Criterion("share of beams in the collapse zone", shares.BeamsPastGC, 0)
        # Under the top storey the share must stay below its limit.
        yield Criterion("share of column shear in the advanced zone", shares.ColumnsPastGV, 0.4 if top else 0.2 - 1e-8)
        yield Criterion("limits passed by a column", shares.WorstColumn, ADVANCED)
        yield Criterion("limits passed by a wall or infill", shares.WorstWall, SIGNIFICANT)
    else:
        yield Criterion("share of beams collapsed or brittle", shares.BeamsPastGC, 0.2)
        worst = max(shares.WorstColumn, shares.WorstWall)
        yield Criterion("limits passed by a column, wall, joint or infill", worst, ADVANCED)
    if level != OCCUPANCY:
        yield Criterion("share of column shear past the minimum limit at both ends", shares.ColumnsBothEnds, 0.3)
    if level != PREVENTION:
        yield Criterion("brittle members and joints", shares.Brittle, 0)


def level_of(shares: Shares, brittle_collapsed: Shares, top: bool) -> str:
    """A level is met only if those below it are."""
    found = COLLAPSE
    for level in LEVELS[2::-1]:
        own = brittle_collapsed if level == PREVENTION else shares
        if not all(value <= limit + 1e-12 for _, value, limit in criteria(level, own, top)):
            break
        found = level
    return found


def worst_level(levels: Sequence[str]) -> str:
    return max(levels, key=LEVELS.index)


class Judged(NamedTuple):
    """One storey under one :class:`Damage`."""

    damage: Damage
    storey: int
    top: bool
    shares: Shares
    brittle_collapsed: Shares

    @property
    def level(self) -> str:
        return level_of(self.shares, self.brittle_collapsed, self.top)

    @property
    def level_if_ductile(self) -> str:
        """Once the brittle members and joints are strengthened."""
        return level_of(ductile := self.shares._replace(Brittle=0), ductile, self.top)


class Judge:
    def __init__(self, existing: Existing, joint_storeys: Ints) -> None:
        self._of, self._ends, self._joint_storeys = existing, existing.ends, joint_storeys
        self._panel_storeys = ints([panel.storey for panel in existing.works.panels])

    @cached_property
    def _held_ends(self) -> Ints:
        """How many ends of each beam are fixed to a column or a wall."""
        ends, building = self._ends, self._of.building
        held = np.zeros(len(building.mesh.xyz) + 1, bool)
        held[building.mesh.frames.nodes[building.frames(COLUMN, WALL)[building.mesh.frames.member]]] = True
        held[building.on_walls(building.mesh.xyz)[0]] = True
        for body in self._of.study.run.structure().equations.bodies:
            # The rigid arms of a wall that is a frame hold beams too, but a floor does not.
            plan = building.mesh.xyz[body, :2] - building.mesh.xyz[body[0], :2]
            held[body] |= held[body].any() and np.linalg.matrix_rank(plan, building.tolerance) < 2
        return ints((held[ends.joints] & ~ends.pinned[..., 1]).sum(axis=1))

    def _beam_share(self, beams: Flags, past: Flags, least_held: int) -> float:
        """A beam that is not held at both ends may be outside the lateral system, so it counts only if damaged."""
        counted = beams & ((self._held_ends == 2) | (past & (self._held_ends >= least_held)))
        return float((counted & past).sum() / max(counted.sum(), 1))

    def _shares(self, damage: Damage, storey: int, zones: Ints, joint_zone: int) -> Shares:
        ends, own = self._ends, self._ends.storeys == storey
        beams = own & ~ends.upright & (np.abs(ends.axes[:, 0, damage.axis]) >= ALONG)
        carried = np.abs(damage.shears) * (ends.crossing(storey) & ends.having(COLUMN))
        damaged = [ends.carrying(storey, chosen) for chosen in (zones > SIGNIFICANT, damage.yielded)]
        columns = np.nan_to_num(ratio(floats(damaged) @ carried, carried.sum()))
        joints = int((damage.joints.ratio[self._joint_storeys == storey] > 1).any(axis=1).sum())
        others = np.r_[zones[own & ends.having(WALL)], damage.panel_zones[self._panel_storeys == storey]]
        return Shares(
            self._beam_share(beams, zones > MINIMUM, 0),
            self._beam_share(beams, zones > SIGNIFICANT, 1),
            self._beam_share(beams, zones > ADVANCED, 1),
            columns[0],
            columns[1],
            int(zones[beams].max(initial=0)),
            int(zones[own & ends.having(COLUMN)].max(initial=joint_zone if joints else 0)),
            int(others.max(initial=0)),
            int((damage.brittle & own).sum()) + joints,
        )

    def storeys(self, damage: Damage) -> Iterator[Judged]:
        zones = damage.zones.max(axis=1)
        broken = np.where(damage.brittle, COLLAPSED, zones)
        for storey in reversed(range(len(self._of.storeys))):
            shares = self._shares(damage, storey, zones, MINIMUM), self._shares(damage, storey, broken, COLLAPSED)
            yield Judged(damage, storey, storey >= self._of.building.roof - 1, *shares)

    def checks(self, hazard: str, target: str, judged: Sequence[Judged]) -> Iterator[Check]:
        """The target's criteria, and any of a lower level that fail, each at its worst storey and direction."""
        places = [f"{self._of.storeys[own.storey]}, {own.damage.direction}" for own in judged]
        seen = set[str]()
        for level in LEVELS[LEVELS.index(target) : -1]:
            rows = [
                criteria(level, own.brittle_collapsed if level == PREVENTION else own.shares, own.top) for own in judged
            ]
            for same in zip(*rows, strict=True):
                subjects, values, limits = zip(*same, strict=True)
                check = at_most(_CLAUSES[level], f"{hazard}: {subjects[0]}", values, limits, Source.SECONDARY, places)
                if level == target or (check.verdict == Verdict.FAILS and Verdict.FAILS not in seen):
                    seen.add(check.verdict)
                    yield check
