"""The classes A, B and C of the members under one direction of the earthquake, and their limits."""

import math
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, floats, lengths_of
from femcore.codes.building.members import WALL
from femcore.codes.capacities import web_of
from femcore.codes.performance.ends import MOMENTS, SHEARS, P
from femcore.codes.performance.hinging import beam_shears, hinging, mechanism_shears
from femcore.codes.ryteie2019 import tables
from femcore.codes.ryteie2019.setting import Setting
from femcore.model.reinforcement import Reinforcement
from femcore.model.sections import Prismatic

_ROUNDING = 1 + 1e-9


class Classified(NamedTuple):
    """A row for each member, and where there is a second axis, for each of its ends."""

    classes: Any
    axial: Floats
    """(members, 2): NK, with tension positive."""
    axial_ratio: Floats
    shear: Floats
    """Ve, at the end that governs..."""
    shear_ratio: Floats
    """...and Ve/Vr."""
    detail: Floats
    """The second variable of its table of limits: Ash/(s·bk) of a column, and otherwise Ve/(bw·d·fctm)."""
    moment: Floats
    """(members, 2): the magnitude of Me."""
    m: Floats
    """(members, 2); infinite where the section cannot carry NK."""
    beams_hinge: Flags
    """(members, 2): KiM, or else KoM."""
    hinge_moments: Floats
    """(members, 2, 2)"""
    m_limit: Floats
    drift_limit: Floats
    """δ/h. That of a beam is its least, of both ends and senses..."""
    beam_limits: Floats
    """...and these (members, 2, 2) are under +M3 and -M3."""

    @property
    def crushed(self) -> Flags:
        return np.asarray(np.isinf(self.m).any(axis=1))


def _hoops(section: Prismatic, steel: Reinforcement) -> tuple[float, float]:
    """Their spacing, and Ash/(s·bk) in the direction that has less."""
    if not (hoops := steel.hoops):
        return math.inf, 0.0
    cores = web_of(section, steel).width - 2 * steel.cover - hoops.diameter
    return hoops.spacing, float((floats(hoops.legs) * math.pi * hoops.diameter**2 / 4 / hoops.spacing / cores).min())


