"""The linear method (7.5): each section's demand over its remaining capacity, beside the limits of its ductility."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.checks import Verdict
from femcore.codes.measures import AXES, ratio
from femcore.codes.performance.demand import DIRECTIONS, Direction
from femcore.codes.performance.displacement import Hazard
from femcore.codes.performance.ends import M3, MOMENTS, SHEARS, Ends, P
from femcore.codes.performance.gauges import member_gauges
from femcore.codes.performance.hinging import beam_shears, hinging, mechanism_shears
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.joints import Joints
from femcore.codes.tdy2007.existing.levels import Damage, zones_of
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import GRAVITY, Existing
from femcore.codes.tdy2007.spectrum import TDY2007Spectrum
from femcore.model.cases import ResponseSpectrum, Static
from femcore.results.case import CaseResult

_STRONG_COLUMNS = 1.2
_ROUNDING = 1e-7
_CURE = "leave equivalent_load out"


def along(ends: Ends, forces: Floats, axis: int) -> Floats:
    """Each member's shear along X or Y, from (members, 2, 6)."""
    return floats(np.einsum("nj,nj->n", forces[:, :, SHEARS].mean(axis=1), ends.axes[:, 1:, axis]))


def gauge_values(case: CaseResult, names: list[str]) -> Floats:
    """(steps, gauges, 2)"""
    if not names:
        return np.zeros((1, 0, 2))
    quantity = case.quantity("gauges")
    rows = {name: row for row, name in enumerate(quantity.layout.rows["Gauge"])}
    return floats(quantity.values[:, [rows[name] for name in names]])


class _Effects(NamedTuple):
    """Of an earthquake along +X or +Y."""

    forces: Floats
    drifts: Floats
    panel_shears: Floats
    panel_drifts: Floats


