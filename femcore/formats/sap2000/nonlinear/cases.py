"""Nonlinear static, staged, buckling and nonlinear history cases."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.csi.stress_strain import LackingError
from femcore.formats.sap2000 import dynamics
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.nonlinear.stages import DEFINITIONS, read_stages
from femcore.formats.sap2000.spectra import modal_damping
from femcore.formats.sap2000.static_loads import STATIC, static_loads
from femcore.formats.tables import Row
from femcore.model.cases import Case
from femcore.model.histories import FastHistory, NonlinearHistory
from femcore.model.nonlinear_cases import Buckling, NonlinearStatic, Pushover, Staged
from femcore.model.time_functions import TimeFunction

APPLICATION, PARAMETERS = "CASE - STATIC 2 - NONLINEAR LOAD APPLICATION", "CASE - STATIC 4 - NONLINEAR PARAMETERS"
GEOMETRY = {"None": "linear", "P-Delta": "p-delta", "Large Displ": "large"}
_SOLVER_SETTINGS = (
    "Unloading SolScheme MaxTotal MaxNull MaxIter MaxEvPerStp UseIter MaxIterCS MaxIterNR ItConvTol UseEvStep "
    "EvLumpTol UseLineSrch LSPerIter LSTol LSStepFact StpAnalysis MinEvStepSz MaxNulEvStp UseCorrStep TFTol TFMaxIter "
    "TFAccelFact TFNoStop DTMin FConvTol EConvTol ForceItMax ForceItMin ConvFactor"
)
"""How SAP2000 finds an answer, and not what the answer is."""
_SAVED = "ResultsSave MinNumState MaxNumState PosIncOnly StageSave StageMinIns StageMinTD"
_STEPS, _PUSHOVER_STEPS = 10, 100


def _parameters(job: Import, table: str, name: str, definition: Row) -> tuple[Row, dict[str, Any]]:
    """The case's row of parameters, or its definition if it has the defaults, and the options that all kinds share."""
    row = next(iter(job.case_rows(table, name)), definition)
    job.tables[table].ignore(f"{_SOLVER_SETTINGS} {_SAVED}")
    if row.flag("TimeDepMat") or row.flag("GeomIsFinal"):
        raise LackingError("a case with creep, shrinkage or ageing, or whose geometry is the final one")
    if not all(row.flag(kind, True) for kind in ("FrameTC", "FrameHinge", "LinkTC", "LinkOther")):
        raise LackingError("a case that turns some nonlinear objects off")
    geometry = row.choice("GeoNonLin", {theirs.lower(): ours for theirs, ours in GEOMETRY.items()}, "none")
    return row, {"geometry": geometry, "mass_source": definition.name("MassSource")}


def _modes(job: Import, name: str) -> dict[int, float]:
    modes: dict[int, float] = {}
    for row in job.case_rows(STATIC, name):
        if row.word("LoadType", "") == "mode":
            if not (number := re.search(r"\d+", row.text("LoadName"))):
                raise row.error(f"LoadName is '{row.text('LoadName')}'; it should give the number of a mode")
            modes[int(number[0])] = modes.get(int(number[0]), 0.0) + row.number("LoadSF")
    return modes


def _pushover(job: Import, name: str, definition: Row, control: Row, options: dict[str, Any]) -> Pushover:
    if control.name("GenDispl") and not control.name("MonitorJt"):
        raise LackingError("a pushover that follows a generalized displacement")
    joint = job.find(control, "MonitorJt", job.model.joints) if control.name("MonitorJt") else None
    if joint and any(joint.angles or ()):
        raise LackingError("a pushover that follows a joint with local axes")
    target, modes = abs(control.number("TargetRot" if control.get("TargetRot") else "TargetDispl")), _modes(job, name)
    if not (target and (options["loads"] or any(options["acceleration"]) or modes)):
        raise LackingError("a pushover with no load or no target")
    if joint is None:
        job.note(f"{control.place}: the file does not say which joint '{name}' monitors, so one at the top is pushed")
    options |= {
        "joint": joint.name if joint else None,
        "modes": modes,
        "modal": definition.text("ModalCase") if modes else None,
    }
    options["control"] = control.choice(
        "DisplType", {"monitored": "displacement", "conjugate": "conjugate"}, "monitored"
    )
    return Pushover(name, control.choice("MonitorDOF", DIRECTIONS), [target], follow_loads=True, **options)


