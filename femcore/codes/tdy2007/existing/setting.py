"""An existing building as chapter 7 models it (7.4): its strengths, its cracked stiffness and its gravity load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Flags, Floats, floats
from femcore.codes import measures
from femcore.codes.building.members import BEAM, COLUMN, COUPLING, OTHER, WALL, Building
from femcore.codes.capacities import characteristic_strength
from femcore.codes.checks import Source, at_most, requirement
from femcore.codes.design import SeismicDesign
from femcore.codes.earthquake import Earthquake
from femcore.codes.performance.displacement import Hazard
from femcore.codes.performance.ends import Ends, P
from femcore.codes.performance.places import on_frames
from femcore.codes.performance.scope import LIMP, unassessed
from femcore.codes.performance.surveyed import existing_capacities, slab_modifiers
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.study import Study, bare_copy
from femcore.codes.subject import Subject
from femcore.codes.tdy2007 import tables as chapter_2
from femcore.codes.tdy2007.existing import tables
from femcore.codes.tdy2007.existing.records import Measure, TDY2007Assessment
from femcore.codes.tdy2007.existing.strengthening import JACKET_FACTOR, Works
from femcore.codes.tdy2007.spectrum import TDY2007Spectrum
from femcore.errors import InputError, listing
from femcore.model.cases import Modal, ModifierSet, Static
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.sections import Modifiers
from femcore.model.shells import ShellModifiers
from femcore.results.case import CaseResult
from femcore.results.table import Table

GRAVITY = "G+nQ"
_WALL_ASPECT, _SQUAT, _NOMINAL_STRAIN, _MASS_RATIO = 7, 2.0, 0.003, 0.9


class RatedEnds(Ends):
    """Each member's surface is scaled by its ``factors``: that of the knowledge level, and 0.9 in a jacket."""

    factors: Floats

    def moment_capacity(self, axial: ArrayLike, moments: ArrayLike) -> Floats:
        return floats(self.factors[:, None] * super().moment_capacity(np.divide(axial, self.factors[:, None]), moments))

    def ratio_from(self, held: Floats, growing: Floats) -> Floats:
        return super().ratio_from(held / self.factors[:, None, None], growing / self.factors[:, None, None])


def _reduced(wanted: float, given: float) -> float:
    """The factor that takes a rigidity to ``wanted``, unless the model already makes it less."""
    return wanted if given >= 1 else wanted / max(given, wanted)


