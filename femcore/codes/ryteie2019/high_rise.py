"""The high-rise method of chapter 6."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, floats, lengths_of
from femcore.codes.checks import Check, Source, Verdict, at_most, in_doubt, not_checked
from femcore.codes.performance.demand import DIRECTIONS
from femcore.codes.performance.ends import SHEARS
from femcore.codes.performance.gauges import centre_gauges
from femcore.codes.performance.gravity import gravity_case
from femcore.codes.performance.recordings import enough_motions, report_factors
from femcore.codes.performance.runs import ANGLES, Runs, rayleigh_damping
from femcore.codes.ryteie2019 import hinges, stiffness, storeys
from femcore.codes.ryteie2019.classes import Classified, Classifier
from femcore.codes.ryteie2019.linear import member_rotations
from femcore.codes.ryteie2019.setting import Setting
from femcore.codes.study import Study
from femcore.codes.tbdy2018.records import scaled_as
from femcore.errors import InputError, listing
from femcore.model.histories import NonlinearHistory
from femcore.model.model import Model
from femcore.motions.motion import Motion
from femcore.results.case import CaseResult

GRAVITY, HISTORY = "G+nQ nonlinear", "HISTORY"
_CLAUSE = "chapter 6"


def _worst(found: Sequence[Classified]) -> Classified:
    """A hinge has one backbone for the whole run: that of the member's worst class, and then of its least limit."""
    # The last key leads.
    keys = [
        (-own.shear_ratio, own.drift_limit, -np.searchsorted(list("ABC"), own.classes), ~own.crushed) for own in found
    ]
    order = np.lexsort(np.round(floats(keys), 12).swapaxes(0, 1), axis=0)[0]
    members = np.arange(len(order))
    chosen = Classified(*(np.stack(values)[order, members] for values in zip(*found, strict=True)))
    return chosen._replace(drift_limit=np.min([own.drift_limit for own in found], axis=0))


class Nonlinear:
    """The elastic analyses that class the members, and the ``model`` with its hinges and its gravity case."""

    def __init__(self, setting: Setting) -> None:
        stiffness.refuse_shared(setting.ends)
        trial = setting.stiffness("cracked", stiffness.by_role(setting.ends, setting.role_factors))
        self.factors = hinges.stiffness_factors(setting, setting.static("G+nQ cracked", setting.loads, trial).forces)
        modifiers = setting.stiffness("effective", self.factors)
        self.gravity = setting.static("G+nQ", setting.loads, modifiers).forces
        earthquake, classifier = setting.earthquake(modifiers), Classifier(setting, self.gravity)
        self.found = _worst([classifier.under(sense * earthquake.response(axis).forces) for axis, sense in DIRECTIONS])
        self.periods = [float(earthquake.modes.periods[earthquake.dominant(axis)]) for axis in (0, 1)]
        masses = setting.study.run.structure(modifiers).masses().by_node[:, :2].sum(axis=1)
        # A weakening column also loses axial stiffness, and without vertical inertia the steps then hardly converge.
        # Fibre walls converge worse with it, as their cracks open and close.
        vertical = setting.mass.vertical or not setting.ends.piers
        mass = replace(setting.mass, name=f"{setting.mass.name}, in the runs", vertical=vertical)
        self.model: Model = setting.study.model.copy().add(
            mass,
            hinges.yielding(setting, self.found, self.factors),
            centre_gauges(setting.building, masses, f"{setting.design.name} centre"),
            gravity_case(setting.building, GRAVITY, setting.loads, modifiers),
        )
        damping = rayleigh_damping(self.periods, setting.rules["damping"])
        tables = ["gauges", "gauge-resultants", "storey-drifts", *["frame-forces"] * bool(setting.ends.spans.rows.size)]
        tables += ["pier-forces"] * bool(setting.ends.piers)
        self.history = NonlinearHistory(
            HISTORY, after=GRAVITY, mass_source=mass.name, damping=damping, dt=setting.design.dt, envelopes=tables
        )


def _scale_factors(
    setting: Setting, motions: dict[str, tuple[Motion, ...]], periods: Sequence[float]
) -> dict[str, float]:
    """By TBDY 2018's 2.5. A suite that falls short of it is refused, since that says nothing of the building."""
    suite = scaled_as(setting.design.scaling, motions, setting.spectrum, periods)
    # The first check counts the pairs, which chapter 6 does itself.
    for check in suite.findings[1:]:
        if check.verdict == Verdict.FAILS:
            raise InputError(
                f"the records do not meet TBDY 2018's {check.clause}: {check.subject} {check.limit:g}, is "
                f"{check.value:.3g}; choose or scale them otherwise"
            )
        setting.findings.check(check._replace(clause=f"TBDY {check.clause}", source=Source.CHOICE))
    setting.findings.notes += suite.notes
    return report_factors(setting.findings, motions, suite)