class Linear:
    def __init__(self, existing: Existing, resistance: Resistance, joints: Joints) -> None:
        self._of, self._ends, self._resistance, self._joints = existing, existing.ends, resistance, joints
        self.lost = dict[str, set[Verdict]]()
        """A linear analysis always reaches its end."""
        gauges = member_gauges(self._ends, existing.design.name)[2::3]
        self._gauges = [gauge.name for gauge in gauges]
        existing.begin(*gauges)
        gravity = Static(GRAVITY, existing.loads, modifiers=existing.before_infill(existing.cracked).name)
        existing.keep.append(existing.study.case(gravity))
        self._gravity = self._ends.forces(existing.study[GRAVITY])[0]
        if existing.design.equivalent_load:
            existing.limit("7.5.1.1", "height in m", existing.building.height, "equivalent_height", _CURE)
            existing.check_single_pattern("7.5.1.1", _CURE)

    def _equivalent_load(self, name: str, hazard: Hazard, axis: int) -> str:
        of, building = self._of, self._of.building
        period = of.findings.parameter("T1", "Rayleigh's period in s", "Eq. 2.11", of.upper.rayleigh_period(axis), axis)
        coefficient = (1.0 if of.storey_count <= 2 else 0.85) * float(hazard.spectrum(period))
        shear, unit = coefficient * of.upper.weight(axis), of.model.units.force
        of.findings.parameter("Vt", f"base shear in {unit}, for {hazard.name}", "7.5.1.1", shear, axis)
        terms = {of.upper.unit_load(axis): coefficient}
        if building.base:
            terms[of.whole.up_to(building.base).unit_load(axis)] = float(hazard.spectrum(0.0))
        return of.study.summed(name, terms)

    def _spectrum(self, name: str, hazard: Hazard, axis: int) -> str:
        of, spectrum = self._of, hazard.spectrum
        assert isinstance(spectrum, TDY2007Spectrum)
        of.study.model.put(spectrum)
        of.study.case(ResponseSpectrum(name, {AXES[axis]: spectrum.name}, modal=of.modal.name))
        shear, unit = of.whole.shear(name, axis), of.model.units.force
        of.findings.parameter("VtB", f"base shear in {unit}, for {hazard.name}", "7.5.1.2", shear, axis)
        return name

    def _effects(self, hazard: Hazard, axis: int) -> _Effects:
        of, ends, panels, static = self._of, self._ends, self._of.works.panels, self._of.design.equivalent_load
        of.keep.append(
            (self._equivalent_load if static else self._spectrum)(f"E{AXES[axis]} {hazard.name}", hazard, axis)
        )
        case = of.study[of.keep[-1]]
        forces = ends.forces(case)[0] if static else ends.signed_forces(case, of.study[of.modal.name], axis)
        # Rounding must not choose the sense in which a member that the earthquake leaves alone is checked.
        for kind in (slice(P, 3), slice(3, None)):
            forces[..., kind] *= np.abs(forces[..., kind]) > _ROUNDING * np.abs(forces[..., kind]).max()
        parts = gauge_values(case, self._gauges)[0] * ends.axes[:, 1:, axis]
        drifts = np.abs((parts if static else np.abs(parts)).sum(axis=1)) * ends.upright
        table = case.frame_forces() if panels else None
        shears = [
            own.cosine * sum(abs(table.where(Frame=bar)["P"][0]) for bar in own.struts) for own in panels if table
        ]
        sways = np.abs(gauge_values(case, [panel.name for panel in panels])[0, :, 0])
        return _Effects(forces, drifts, floats(shears), sways)

    def _ratios(self, earthquake: Floats) -> Floats:
        """r of Eq. 7A.2. It is infinite where gravity alone is too much."""
        ends, gravity = self._ends, self._gravity
        sagging, hogging = np.moveaxis(ends.beam_capacities, 2, 0)
        spare = np.stack((sagging - gravity[..., M3], hogging + gravity[..., M3]))
        beams = ratio(np.abs(earthquake[..., M3]), np.where(earthquake[..., M3] > 0, *spare))
        beams = np.where(ends.pinned[..., 1], 0, np.where(spare.min(axis=0) > 0, beams, np.inf))
        return floats(np.where(ends.upright[:, None], ends.ratio_from(gravity, earthquake), beams))

    def _at_base(self, r: Floats) -> Floats:
        """For each member, r at the foot of its line, or just above a basement."""
        ends, building = self._ends, self._of.building
        foot = ends.heights.min(axis=1)
        order = np.lexsort((foot, foot < building.elevations[building.base] - building.tolerance, ends.lines))
        lowest = order[np.unique(ends.lines[order], return_index=True)[1]][ends.lines]
        return floats(r[lowest, ends.lower[lowest]])

    def _capacity_shears(self, earthquake: Floats, at_capacity: Floats, r: Floats) -> tuple[Floats, Floats]:
        """Ve with no cap from the analysis, and the strength ratios of Eq. 3.3 at the columns' joints."""
        ends, gravity = self._ends, self._gravity
        found = hinging(ends, at_capacity[..., P], at_capacity[..., MOMENTS], earthquake)
        columns = mechanism_shears(ends, found.moments(found.strength_ratio >= _STRONG_COLUMNS))[:, None]
        walls = gravity[..., SHEARS] + earthquake[..., SHEARS] / np.maximum(self._at_base(r), 1)[:, None, None]
        beams = beam_shears(ends, gravity, earthquake)[..., None] * (1, 0)
        roles = [ends.having(role)[:, None, None] for role in (COLUMN, WALL)]
        return np.select(roles, [columns, np.abs(walls)], beams), found.strength_ratio

    def _damage(self, hazard: Hazard, direction: Direction, effects: _Effects) -> Damage:
        ends, gravity, webs, earthquake = (
            self._ends,
            self._gravity,
            self._resistance.webs,
            direction.sign * effects.forces,
        )
        r = self._ratios(earthquake)
        at_capacity = gravity + earthquake / np.where(r > 0, r, np.inf)[..., None]
        mechanism, strong = self._capacity_shears(earthquake, at_capacity, r)
        elastic = np.abs((gravity + earthquake)[..., SHEARS])
        Ve = np.maximum(np.minimum(mechanism, elastic), np.abs(gravity[..., SHEARS]))
        Ve[~ends.upright, :, 1] = 0
        Vr = self._resistance.shear(
            (gravity + earthquake / np.maximum(r, 1)[..., None])[..., P] * ends.upright[:, None]
        )
        governs, stress = ratio(Ve, Vr).argmax(axis=2)[..., None], webs.stress_ratio(Ve).max(axis=2)
        Ve, Vr = (np.take_along_axis(values, governs, 2)[..., 0] for values in (Ve, Vr))
        axial, balance = self._resistance.axial_ratios(at_capacity[..., P]), webs.steel_balance(earthquake[..., M3] > 0)
        confined = self._resistance.hooping(at_capacity[..., P])[1]
        limits = np.select(
            [ends.having(role)[:, None, None] for role in (COLUMN, WALL)],
            [tables.column_ratios(confined, axial, stress), tables.WALL_RATIOS[confined.astype(int)]],
            tables.beam_ratios(confined, balance, stress),
        )
        zones = zones_of(r, limits)
        yielded = (zones > tables.MINIMUM).all(axis=1) | (effects.drifts > tables.DRIFTS[0])
        upright = np.where(ends.upright, 1, np.nan)[:, None]
        bent = np.where(np.abs(at_capacity[..., 4]) * ends.upright[:, None] > np.abs(at_capacity[..., M3]), 4, M3)[
            ..., None
        ]
        MD, ME, MK = (np.take_along_axis(forces, bent, 2)[..., 0] for forces in (gravity, earthquake, at_capacity))
        details = {
            "MD": MD,
            "ME": ME,
            "MK": np.where(r > 0, MK, np.nan),
            "ND": -gravity[..., P] * upright,
            "NE": -earthquake[..., P] * upright,
        }
        details |= {
            "NK": -at_capacity[..., P] * upright,
            "Ve": Ve,
            "Vr": Vr,
            "Confined": np.where(confined, "yes", "no"),
        }
        details |= {"AxialRatio": axial * upright, "Balance": np.where(ends.upright[:, None], np.nan, balance)}
        details |= {"ShearStress": stress, "r": r, **dict(zip(tables.LIMITS, np.moveaxis(limits, 2, 0), strict=True))}
        details |= {"Drift": effects.drifts[:, None] * upright * (1, 1)}
        panels = effects.panel_shears / floats([panel.strength for panel in self._of.works.panels])
        return Damage(
            hazard.name,
            str(direction),
            direction.axis,
            np.maximum(zones, zones_of(effects.drifts, tables.DRIFTS)[:, None]),
            yielded & (strong < _STRONG_COLUMNS).any(axis=1),
            ratio(Ve, Vr),
            (Ve > Vr).any(axis=1) | (self._of.squat & (r > 1).any(axis=1)),
            along(ends, earthquake, direction.axis),
            self._joints.shears(direction, mechanism),
            np.maximum(zones_of(panels, tables.INFILL_RATIOS), zones_of(effects.panel_drifts, tables.INFILL_DRIFTS)),
            details,
            {"r": panels, "Drift": effects.panel_drifts},
        )

    def damages(self) -> Iterator[Damage]:
        for hazard in self._of.hazards:
            effects = [self._effects(hazard, axis) for axis in (0, 1)]
            yield from (self._damage(hazard, direction, effects[direction.axis]) for direction in DIRECTIONS)
