"""RYTEİE 2019, from the model to its assessment."""

from femcore.codes.assessment import Assessment
from femcore.codes.checks import UNKNOWN, Verdict, overall
from femcore.codes.procedure import Started
from femcore.codes.ryteie2019.assessment import RYTEIE2019Assessment
from femcore.codes.ryteie2019.high_rise import Nonlinear, high_rise
from femcore.codes.ryteie2019.linear import low_rise, mid_rise
from femcore.codes.ryteie2019.setting import HIGH_RISE, LOW_RISE, MID_RISE, PROVISIONAL, Setting
from femcore.codes.ryteie2019.storeys import NOT_RISKY, RISKY
from femcore.model.model import Model
from femcore.results.table import Table

_METHODS = {LOW_RISE: (4, low_rise), MID_RISE: (5, mid_rise), HIGH_RISE: (6, high_rise)}
_OUTCOMES = {Verdict.PASSES: NOT_RISKY, Verdict.FAILS: RISKY, Verdict.NOT_CHECKED: UNKNOWN}
_CAUTION = (
    "The verdict is provisional: the tables of chapter 4 were not checked against the regulation. Check a copy of "
    "chapter4.toml, and give it as tables_file."
)


def assess(procedure: RYTEIE2019Assessment, model: Model, started: Started = None) -> Assessment:
    setting = Setting(procedure, model, started)
    findings, (chapter, method), confirmed = setting.findings, _METHODS[setting.size], setting.tables.confirmed
    findings.parameter("HT", "height from the foundation, in m", "chapter 4", setting.height)
    findings.parameter("ns", "storeys, with the basements", "chapter 4", setting.building.roof)
    for symbol in ("SDS", "SD1"):
        findings.parameter(
            symbol, f"of {procedure.level}, times the scale", "chapter 2", getattr(setting.spectrum, symbol)
        )
    findings.parameter("k", "knowledge factor", "chapter 4", setting.knowledge)
    method(setting)
    outcome = _OUTCOMES[overall(check.verdict for check in findings.checks)]
    row = setting.size, chapter, outcome, setting.standing
    findings.table("outcome", "Outcome", Table.of_rows(("Building", "Chapter", "Outcome", "Tables"), [row]))
    if procedure.tables_file:
        findings.notes.append(f"The tables of chapter 4 are those of {procedure.tables_file}.")
    if not confirmed:
        findings.notes.append(_CAUTION)
    title = f"RYTEİE 2019, {setting.size} building, {outcome}{'' if confirmed else f' ({PROVISIONAL})'}"
    return setting.assessment(title)


def hinged_model(procedure: RYTEIE2019Assessment, model: Model) -> Model:
    """A building of any height with the stiffness and hinges of chapter 6, and its case ``"HISTORY"`` for a suite."""
    nonlinear = Nonlinear(Setting(procedure, model, size=HIGH_RISE))
    return nonlinear.model.add(nonlinear.history)