class _Means(NamedTuple):
    """Of the peaks of one orientation's runs that finished; not numbers if none did."""

    rotations: Floats
    shears: Floats
    drifts: Floats


def _means(setting: Setting, runs: Runs, angle: float) -> _Means:
    ends, count = setting.ends, 3 * len(setting.ends)

    def peaks(result: CaseResult) -> Floats:
        sums, parts = (np.abs(result.quantity(name).values).max(axis=0) for name in ("gauge-resultants", "gauges"))
        # A beam bends in its own plane alone.
        turns = np.where(np.repeat(ends.upright, 3), sums[:count, 0], parts[:count, 1]).reshape(-1, 3)[:, :2]
        shears = lengths_of(np.abs(ends.forces(result)[..., SHEARS]).max(axis=(0, 2)))
        return np.concatenate((turns.ravel(), shears, sums[count:, 0]))

    own = runs.angles[runs.finished] == angle
    mean = (
        runs.measured(peaks)[own].mean(axis=0) if own.any() else np.full(count + len(setting.building.storeys), np.nan)
    )
    turns, shears, drifts = np.split(mean, (2 * len(ends), count))
    return _Means(member_rotations(ends, turns.reshape(-1, 2)), shears, drifts)


def _beam_shares(setting: Setting, failed: Flags) -> Floats:
    beams, count = ~setting.ends.upright, len(setting.building.storeys)
    lost, whole = (np.bincount(setting.ends.storeys[rows], minlength=count) for rows in (beams & failed, beams))
    return floats(lost / np.maximum(whole, 1))


def _judge(setting: Setting, label: str, gravity: Floats, means: _Means, failed: Flags, known: bool) -> list[Check]:
    rules, beams = setting.rules, _beam_shares(setting, failed)
    columns = storeys.shear_shares(setting, gravity, means.shears, failed)
    gamma = storeys.beam_factor(beams, rules["beam_slope"])
    columns |= {"Limit": gamma * columns["Limit"], "Gamma": gamma, "Beams": beams, "Drift": means.drifts}
    risky = storeys.exceeds(columns["Share"], columns["Limit"]) | storeys.exceeds(beams, rules["beam_share"])
    storeys.report_storeys(setting, label, columns, risky | storeys.exceeds(means.drifts, rules["drift_limit"]), known)
    subjects = (
        ("mean peak drift ratio at the mass centre", means.drifts, rules["drift_limit"]),
        ("share of a storey's beams over their limits", beams, rules["beam_share"]),
        ("share of a storey's shear in members over their limits", columns["Share"], columns["Limit"]),
    )
    checks = [
        at_most(_CLAUSE, f"{label}: {name}", value, limit, where=setting.storeys) for name, value, limit in subjects
    ]
    return [storeys.on_tables(setting, check if known else in_doubt(check)) for check in checks]


def _note_fibre_walls(setting: Setting, found: Classified) -> None:
    if setting.ends.piers:
        setting.findings.notes.append("Walls of shells yield by their fibres, not by the backbones of chapter 6.")
    if (brittle := setting.ends.is_pier & (found.classes != "A")).any():
        reason = f"fibres do not give it to {listing(setting.ends.names[brittle])}; model those walls as frames"
        setting.findings.check(
            not_checked(_CLAUSE, "pinching and loss of strength in class B walls", reason, Source.SECONDARY)
        )


def high_rise(setting: Setting) -> None:
    why = f"the building is high-rise ({setting.height:g} m, {setting.building.roof} storeys), so {_CLAUSE}"
    motions = enough_motions(setting.model, setting.design.recordings, why, setting.rules["pairs"], pairs=True)
    nonlinear, rows = Nonlinear(setting), dict[str, dict[str, Any]]()
    factors, found = _scale_factors(setting, motions, nonlinear.periods), nonlinear.found
    setting.study = Study(nonlinear.model, setting.started)
    runs = Runs(setting.study, "RUNS", nonlinear.history, factors)
    setting.keep += [GRAVITY, runs.case]
    setting.findings.check(storeys.on_tables(setting, runs.check(_CLAUSE)))
    setting.findings.table("runs", "The runs", runs.summary())
    limits = setting.rules["rotation_factor"] * found.drift_limit
    for angle in ANGLES:
        label, means = f"{angle:g}°", _means(setting, runs, angle)
        ratios = np.where(found.crushed, np.inf, means.rotations / limits)
        known = bool(runs.finished[runs.angles == angle].all())
        setting.findings.check(_judge(setting, label, nonlinear.gravity, means, storeys.exceeds(ratios, 1), known))
        own = {"Stiffness": nonlinear.factors, "Rotation": means.rotations, "Limit": limits, "Ratio": ratios}
        rows[label] = storeys.class_columns(setting, found) | own
    storeys.report_members(setting, rows, bool(runs.finished.all()))
    _note_fibre_walls(setting, found)
