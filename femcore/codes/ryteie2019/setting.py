"""What the three methods start from: the building with its existing materials, its members, and their analyses."""

from dataclasses import replace

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import BEAM, COLUMN, COUPLING, WALL
from femcore.codes.checks import Source
from femcore.codes.combinations import spelt
from femcore.codes.performance.ends import Ends, P
from femcore.codes.performance.gauges import member_gauges
from femcore.codes.performance.scope import unassessed
from femcore.codes.performance.shear import Webs
from femcore.codes.performance.surveyed import existing_capacities, slab_modifiers
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.ryteie2019 import stiffness
from femcore.codes.ryteie2019.assessment import RYTEIE2019Assessment
from femcore.codes.ryteie2019.spectral import Response, Spectral
from femcore.codes.ryteie2019.tables import RULES, read_tables
from femcore.codes.subject import Subject
from femcore.codes.tbdy2018.tables import LIVE_SHARES, SNOW_SHARE
from femcore.model.cases import Modal, ResponseSpectrum, Static
from femcore.model.cuts import Gauge
from femcore.model.model import Model
from femcore.solvers.modal import Modes

LOW_RISE, MID_RISE, HIGH_RISE = "low-rise", "mid-rise", "high-rise"
PROVISIONAL = "provisional"
_MASS_IN_MODES = 0.95
_WALL_ASPECT = 6
_NOMINAL_STRAIN = 0.0035


def height_class(height: float, storeys: int, rules: Rules) -> str:
    """From HT in metres and the count of storeys, basements included; the higher class if they disagree."""
    for name, key in ((LOW_RISE, "low_rise"), (MID_RISE, "mid_rise")):
        if height <= rules[f"{key}_height"] * (1 + 1e-9) and storeys <= rules[f"{key}_storeys"]:
            return name
    return HIGH_RISE


class Setting(Subject[RYTEIE2019Assessment]):
    def __init__(self, design: RYTEIE2019Assessment, model: Model, started: Started = None, size: str = "") -> None:
        self.started, self.tables, rules = started, read_tables(design.tables_file), Rules(RULES, design.rules)
        super().__init__(design, stiffness.with_existing_moduli(model, rules["modulus"]), rules, _WALL_ASPECT)
        self.model.remove(*self.model.all(Gauge))
        self.height = float(self.heights[: self.building.roof].sum()) / model.units.metre
        self.size = size or height_class(self.height, self.building.roof, rules)
        self.assesses_beams = self.size == HIGH_RISE
        if self.size != HIGH_RISE:
            design.refuse_history_options(f"this building is {self.size}")
        self.knowledge = rules["minimum_knowledge"] if design.knowledge == "minimum" else 1.0
        self.capacities = existing_capacities(self.model, design.seismic_hoops, _NOMINAL_STRAIN)
        self.ends = Ends(self.building, self.capacities, plain_beams=self.size == LOW_RISE)
        self.webs, live_share = Webs(self.ends), LIVE_SHARES.get(design.occupancy or "", 0.0)
        self.loads = design.shares(live_share, SNOW_SHARE) | dict.fromkeys(design.soil, 1.0)
        """G + nQ"""
        plain = design.site.spectrum(design.level, f"{design.name} {design.level}")
        self.spectrum = replace(plain, FS=design.scale * plain.SDS / plain.SS, F1=design.scale * plain.SD1 / plain.S1)
        self.start(started, live_share, SNOW_SHARE, self.spectrum, *member_gauges(self.ends, design.name))
        self.role_factors = {role: rules[f"{role}_stiffness"] for role in (BEAM, COLUMN, WALL)}
        self.role_factors[COUPLING] = rules["coupling_stiffness" if self.size == HIGH_RISE else "beam_stiffness"]
        self._note_model()

    def _note_model(self) -> None:
        building, notes = self.building, self.findings.notes
        notes.append(f"G + nQ is {spelt(self.loads)}. The moduli and the cracked stiffness replace the model's.")
        self.findings.check(unassessed(self.ends, "chapter 4", with_beams=self.assesses_beams))
        if self.ends.spans.rows.size and not any(any(frame.offsets) for frame in building.mesh.members.records):
            notes.append("No frame has end offsets, so the clear lengths are those between the joints.")

    @property
    def source(self) -> Source:
        """That of every verdict which rests on the tables of chapter 4."""
        return Source.USER if self.tables.confirmed else Source.UNCONFIRMED

    @property
    def standing(self) -> str:
        """That of the tables, and so of those verdicts."""
        return "confirmed by the user" if self.tables.confirmed else PROVISIONAL

    def stiffness(self, label: str, factors: Floats) -> str:
        """Add a modifier set with each member's (EI)e over Ecm·I0, and give its name."""
        name = f"{self.design.name} {label}"
        cracked = stiffness.modifier_set(name, self.ends, factors, self.role_factors)
        self.study.add(replace(cracked, shells={**cracked.shells, **slab_modifiers(self.building, self.rules)}))
        return name

    def static(self, name: str, loads: dict[str, float], modifiers: str) -> Response:
        result = self.study[self.study.case(Static(name, loads, modifiers=modifiers))]
        self.keep.append(name)
        gauges = result.quantity("gauges").values[0, : 3 * len(self.ends)]
        return Response(self.ends.forces(result)[0], gauges.reshape(-1, 3, 2))

    def modes(self, name: str, modifiers: str, count: int | None = None) -> Modes:
        """By default, enough of them."""
        ratio = None if count else _MASS_IN_MODES
        self.study[self.study.case(Modal(name, count or 1, mass_ratio=ratio, modifiers=modifiers))]
        found: Modes = self.study.run.states[name]
        return found

    def displacements(self, modes: Modes) -> Floats:
        """Sde of each."""
        return floats(self.spectrum.accelerations(modes.periods, self.model.gravity) / modes.roots)

    def earthquake(self, modifiers: str) -> Spectral:
        """The elastic one, which is also kept as the cases EX and EY."""
        modes = self.modes("MODAL", modifiers)
        found, self.keep = Spectral(self.ends, modes, self.displacements(modes)), [*self.keep, "MODAL"]
        for axis, letter in enumerate("XY"):
            case = ResponseSpectrum(f"E{letter}", {letter: self.spectrum.name}, modal="MODAL")
            self.keep.append(self.study.case(case))
            period, shear = modes.periods[found.dominant(axis)], found.storey_shears(axis)[0]
            self.findings.parameter("T", "dominant period, in s", "chapter 4", period, axis)
            self.findings.parameter(
                "V", f"elastic shear of the lowest storey, in {self.model.units.force}", "chapter 4", shear, axis
            )
        return found

    def axial_ratios(self, forces: Floats) -> Floats:
        """Each member's greatest compression over fcm·Ac."""
        return floats(np.nan_to_num(-forces[..., P] / (self.webs.fc * self.ends.areas)).max(axis=1))
