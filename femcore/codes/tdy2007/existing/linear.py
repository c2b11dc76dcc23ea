"""The linear method (7.5): each section's demand over its remaining capacity, beside the limits of its ductility."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.checks import Verdict
from femcore.codes.measures import AXES, ratio
from femcore.codes.performance.demand import DIRECTIONS, Direction
from femcore.codes.performance.displacement import Hazard
from femcore.codes.performance.ends import M2, M3, MOMENTS, SHEARS, P
from femcore.codes.performance.gauges import gauge_values, member_gauges
from femcore.codes.performance.hinging import beam_shears, hinging, mechanism_shears
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.joints import Joints
from femcore.codes.tdy2007.existing.levels import Damage, zones_of
from femcore.codes.tdy2007.existing.records import EQUIVALENT
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import GRAVITY, Existing
from femcore.codes.tdy2007.spectrum import TDY2007Spectrum
from femcore.model.cases import ResponseSpectrum, Static
from femcore.model.model import put

_STRONG_COLUMNS = 1.2
_ROUNDING = 1e-7
_CURE = 'use method = "modal"'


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
        self._static = existing.design.method == EQUIVALENT
        if self._static:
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
        put(of.study.model, spectrum)
        of.study.case(ResponseSpectrum(name, {AXES[axis]: spectrum.name}, modal=of.modal.name))
        shear, unit = of.whole.shear(name, axis), of.model.units.force
        of.findings.parameter("VtB", f"base shear in {unit}, for {hazard.name}", "7.5.1.2", shear, axis)
        return name

    def _effects(self, hazard: Hazard, axis: int) -> _Effects:
        of, ends, panels, static = self._of, self._ends, self._of.works.panels, self._static
        add_case = self._equivalent_load if static else self._spectrum
        of.keep.append(add_case(f"E{AXES[axis]} {hazard.name}", hazard, axis))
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

    def _shears(self, earthquake: Floats, mechanism: Floats, r: Floats) -> tuple[Floats, Floats, Floats]:
        """Ve and Vr along the axis that governs each end, and Ve/(bw·d·fctm)."""
        ends, gravity = self._ends, self._gravity
        elastic = np.abs((gravity + earthquake)[..., SHEARS])
        Ve = np.maximum(np.minimum(mechanism, elastic), np.abs(gravity[..., SHEARS]))
        Ve[~ends.upright, :, 1] = 0
        reached = gravity + earthquake / np.maximum(r, 1)[..., None]
        Vr = self._resistance.shear(reached[..., P] * ends.upright[:, None])
        governs, stress = ratio(Ve, Vr).argmax(axis=2)[..., None], self._resistance.webs.stress_ratio(Ve).max(axis=2)
        return np.take_along_axis(Ve, governs, 2)[..., 0], np.take_along_axis(Vr, governs, 2)[..., 0], stress

    def _limits(self, earthquake: Floats, at_capacity: Floats, stress: Floats) -> tuple[Floats, dict[str, Any]]:
        """(members, 2, 3): rs of Tables 7.2 to 7.4; and what those tables were entered with."""
        ends, resistance, upright = self._ends, self._resistance, self._ends.upright[:, None]
        axial, confined = resistance.axial_ratios(at_capacity[..., P]), resistance.hooping(at_capacity[..., P])[1]
        balance = resistance.webs.steel_balance(earthquake[..., M3] > 0)
        limits = np.select(
            [ends.having(role)[:, None, None] for role in (COLUMN, WALL)],
            [tables.column_ratios(confined, axial, stress), tables.WALL_RATIOS[confined.astype(int)]],
            tables.beam_ratios(confined, balance, stress),
        )
        return limits, {
            "Confined": np.where(confined, "yes", "no"),
            "AxialRatio": np.where(upright, axial, np.nan),
            "Balance": np.where(upright, np.nan, balance),
            "ShearStress": stress,
        }

    def _force_columns(self, earthquake: Floats, at_capacity: Floats, r: Floats) -> dict[str, Floats]:
        """Those of Annex 7A. A column's moments are about the axis that has the more at its capacity."""
        states, upright = {"D": self._gravity, "E": earthquake, "K": at_capacity}, self._ends.upright[:, None]
        about_2 = upright & (np.abs(at_capacity[..., M2]) > np.abs(at_capacity[..., M3]))
        columns = {f"M{name}": np.where(about_2, own[..., M2], own[..., M3]) for name, own in states.items()}
        columns["MK"] = np.where(r > 0, columns["MK"], np.nan)
        return columns | {f"N{name}": np.where(upright, -own[..., P], np.nan) for name, own in states.items()}

    def _damage(self, hazard: Hazard, direction: Direction, effects: _Effects) -> Damage:
        ends, earthquake = self._ends, direction.sign * effects.forces
        r = self._ratios(earthquake)
        at_capacity = self._gravity + earthquake / np.where(r > 0, r, np.inf)[..., None]
        mechanism, strong = self._capacity_shears(earthquake, at_capacity, r)
        Ve, Vr, stress = self._shears(earthquake, mechanism, r)
        limits, keys = self._limits(earthquake, at_capacity, stress)
        zones = zones_of(r, limits)
        yielded = (zones > tables.MINIMUM).all(axis=1) | (effects.drifts > tables.DRIFTS[0])
        details = self._force_columns(earthquake, at_capacity, r) | {"Ve": Ve, "Vr": Vr} | keys | {"r": r}
        details |= dict(zip(tables.LIMITS, np.moveaxis(limits, 2, 0), strict=True))
        details["Drift"] = np.where(ends.upright, effects.drifts, np.nan)[:, None]
        panels = effects.panel_shears / floats([panel.strength for panel in self._of.works.panels])
        panel_zones = zones_of(panels, tables.INFILL_RATIOS), zones_of(effects.panel_drifts, tables.INFILL_DRIFTS)
        return Damage(
            hazard.name,
            str(direction),
            direction.axis,
            zones=np.maximum(zones, zones_of(effects.drifts, tables.DRIFTS)[:, None]),
            yielded=yielded & (strong < _STRONG_COLUMNS).any(axis=1),
            shear_ratios=ratio(Ve, Vr),
            brittle=(Ve > Vr).any(axis=1) | (self._of.squat & (r > 1).any(axis=1)),
            shears=ends.shears_along(earthquake, direction.axis),
            joints=self._joints.shears(direction, mechanism),
            panel_zones=np.maximum(*panel_zones),
            details=details,
            panel_details={"r": panels, "Drift": effects.panel_drifts},
        )

    def damages(self) -> Iterator[Damage]:
        for hazard in self._of.hazards:
            effects = [self._effects(hazard, axis) for axis in (0, 1)]
            yield from (self._damage(hazard, direction, effects[direction.axis]) for direction in DIRECTIONS)