class Existing(Subject[TDY2007Assessment]):
    """With its strengthening ``works``, which may be none."""

    def __init__(self, design: TDY2007Assessment, model: Model, works: Sequence[Measure], started: Started) -> None:
        rules, plain = Rules(tables.RULES, design.rules), bare_copy(model)
        plain.remove(*plain.all(Measure))
        found = Building(plain, design.roles, wall_aspect=_WALL_ASPECT, basement=design.basement, roof=design.roof)
        self.works, self._started = Works(found, works, rules), started
        super().__init__(design, self.works.model, rules, _WALL_ASPECT)
        self.hooked = {*design.seismic_hoops, *self.works.new_sections}
        """The sections whose hoops confine."""
        self.capacities = existing_capacities(self.model, self.hooked, _NOMINAL_STRAIN)
        self.ends = RatedEnds(self.building, self.capacities)
        self.ends.factors = self._factors()
        occupancy = design.occupancy
        self._live = self.rules.record("n", chapter_2.LIVE_SHARES[occupancy]) if occupancy else 0.0
        self.loads = design.shares(self._live, chapter_2.SNOW_SHARE) | dict.fromkeys(design.soil, 1.0)
        self.targets = self._targets()
        """The level that is wanted under each hazard, from the weakest."""
        self.findings.check(unassessed(self.ends, "7.1"))
        if self.squat.any():
            squat = listing(self.ends.names[self.squat])
            self.findings.notes.append(f"The squat walls {squat} count as brittle only once they yield (7.5.2.2).")

    def roles(self) -> Mapping[str, Sequence[str]]:
        return {**self.design.roles, OTHER: [*self.design.roles.get(OTHER, ()), *self.works.struts]}

    def _targets(self) -> dict[str, str]:
        asked = tables.TARGETS[tables.use_of(self.design.use, self.design.occupancy)]
        given = self.design.targets or asked
        for hazard, level in asked.items():
            if hazard not in given:
                self.findings.notes.append(f"Table 7.7 also asks for {level} at {hazard}, which is not assessed.")
            elif tables.LEVELS.index(given[hazard]) > tables.LEVELS.index(level):
                subject = f"{hazard}: the target is at least {level}"
                self.findings.check(requirement("Table 7.7", subject, False, Source.SECONDARY, "leave 'targets' out"))
        return {hazard: given[hazard] for hazard in tables.HAZARDS if hazard in given}

    def _factors(self) -> Floats:
        ends, names = self.ends, self.building.mesh.members.names
        factors = np.full(len(ends), tables.KNOWLEDGE[self.design.knowledge])
        factors[ends.is_pier] = [1.0 if pier.name in self.works.walls else factors[0] for pier in ends.piers]
        enlarged = np.array([self.works.enlarged(name) for name in names], bool)[ends.spans.frames]
        factors[~ends.is_pier] *= np.where(enlarged.any(axis=1), JACKET_FACTOR, 1)
        return factors

    @cached_property
    def hazards(self) -> list[Hazard]:
        design, rule = self.design, chapter_2.ZONES[self.design.zone]
        A0 = self.rules.record("A0", rule._replace(value=design.A0, source=Source.USER) if design.A0 else rule)
        TB = chapter_2.CORNER_PERIODS[design.site][1]
        return [
            Hazard(name, TDY2007Spectrum(name, A0 * tables.HAZARDS[name], design.site), TB) for name in self.targets
        ]

    @cached_property
    def squat(self) -> Flags:
        """The walls that are at most twice as high as long, which have no flexural ductility (7.5.2.2)."""
        ends, shapes = self.ends, self.ends.shapes
        bounds = ends.by_section({name: list(section.shape.bounds) for name, section in shapes.items()})[:, 0]
        foot = np.maximum(ends.line_extents[:, 0], self.building.elevations[self.building.base])
        lengths = (bounds[:, 1::2] - bounds[:, ::2]).max(axis=1)
        return np.asarray(ends.having(WALL) & (ends.line_extents[:, 1] - foot <= _SQUAT * lengths * (1 + 1e-9)))

    @cached_property
    def uncracked(self) -> CaseResult:
        """Gravity on the model's own stiffness, which gives ND."""
        name = f"{self.design.name} uncracked"
        model = self.model.copy().add(ModifierSet(name, dict.fromkeys(self.works.struts, Modifiers(area=LIMP))))
        study = Study(model, self._started)
        result: CaseResult = study[study.case(Static(f"{GRAVITY} uncracked", self.loads, modifiers=name))]
        return result

    def _given(self, entry: Record, section: Record, name: str) -> float:
        return float(np.prod([getattr(getattr(own, "modifiers", None), name, 1.0) for own in (entry, section)]))

    @cached_property
    def cracked(self) -> ModifierSet:
        """7.4.13. The two struts of a panel share its stiffness, as one or the other is in compression."""
        building, mesh, ends = self.building, self.building.mesh, self.ends
        fc = ends.by_section({n: characteristic_strength(self.model, s.material) for n, s in ends.shapes.items()})
        ratios = (-ends.forces(self.uncracked)[0, :, :, P] / (ends.areas * fc)).mean(axis=1) * ends.upright
        factors = tables.cracked_factor(np.nan_to_num(on_frames(ends, ratios[:, None])[:, 0]))
        frames, shells = dict.fromkeys(self.works.struts, Modifiers(area=0.5)), slab_modifiers(building, self.rules)
        for pier, factor in zip(ends.piers, tables.cracked_factor(ratios[ends.is_pier]).tolist(), strict=True):
            factors[pier.frames] = factor
            for shell in pier.shells:
                given = self._given(mesh.surfaces.records[shell], mesh.surfaces.sections[shell], "f22")
                shells[mesh.surfaces.names[shell]] = ShellModifiers(f22=_reduced(factor, given))
        in_piers = {frame for pier in ends.piers for frame in pier.frames}
        for row in np.flatnonzero(building.frames(BEAM, COUPLING, COLUMN, WALL) & building.concrete[0]):
            frame, section = mesh.members.records[row], building.sections[row]
            wanted = factors[row] * (JACKET_FACTOR if self.works.enlarged(frame.name) else 1)
            # A wall bends by the stretch of the columns in it.
            names = ("i22", "i33", "area")[: 2 + (row in in_piers)]
            frames[frame.name] = Modifiers(**{own: _reduced(wanted, self._given(frame, section, own)) for own in names})
        self._stiffness_table(ratios)
        return ModifierSet(f"{self.design.name} cracked", frames, shells)

    def _stiffness_table(self, ratios: Floats) -> None:
        columns = {"AxialRatio": ratios, "Stiffness": tables.cracked_factor(ratios), "OnCapacity": self.ends.factors}
        table = Table(self.ends.labels() | columns).take(self.ends.upright)
        self.findings.table("stiffness", "ND/(Ac·fcm), EIe/EI0 and the factor on capacities; beams have 0.4", table)

    def variant(self, modifiers: ModifierSet, name: str, frames: Mapping[str, Modifiers]) -> ModifierSet:
        """With other factors for some frames, if there are any."""
        if not frames:
            return modifiers
        return replace(modifiers, name=f"{modifiers.name} {name}", frames={**modifiers.frames, **frames})

    def before_infill(self, modifiers: ModifierSet) -> ModifierSet:
        """The frame carries gravity without the struts."""
        return self.variant(modifiers, "unfilled", dict.fromkeys(self.works.struts, Modifiers(area=LIMP)))

    def begin(self, *records: Record) -> None:
        """Make the study, with the cracked stiffness and the modes."""
        sets = (self.cracked, self.before_infill(self.cracked), *records)
        unique = {(type(own), getattr(own, "name", id(own))): own for own in sets}
        self.start(self._started, self._live, chapter_2.SNOW_SHARE, *unique.values())
        self.modal = Modal(
            mass_ratio=_MASS_RATIO, modifiers=self.cracked.name, mass_source=self.mass.name, element_results=True
        )
        self.keep.append(self.study.case(self.modal))
        for axis in (0, 1):
            self.findings.parameter("T1", "dominant period in s, cracked", "7.4.13", self.period(axis), axis)
        plain = SeismicDesign(self.design.name, dead=self.design.dead, eccentricity=0)
        top = measures.top_share(self.storey_count)
        self.whole = Earthquake(self.study, self.building, plain, self.cracked.name, self.mass.name, _MASS_RATIO, top)
        self.upper = self.whole.above(self.building.base) if self.building.base else self.whole

    def period(self, axis: int) -> float:
        modes = self.study[self.modal.name].modes()
        return float(modes["Period"][modes[f"U{measures.AXES[axis]}"].argmax()])

    def _torsion(self) -> Iterator[Floats]:
        for axis in (0, 1):
            drifts = measures.drifts(self.study[self.upper.unit_load(axis)], axis, self.storeys)
            yield measures.ratio(drifts.largest, drifts.mean)[self.building.base : self.building.roof]

    def limit(self, clause: str, subject: str, value: float, rule: str, cure: str) -> None:
        """Refuse a method that the building is beyond."""
        check = at_most(clause, subject, value, self.rules[rule], self.rules.source(rule))
        if value > check.limit * (1 + 1e-9):
            raise InputError(f"TDY 2007, {clause}: the {subject} is {value:.4g}, over {check.limit:g}; {cure}")
        self.findings.check(check)

    def check_single_pattern(self, clause: str, cure: str) -> None:
        self.limit(clause, "number of storeys", self.storey_count, "method_storeys", cure)
        torsion = float(np.nanmax(np.concatenate(list(self._torsion()))))
        self.limit(clause, "torsional irregularity ηb", torsion, "method_torsion", cure)
