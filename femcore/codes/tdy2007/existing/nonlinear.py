"""The nonlinear methods (7.6): single-mode pushover, incremental modal combination and time history."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.checks import Check, Verdict, at_least
from femcore.codes.measures import AXES, ratio
from femcore.codes.performance.demand import DIRECTIONS, Direction, DominantMode, dominant_mode, pushed, reached_check
from femcore.codes.performance.displacement import Hazard
from femcore.codes.performance.ends import M3, SHEARS, P
from femcore.codes.performance.gauges import gauge_values
from femcore.codes.performance.recordings import enough_motions, record_checks, report_factors
from femcore.codes.performance.runs import Runs, rayleigh_damping
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.joints import Joints, JointShears
from femcore.codes.tdy2007.existing.levels import Damage, zones_of
from femcore.codes.tdy2007.existing.plastic import Deformations, Plastic
from femcore.codes.tdy2007.existing.records import HISTORY, INCREMENTAL
from femcore.codes.tdy2007.existing.resistance import Resistance
from femcore.codes.tdy2007.existing.setting import GRAVITY, Existing
from femcore.codes.tdy2007.existing.strains import STRAINS, Strains
from femcore.codes.tdy2007.records import tdy2007_scaling
from femcore.errors import InputError
from femcore.model.histories import NonlinearHistory
from femcore.motions.scaling import distinct_count
from femcore.results.case import CaseResult
from femcore.results.table import Table

_FEWEST_RECORDS = 3
_SHOWN = ("Rotation", "YieldCurvature", "Curvature", *STRAINS)


class Reading(NamedTuple):
    """Of one analysis. Those of several records are averaged, or give their worst."""

    used: Floats
    values: Floats
    axial: Floats
    Ve: Floats
    shear_ratios: Floats
    Vr: Floats
    shears: Floats
    joint_shears: Floats
    panel_drifts: Floats


class Nonlinear:
    """``lost`` has, by hazard, the verdicts on analyses that did not reach their end, or whose records fall short."""

    def __init__(self, existing: Existing, resistance: Resistance, joints: Joints) -> None:
        self.of, self.ends, self._resistance, self._joints = existing, existing.ends, resistance, joints
        self.plastic, self.lost = Plastic(existing, resistance), dict[str, set[Verdict]]()
        self._strains = Strains(existing, resistance)
        self.gravity = self.ends.forces(self.plastic.gravity)[-1]
        self.panels = [panel.name for panel in existing.works.panels]

    def _joint_shears(self, forces: Floats, directions: Sequence[Direction], envelope: bool) -> Floats:
        """The beams' bars pull in proportion to their moments, so with Eq. 3.11's whole force only once they yield."""
        moments = np.stack((forces[..., M3], -forces[..., M3]), axis=-1)
        used, shears = np.nan_to_num(ratio(moments, self.ends.beam_capacities), posinf=0), np.abs(forces[..., SHEARS])
        steps = [(shears.max(axis=0), used.max(axis=0))] if envelope else list(zip(shears, used, strict=True))
        return floats(np.max([self._joints.shears(way, *step).demand for way in directions for step in steps], axis=0))

    def reading(
        self, forces: Floats, deformed: Deformations, panel_drifts: Floats, directions: Sequence[Direction]
    ) -> Reading:
        """``forces`` are the steps up to a demand in one direction, or else the envelopes of sway both ways."""
        ends, envelope, axis = self.ends, len(directions) > 1, directions[0].axis
        axial = forces[..., P] * ends.upright[:, None]
        shears = np.abs(forces[..., SHEARS]).max(axis=0, keepdims=True) if envelope else np.abs(forces[..., SHEARS])
        strengths = floats([self._resistance.shear(own) for own in axial])
        shears, strengths = (
            np.moveaxis(own, 0, 2).reshape(len(ends), 2, -1) for own in np.broadcast_arrays(shears, strengths)
        )
        governs = ratio(shears, strengths).argmax(axis=2)[..., None]
        Ve, Vr = (np.take_along_axis(values, governs, 2)[..., 0] for values in (shears, strengths))
        along = np.abs(ends.shears_along(forces - self.gravity, axis))
        used, values = self._strains.strained(deformed, axial if envelope else axial[-1:])
        joints = self._joint_shears(forces, directions, envelope)
        compression, carried = (-axial.min(axis=0), along.max(axis=0)) if envelope else (-axial[-1], along[-1])
        return Reading(used, values, compression, Ve, ratio(Ve, Vr), Vr, carried, joints, panel_drifts)

    def read(self, case: CaseResult, directions: Sequence[Direction]) -> Reading:
        drifts = np.abs(gauge_values(case, self.panels)[..., 0]).max(axis=0)
        return self.reading(self.ends.forces(case), self.plastic.deformations(case), drifts, directions)

    def damage(self, hazard: Hazard, label: str, axis: int, found: Reading) -> Damage:
        zones = np.where(found.used > 1, (1, 2, 3), 0).max(axis=2)
        details = {"N": np.where(self.ends.upright[:, None], found.axial, np.nan), "Ve": found.Ve, "Vr": found.Vr}
        details |= dict(zip(_SHOWN, np.moveaxis(found.values, 2, 0), strict=True))
        details |= {f"ShareOf{name}": found.used[..., index] for index, name in enumerate(tables.LIMITS)}
        yielded = (found.values[..., 0] > 0) | (zones > tables.MINIMUM)
        return Damage(
            hazard.name,
            label,
            axis,
            zones=zones,
            yielded=(zones > tables.MINIMUM).all(axis=1),
            shear_ratios=found.shear_ratios,
            brittle=((found.shear_ratios > 1) | (self.of.squat[:, None] & yielded)).any(axis=1),
            shears=found.shears,
            joints=JointShears(found.joint_shears, self._joints.strength),
            panel_zones=zones_of(found.panel_drifts, tables.INFILL_DRIFTS),
            details=details,
            panel_details={"Drift": found.panel_drifts},
        )

    def record(self, hazard: Hazard, check: Check) -> None:
        self.of.findings.check(check._replace(subject=f"{hazard.name}: {check.subject}"))
        if check.verdict != Verdict.PASSES:
            self.lost.setdefault(hazard.name, set()).add(check.verdict)

    def check_reached(self, hazard: Hazard, direction: Direction, failure: str, collapsed: bool) -> None:
        self.record(hazard, reached_check("7.6.5", direction, failure, collapsed))

    def mode(self, axis: int) -> DominantMode:
        """That of the cracked stiffness (7.4.13), whatever has yielded under gravity."""
        return dominant_mode(self.of.study, self.of.building, GRAVITY, axis, modal=self.of.modal)

    def add_diagram(self, capacity: Table, demand: Table) -> None:
        self.of.findings.table("capacity", "The pushover curves and modal capacity diagrams", capacity)
        self.of.findings.table("demand", "The displacement demands of Annex 7C", demand)

    def check_single_mode(self) -> None:
        cure, rules = f'use method = "{INCREMENTAL}" or "{HISTORY}"', self.of.rules
        self.of.check_single_pattern("7.6.5.2", cure)
        shares, subject = [self.mode(axis).mass_ratio for axis in (0, 1)], "dominant mode's share of the mass"
        check = at_least("7.6.5.2", subject, shares, rules["pushover_mass"], rules.source("pushover_mass"), AXES)
        if check.verdict != Verdict.PASSES:
            found = f"the {subject} in {check.where} is {check.value:.3g}, under {check.limit:g}"
            raise InputError(f"TDY 2007, 7.6.5.2: {found}; {cure}")
        self.of.findings.check(check)


class SingleMode(Nonlinear):
    def damages(self) -> Iterator[Damage]:
        self.check_single_mode()
        of, modifiers = self.of, self.plastic.modifiers
        for direction in DIRECTIONS:
            push = pushed(of.study, self.mode(direction.axis), direction.sign, of.hazards, modifiers=modifiers)
            of.keep.append(f"PUSH {direction}")
            self.add_diagram(push.capacity, push.demand)
            for point in push.points:
                self.check_reached(point.hazard, direction, point.failure, point.collapsed)
                yield self.damage(point.hazard, str(direction), direction.axis, self.read(point.path, [direction]))


class TimeHistory(Nonlinear):
    def __init__(self, existing: Existing, resistance: Resistance, joints: Joints) -> None:
        names = existing.design.recordings
        self._motions = enough_motions(existing.model, names, "TDY 2007, 7.6.7.2,", _FEWEST_RECORDS, pairs=False)
        self._count = distinct_count(list(self._motions.values()))
        super().__init__(existing, resistance, joints)

    def _factors(self, hazard: Hazard, period: float) -> dict[str, float]:
        given = [tables.HAZARDS[hazard.name]] * len(self._motions) if self.of.design.scaling == "none" else None
        suite = tdy2007_scaling(self._motions.values(), hazard.spectrum, period, factors=given)
        for check in record_checks(suite):
            self.record(hazard, check)
        return report_factors(self.of.findings, self._motions, suite, Hazard=hazard.name)

    def _runs(self, hazard: Hazard) -> Runs:
        of, periods = self.of, [self.of.period(axis) for axis in (0, 1)]
        wanted = {"frame-forces": len(self.ends.spans.rows), "hinges": len(self.plastic.hinges.members)}
        wanted |= dict.fromkeys(("pier-forces", "wall-strains"), len(self.ends.piers)) | {"gauges": len(self.panels)}
        history = NonlinearHistory(
            f"HISTORY {hazard.name}",
            after=GRAVITY,
            modifiers=self.plastic.modifiers,
            mass_source=of.mass.name,
            damping=rayleigh_damping(periods, of.rules["damping"]),
            dt=of.design.dt,
            envelopes=["storey-drifts", *(name for name, count in wanted.items() if count)],
        )
        runs = Runs(of.study, f"RECORDS {hazard.name}", history, self._factors(hazard, max(periods)))
        of.keep.append(runs.case)
        summary = runs.summary()
        columns = {"Hazard": [hazard.name] * len(summary)} | {name: summary[name] for name in summary.columns}
        of.findings.table("runs", "The runs", Table(columns, summary.units))
        self.record(hazard, runs.check("7.6.7"))
        return runs

    def _statistic(self, readings: Sequence[Reading]) -> Reading:
        """A hinge that yields in no run has no strains; in the others they are those of the runs in which it does."""
        mean, parts = self._count >= self.of.rules["mean_of_records"], []
        for values in map(floats, zip(*readings, strict=True)):
            total = ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))
            parts.append(total if mean else np.fmax.reduce(values))
        return Reading(*parts)

    def damages(self) -> Iterator[Damage]:
        pairs = any(len(motions) > 1 for motions in self._motions.values())
        for hazard in self.of.hazards:
            runs = self._runs(hazard)
            results, angles = list(runs.results()), runs.angles[runs.finished]
            for angle, axis in ((0, 0), (90, 1), (0, 1), (90, 0))[: 2 + 2 * pairs]:
                ways = [Direction(axis, 1), Direction(axis, -1)]
                if readings := [self.read(run, ways) for run, own in zip(results, angles, strict=True) if own == angle]:
                    yield self.damage(hazard, AXES[axis] + f" at {angle}°" * pairs, axis, self._statistic(readings))
