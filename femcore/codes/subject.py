"""The building that a seismic procedure works on: a copy of the model, with its roles and its mass."""

from collections.abc import Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from femcore.codes.assessment import Assessment
from femcore.codes.building.members import BASEMENT_WALL, WALL, Building
from femcore.codes.combinations import spelt
from femcore.codes.design import SeismicProcedure
from femcore.codes.findings import Findings
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.study import Study, bare_copy
from femcore.errors import InputError, listing
from femcore.model.hinges import Yielding
from femcore.model.loads import FrameGravity, Pattern
from femcore.model.masses import MassSource
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.references import check_references

_Procedure = TypeVar("_Procedure", bound=SeismicProcedure)


class Subject(Generic[_Procedure]):
    """A regulation's procedure fills ``findings``, and lists the cases that its results are to ``keep``.

    The model's own hinges and fibres are left out: a procedure either is elastic, or makes the regulation's.
    """

    def __init__(self, design: _Procedure, model: Model, rules: Rules, wall_aspect: float) -> None:
        check_references(model)
        self.design, self.model, self.rules = design, bare_copy(model), rules
        self.model.remove(*self.model.all(Yielding))
        self.findings, self.keep = Findings(rules), list[str]()
        self.building = Building(
            self.model, self.roles(), wall_aspect=wall_aspect, basement=design.basement, roof=design.roof
        )
        self._check_model()
        self.storeys, self.heights = self.building.storeys, np.diff(self.building.elevations)
        self.storey_count = self.building.roof - self.building.base
        self.findings.table("roles", "Members by role", self.building.table())

    def _check_model(self) -> None:
        building = self.building
        if missing := [dof for dof in ("UX", "UY", "RZ") if dof not in self.model.settings.active]:
            raise InputError(f"the regulations need a 3D model, and {missing[0]} is not active; make it so")
        for level in building.levels:
            building.mesh.level_nodes(level)
        if (top := building.mesh.xyz[:, 2].max()) > building.elevations[-1] + np.diff(building.elevations).max():
            raise self.model.error(building.levels[-1], f"the structure goes on to {top:g}; add the storeys above")

    def roles(self) -> Mapping[str, Sequence[str]]:
        return self.design.roles

    def start(self, started: Started, live_share: float, snow_share: float, *records: Record) -> None:
        """Make the mass, and the study."""
        self.mass = self._mass_source(live_share, snow_share)
        others = [source for source in self.model.all(MassSource) if source.name != self.mass.name]
        # The first source is the default, by which the results list the storey masses.
        self.model.remove(*self.model.all(MassSource))
        self.model.add(self.mass, others, records)
        self.study = Study(self.model, started)
        self._note_loads()

    def _mass_source(self, live_share: float, snow_share: float) -> MassSource:
        design = self.design
        if design.mass_source:
            self.findings.notes.append(f"The mass is that of the source '{design.mass_source}', not the regulation's.")
            return self.model.named(MassSource)[design.mass_source]
        shares = design.shares(live_share, snow_share)
        added = ", and the added masses" if self.model.records("masses") else ""
        # Meshed walls have hundreds of local modes. A pitched roof's mass must stay where it is, to load the roof.
        lumped = bool(self.building.shells(WALL, BASEMENT_WALL).any()) and self.building.has_flat_roof
        self.findings.notes.append(f"The mass is that of {spelt(shares)}{added}{', lumped at the floors' * lumped}.")
        return MassSource(f"{design.name} mass", elements=False, patterns=shares, vertical=False, at_storeys=lumped)

    def _note_loads(self) -> None:
        patterns, named = self.building.model.named(Pattern), self.design.patterns
        if (own := sum(patterns[name].self_weight for name in self.design.dead)) != 1:
            self.findings.notes.append(f"The dead patterns hold {own:g} times the members' own weight.")
        if not own and self._has_unloaded_weight():
            self.study.run.mesh.note(
                "the dead patterns have no self-weight; give one of them self_weight = 1, or the materials no weight"
            )
        if left := [name for name in patterns if name not in named]:
            self.findings.notes.append(f"The patterns {listing(left, 12)} are in no combination.")

    def _has_unloaded_weight(self) -> bool:
        model = self.building.model
        if any(load.pattern in self.design.dead for load in model.all(FrameGravity)):
            return False
        used = [model.sections[frame.section] for frame in model.frames.values()]
        names = filter(None, {getattr(own, "material", "") for own in used})
        return any(model.material(name).settled(model.units).unit_weight for name in names)

    def assessment(self, title: str) -> Assessment:
        return self.findings.assessment(title, self.study.results(dict.fromkeys(self.keep)))
