"""The two methods, and what they report."""

import numpy as np

from femcore.arrays import Flags, floats
from femcore.codes.assessment import Assessment
from femcore.codes.building.members import COLUMN
from femcore.codes.checks import at_most, not_checked, requirement
from femcore.codes.measures import AXES
from femcore.codes.performance.demand import DominantMode, dominant_mode, pushed
from femcore.codes.performance.displacement import Hazard, elastoplastic
from femcore.codes.performance.runs import Runs, recorded_motions
from femcore.codes.procedure import Started
from femcore.codes.tbdy2018.assessment import TBDY2018Assessment
from femcore.codes.tbdy2018.performance import demands, structure
from femcore.codes.tbdy2018.performance.demands import Peaks
from femcore.codes.tbdy2018.performance.setting import GRAVITY, Setting
from femcore.codes.tbdy2018.performance.verdicts import Verdicts, shear_strength
from femcore.codes.tbdy2018.records import FEWEST, tbdy2018_scaling
from femcore.errors import InputError, listing
from femcore.model.damping import Damping
from femcore.model.histories import NonlinearHistory
from femcore.model.model import Model
from femcore.motions.motion import Motion
from femcore.motions.scaling import distinct_count
from femcore.results.table import Table

_MEAN_DRIFT, _WORST_DRIFT = 0.03, 0.045
_STAGE_II_FORCES = 1.4
_PUSHOVER_BYS, _PUSHOVER_TORSION, _PUSHOVER_MASS = 5, 1.4, 0.7
_SCOPE = "Joints, splices, slabs and foundations are not checked, and the detailing is taken to meet chapter 7."


def _pairs(design: TBDY2018Assessment, model: Model) -> dict[str, tuple[Motion, ...]]:
    pairs = recorded_motions(model, design.recordings)
    if single := [name for name, motions in pairs.items() if len(motions) < 2]:
        raise design.error(f"5.7.2 needs two horizontal components, and {listing(single)} have one; give pairs")
    if (count := distinct_count(list(pairs.values())) if pairs else 0) < FEWEST:
        raise design.error(f"2.5.1.3 needs {FEWEST} different pairs of records, and it has {count}; add recordings")
    return pairs


def _modes(setting: Setting) -> list[DominantMode]:
    modes = [dominant_mode(setting.study, setting.building, GRAVITY, axis, setting.mass.name) for axis in (0, 1)]
    setting.keep.append(modes[0].modal.name)
    for axis, mode in enumerate(modes):
        setting.findings.parameter("Tp", "dominant period in s, after gravity", "2.5.2.1", mode.period, axis)
    return modes


def _scaled(setting: Setting, pairs: dict[str, tuple[Motion, ...]], periods: list[float]) -> dict[str, float]:
    scaling = setting.design.scaling
    given = np.ones(len(pairs)) if scaling == "none" else None
    suite = tbdy2018_scaling(pairs.values(), setting.spectrum, periods, matched=scaling == "matched", factors=given)
    setting.findings.check(suite.findings)
    setting.findings.notes += suite.notes
    rows = [
        (name, record[0].event, factor, max(motion.pga for motion in record))
        for name, record, factor in zip(pairs, suite.records, suite.factors, strict=True)
    ]
    table = Table.of_rows(("Recording", "Event", "Factor", "PGA"), rows, {"PGA": "g"})
    setting.findings.table("records", "The records, and their factors", table)
    return dict(zip(pairs, suite.factors.tolist(), strict=True))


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
    for column, limit in (("Mean", _MEAN_DRIFT), ("Worst", _WORST_DRIFT)) if limited else ():
        setting.findings.check(at_most("13.6.5.2", f"{column.lower()} drift ratio", table[column], limit, where=places))


def _histories(setting: Setting, pairs: dict[str, tuple[Motion, ...]]) -> Peaks | None:
    """None if no run finished."""
    tall, periods = setting.classes.tall, [mode.period for mode in _modes(setting)]
    ratio = setting.findings.parameter("ξ", "damping ratio", "13.6.3.2" if tall else "5.4.1.3", 0.025 if tall else 0.05)
    damping = Damping.rayleigh((0.2 * min(periods), 1.5 * max(periods)), (ratio, ratio))
    history = NonlinearHistory(
        "EARTHQUAKE", dt=setting.design.dt, damping=damping, after=GRAVITY, envelopes=setting.read.tables
    )
    runs = Runs(setting.study, setting.level, history, _scaled(setting, pairs, periods))
    setting.keep.append(runs.case)
    setting.findings.check(runs.check("5.7.2"))
    setting.findings.table("runs", "The runs", runs.summary())
    if not (peaks := [setting.read(run) for run in runs.results()]):
        return None
    stage_ii = tall and setting.level in ("DD3", "DD4")
    _drifts(setting, peaks, tall and not stage_ii)
    mean = demands.mean_of(peaks)
    if stage_ii:
        return mean._replace(shear=_STAGE_II_FORCES * mean.shear)
    return demands.tall_demands(peaks) if tall else mean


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
        push = pushed(setting.study, mode, sign, [hazard], fit=elastoplastic, beyond=1.25)
        (point,), label = push.points, push.demand["Direction"][0]
        setting.keep.append(point.state.name)
        findings.table("capacity", "Capacity curves and modal capacity diagrams", push.capacity)
        findings.table("demand", "Displacement demands (Annex 5B)", push.demand)
        reached = requirement("5B.3", "the push reaches its demand", not point.failure, note=point.failure)
        findings.check(reached._replace(where=label))
        if point.falling and not point.failure:
            reason = 'the diagram slopes down at the demand, where Eq. 5B.13 does not hold; use "history"'
            findings.check(not_checked("5B.3.6", "displacement demand", reason)._replace(where=label))
        peaks.append(setting.read(point.state))
    return peaks


def _pushovers(setting: Setting) -> Peaks:
    modes = _modes(setting)
    for mode in modes:
        if mode.mass_ratio < _PUSHOVER_MASS:
            found = f"that in {AXES[mode.axis]} has {mode.mass_ratio:.3g}"
            raise _refuse_pushover(f"if the dominant mode has {_PUSHOVER_MASS} of the mass", found)
    setting.findings.notes.append("Eq. 5B.13 does not hold within 15 km of a fault (5B.3.6). That is not checked.")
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
    findings.check(verdicts.checks(setting.target, clause, rules.source("shear_gain", "shear_loss")))
    findings.table("storeys", "Each storey's shares of members in each state", verdicts.storeys())
    findings.table("members", "Each member's demands and state", verdicts.members())
    findings.places = ends.places()


def assess(design: TBDY2018Assessment, model: Model, started: Started = None) -> Assessment:
    setting = Setting(design, model, started)
    pairs = _pairs(design, setting.model) if design.method == "history" else {}
    if not pairs:
        _check_pushover(setting)
    setting.check_eccentricity()
    coupled = setting.coupled_walls()
    setting.build()
    if demand := _histories(setting, pairs) if pairs else _pushovers(setting):
        _judge(setting, demand, coupled)
    setting.findings.table("hinges", "Strength, stiffness and rotation capacity at each I end", _hinge_table(setting))
    setting.findings.notes.append(_SCOPE)
    part = ("stage II" if setting.level in ("DD3", "DD4") else "stage III") if setting.classes.tall else "chapter 5"
    return setting.assessment(f"TBDY 2018, {part}: {setting.target} at {setting.level}")
