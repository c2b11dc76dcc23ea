"""What several kinds of case share: loads, damping, mass and the state that they start from."""

from typing import Any, NamedTuple

from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.loads import pattern_of
from femcore.formats.etabs.statements import Statement
from femcore.model.damping import Damping
from femcore.model.masses import MassSource
from femcore.spelling import folded

P_DELTA = "~P-Delta"


class StaticLoads(NamedTuple):
    factors: dict[str, float]
    acceleration: list[float]


def static_loads(job: Import, row: Statement) -> StaticLoads:
    loads = StaticLoads({}, [0.0, 0.0, 0.0])
    for line in row.lines:
        if line.has("LOADPAT"):
            name = pattern_of(job, line, "LOADPAT")
            loads.factors[name] = loads.factors.get(name, 0.0) + line.number("SF", 1)
        elif line.has("ACCEL"):
            if (direction := line.choice("ACCEL", DIRECTIONS)).startswith("R"):
                raise Lacking(line, "a static case with a rotational acceleration")
            loads.acceleration["XYZ".index(direction)] += line.number("SF", 1)
    return loads


def at_step(job: Import, factors: dict[str, float], step: int = 0) -> dict[str, float]:
    """With each pattern of several steps replaced by one of them. A pattern that has run out of steps adds none."""
    chosen = {job.steps[name][step]: factor for name, factor in factors.items() if step < len(job.steps.get(name, ()))}
    return factors | chosen


def single_step(job: Import, row: Statement, factors: dict[str, float]) -> dict[str, float]:
    for name in factors.keys() & job.steps.keys():
        job.note_at(row, f"case '{row.subject}' takes only the first step of the pattern '{name}', as in ETABS")
    return at_step(job, factors)


def start(job: Import, row: Statement, linear: bool = True) -> dict[str, Any]:
    """The case that it comes after, and its mass source."""
    if (group := row.name("EXCLUDEGROUP")) is not None:
        raise Lacking(row, f"a case that leaves out the group '{group}'")
    after, source = row.name("INITCOND"), row.name("MASSSOURCE")
    if after and after.upper() == "PRESET":
        after = P_DELTA if linear and P_DELTA in job.model.cases else None
    if source is None or folded(source) == "previous":
        before = job.statements.merged("LOADCASE", after or "")
        source = before.fields.get("masssource") if before else None
        source = source if source in job.model.named(MassSource) else next(iter(job.model.named(MassSource)))
    return {"after": after, "mass_source": source}


def ground_angle(job: Import, line: Statement) -> float:
    """Of an acceleration about Z, with that of its grid system."""
    system = line.text("CSYS", "global")
    grid = None if system.lower() == "global" else job.definition("GRIDSYSTEM", system, line)
    return line.number(line.first("ANGLE ANG"), 0) + (grid.number("RZ", 0) if grid else 0.0)


def rayleigh(row: Statement, kind: str) -> Damping:
    """From coefficients, or from the ratios at two periods or frequencies."""
    row.ignore("MASSCOEFF STIFFCOEFF [TF][12] DAMP[12]")
    if row.flag("SPECIFYBYRATIO"):
        raise Lacking(row, "a case whose damping is given by ratios of a mode's period")
    if "direct" in kind:
        return Damping(mass=row.number("MASSCOEFF", 0), stiffness=row.number("STIFFCOEFF", 0))
    given = row.numbers("T1 T2" if row.has("T1") else "F1 F2", None)
    first, second = given if "period" in kind else (1 / max(frequency, 1e-9) for frequency in given)
    return Damping.rayleigh((first, second), (row.number("DAMP1"), row.number("DAMP2")))


def modal_damping(row: Statement) -> Damping:
    kind = row.word("MODALDAMPTYPE", "constant")
    overrides = [line for line in row.lines if line.has("MODALOVERRIDEMODE")]
    by_mode = {line.count("MODALOVERRIDEMODE"): line.number("MODALOVERRIDEDAMPING") for line in overrides}
    if kind.startswith("proportional"):
        return rayleigh(row, kind).with_checked(by_mode=by_mode)
    if kind.startswith("interpolated"):
        points = [line for line in row.lines if line.has("INTERPOLATEDDAMPING")]
        periods = [
            p.optional("INTERPOLATEDPERIOD") or 1 / max(p.number("INTERPOLATEDFREQUENCY", 0), 1e-9) for p in points
        ]
        return Damping(periods=periods, ratios=[p.number("INTERPOLATEDDAMPING") for p in points], by_mode=by_mode)
    return Damping(
        row.number("CONSTDAMP", 0.05) if row.choice("MODALDAMPTYPE", {"constant": 1, "none": 0}, kind) else 0,
        by_mode=by_mode,
    )
