"""The P-delta preset, and nonlinear static, staged and buckling cases."""

from typing import Any

from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.etabs.case_parts import P_DELTA, StaticLoads, single_step, start, static_loads
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.groups import group_name
from femcore.formats.etabs.loads import pattern_of
from femcore.formats.etabs.statements import Statement
from femcore.model.cases import Case
from femcore.model.hinges import Yielding
from femcore.model.links import LinkSection
from femcore.model.loads import JointLoad, Pattern
from femcore.model.masses import JointMass, MassSource
from femcore.model.nonlinear_cases import Buckling, NonlinearStatic, Pushover, Stage, Staged, StageLoad

_GEOMETRY = {"none": "linear", "pdelta": "p-delta", "p-delta": "p-delta", "largedispl": "large"}
SOLVER_SETTINGS = (
    "USEEVENTSTEPPING SOLUTIONSCHEME MAX(TOTAL|NULL)STEPS EVENTLUMPTOL MAX.*EVENTSPERSTEP MAXITER(CS|NR) ITERCONVTOL "
    ".*LINESEARCH.* STOPANALYSIS.* MINEVENTSTEPSIZE USECORRECTIONSTEP M..SUBSTEPSIZE .*CONVTOL M..FORCEITERS CONVFACT"
)
"""How ETABS finds an answer, and not what the answer is."""
_OUTPUT = "MODALCASE RESULTSSAVED.* M..SAVED POSITIVEONLY ADDITIONAL.* MINSTEPSINSTANTANEOUS MAXSTEPSTIMEDEPENDENT"
_CONTROL = "LOADCONTROL DISPLTYPE MONITOREDDISPL DISPLMAG DOF JOINT GENDISPL"


def _add_by_mass(job: Import, row: Statement) -> None:
    """Of sway only, under the weight of the lateral mass; a pattern makes up for joint masses that differ upward."""
    source, gravity = job.model.all(MassSource)[0], job.model.gravity
    job.model.add(source.with_checked(name=P_DELTA, vertical=True), Pattern(P_DELTA), origin=row.place)
    for mass in job.model.all(JointMass) if source.added else ():
        job.add(row, JointLoad, P_DELTA, mass.on, fz=(mass.uz - mass.ux) * gravity)
    job.add(row, NonlinearStatic, P_DELTA, P_DELTA, acceleration=(0, 0, gravity), geometry="chord", mass_source=P_DELTA)


def read_p_delta(job: Import) -> None:
    """A nonlinear case whose stiffness the linear cases have."""
    row = job.statements.option("PDELTA").ignore("TOLD? MAXITER LOAD FACTOR")
    methods = {"none": "", "iterative": "loads", "noniterative": "mass", "non-iterative": "mass"}
    if (method := row.choice("METHOD", methods, "none")) == "loads":
        factors = {pattern_of(job, line, "LOAD"): line.number("FACTOR") for line in row.lines if line.has("LOAD")}
        if factors:
            job.add(row, NonlinearStatic, P_DELTA, factors, geometry="p-delta")
    elif method == "mass":
        _add_by_mass(job, row)
    if P_DELTA in job.model.cases and (
        job.model.all(Yielding) or any(link.laws for link in job.model.all(LinkSection))
    ):
        job.note(f"{row.place}: what yields or goes slack under the P-delta loads stays so in the linear cases")


def nonlinear_options(job: Import, row: Statement) -> dict[str, Any]:
    row.ignore(f"{SOLVER_SETTINGS} {_OUTPUT}")
    if row.flag("TIMEDEPMATPROP"):
        raise Lacking(row, "a case with creep, shrinkage or ageing")
    return start(job, row, linear=False) | {"geometry": row.choice("NLGEOMTYPE", _GEOMETRY, "none")}


def _pushover(job: Import, row: Statement, loads: StaticLoads, options: dict[str, Any]) -> Pushover:
    if row.word("MONITOREDDISPL", "joint") != "joint":
        raise Lacking(row, "a pushover that follows a generalized displacement")
    direction, target = row.choice("DOF", DIRECTIONS), row.number("DISPLMAG")
    modes = {line.count("MODE"): line.number("SF", 1) for line in row.lines if line.has("MODE")}
    if not (loads.factors or modes or any(loads.acceleration)) or not target:
        raise Lacking(row, "a pushover with no load or no target")
    return Pushover(
        row.subject,
        direction,
        [target],
        joint=job.layout.joint(row, row.text("JOINT"), row.text("JOINT 2")),
        loads=loads.factors,
        acceleration=loads.acceleration,
        modes=modes,
        modal=row.text("MODALCASE") if modes else None,
        control=row.choice("DISPLTYPE", {"monitored": "displacement", "conjugate": "conjugate"}, "monitored"),
        follow_loads=True,
        steps=max(row.count("MINSAVED", 1), 100),
        **options,
    )