class Classifier:
    def __init__(self, setting: Setting, gravity: Floats) -> None:
        """``gravity`` has the forces under G + nQ."""
        self._setting, self._gravity, self._ends, self._webs = setting, gravity, setting.ends, setting.webs
        ends, steel = setting.ends, setting.capacities.steel
        hooked = np.isin(ends.sections, setting.design.seismic_hoops).all(axis=1)
        hoops = ends.by_section({name: _hoops(shape, steel[name]) for name, shape in ends.shapes.items()})
        self._spacing, self._hoop_ratio = hoops[..., 0].max(axis=1), np.nan_to_num(hoops[..., 1]).min(axis=1)
        rule, millimetre = setting.tables.column_classes, 1e-3 * setting.model.units.metre
        self._confined = hooked & (self._spacing <= rule.spacing_mm * millimetre * _ROUNDING)
        self._confined &= self._hoop_ratio * _ROUNDING >= rule.hoop_ratio * (self._webs.fc / self._webs.fyw).max(axis=1)
        zones = {name: [own.boundary, *own.cages] for name, own in steel.items()}
        hooped = {name: any(zone and zone.hoops for zone in own) for name, own in zones.items()}
        self._confined_ends = hooked & (ends.by_section(hooped) == 1).all(axis=1)

    def _strengths(self, axial: Floats) -> Floats:
        rule, webs = self._setting.tables.shear, self._webs
        cap = rule.crushing * webs.fc[..., None] * np.minimum(webs.width * webs.extent, self._ends.areas[..., None])
        return self._setting.knowledge * webs.strength(axial, rule.concrete, (rule.gain, rule.loss), cap)

    def _shears(self, earthquake: Floats, hinge_moments: Floats, strengths: Floats) -> Floats:
        """(members, 2, 2): that of the mechanism or the elastic bound, whichever is the less severe."""
        ends, bound = self._ends, self._gravity + self._setting.rules["shear_share"] * earthquake
        elastic = np.abs(bound[..., SHEARS])
        plastic = np.repeat(mechanism_shears(ends, hinge_moments)[:, None], 2, axis=1)
        of_beams = beam_shears(ends, self._gravity, earthquake, self._setting.knowledge)
        plastic[~ends.upright, :, 0] = of_beams[~ends.upright]
        less = _severity(plastic, strengths) < _severity(elastic, strengths)
        return floats(np.where((less & ~ends.having(WALL)[:, None])[..., None], plastic, elastic))

    def _classes(self, shear_ratio: Floats) -> Any:
        ends, webs, found = self._ends, self._webs, self._setting.tables
        heights, lengths = np.ptp(ends.line_extents, axis=1), webs.extent.max(axis=(1, 2))
        slender = heights * _ROUNDING >= found.wall_classes.slenderness * lengths
        walls = np.where(slender & (shear_ratio < found.wall_classes.shear_ratio), "A", "B")
        upright = np.where(ends.having(WALL), walls, found.column_classes.of(shear_ratio, self._confined))
        if not self._setting.assesses_beams:
            return upright
        beams = np.where(self._spacing < webs.depth[..., 0].min(axis=1) / 4, "A", "B")
        return np.where(ends.upright, upright, np.where(shear_ratio > self._setting.rules["brittle_beam"], "C", beams))

    def _limits(self, classes: Any, axial_ratio: Floats, detail: Floats) -> Floats:
        """(2, members): on m and on δ/h."""
        found, walls = self._setting.tables, self._ends.having(WALL)
        names = np.where(walls & (classes == "A") & self._confined_ends, "A_confined", classes)
        limits = np.full((2, len(classes)), np.nan)
        for rows, table in ((walls, found.walls), (self._ends.upright & ~walls, found.columns)):
            for name in set(names[rows]):
                own = rows & (names == name)
                limits[:, own] = getattr(table, name).at(axial_ratio[own], detail[own])
        return limits

    def _beam_limits(self, classes: Any, stress: Floats) -> Floats:
        balance = np.nan_to_num(np.stack([self._webs.steel_balance(sense) for sense in (True, False)], axis=2))
        limits = np.full(balance.shape, np.nan)
        for name, cells in tables.BEAM_LIMITS.items() if self._setting.assesses_beams else ():
            own = ~self._ends.upright & (classes == name)
            limits[own] = tables.interpolated(
                tables.BEAM_ROWS, tables.BEAM_COLUMNS, cells, balance[own], stress[own, None, None]
            )
        return limits

    def under(self, earthquake: Floats, beam_moments: Floats | None = None) -> Classified:
        """``earthquake`` has the signed forces of one direction and sense."""
        setting, ends = self._setting, self._ends
        held = self._gravity + setting.rules["axial_share"] * earthquake
        axial, moments = held[..., P] * ends.upright[:, None], (self._gravity + earthquake)[..., MOMENTS]
        capacity = setting.knowledge * ends.moment_capacity(axial, moments)
        m = np.divide(lengths_of(moments), capacity, out=np.full(capacity.shape, np.inf), where=capacity > 0)
        hinges = hinging(ends, axial, moments, earthquake, setting.knowledge, beam_moments)
        hinge_moments, strengths = hinges.moments(hinges.carried), self._strengths(axial)
        shears = self._shears(earthquake, hinge_moments, strengths)
        severity, axial_ratio = _severity(shears, strengths), setting.axial_ratios(held)
        checked = lengths_of(np.where(np.isinf(strengths), 0, shears))
        shear, shear_ratio = checked[np.arange(len(ends)), severity.argmax(axis=1)], severity.max(axis=1)
        classes, stress = self._classes(shear_ratio), self._webs.stress_ratio(shears)
        stress = np.where(ends.upright, stress.max(axis=(1, 2)), stress[..., 0].max(axis=1))
        detail = np.where(ends.upright & ~ends.having(WALL), self._hoop_ratio, stress)
        (m_limit, drift), of_beams = self._limits(classes, axial_ratio, detail), self._beam_limits(classes, stress)
        drift = np.where(ends.upright, drift, of_beams.min(axis=(1, 2)))
        return Classified(
            classes=classes,
            axial=axial,
            axial_ratio=axial_ratio,
            shear=shear,
            shear_ratio=shear_ratio,
            detail=detail,
            moment=lengths_of(moments),
            m=np.where(ends.upright[:, None], m, np.nan),
            beams_hinge=hinges.carried,
            hinge_moments=hinge_moments,
            m_limit=m_limit,
            drift_limit=drift,
            beam_limits=of_beams,
        )


def _severity(shears: Floats, strengths: Floats) -> Floats:
    """(members, 2): Ve/Vr on the ellipse through the strengths along both axes."""
    return lengths_of(np.divide(shears, strengths, out=np.full(shears.shape, np.inf), where=strengths > 0))
