"""The steps that the linear design procedures of both regulations take."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from femcore.arrays import Floats
from femcore.assembly.ties import diaphragm_nodes
from femcore.codes import measures
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.building.walls import base_walls
from femcore.codes.checks import Check, Source, at_least, requirement
from femcore.codes.design import SeismicDesign
from femcore.codes.earthquake import SIDES, Earthquake
from femcore.codes.irregularities import Irregularities
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.subject import Subject
from femcore.errors import listing
from femcore.model.cases import Case, Combination, Part, Static
from femcore.model.constraints import Diaphragm
from femcore.model.model import Model
from femcore.model.nonlinear_cases import Staged
from femcore.model.record import Record
from femcore.results.table import Table

_STAGED = "G by storey"
_Design = TypeVar("_Design", bound=SeismicDesign)


class Variant(NamedTuple):
    """One of the analyses whose envelope is the earthquake in a direction. The first has no eccentricity."""

    earthquake: Earthquake
    side: int


class LinearDesign(Subject[_Design]):
    text_source = Source.COPY
    """That of the rules which have no number of their own."""

    def __init__(self, design: _Design, model: Model, rules: Rules, wall_aspect: float) -> None:
        super().__init__(design, model, rules, wall_aspect)
        self.static = design.method == "equivalent"
        self.walls = base_walls(self.building, f"{design.name} W")

    def concrete_check(self, clause: str, system: str, storeys: slice) -> Check:
        """A concrete system's factors must not be used for steel. Composite columns may take those of steel."""
        building, (frames, shells) = self.building, self.building.concrete
        tops = building.mesh.members.ends[frames & building.frames(COLUMN, WALL), :, 2].max(axis=1)
        tops = np.r_[tops, building.shell_extents[0][shells & building.shells(WALL), 1]]
        found = bool(np.isin(building.storey_of(tops), range(len(self.storeys))[storeys]).any())
        cure = "no column or wall is; choose a steel system, or give the materials their grades"
        return requirement(clause, f"the columns or walls of {system} are of concrete", found, self.text_source, cure)

    def start(self, started: Started, live_share: float, snow_share: float, *records: Record) -> None:
        super().start(started, live_share, snow_share, *(wall.cut for wall in self.walls), *records)

    @cached_property
    def rigid_storeys(self) -> list[str]:
        mesh, found = self.building.mesh, {level.name for level in self.building.levels if level.diaphragm == "rigid"}
        kinds: dict[str, set[bool]] = {}
        for entry in self.model.all(Diaphragm):
            if entry.axis == "Z":
                storey = self.building.storey_of(mesh.xyz[diaphragm_nodes(mesh, entry), 2]).max()
                kinds.setdefault(self.storeys[storey], set()).add(entry.rigid)
        return [name for name in self.storeys if name in found or kinds.get(name) == {True}]

    def earthquake(self, modifiers: str | None, mass_ratio: float, tag: str = "", split: int = 0) -> Earthquake:
        top = measures.top_share(self.storey_count)
        return Earthquake(
            self.study, self.building, self.design, modifiers, self.mass.name, mass_ratio, top, tag, split=split
        )

    def variants(self, centred: Earthquake, eccentric: Earthquake, *, static: bool) -> list[Variant]:
        """A spectrum case takes the worse side by itself."""
        sides = ((1, -1) if static else (1,)) if self.design.eccentricity else ()
        return [Variant(centred, 0), *(Variant(eccentric, side) for side in sides)]

    def variant_cases(self, name: str, variants: Sequence[Variant], sums: Sequence[Mapping[str, float]]) -> list[str]:
        labels = [(SIDES[side] if self.static else "±e") if side else " centred" for _, side in variants]
        return [self.study.summed(name + label, terms) for label, terms in zip(labels, sums, strict=True)]

    def signed_cases(self, name: str) -> list[str]:
        """The equivalent loads behind an envelope, where each holds for the whole building."""
        names = [name + label for label in (" centred", SIDES[1], SIDES[-1])]
        return [own for own in names if self.static and own in self.study.model.cases]

    def find_irregularities(self, variants: Sequence[Variant], clause: str) -> Irregularities:
        design = self.design
        cases = [[self.study[own.unit_load(axis, side)] for own, side in variants] for axis in (0, 1)]
        share = self.rules["infill_share"] if design.infill_areas else 0.0
        found = Irregularities(self.building, cases, design.irregularities, design.infill_areas, share)
        self.findings.table("irregularities", "Irregularities", found.table())
        self.findings.table("storey-irregularities", "The ratios ηb, ηk and ηc", found.storey_table())
        self.findings.check(at_least(clause, "accidental eccentricity", design.eccentricity, 0.05, self.text_source))
        if not design.infill_areas and len(self.storeys) > 1:
            self.findings.notes.append(
                "B1 counts no infill. If one storey has much less than the next, give infill_areas."
            )
        return found

    def check_modes(self, earthquake: Earthquake, clause: str, least: float) -> None:
        shares = [earthquake.mass_share(axis) for axis in (0, 1)]
        subject = f"share of the mass in the modes of {earthquake.modal()}"
        self.findings.check(at_least(clause, subject, shares, least, self.text_source, measures.AXES))

    def lower_part(self, level: int, case: str) -> list[Part]:
        """What gives everything up to a level another case."""
        return [Part([own.name for own in self.building.levels[: level + 1]], case)] if level else []

    def gravity(self, modifiers: str | None, suffix: str = "", *, staged: bool = False) -> None:
        """The cases G, Q, S and H, of those that have patterns. A staged G is worked out once, and used again."""
        design = self.design
        cases: list[Case] = [
            Static(name + suffix, patterns, modifiers=modifiers)
            for name, patterns in {"G": design.dead, "Q": design.live, "S": design.snow, "H": design.soil}.items()
            if patterns
        ]
        if staged:
            if _STAGED not in self.study.model.cases:
                self.study.case(Staged(_STAGED, by_storey=design.dead, modifiers=modifiers))
            cases[0] = Combination(cases[0].name, _STAGED)
        self.keep += map(self.study.case, cases)

    def present(self, factors: Mapping[str, float]) -> dict[str, float]:
        """Without the kinds of load that the building lacks."""
        return {name: factor for name, factor in factors.items() if name in self.study.model.cases}

    def factored_gravity(self) -> str:
        """TS 500's combination, on the model's own stiffness. Snow and soil count as live load."""
        design = self.design
        factors = dict.fromkeys(design.dead, 1.4) | dict.fromkeys((*design.live, *design.snow, *design.soil), 1.6)
        self.keep.append(self.study.case(Static("1.4G+1.6Q", factors)))
        return self.keep[-1]

    def envelope(self, name: str, combinations: Iterable[Combination], *others: str, each: bool = True) -> list[str]:
        """Add the combinations, and keep their envelope with the ``others``, and ``each`` of them if wanted."""
        names = [self.study.case(combination) for combination in combinations]
        self.keep += [*names * each, self.study.envelope(name, [*names, *others])]
        return names

    def stability(self, earthquake: Earthquake, case: str, axis: int) -> Floats:
        """θ of each storey above the base."""
        result, weights = self.study[case], earthquake.storey_weights[:, axis]
        drifts, shears = measures.drifts(result, axis, self.storeys), measures.shears(result, axis, self.storeys)
        theta = measures.stability_indices(drifts.mean, weights, shears, self.heights)
        theta[: self.building.base] = np.nan
        return theta

    def storey_table(self, axis: int, whole: Earthquake, case: str, *drift_check_theta: Floats) -> None:
        """With the shears of a ``case``."""
        values = (
            whole.storey_weights[:, axis],
            measures.shears(self.study[case], axis, self.storeys),
            *drift_check_theta,
        )
        if missing := [name for name, drift in zip(self.storeys, drift_check_theta[0], strict=True) if np.isnan(drift)]:
            self.findings.notes.append(
                f"{listing(missing)} have no drift, as no column or wall joins their two levels. If one is only the "
                "ridge of a roof, remove it."
            )
        rows = [(measures.AXES[axis], *row) for row in zip(self.storeys, *values, strict=True)]
        names, units = ("Direction", "Storey", "Weight", "Shear", "Drift", "DriftCheck", "Theta"), self.model.units
        table = Table.of_rows(names, rows[::-1], {"Weight": units.force, "Shear": units.force, "Drift": units.length})
        self.findings.table("storeys", "Storey shears, reduced drifts, what the drift check limits, and θ", table)
