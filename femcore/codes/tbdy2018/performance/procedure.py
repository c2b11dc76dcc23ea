"""The two methods, and what they report."""

from collections.abc import Callable

from femcore.arrays import Flags, Floats, floats
from femcore.codes.assessment import Assessment
from femcore.codes.building.members import COLUMN
from femcore.codes.checks import at_most, not_checked
from femcore.codes.measures import AXES
from femcore.codes.performance.demand import Direction, DominantMode, dominant_mode, pushed, reached_check
from femcore.codes.performance.displacement import Hazard, elastoplastic
from femcore.codes.performance.recordings import enough_motions, record_checks, report_factors
from femcore.codes.performance.runs import Runs, rayleigh_damping
from femcore.codes.procedure import Started
from femcore.codes.tbdy2018.assessment import TBDY2018Assessment
from femcore.codes.tbdy2018.limits import critical_demand
from femcore.codes.tbdy2018.performance import demands, structure
from femcore.codes.tbdy2018.performance.demands import Peaks
from femcore.codes.tbdy2018.performance.setting import CHAPTER_5, GRAVITY, STAGE_II, STAGE_III, Setting
from femcore.codes.tbdy2018.performance.verdicts import Verdicts, crushing, shear_strength
from femcore.codes.tbdy2018.records import FEWEST, scaled_as
from femcore.codes.tbdy2018.tables import NONLINEAR_RULES
from femcore.errors import InputError
from femcore.model.histories import NonlinearHistory
from femcore.model.model import Model
from femcore.motions.motion import Motion
from femcore.results.table import Table

_DRIFTS = {"Mean": 0.03, "Worst": 0.045}
_CRITICAL: dict[str, Callable[[Floats], Floats]] = {
    CHAPTER_5: lambda peaks: peaks.mean(axis=0),
    STAGE_II: lambda peaks: 1.4 * peaks.mean(axis=0),
    STAGE_III: critical_demand,
}
"""The demand on a force that must stay elastic, from each run's peak (5.7.4, 13.5.4.2 and 13.6.4)."""
_PUSHOVER_BYS, _PUSHOVER_TORSION, _PUSHOVER_MASS = 5, 1.4, 0.7
_SCOPE = "Joints, splices, slabs and foundations are not checked, and the detailing is taken to meet chapter 7."


def _modes(setting: Setting) -> list[DominantMode]:
    modes = [dominant_mode(setting.study, setting.building, GRAVITY, axis, setting.mass.name) for axis in (0, 1)]
    setting.keep.append(modes[0].modal.name)
    for axis, mode in enumerate(modes):
        setting.findings.parameter("Tp", "dominant period in s, after gravity", "2.5.2.1", mode.period, axis)
    return modes


def _scaled(setting: Setting, pairs: dict[str, tuple[Motion, ...]], periods: list[float]) -> dict[str, float]:
    suite = scaled_as(setting.design.scaling, pairs, setting.spectrum, periods)
    *choice, strength = record_checks(suite)
    setting.findings.check(choice)
    setting.rely_on(strength)
    setting.findings.notes += suite.notes
    return report_factors(setting.findings, pairs, suite)


def _drifts(setting: Setting, peaks: list[Peaks], limited: bool) -> None:
    drifts = floats([run.drift for run in peaks])
    rows = [
        (AXES[axis], storey, drifts[:, index, axis].mean(), drifts[:, index, axis].max())
        for axis in (0, 1)
        for index, storey in reversed(list(enumerate(setting.storeys)))
    ]
    table = Table.of_rows(("Direction", "Storey", "Mean", "Worst"), rows)
    setting.findings.table("drifts", "Storey drift ratios: the mean of the runs' peaks, and the worst", table)
    places = table["Storey"] + " in " + table["Direction"]
    setting.judge(
        at_most("13.6.5.2", f"{column.lower()} drift ratio", table[column], limit, where=places)
        for column, limit in _DRIFTS.items()
        if limited
    )


def _histories(setting: Setting, pairs: dict[str, tuple[Motion, ...]]) -> Peaks | None:
    """None if no run finished."""
    tall, periods = setting.classes.tall, [mode.period for mode in _modes(setting)]
    ratio = setting.findings.parameter("ξ", "damping ratio", "13.6.3.2" if tall else "5.4.1.3", 0.025 if tall else 0.05)
    damping = rayleigh_damping(periods, ratio)
    history = NonlinearHistory(
        "EARTHQUAKE", dt=setting.design.dt, damping=damping, after=GRAVITY, envelopes=setting.read.tables
    )
    runs = Runs(setting.study, setting.level, history, _scaled(setting, pairs, periods))
    setting.keep.append(runs.case)
    setting.rely_on(runs.check("5.7.2"))
    setting.findings.table("runs", "The runs", runs.summary())
    if not (peaks := [setting.read(run) for run in runs.results()]):
        return None
    _drifts(setting, peaks, setting.part == STAGE_III)
    return demands.of_runs(peaks, _CRITICAL[setting.part])


def _refuse_pushover(needs: str, found: str) -> InputError:
    return InputError(f'TBDY 2018, 5.6.2.2, allows a single-mode pushover only {needs}, and {found}; use "history"')


