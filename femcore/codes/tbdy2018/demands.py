"""Demand over capacity in stage II (13.5.5.2), at the expected strengths."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints
from femcore.codes import ts500
from femcore.codes.building.members import BEAM, BRACE, COLUMN, COUPLING, WALL
from femcore.codes.building.piers import PierStorey, pier_storeys
from femcore.codes.capacities import box_corners, characteristic_strength, web_of
from femcore.codes.measures import ratio
from femcore.codes.tbdy2018 import strength
from femcore.codes.tbdy2018.expected import expected_capacities
from femcore.codes.tbdy2018.laws import EXPECTED_BARS, EXPECTED_CONCRETE
from femcore.codes.tbdy2018.setting import Setting
from femcore.model.reinforcement import Reinforcement
from femcore.model.sections import Prismatic
from femcore.results.case import CaseResult

_END_ZONE = 2
"""A beam yields within this many depths of its ends."""


class Ratios(NamedTuple):
    """Of one member. A ratio is not a number if its capacity is not known."""

    name: str
    role: str
    storey: int
    flexure: float = math.nan
    ductile: bool = False
    """Whether the place where flexure is nearest its limit is one that may yield."""
    axial: float = math.nan
    shear: float = math.nan


def _bounds(cases: Sequence[CaseResult], table: str) -> tuple[Floats, Floats]:
    """The highest and the lowest values, each shaped (cases, rows, components)."""
    high, low = zip(*(case.quantity(table).bounds() for case in cases), strict=True)
    return floats(high), floats(low)


class Demands:
    """``cases`` are the combinations, and ``limits`` those on flexure that is not ductile and on that which is."""

    def __init__(self, setting: Setting, cases: Sequence[CaseResult], limits: tuple[float, float]) -> None:
        self._setting, self._building, self._cases, self._limits = setting, setting.building, cases, limits
        self._model, rules = setting.building.model, setting.rules
        self._millimetre = 1e-3 * self._model.units.metre
        self._factors = (
            (rules["concrete_factor"], rules["steel_factor"]) if self._model.records("reinforcement") else (1, 1)
        )
        self._capacities = expected_capacities(self._model, *self._factors)

    def _strengths(self, section: Prismatic, steel: Reinforcement, hoops: bool = True) -> ts500.Strengths:
        bars = (hoops and steel.hoops and steel.hoops.steel) or steel.steel
        fck, fyk = (
            characteristic_strength(self._model, name) / self._model.units.mpa for name in (section.material, bars)
        )
        return ts500.Strengths(EXPECTED_CONCRETE * fck, EXPECTED_BARS * fyk, *self._factors)

    def _wall_shear(
        self, section: str, areas: Floats, lengths: Floats, bars: Sequence[float] | None, coupled: bool
    ) -> Floats:
        """Along axes 2 and 3. A wall is not checked across its thickness."""
        steel, own = self._capacities.steel[section], self._model.sections[section]
        assert isinstance(own, Prismatic)
        diameter, spacing = bars or steel.web or (math.nan, 1.0)
        webs, strengths = areas / self._millimetre**2, self._strengths(own, steel, hoops=False)
        steel_ratio = ratio(2 * math.pi * diameter**2 / 4 / spacing * lengths, areas)
        found = np.minimum(
            strength.wall_shear_strength(strengths, webs, steel_ratio), strength.shear_cap(strengths.fc, webs, coupled)
        )
        return floats(np.where(areas > 0.05 * areas.max(), found * self._model.units.newton, np.inf))

    def _frame_shear(self, section: Prismatic, high: Floats, low: Floats) -> Floats:
        """(cases, rows, 2), under the least compression."""
        steel, units, rules = self._capacities.steel[section.name], self._model.units, self._setting.rules
        web, strengths, stress = (
            web_of(section, steel),
            self._strengths(section, steel),
            -high[..., :1] / section.shape.area / units.mpa,
        )
        width, depth = web.width / self._millimetre, web.depth / self._millimetre
        concrete = ts500.concrete_shear(strengths, width, depth, stress, (rules["shear_gain"], rules["shear_loss"]))
        seismic = (high - low)[..., 1:3] > np.maximum(high, -low)[..., 1:3]
        concrete = np.where(seismic & (stress <= strength.LIGHT_LOAD * np.asarray(strengths.fc)), 0, concrete)
        total = concrete + ts500.hoop_shear(strengths, web.hoops / self._millimetre, 1, depth)
        return floats(np.minimum(total, strength.shear_cap(strengths.fc, width * depth)) * units.newton)

    def _flexure(self, section: str, high: Floats, low: Floats, turn: Floats | None = None) -> Floats:
        corners = np.concatenate([box_corners(*pair) for pair in zip(high, low, strict=True)])
        if turn is not None:
            # M3 goes with axis 2, and M2 with axis 3.
            corners[..., :0:-1] = corners[..., :0:-1] @ turn.T
        return floats(self._capacities.flexure(section, corners).max(axis=0))

    def _axial(self, section: str, high: Floats, low: Floats) -> Floats:
        return floats(self._capacities.axial(section, np.concatenate((high, low))[..., 0]).max(axis=0))

    def _in_critical_height(self, z: Floats, length: Floats | float) -> Flags:
        building = self._building
        base, top = building.elevations[[building.base, building.roof]]
        reach = strength.critical_height(top - base, length)
        return np.asarray((z >= base - building.tolerance) & (z < base + reach - building.tolerance))

    def _may_yield(self, member: Ints, station: Floats) -> Flags:
        """13.3.1: the ends of beams, the feet of the lowest columns, and the critical height of walls."""
        building, members = self._building, self._building.mesh.members
        roles, sizes, share = (
            building.frame_roles[member],
            building.frame_sizes[member],
            station / members.lengths[member],
        )
        from_face = np.abs(share[:, None] - members.faces[member]).min(axis=1) * members.lengths[member]
        z = members.ends[member, :, 2]
        at_foot = (np.abs(z.min(axis=1) - building.elevations[building.base]) <= building.tolerance) & (
            np.where(z[:, 0] < z[:, 1], share, 1 - share) < 0.5
        )
        in_wall = self._in_critical_height(z.min(axis=1), sizes[:, 1:].max(axis=1))
        at_end = from_face <= _END_ZONE * sizes[:, 1]
        return np.where(roles == COLUMN, at_foot, np.where(roles == WALL, in_wall, at_end))

    def _worst(self, name: str, role: str, storey: int, values: Floats, ductile: Flags) -> Ratios:
        """``values`` has the flexure, axial and shear ratios of a member's rows."""
        row = int(np.nan_to_num(values[:, 0] / np.where(ductile, *self._limits[::-1])).argmax())
        return Ratios(name, role, storey, values[row, 0], bool(ductile[row]), *values[:, 1:].max(axis=0))

    def _frame_rows(self, member: Ints) -> Floats:
        building, (high, low) = self._building, _bounds(self._cases, "frame-forces")
        names = np.array([frame.section for frame in building.mesh.members.records], object)[member]
        roles, values = building.frame_roles[member], np.full((len(member), 3), np.nan)
        for name in self._capacities.steel.keys() & set(names):
            rows, section = np.flatnonzero(names == name), self._model.sections[name]
            assert isinstance(section, Prismatic)
            top, bottom = high[:, rows], low[:, rows]
            capacity = self._frame_shear(section, top, bottom)
            capacity[:, np.isin(roles[rows], (BEAM, COUPLING)), 1] = np.inf
            if (walls := roles[rows] == WALL).any():
                area, *sides = building.frame_sizes[member[rows[0]]]
                along = np.equal(sides, max(sides))
                capacity[:, walls] = self._wall_shear(name, area * along, max(sides) * along, None, False)
            shear = np.maximum(top, -bottom)[..., 1:3]
            values[rows, 0], values[rows, 1] = self._flexure(name, top, bottom), self._axial(name, top, bottom)
            values[rows, 2] = np.where(shear > 0, ratio(shear, capacity), 0).max(axis=(0, 2))
        return values

    def frames(self) -> Iterator[Ratios]:
        """Those of a beam that lies in a wall are the wall's."""
        building, members = self._building, self._building.mesh.members
        if not len(members):
            return
        labels = self._cases[0].quantity("frame-forces").layout.rows
        member = ints([building.mesh.selection.index["frames"][name] for name in labels["Frame"]])
        values, ductile = self._frame_rows(member), self._may_yield(member, labels["Station"])
        checked = building.frames(COLUMN, BEAM, COUPLING, WALL, BRACE)
        beams = np.flatnonzero(building.frames(BEAM, COUPLING))
        checked[beams[building.on_walls(members.ends[beams].mean(axis=1))[0]]] = False
        starts, storeys = (
            np.searchsorted(member, np.arange(len(members) + 1)),
            building.storey_of(members.ends[:, :, 2].max(axis=1)),
        )
        for own in np.flatnonzero(checked):
            rows = slice(starts[own], starts[own + 1])
            yield self._worst(members.names[own], building.frame_roles[own], storeys[own], values[rows], ductile[rows])

    def _pier(self, pier: PierStorey, high: Floats, low: Floats, coupled: bool) -> Ratios:
        name, building = f"{pier.name}@{self._building.storeys[pier.storey]}", self._building
        if not pier.given or pier.given.section not in self._capacities.steel:
            return Ratios(name, WALL, pier.storey)
        section = pier.given.section
        capacity = self._wall_shear(section, pier.web_areas, pier.lengths, pier.given.horizontal, coupled)
        shear = ratio(np.maximum(high, -low)[..., 1:3], capacity).max(axis=(0, 2))
        values = np.column_stack((self._flexure(section, high, low, pier.turn), self._axial(section, high, low), shear))
        ductile = self._in_critical_height(np.full(len(values), building.elevations[pier.storey]), pier.reach)
        return self._worst(name, WALL, pier.storey, values, ductile)

    def walls(self) -> Iterator[Ratios]:
        """Those of shells, by their piers. A wall or spandrel that is in none has no ratios."""
        setting, building = self._setting, self._building
        left, coupled = building.shells(WALL, COUPLING), np.zeros(len(building.shell_roles), bool)
        for wall, *flags in zip(setting.walls, *(found.coupled for found in setting.overturning), strict=True):
            coupled[wall.shells] = any(flags)
        if piers := list(pier_storeys(building)):
            (high, low), labels = (
                _bounds(self._cases, "pier-forces"),
                self._cases[0].quantity("pier-forces").layout.rows,
            )
        for pier in piers:
            rows = (labels["Pier"] == pier.name) & (labels["Storey"] == building.storeys[pier.storey])
            left[pier.shells] = False
            yield self._pier(pier, high[:, rows], low[:, rows], bool(coupled[pier.shells].any()))
        storeys = building.storey_of(building.shell_extents[0][:, 1])
        for shell in np.flatnonzero(left):
            yield Ratios(building.mesh.surfaces.names[shell], building.shell_roles[shell], storeys[shell])
