"""Load cases and combinations."""

from collections.abc import Callable
from typing import Any

from femcore.errors import unknown
from femcore.formats.csi.fields import DIRECTIONS
from femcore.formats.etabs import histories, nonlinear_cases
from femcore.formats.etabs.case_parts import (
    P_DELTA,
    at_step,
    ground_angle,
    modal_damping,
    start,
    static_loads,
)
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.functions import spectrum
from femcore.formats.etabs.groups import group_name
from femcore.formats.etabs.loads import pattern_of
from femcore.formats.etabs.statements import Statement
from femcore.model.cases import Case, Combination, Modal, NonlinearCase, ResponseSpectrum, SpectrumLoad, Static
from femcore.model.histories import FastHistory
from femcore.model.ritz import Ritz, RitzLoad
from femcore.model.spectra import TabulatedSpectrum
from femcore.model.unsupported import UnsupportedCase

_MODAL_RULES = {"cqc": "CQC", "srss": "SRSS", "abs": "absolute", "absolute": "absolute", "gmc": "GMC"}
_MODAL_RULES |= {
    "nrc10": "ten-percent",
    "nrc 10 percent": "ten-percent",
    "doublesum": "double-sum",
    "double sum": "double-sum",
}
_JOINING = {"srss": "SRSS", "abs": "absolute", "absolute": "absolute", "absolute sum": "absolute"}
_RULES = {"linear add": "add", "envelope": "envelope", "absolute add": "absolute", "abs add": "absolute"}
_RULES |= {"srss": "SRSS", "range add": "range"}


def _static(job: Import, row: Statement) -> Case:
    """With a pattern of several steps it is the envelope of a case for each, which is how ETABS combines it."""
    (factors, acceleration), options = static_loads(job, row), start(job, row)
    count = max((len(job.steps[name]) for name in factors.keys() & job.steps.keys()), default=0)
    if not count:
        return Static(row.subject, factors, acceleration=acceleration, **options)
    names = [f"{row.subject}({step}/{count})" for step in range(1, count + 1)]
    for step, name in enumerate(names):
        job.add(row, Static, name, at_step(job, factors, step), acceleration=acceleration, **options)
    return Combination(row.subject, names, "envelope")


def _ritz_load(job: Import, line: Statement) -> RitzLoad | None:
    limits: dict[str, Any] = {
        "cycles": line.count("MAXCYC", 0) or None,
        "target": line.number("TARGETPAR", 0) / 100 or None,
    }
    if line.has("ACCEL"):
        return RitzLoad(line.choice("ACCEL", DIRECTIONS), **limits)
    if line.has("LOADPAT"):
        name = pattern_of(job, line, "LOADPAT")
        return RitzLoad(pattern=job.steps.get(name, [name])[0], **limits)
    return RitzLoad(links=group_name(job, line.text("LINK")), **limits) if job.model.links else None


def _modal(job: Import, row: Statement) -> Case:
    row.ignore("MINMODES EIGENTOL ALLOWAUTOFREQSHIFT ACCEL LOADPAT LINK MAXCYC TARGETPAR STATICCORR")
    if row.number("EIGENSHIFTFREQ", 0):
        raise Lacking(row, "a modal case with a frequency shift")
    if "ritz" in row.word("TYPE"):
        loads = [_ritz_load(job, line) for line in row.lines if any(map(line.has, ("ACCEL", "LOADPAT", "LINK")))]
        if not (loads := [load for load in loads if load]):
            raise Lacking(row, "a Ritz vector case with no starting loads")
        return Ritz(row.subject, row.count("MAXMODES", 12), loads, **start(job, row))
    targets = any(line.number("TARGETPAR", 0) or line.flag("STATICCORR") for line in row.lines)
    if row.number(row.first("EIGENCUTOFF EIGENCUTOFFFREQ"), 0) or targets:
        job.note_at(
            row, f"case '{row.subject}' finds all the modes that it allows, with no cutoff, target or correction"
        )
    return Modal(row.subject, row.count("MAXMODES", 12), **start(job, row))


def _spectrum_load(job: Import, line: Statement) -> SpectrumLoad:
    function = spectrum(job, line.text("FUNC"), line)
    # ETABS's scale factor carries g, which our regulation spectra apply themselves.
    scale = line.number("SF", 1) / (1 if isinstance(function, TabulatedSpectrum) else job.model.gravity)
    return SpectrumLoad(line.choice("ACCEL", DIRECTIONS), function.name, scale, ground_angle(job, line))