def _static(job: Import, name: str, definition: Row) -> Case:
    row, options = _parameters(job, PARAMETERS, name, definition)
    job.tables[APPLICATION].ignore("LoadApp DisplType TargetDispl TargetRot MonitorDOF MonitorJt GenDispl")
    job.tables["CASE - STATIC 7 - ADDITIONAL CONTROLLED DISPLACEMENTS"].ignore("Case Joint DOF GenDispl")
    control = next(iter(job.case_rows(APPLICATION, name)), definition)
    if definition.word("Type").startswith("staged") or job.case_rows(DEFINITIONS, name):
        return Staged(name, read_stages(job, name), **options)
    pushed, several = (
        control.word("LoadApp", "full").startswith("displ"),
        row.word("ResultsSave", "").startswith("mult"),
    )
    if not (pushed or control.word("LoadApp", "full").startswith("full")):
        raise LackingError(f"a case whose load is applied as {control.text('LoadApp')}")
    if isinstance(loads := static_loads(job, name, modes=pushed), str):
        raise LackingError(loads)
    options |= {"loads": loads[0], "acceleration": loads[1]}
    saved = row.count("MinNumState", 1) if several else 1
    if pushed:
        return _pushover(job, name, definition, control, options | {"steps": max(saved, _PUSHOVER_STEPS)})
    options |= {"keep": "all", "steps": max(saved, _STEPS)} if several else {}
    return NonlinearStatic(name, **options)


def _buckling(job: Import, name: str, row: Row) -> Case:
    general = job.case_row("CASE - BUCKLING 1 - GENERAL", name, row)
    general.table.ignore("EigenTol")
    if isinstance(loads := static_loads(job, name, "CASE - BUCKLING 2 - LOAD ASSIGNMENTS"), str):
        raise LackingError(loads)
    options: dict[str, Any] = {"acceleration": loads[1], "mass_source": row.name("MassSource")}
    return Buckling(name, loads[0], general.count("NumBuckMode"), reversed=True, **options)


def _timeline(job: Import, options: dict[str, Any] | str, parameters: Row) -> dict[str, Any]:
    """SAP2000 divides its output steps until they are no longer than DTMax."""
    if isinstance(options, str):
        raise LackingError(options)
    if any(_pattern_factors(job, options, 0.0).values()):
        raise LackingError("a nonlinear history whose pattern's function does not start from zero")
    parts = math.ceil(options["dt"] / (parameters.number("DTMax", 0) or math.inf) - 1e-9) or 1
    return options | {"dt": options["dt"] / parts, "steps": options["steps"] * parts}


def _pattern_factors(job: Import, options: dict[str, Any], time: float) -> dict[str, float]:
    factors: dict[str, float] = {}
    for load in (load for load in options["loads"] if load.pattern):
        times, values = job.model.named(TimeFunction)[load.function].points()
        level = float(np.interp((time - load.arrival) / load.time_scale, times, values, left=0))
        factors[load.pattern] = factors.get(load.pattern, 0.0) + load.scale * level
    return factors


def _direct_history(job: Import, name: str, row: Row) -> Case:
    parameters, shared = _parameters(job, f"{dynamics.DIRECT} 5 - NONLINEAR PARAMETERS", name, row)
    options = _timeline(job, dynamics.integration_options(job, name, row), parameters)
    return NonlinearHistory(name, collapse_drift=None, **options | shared)


def _modal_options(job: Import, name: str, row: Row) -> dict[str, Any]:
    prefix = dynamics.MODAL
    parameters = _parameters(job, f"{prefix} 6 - NONLINEAR PARAMETERS", name, row)[0]
    general = job.case_row(f"{prefix} 1 - GENERAL", name, row)
    damping = modal_damping(job, prefix, (3, 4, 5), name, general)
    if parameters.number("PeriodStat", 0):
        raise LackingError("a nonlinear modal history with a static period")
    return _timeline(job, dynamics.history_options(job, prefix, name, general), parameters) | {"damping": damping}


def _preload(job: Import, row: Row) -> dict[str, float]:
    """The loads at the end of the history that a case continues from, which SAP2000's users make a slow ramp."""
    if row.word("InitialCond", "zero") == "zero":
        return {}
    before = job.find(row, "InitialCond", job.tables["LOAD CASE DEFINITIONS"].each("Case"))
    if (before.word("Type"), before.word("InitialCond", "zero")) != ("nonmodhist", "zero"):
        raise LackingError("a nonlinear modal history that continues from several cases")
    options = _modal_options(job, before.text("Case"), before)
    if any(load.direction for load in options["loads"]):
        raise LackingError("a nonlinear modal history that continues from a ground motion")
    job.note(f"case '{row.text('Case')}' starts at rest under the last loads of '{before.text('Case')}'")
    return _pattern_factors(job, options, options["dt"] * options["steps"])


def _fast_history(job: Import, name: str, row: Row) -> Case:
    return FastHistory(name, modal=row.name("ModalCase"), preload=_preload(job, row), **_modal_options(job, name, row))


def _reader(read: Callable[[Import, str, Row], Case]) -> Callable[[Import, str, Row], Case | str]:
    def case_or_feature(job: Import, name: str, row: Row) -> Case | str:
        try:
            return read(job, name, row)
        except LackingError as feature:
            return str(feature)

    return case_or_feature


READERS = {
    "nonstatic": _reader(_static),
    "stagedconst": _reader(_static),
    "linbuckling": _reader(_buckling),
    "nondirhist": _reader(_direct_history),
    "nonmodhist": _reader(_fast_history),
}
