"""A building made ready for the earthquake: its classes, its target, its nonlinear model and its gravity state."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from femcore.arrays import Flags, Floats, floats
from femcore.codes import measures
from femcore.codes.building.members import BASEMENT_WALL, BRACE, WALL
from femcore.codes.building.walls import base_walls
from femcore.codes.checks import Check, Source, Verdict, at_most, in_doubt, not_checked, requirement
from femcore.codes.combinations import spelt
from femcore.codes.design import SeismicDesign
from femcore.codes.earthquake import Earthquake
from femcore.codes.performance.ends import Ends, P
from femcore.codes.performance.gravity import gravity_case, standing
from femcore.codes.performance.hinges import span_moments
from femcore.codes.performance.scope import unassessed
from femcore.codes.performance.shear import Webs
from femcore.codes.procedure import Started
from femcore.codes.rules import Rules
from femcore.codes.subject import Subject
from femcore.codes.tbdy2018 import tables
from femcore.codes.tbdy2018.assessment import TBDY2018Assessment
from femcore.codes.tbdy2018.expected import expected_capacities
from femcore.codes.tbdy2018.laws import EXPECTED_BARS, EXPECTED_CONCRETE
from femcore.codes.tbdy2018.limits import LEVELS
from femcore.codes.tbdy2018.performance import structure
from femcore.codes.tbdy2018.performance.demands import Reader
from femcore.codes.tbdy2018.performance.sections import Sections
from femcore.codes.tbdy2018.site import Classes, classify
from femcore.codes.tbdy2018.stiffness import stiffness_of, with_roof_bars
from femcore.codes.tbdy2018.walls import overturning
from femcore.errors import InputError, listing
from femcore.model.cases import ModifierSet, Static
from femcore.model.groups import Group
from femcore.model.model import Model
from femcore.results.table import Table

GRAVITY = "GRAVITY"
CHAPTER_5, STAGE_II, STAGE_III = "chapter 5", "stage II", "stage III"
_SNOW, _VERTICAL = 0.2, 0.2
"""In Eq. 5.1: the factor on S, and that on SDS·G from 0.3·EZ."""
_TWISTED = 1.5


def targets(classes: Classes) -> dict[str, str]:
    """The performance that Table 3.4 asks of a nonlinear analysis at each level of ground motion, strongest first."""
    if classes.advanced:
        return {"DD1": "KH", "DD3": "SH"}
    return {"DD1": "GÖ"} if classes.tall else {"DD2": "KH"}


class Setting(Subject[TBDY2018Assessment]):
    def __init__(self, design: TBDY2018Assessment, model: Model, started: Started) -> None:
        super().__init__(design, model, Rules(tables.NONLINEAR_RULES, design.rules), wall_aspect=6)
        self.classes = classify(design.site.spectrum("DD2").SDS, self.building.height, design.BKS)
        self._choose_target()
        self._refuse_braces()
        self.ends = Ends(self.building, expected_capacities(self.model))
        self.has_walls = bool(self.ends.having(WALL).any())
        self.findings.check(unassessed(self.ends, "5.8.1"))
        factors = self.rules["concrete_factor"], self.rules["steel_factor"]
        self.webs = Webs(self.ends, (EXPECTED_CONCRETE, EXPECTED_BARS), factors)
        self.known = True
        """Whether the analyses have given the whole demand."""
        self._table_name, self._walls = f"{design.name} Table 4.2", base_walls(self.building, f"{design.name} W")
        cracked = stiffness_of(self.building, self._table_name).records
        self.live_share = tables.LIVE_SHARES.get(design.occupancy or "", 0.0)
        self.start(started, self.live_share, tables.SNOW_SHARE, *cracked, *(wall.cut for wall in self._walls))
        elastic = SeismicDesign(design.name, dead=design.dead)
        top = measures.top_share(self.storey_count)
        self._linear = Earthquake(self.study, self.building, elastic, self._table_name, self.mass.name, 0.9, top)

    def roles(self) -> Mapping[str, Sequence[str]]:
        return with_roof_bars(self.model, self.design.roles)

    def _choose_target(self) -> None:
        design, classes, asked = self.design, self.classes, targets(self.classes)
        self.level = design.level or next(iter(asked))
        if not (target := design.target or asked.get(self.level)):
            raise design.error(f"Table 3.4 asks nothing of this building at {self.level}; give a 'target'")
        self.target, self.spectrum = target.replace("GO", "GÖ"), design.site.spectrum(self.level)
        self.part = (STAGE_II if self.level in ("DD3", "DD4") else STAGE_III) if classes.tall else CHAPTER_5
        if self.level in asked:
            subject = f"the target is at least the {asked[self.level]} that is asked at {self.level}"
            met = LEVELS.index(self.target) <= LEVELS.index(asked[self.level])
            self.findings.check(requirement("Table 3.4", subject, met, note="leave 'target' out"))
        if others := [f"{target} at {level}" for level, target in asked.items() if level != self.level]:
            self.findings.notes.append(f"Table 3.4 also asks for {' and '.join(others)}. Assess that with 'level'.")
        row = (f"{classes.BKS}", classes.design_class, self.building.height, f"{classes.BYS}", self.level, self.target)
        self.findings.table("site", f"Ground motions on soil {design.site.soil}", design.site.summary())
        table = Table.of_rows(("BKS", "DTS", "HN", "BYS", "Level", "Target"), [row])
        self.findings.table("classes", "Classes, with HN in metres", table)

    def _refuse_braces(self) -> None:
        building = self.building
        if (braces := building.frames(BRACE)).any():
            raise InputError(
                f"the braces {listing(building.mesh.members.names[braces])} need Annex 5C, which femcore lacks; give "
                "them the role 'other' to keep them elastic"
            )
        if building.shells(BASEMENT_WALL).any() or building.frames(BASEMENT_WALL).any():
            reason = "they stay elastic; take their forces from the results"
            self.findings.check(not_checked("5.8.1.5", "basement walls, and the floor that loads them", reason))

    def rely_on(self, check: Check) -> None:
        """Add a check that the demands hold only if it passes."""
        self.findings.check(check)
        self.known &= check.verdict == Verdict.PASSES

    def judge(self, checks: Iterable[Check]) -> None:
        """Add checks on the demands, after all that those rely on."""
        self.findings.check(checks if self.known else map(in_doubt, checks))

    def torsion(self, sides: Sequence[int]) -> Floats:
        """The largest ηb in X and in Y, under the equivalent load moved to these sides."""
        found = [
            [measures.drifts(self.study[self._linear.unit_load(axis, side)], axis, self.storeys) for side in sides]
            for axis in (0, 1)
        ]
        base = self.building.base
        return floats([np.nanmax([measures.ratio(own.largest, own.mean)[base:] for own in row]) for row in found])

    def check_eccentricity(self) -> None:
        torsion = self.torsion((1, -1))
        for axis, value in enumerate(torsion):
            self.findings.parameter("ηb", "largest torsion ratio, with eccentricity", "Table 3.6", value, axis)
        if torsion.max() > _TWISTED:
            reason = f"ηb is {torsion.max():.3g}, and the procedure moves no mass; also assess copies with it moved"
            self.findings.check(not_checked("5.4.7", "accidental eccentricity", reason))

    def coupled_walls(self) -> Flags:
        """The members that are in a coupled wall in either direction."""
        ends, mesh, found = self.ends, self.building.mesh, np.zeros(len(self.ends), bool)
        for axis in (0, 1) if self._walls else ():
            case, rise = self._linear.unit_load(axis), mesh.xyz[:, 2] - self.building.elevations[self.building.base]
            total = float(self._linear.forces(case, axis) @ np.maximum(rise, 0))
            flags = overturning(self.building, self._walls, self.study[case], axis, total).coupled
            for wall in (wall for wall, coupled in zip(self._walls, flags, strict=True) if coupled):
                found[~ends.is_pier] |= np.isin(ends.spans.frames[:, 0], wall.frames)
                found[ends.is_pier] |= np.array([np.isin(pier.shells, wall.shells).any() for pier in ends.piers], bool)
        return np.asarray(found & ends.having(WALL))

    def build(self) -> None:
        """Make the nonlinear model, and load it with Eq. 5.1."""
        design, study, ends = self.design, self.study, self.ends
        loads = design.shares(self.live_share, _SNOW, 1 + _VERTICAL * self.spectrum.SDS) | dict.fromkeys(design.soil, 1)
        self.findings.notes.append(f"The earthquake comes after {spelt(loads)} (Eq. 5.1), with P-delta.")
        elastic = study[study.case(Static(f"{GRAVITY}, elastic", loads, modifiers=self._table_name))]
        self.sections = Sections(ends, self.webs, ends.forces(elastic)[0, :, :, P])
        self.hinges = structure.hinge_model(self.sections, span_moments(ends, elastic), f"{design.name} hinge")
        ends.capacities.give_laws(study.model)
        study.add(self.hinges.records(), structure.wall_model(self.sections))
        modifiers = study.model.named(ModifierSet)[self._table_name]
        if design.stiffness == "Eq. 5.2":
            groups, name = study.model.named(Group), f"{design.name} Eq. 5.2"
            study.add(modifiers := structure.with_equation_stiffness(self.sections, modifiers, groups, name))
        else:
            self.findings.notes.append("Beams and columns have the stiffness of Table 4.2, not that of 5.4.5.2.")
        case = gravity_case(self.building, GRAVITY, loads, modifiers.name)
        gravity = standing(study, case, "check the loads and the reinforcement")
        self.keep.append(GRAVITY)
        self.read = Reader(self.sections, self.hinges, gravity)
        self.at_rest = self.read(gravity)
        if len(turned := self.at_rest.rotation[:, 0]):
            subject, names = "plastic rotation under gravity", ends.names[self.hinges.members]
            self.findings.check(at_most("5.2.2.2", subject, turned, 0, Source.COPY, names))