def _spectrum(job: Import, row: Statement) -> Case:
    loads = [_spectrum_load(job, line) for line in row.ignore("INITCOND MASSSOURCE").lines if line.has("ACCEL")]
    if not loads or row.has("ECCENOVERWRITE") or row.has("ECCENSTORY"):
        raise Lacking(row, "a spectrum case with no load, or with eccentricities for single diaphragms")
    if (eccentricity := abs(row.number("ECCENRATIOTYPICAL", 0))) and not job.has_floors():
        job.note_at(row, f"case '{row.subject}' has no diaphragm to twist, so its eccentricity is void, as in ETABS")
    modes_by, rigid = row.choice("MODECOMBO", _MODAL_RULES, "cqc"), row.ignore("F[12]").flag("INCLUDERIGIDRESPONSE")
    return ResponseSpectrum(
        row.subject,
        loads,
        modal=row.text("MODALCASE"),
        damping=modal_damping(row),
        modes_by=modes_by,
        directions_by=row.choice("DIRCOMBO", _JOINING | {"cqc3": "CQC3"}, "srss"),
        secondary=row.number("DIRSF", 1),
        rigid_frequencies=(row.number("F1", 1), row.number("F2", 0)) if rigid or modes_by == "GMC" else (1.0, 0.0),
        rigid_by=row.choice("RIGIDTYPE", _JOINING, "srss"),
        duration=row.optional("TD") or None,
        eccentricity=eccentricity * job.has_floors(),
        eccentricity_by="static",
    )


_READERS: dict[str, Callable[[Import, Statement], Case]] = {
    "linear static": _static,
    "modal - eigen": _modal,
    "modal - ritz": _modal,
    "response spectrum": _spectrum,
    "nonlinear static": nonlinear_cases.nonlinear_static,
    "nonlinear static staged construction": nonlinear_cases.staged,
    "nonlinear staged construction": nonlinear_cases.staged,
    "linear modal history": histories.modal_history,
    "linear direct integration history": histories.direct_history,
    "nonlinear direct integration history": histories.nonlinear_history,
    "nonlinear modal history (fna)": histories.fast_nonlinear_history,
    "buckling": nonlinear_cases.buckling,
}


def _add_case(job: Import, row: Statement, name: str, reader: Callable[[Import, Statement], Case] | None) -> None:
    try:
        if reader is None:
            raise Lacking(row, f"a case of type {row.text('TYPE')}")
        with job.at(row):
            job.model.add(reader(job, row), origin=row.place)
    except Lacking as lack:
        for line in (row, lack.row):
            line.ignore(".*")
        about_the_case = lack.row is row or lack.row in row.lines
        job.add(lack.row, UnsupportedCase, name, lack.feature if about_the_case else f"a case that uses {lack.feature}")


def _refuse_dependants(job: Import) -> None:
    """Ours can follow only a case of the right kind, so one that follows an unsupported case is unsupported too."""
    while stranded := [
        (case, before)
        for case in job.model.cases.values()
        for field in ("after", "modal")
        if isinstance(before := job.model.cases.get(getattr(case, field, "")), UnsupportedCase)
    ]:
        case, before = stranded[0]
        origin = job.model.origin(before)
        job.model.remove(case)
        job.model.add(UnsupportedCase(case.name, f"a case that needs '{before.name}', {before.feature}"), origin=origin)


def read_cases(job: Import) -> None:
    for row in job.statements.each("LOADCASE"):
        _add_case(job, row.ignore("NOTES GUID"), row.subject, _READERS.get(row.word("TYPE")))
    sequence = job.statements.option("AUTOCONSTRUCTIONCASE")
    if (name := sequence.get("NAME")) and name not in job.model.cases:
        _add_case(job, sequence, name, nonlinear_cases.storey_by_storey)
    sequence.ignore(".*")
    _refuse_dependants(job)
    nonlinear = [
        case.name for case in (*job.model.all(NonlinearCase), *job.model.all(FastHistory)) if case.name != P_DELTA
    ]
    damped = [case.name for case in job.model.cases.values() if hasattr(case, "damping")]
    for gaps, cases in ((job.nonlinear_gaps, nonlinear), (job.damping_gaps, damped)):
        for feature, row in gaps.items() if cases else ():
            job.block(row, feature, cases=cases)


def read_combinations(job: Import) -> None:
    modal = {case.name for case in job.model.all(Modal)}
    known = {*job.model.cases, *(name for (name,) in job.statements.grouped("COMBO"))}
    renamed = {name: f"{name} (combination)" for (name,) in job.statements.grouped("COMBO") if name in job.model.cases}
    for row in job.statements.each("COMBO"):
        terms = []
        for line in row.ignore("DESIGN COMBOTYPE NOTES GUID MODENUMBER").lines:
            if term := line.get(line.first("LOADCASE LOADCOMBO")):
                if term not in known:
                    raise line.error(unknown("case", term, known))
                terms.append((renamed.get(term, term) if line.has("LOADCOMBO") else term, line.number("SF", 1)))
        name, rule = renamed.get(row.subject, row.subject), row.choice("TYPE", _RULES, "linear add")
        if not terms or modal.intersection(term for term, _ in terms):
            job.add(row, UnsupportedCase, name, "a combination of mode shapes" if terms else "an empty combination")
        else:
            job.add(row, Combination, name, terms, rule)