def nonlinear_static(job: Import, row: Statement) -> Case:
    options, loads = nonlinear_options(job, row.ignore(_CONTROL)), static_loads(job, row)
    loads = loads._replace(factors=single_step(job, row, loads.factors))
    if (control := row.word("LOADCONTROL", "full")).startswith("displ"):
        return _pushover(job, row, loads, options)
    if not control.startswith("full") or row.has("MODE"):
        raise Lacking(row, "a quasi-static case, or one that applies a mode's forces in full")
    if row.word("RESULTSSAVED", "final").startswith("multiple"):
        options |= {"keep": "all", "steps": count if (count := row.count("MINSAVED", 1)) > 10 else None}
    return NonlinearStatic(row.subject, loads.factors, acceleration=loads.acceleration, **options)


def _staged_group(job: Import, line: Statement) -> str:
    kind, name = line.word("OBJECTTYPE"), line.text("OBJECTNAME")
    if kind not in ("group", "story"):
        raise Lacking(line, f"a stage that names a {kind} (put it in a group)")
    return group_name(job, name) if kind == "group" else job.layout.storey(line, name).name


def _stage(job: Import, name: str, lines: list[Statement]) -> Stage:
    chosen: dict[str, list[str]] = {"add structure": [], "remove structure": []}
    on_added, partial = dict[str, float](), []
    for line in sorted(lines, key=lambda line: line.word("OPERATION") not in chosen):
        operation, group = line.word("OPERATION"), _staged_group(job, line)
        if operation in chosen:
            chosen[operation].append(group)
            continue
        if not operation.startswith("load objects") or not line.word("LOADTYPE", "load").startswith("load"):
            raise Lacking(
                line, f"a stage with the operation {line.text('OPERATION')} {line.text('LOADTYPE', '')}".strip()
            )
        factors = single_step(job, line, {pattern_of(job, line, "LOADNAME"): line.number("SF", 1)})
        if operation == "load objects" or group in chosen["add structure"]:
            partial.append(StageLoad(factors, (group,)))
        elif group == "ALL":
            on_added |= {pattern: on_added.get(pattern, 0.0) + factor for pattern, factor in factors.items()}
        else:
            raise Lacking(line, "a stage that loads what it adds of another group")
    return Stage(
        name,
        add=chosen["add structure"],
        remove=chosen["remove structure"],
        loads_on_added=on_added,
        partial_loads=partial,
    )


def staged(job: Import, row: Statement) -> Case:
    row.ignore(f"{_CONTROL} DURATION PROVIDEOUTPUT USERCOMMENT AGE")
    stages: dict[str, list[Statement]] = {line.text("STAGE"): [] for line in row.lines if line.has("STAGE")}
    for line in (line for line in row.lines if line.has("OPERATION")):
        stages[line.text("STAGE")].append(line)
    if not stages:
        raise Lacking(row, "a staged case with no stages")
    return Staged(
        row.subject, [_stage(job, name, lines) for name, lines in stages.items()], **nonlinear_options(job, row)
    )


def storey_by_storey(job: Import, row: Statement) -> Case:
    """The automatic construction sequence."""
    factors = static_loads(job, row.ignore("USEINDESIGNCOMBOS")).factors
    if row.count("NUMBERSTORIES", 1) != 1 or row.name("EXCLUDEDGROUP") or not factors:
        raise Lacking(row, "a construction sequence of several storeys at a time, or without a group or loads")
    return Staged(row.text("NAME"), by_storey=factors, geometry=row.choice("NLGEOMTYPE", _GEOMETRY, "none"))


def buckling(job: Import, row: Statement) -> Case:
    loads, modes = static_loads(job, row.ignore("EIGENTOL")), row.count("NUMBUCKLINGMODES", 6)
    factors = single_step(job, row, loads.factors)
    return Buckling(row.subject, factors, modes, acceleration=loads.acceleration, reversed=True, **start(job, row))
