"""Histories, Ritz vectors and steady states. Each reader gives its case, or says what it is that cannot be run."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.spectra import damped_materials, ground_angle, modal_damping
from femcore.formats.sap2000.time_functions import frequency_function
from femcore.formats.tables import Row
from femcore.model.damping import Damping
from femcore.model.histories import DirectHistory, FastHistory, HistoryLoad, Integration, ModalHistory
from femcore.model.ritz import Ritz, RitzLoad
from femcore.model.steady_state import HarmonicLoad, SteadyState
from femcore.model.time_functions import TimeFunction

MODAL, DIRECT, _STEADY = "CASE - MODAL HISTORY", "CASE - DIRECT HISTORY", "CASE - STEADY STATE"
_LOAD_FIELDS = "LoadType LoadName LoadSF TransAccSF RotAccSF CoordSys Angle"
_COEFFICIENTS = "SpecifyType Period1 Period2 Frequency1 Frequency2 Damping1 Damping2 Ratio1 Ratio2 Mode4Ratio"


def _direction(row: Row) -> str:
    """Ours, from a ``LoadName`` such as ``Accel U1``."""
    if (word := row.word("LoadName").split()[-1]) not in DIRECTIONS:
        raise row.error(f"LoadName is '{row.text('LoadName')}'; an acceleration is along U1, U2 or U3, or about one")
    return DIRECTIONS[word]


def _acting(job: Import, row: Row, case: str) -> tuple[dict[str, Any], float]:
    """What a load acts on, and its scale."""
    row.table.ignore(_LOAD_FIELDS)
    if not row.choice("LoadType", {"accel": True, "acceleration": True, "load": False, "load pattern": False}):
        return {"pattern": row.text("LoadName")}, row.number("LoadSF")
    direction = _direction(row)
    if direction.startswith("R") and job.system(row)[0].any():
        job.block(row, "a rotation of the ground about a point other than the origin", cases=[case])
    field = "RotAccSF" if direction.startswith("R") else "TransAccSF"
    return {"direction": direction, "angle": ground_angle(job, row, case)}, row.number(
        field if row.get(field) else "LoadSF"
    )


def history_options(job: Import, prefix: str, name: str, general: Row) -> dict[str, Any] | str:
    """The loads and steps of a history of any kind."""
    general.table.ignore("HistoryType OutSteps StepSize")
    loads = []
    for row in job.case_rows(f"{prefix} 2 - LOAD ASSIGNMENTS", name):
        row.table.ignore(f"{_LOAD_FIELDS} TimeFactor ArrivalTime")
        if missing := job.unusable.get(("histories", row.text("Function"))):
            return f"a history that uses {missing[1]}"
        acting, scale = _acting(job, row, name)
        function = job.find(row, "Function", job.model.named(TimeFunction)).name
        timing: dict[str, Any] = {"arrival": row.number("ArrivalTime", 0), "time_scale": row.number("TimeFactor", 1)}
        loads.append(HistoryLoad(function, scale=scale, **acting, **timing))
    if general.word("HistoryType", "transient") != "transient":
        return "a periodic history"
    if not loads:
        return "a history with no load"
    return {"loads": loads, "dt": general.number("StepSize"), "steps": general.count("OutSteps")}


def modal_history(job: Import, name: str, row: Row) -> ModalHistory | str:
    general = job.case_row(f"{MODAL} 1 - GENERAL", name, row)
    damping = modal_damping(job, MODAL, (3, 4, 5), name, general)
    if isinstance(options := history_options(job, MODAL, name, general), str):
        return options
    modal = row.name("ModalCase")
    return ModalHistory(name, modal=modal, damping=damping, static_correction="none", **options)


def _direct_damping(job: Import, name: str, general: Row) -> Damping | str:
    general.table.ignore("VDampType DampingType")
    rayleigh = Damping()
    for table in ("VISCOUS PROPORTIONAL DAMPING", "PROPORTIONAL DAMPING"):
        for row in job.case_rows(f"{DIRECT} 3 - {table}", name):
            row.table.ignore(_COEFFICIENTS)
            rayleigh = Damping(mass=row.number("MassCoeff"), stiffness=row.number("StiffCoeff"))
    tables = ("6 - MODAL PROPORTIONAL DAMPING", "7 - MODAL INTERPOLATED DAMPING", "8 - MODAL DAMPING OVERRIDES")
    by_mode = [row for table in tables for row in job.case_rows(f"{DIRECT} {table}", name)]
    ratio = 0.0 if general.word("MDampType", "constant") == "none" else general.number("MConstDamp", 0)
    if by_mode or (general.number("MaxModFreq", 0) and ratio):
        return "a direct history whose modal damping is not the same in every mode"
    return replace(rayleigh, ratio=ratio)


def integration_options(job: Import, name: str, row: Row) -> dict[str, Any] | str:
    """All that the linear and the nonlinear direct history share."""
    general = job.case_row(f"{DIRECT} 1 - GENERAL", name, row)
    method = job.case_row(f"{DIRECT} 4 - INTEGRATION PARAMETERS", name, row)
    method.table.ignore("IntMethod Gamma Beta Alpha Theta AlphaM")
    damping, options = _direct_damping(job, name, general), history_options(job, DIRECT, name, general)
    if isinstance(options, str) or isinstance(damping, str):
        return options if isinstance(options, str) else str(damping)
    if (kind := method.word("IntMethod").replace("-", "").replace(" ", "")) == "hilberhughestaylor":
        alpha = method.number("Alpha", 0)
        options["alpha"] = -1 / 3 if abs(alpha + 1 / 3) < 1e-5 else alpha
    elif kind == "newmark" and method.number("Beta") > 0 and method.number("Gamma") >= 0.5:
        options |= {"gamma": method.number("Gamma"), "beta": method.number("Beta")}
    else:
        return f"a direct history by the method {method.text('IntMethod')} with these parameters"
    modal = row.name("ModalCase") if damping.needs_modes else None
    return options | {"damping": damping, "modal": modal, "mass_source": row.name("MassSource")}


def direct_history(job: Import, name: str, row: Row) -> DirectHistory | str:
    options = integration_options(job, name, row)
    return options if isinstance(options, str) else DirectHistory(name, **options)


def ritz_case(job: Import, name: str, row: Row, general: Row) -> Ritz | str:
    loads = []
    for load in job.case_rows("CASE - MODAL 3 - LOAD ASSIGNMENTS - RITZ", name):
        if load.number("TargetPar", 0):
            job.note(f"case '{name}' finds all the Ritz vectors that it allows: participation targets are not applied")
        cycles = load.count("MaxCycles", 0) or None
        kind, target = load.word("LoadType"), load.text("LoadName")
        if kind.startswith("accel"):
            loads.append(RitzLoad(_direction(load), cycles=cycles))
        elif kind.startswith("load"):
            loads.append(RitzLoad(pattern=target, cycles=cycles))
        elif not kind.startswith("link"):
            return f"a Ritz case with a load of type {load.text('LoadType')}"
        elif links := [target] if target in job.model.links else list(job.model.links):
            loads.append(RitzLoad(links=links, cycles=cycles))
    if not loads:
        return "a Ritz case with no load"
    return Ritz(name, general.count("MaxNumModes"), loads, mass_source=row.name("MassSource"))


def _added_frequencies(job: Import, name: str) -> tuple[list[float], list[float]]:
    """Those that are listed, and the deviations from the modes' own."""
    tables = ("3 - ADDED FREQUENCIES GENERAL", "4 - ADDED FREQUENCY DEVIATIONS", "5 - ADDED SPECIFIED FREQUENCIES")
    switches, deviations, listed = (job.case_rows(f"{_STEADY} {table}", name) for table in tables)
    resonances, off, own = (any(row.flag(key) for row in switches) for key in ("AddMFreq", "AddMDev", "AddSpFreq"))
    near = [0.0] * resonances + [row.number("Deviation") for row in deviations] * off
    return [row.number("Frequency") for row in listed] * own, near