def _check_pushover(setting: Setting) -> None:
    if setting.classes.BYS < _PUSHOVER_BYS:
        raise _refuse_pushover(f"from BYS {_PUSHOVER_BYS}", f"this building has BYS {setting.classes.BYS}")
    if (torsion := setting.torsion((0,)).max()) >= _PUSHOVER_TORSION:
        raise _refuse_pushover(f"with ηb under {_PUSHOVER_TORSION}", f"this building has {torsion:.3g}")


def _pushes(setting: Setting, mode: DominantMode) -> list[Peaks]:
    hazard, findings, peaks = Hazard(setting.level, setting.spectrum.elastic, setting.spectrum.TB), setting.findings, []
    for sign in (1, -1):
        push = pushed(setting.study, mode, sign, [hazard], fit=elastoplastic, cracks=setting.has_walls)
        (point,), direction = push.points, Direction(mode.axis, sign)
        setting.keep.append(point.state.name)
        findings.table("capacity", "Capacity curves and modal capacity diagrams", push.capacity)
        findings.table("demand", "Displacement demands (Annex 5B)", push.demand)
        setting.rely_on(reached_check("5B.3", direction, point.failure, point.collapsed))
        if point.falling and not point.failure:
            reason = 'the diagram slopes down at the demand, where Eq. 5B.13 does not hold; use "history"'
            setting.rely_on(not_checked("5B.3.6", "displacement demand", reason)._replace(where=str(direction)))
        peaks.append(setting.read(point.path))
    return peaks


def _pushovers(setting: Setting) -> Peaks:
    modes = _modes(setting)
    for mode in modes:
        if mode.mass_ratio < _PUSHOVER_MASS:
            found = f"that in {AXES[mode.axis]} has {mode.mass_ratio:.3g}"
            raise _refuse_pushover(f"if the dominant mode has {_PUSHOVER_MASS} of the mass", found)
    setting.findings.notes.append("Eq. 5B.13 does not hold within 15 km of a fault (5B.3.6). That is not checked.")
    if setting.has_walls:
        setting.findings.notes.append("Fibre walls begin uncracked, so the demand is that of the secant period.")
    along_x, along_y = (_pushes(setting, mode) for mode in modes)
    return demands.both_directions(setting.at_rest, along_x, along_y)


def _hinge_table(setting: Setting) -> Table:
    """Each member's I end. A column lists the weaker sense about each axis."""
    sections, ends, label = setting.sections, setting.ends, setting.model.units.label
    rows, bending = sections.hinged, sections.bending
    gross = structure.gross_stiffness(sections)[ends.spans.frames[rows, 0]]
    table = []
    for index, member in enumerate(rows.tolist()):
        limits = bending.rotation_limits[index, 0, :, -1]
        senses = {"+M3": 0, "-M3": 1}
        if ends.roles[member] == COLUMN:
            senses = {"M3": int(limits[:2].argmin()), "M2": 2 + int(limits[2:].argmin())}
        for name, sense in senses.items():
            values = (own[index, 0, sense] for own in bending[:-1])
            share = bending.stiffness[index, sense // 2] / gross[index, sense // 2]
            confinement = sections.limits(ends.sections[member, 0]).omega
            table.append(
                (ends.names[member], name, sections.axial[member, 0], confinement, *values, share, limits[sense])
            )
    units = {
        "P": "F",
        "ωwe": "",
        "My": "F·L",
        "φy": "1/L",
        "φu": "1/L",
        "Ls": "L",
        "θy": "rad",
        "EIe/EI": "",
        "θpGÖ": "rad",
    }
    return Table.of_rows(("Member", "Sense", *units), table, {name: label(unit) for name, unit in units.items()})


def _judge(setting: Setting, demand: Peaks, coupled: Flags) -> None:
    ends, findings, rules = setting.ends, setting.findings, setting.rules
    capacity = shear_strength(ends, setting.webs, rules, demand, setting.at_rest, coupled)
    verdicts = Verdicts(setting.sections, demand, capacity, setting.hinges.members, setting.read.wall_members)
    clause = "13.6.5.1" if setting.classes.tall else "5.8.1"
    setting.judge(verdicts.checks(setting.target, clause, rules.source(*NONLINEAR_RULES)))
    setting.judge(crushing(ends, setting.webs, demand))
    findings.table("storeys", "Each storey's shares of members in each state", verdicts.storeys(setting.known))
    findings.table("members", "Each member's demands and state", verdicts.members(setting.known))
    findings.places = ends.places()


def assess(design: TBDY2018Assessment, model: Model, started: Started = None) -> Assessment:
    setting = Setting(design, model, started)
    pairs: dict[str, tuple[Motion, ...]] = {}
    if design.method == "history":
        pairs = enough_motions(setting.model, design.recordings, "TBDY 2018, 5.7.2.1,", FEWEST, pairs=True)
    else:
        _check_pushover(setting)
    setting.check_eccentricity()
    coupled = setting.coupled_walls()
    setting.build()
    if demand := _histories(setting, pairs) if pairs else _pushovers(setting):
        _judge(setting, demand, coupled)
    setting.findings.table("hinges", "Strength, stiffness and rotation capacity at each I end", _hinge_table(setting))
    setting.findings.notes.append(_SCOPE)
    return setting.assessment(f"TBDY 2018, {setting.part}: {setting.target} at {setting.level}")
