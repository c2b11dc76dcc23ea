"""Time functions and time history cases."""

from typing import Any

import numpy as np

from femcore.errors import InputError
from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.csi.function_files import read_numbers
from femcore.formats.csi.time_functions import held
from femcore.formats.etabs.case_parts import ground_angle, modal_damping, rayleigh, single_step, start
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.functions import function_file, listed_points, refuse_unread
from femcore.formats.etabs.loads import pattern_of
from femcore.formats.etabs.nonlinear_cases import SOLVER_SETTINGS, nonlinear_options
from femcore.formats.etabs.statements import Statement
from femcore.model.cases import Case
from femcore.model.damping import Damping
from femcore.model.histories import DirectHistory, FastHistory, HistoryLoad, ModalHistory, NonlinearHistory
from femcore.model.time_functions import Sine, TimeFunction, TimeSeries


def _from_file(job: Import, row: Statement) -> dict[str, Any]:
    even, width = row.word("DATATYPE") == "equal", row.count("NUMBERCHAR", 0) * (row.word("FORMAT", "free") == "fixed")
    layout = (
        row.count("HEADERLINES", 0),
        row.count("PREFIXCHAR", 0),
        width,
        row.count("POINTSPERLINE", 0) * (2 - even),
    )
    try:
        numbers = read_numbers(function_file(job, row), *layout)
    except InputError as error:
        raise Lacking(row, f"the function '{row.subject}', whose file cannot be read ({error})") from None
    if even:
        return {"values": numbers, "dt": row.number("DT")}
    return {"times": numbers[::2], "values": numbers[1::2]}


def _function(job: Import, row: Statement) -> TimeFunction:
    name, kind = row.subject, row.word("HISTTYPE", "user")
    if kind == "ramp":
        rise, end, amplitude = row.number("RAMPTIME"), row.number("MAXTIME"), row.number(row.first("AMP AMPLITUDE"))
        return TimeSeries(name, (0, amplitude, amplitude), times=(0, rise, end), unit="model")
    if kind in ("sine", "cosine"):
        wave = (row.number("PERIOD"), row.number("NCYC"), row.number(row.first("AMP AMPLITUDE")))
        return Sine(name, *wave, phase=90 * (kind == "cosine"), steps=row.count("STEPS"), unit="model")
    if row.has("TIMEVAL") and kind != "userperiodic":
        numbers = listed_points(row.ignore(".*"))
        return TimeSeries(name, numbers[1::2], times=numbers[::2], unit="model")
    if row.has("FILE"):
        return TimeSeries(name, unit="model", **_from_file(job, row))
    raise Lacking(row, f"the {kind} function '{name}' (convert it to a user function in ETABS)")


def _function_name(job: Import, line: Statement) -> str:
    row = job.definition("FUNCTION", line.text("FUNC"), line)
    if row.word("FUNCTYPE") != "history":
        raise line.error(f"the function '{row.subject}' is not a time history; name one")
    if row.subject not in job.model.named(TimeFunction):
        with job.at(row):
            job.model.add(held(_function(job, row)), origin=row.place)
    refuse_unread(row)
    return row.subject


def _load(job: Import, line: Statement) -> HistoryLoad:
    options: dict[str, Any] = {"scale": line.number("SF", 1), "arrival": line.number("ARRIVALTIME", 0)}
    options["time_scale"] = line.number("TIMEFACT", 1)
    if line.has("ACCEL"):
        direction = line.choice("ACCEL", DIRECTIONS)
        return HistoryLoad(_function_name(job, line), direction, angle=ground_angle(job, line), **options)
    *_, pattern = single_step(job, line.ignore("CSYS ANG(LE)?"), {pattern_of(job, line, "LOADPAT"): 1.0})
    return HistoryLoad(_function_name(job, line), pattern=pattern, **options)


def _shared(job: Import, row: Statement) -> dict[str, Any]:
    loads = [_load(job, line) for line in row.lines if line.has("ACCEL") or line.has("LOADPAT")]
    if not loads or row.word("MOTIONTYPE", "transient") != "transient":
        raise Lacking(row, "a history that is periodic, or has no load")
    return {"loads": loads, "dt": row.number("OUTPUTSTEPSIZE", 0.1), "steps": row.count("NUMBEROUTPUTSTEPS", 100)}


def _on_modes(job: Import, row: Statement) -> dict[str, Any]:
    return _shared(job, row) | {"modal": row.text("MODALCASE"), "damping": modal_damping(row)}


def modal_history(job: Import, row: Statement) -> Case:
    """As in ETABS, loads act only through the modes."""
    if (after := row.ignore("MASSSOURCE").name("INITCOND")) and after.upper() != "PRESET":
        raise Lacking(row, f"a modal history that continues from '{after}'")
    return ModalHistory(row.subject, static_correction="none", **_on_modes(job, row))


def _integration(job: Import, row: Statement) -> dict[str, Any]:
    method = row.word("TIMEINTTYPE", "hilberhughestaylor")
    if method not in ("hilberhughestaylor", "newmark"):
        raise Lacking(row, f"a history integrated by the method {row.text('TIMEINTTYPE')}")
    gamma, beta, alpha = row.number("GAMMA", 0.5), row.number("BETA", 0.25), row.number("ALPHA", 0)
    options: dict[str, Any] = {"gamma": gamma, "beta": beta} if method == "newmark" else {"alpha": alpha}
    damping = rayleigh(row, row.word("PRODAMPTYPE", "direct"))
    if row.flag("CONSIDERMAXMODALFREQ"):
        raise Lacking(row, "a history whose modal damping stops at a frequency")
    by_mode = modal_damping(row) if row.word("MODALDAMPTYPE", "none") != "none" else Damping()
    if by_mode.needs_modes:
        options["modal"] = row.text("MODALCASE")
    row.ignore("MODALCASE MAXCONSIDEREDMODALFREQ")
    return options | {"damping": by_mode.with_checked(mass=damping.mass, stiffness=damping.stiffness)}


def direct_history(job: Import, row: Statement) -> Case:
    return DirectHistory(row.subject, **_shared(job, row), **_integration(job, row), **start(job, row))


def nonlinear_history(job: Import, row: Statement) -> Case:
    return NonlinearHistory(row.subject, **_shared(job, row), **_integration(job, row), **nonlinear_options(job, row))


def _preload(job: Import, row: Statement, name: str) -> dict[str, float]:
    """The loads at the end of the slow history by which ETABS applies gravity before a fast one."""
    before, factors = job.definition("LOADCASE", name, row), dict[str, float]()
    slow = _shared(job, before) if "fna" in before.word("TYPE") and not before.name("INITCOND") else {}
    if not slow or not all(load.pattern for load in slow["loads"]):
        raise Lacking(row, f"a nonlinear modal history that continues from '{name}', which is more than load patterns")
    for load in slow["loads"]:
        end = (slow["dt"] * slow["steps"] - load.arrival) / load.time_scale
        value = np.interp(end, *job.model.named(TimeFunction)[load.function].points(), left=0)
        factors[load.pattern] = factors.get(load.pattern, 0.0) + load.scale * float(value)
    job.note_at(row, f"cases that continue from '{name}' start at rest under its last loads")
    return factors


def fast_nonlinear_history(job: Import, row: Statement) -> Case:
    before = row.ignore(f"{SOLVER_SETTINGS} STATICPERIOD MASSSOURCE").name("INITCOND")
    preload = _preload(job, row, before) if before and before.upper() != "PRESET" else {}
    return FastHistory(row.subject, preload=preload, **_on_modes(job, row))