def steady_state(job: Import, name: str, row: Row) -> SteadyState | str:
    general, loads = job.case_row(f"{_STEADY} 1 - GENERAL", name, row), []
    general.table.ignore("DampingType AddFreqs")
    for load in job.case_rows(f"{_STEADY} 2 - LOAD ASSIGNMENTS", name):
        if isinstance(points := frequency_function(job, load), str):
            return f"a steady state that uses {points}"
        acting, scale = _acting(job, load, name)
        amplitude = [(frequency, scale * value) for frequency, value in points]
        loads.append(HarmonicLoad(amplitude=amplitude, phase=load.number("PhaseAngle", 0), **acting))
    tables = ("6 - CONSTANT DAMPING", "7 - INTERPOLATED DAMPING")
    rows = [entry for table in tables for entry in job.case_rows(f"{_STEADY} {table}", name)]
    if not loads or general.word("SolType", "direct") != "direct" or any(r.number("MassCoeff", 0) for r in rows):
        return "a steady state with no load, by modes, or with hysteretic damping in proportion to the mass"
    loss = [
        (r.number("Frequency", 0) / (60 if r.word("FreqUnits", "hz") == "rpm" else 1), r.number("StiffCoeff"))
        for r in rows
    ]
    listed, near = _added_frequencies(job, name)
    return SteadyState(
        name,
        loads,
        listed,
        sweep=(general.number("FirstFreq"), general.number("LastFreq"), general.count("NumFreqInc")),
        near_modes=near,
        modal=row.name("ModalCase") if near else None,
        loss=sorted(loss) or 0.0,
        mass_source=row.name("MassSource"),
    )


def _scaled_links(job: Import) -> Iterator[tuple[Row, str]]:
    used = {link.section for link in job.model.links.values()}
    for row in job.tables["LINK PROPERTY DEFINITIONS 01 - GENERAL"]:
        if row.get("Link") in used and row.number("StiffDFact", 1) != 1:
            yield row, f"the factor on the stiffness damping of the link property '{row.text('Link')}'"


def refuse_own_damping(job: Import) -> None:
    """Materials and links can add damping of their own to a case's."""
    model = job.model
    for found, cases in (
        (damped_materials(job, "ModalRatio", "modal"), [*model.all(ModalHistory), *model.all(FastHistory)]),
        (damped_materials(job, "VisMass VisStiff", "viscous"), model.all(Integration)),
        (damped_materials(job, "HysMass HysStiff", "hysteretic"), model.all(SteadyState)),
        (_scaled_links(job), [case for case in model.all(Integration) if case.damping.stiffness]),
    ):
        for row, feature in found if cases else ():
            job.block(row, feature, cases=[case.name for case in cases])
