"""Automatic seismic patterns, and the user's seismic and wind forces on diaphragms."""

import re
from typing import Any

from femcore.codes.tbdy2018.lateral import TBDY2018LateralLoad
from femcore.codes.tdy2007.lateral import TDY2007LateralLoad
from femcore.formats.etabs.context import Import, Lacking
from femcore.formats.etabs.functions import regulation, regulation_spectrum
from femcore.formats.etabs.loads import pattern_of
from femcore.formats.etabs.statements import Statement
from femcore.formats.tables import parse_number
from femcore.model.constraints import Diaphragm
from femcore.model.lateral import EquivalentLoad, LateralLoad
from femcore.model.loads import FloorForce, Pattern
from femcore.spelling import folded

_DIRECTIONS = {
    "x": ("X", 0),
    "y": ("Y", 0),
    "x+ecc": ("X", 1),
    "y+ecc": ("Y", 1),
    "x-ecc": ("X", -1),
    "y-ecc": ("Y", -1),
}
_CT_BY_TYPE = {"0": 0.1, "1": 0.08, "2": 0.07}


def _step_patterns(job: Import, row: Statement, count: int) -> list[str]:
    """A pattern with several directions or load sets gets a pattern for each, named as ETABS names them."""
    if count == 1:
        return [row.subject]
    job.steps[row.subject] = [f"{row.subject}({step}/{count})" for step in range(1, count + 1)]
    for name in job.steps[row.subject]:
        job.add(row, Pattern, name)
    return job.steps[row.subject]


def _floor(job: Import, row: Statement, words: list[str]) -> str:
    """The diaphragm that some words name with its storey."""
    for storey in filter(job.layout.is_storey, words):
        for word in filter(None, words):
            if (name := job.layout.name(row, word, storey)) in job.model.named(Diaphragm):
                return name
    raise Lacking(row, f"a lateral load on '{' '.join(words)}', which is no storey with a diaphragm")


def _period(row: Statement) -> str:
    kind = row.ignore("USERT").word("PERIODTYPE", "progcalc")
    return "user" if kind.startswith("user") else "computed" if kind.startswith("prog") else "approximate"


def _empirical_factor(job: Import, row: Statement) -> float:
    text = row.text(row.ignore("CT CTTYPE").first("CT CTTYPE"))
    number = re.match(r"0?[.,]\d+", text)
    if (factor := parse_number(number[0]) if number else _CT_BY_TYPE.get(text)) is None:
        raise Lacking(row, f"a TSC-2018 load with the Ct '{text}'")
    if not number:
        job.note_at(row, f"CTTYPE {text} is taken as Ct = {factor}; check it against the pattern in ETABS")
    return factor


def _rules(job: Import, row: Statement, code: str) -> tuple[type[EquivalentLoad], dict[str, Any]]:
    if re.fullmatch(r"user.coeff(icient)?", folded(code)):
        return LateralLoad, {"coefficient": row.number("SHEARCOEFF"), "exponent": row.number("HEIGHTEXPONENT", 1)}
    if not (year := regulation(code)):
        raise Lacking(row, f"the automatic seismic load {code}")
    period = _period(row)
    if year == 2007 and period == "approximate":
        raise Lacking(row, "a TSC-2007 load with an approximate period")
    options: dict[str, Any] = {"spectrum": regulation_spectrum(job, f"{row.subject} (TSC-{year})", row, year)}
    if period == "user":
        options["period"] = row.number("USERT")
    elif year == 2018:
        options |= {"Ct": _empirical_factor(job, row), "empirical": period == "approximate"}
    row.ignore("CT CTTYPE")
    return TBDY2018LateralLoad if year == 2018 else TDY2007LateralLoad, options


def _equivalent(job: Import, row: Statement, code: str) -> None:
    kind, options = _rules(job, row, code)
    for key, field in (("base", "BOTTOMSTORY"), ("top", "TOPSTORY")):
        options[key] = job.layout.storey(row, row.text(field)).name if row.get(field) else None
    words = row.word("DIR").split()
    if not words or not _DIRECTIONS.keys() >= set(words):
        raise row.error(f"DIR is '{row.text('DIR')}'; give directions such as \"X X+ECC Y\"")
    ratio, shifts = row.number("ECC", 0), {}
    for line in (line for line in row.lines if line.has("ECCOVERWRITE")):
        given = line.values("ECCOVERWRITE")
        shifts[_floor(job, line, given[:-1])] = line.number(f"ECCOVERWRITE {len(given)}")
    if ratio and not job.has_floors() and any("ecc" in word for word in words):
        job.note_at(row, f"pattern '{row.subject}' has no diaphragm to twist, so its eccentricity is void, as in ETABS")
    for pattern, word in zip(_step_patterns(job, row, len(words)), words, strict=True):
        direction, sign = _DIRECTIONS[word]
        twist = {"eccentricity": sign * ratio, "shifts": {floor: sign * shift for floor, shift in shifts.items()}}
        job.add(row, kind, pattern, direction, **options, **(twist if sign and job.has_floors() else {}))


def _user_forces(job: Import, row: Statement) -> None:
    sets: dict[str, list[Statement]] = {}
    for line in (line for line in row.lines if any(map(line.has, ("FX", "FY", "MZ")))):
        words = line.values("USERLOAD")
        sets.setdefault(line.get("SET") or (words[1] if words[:1] == ["SET"] else "1"), []).append(line)
    for pattern, lines in zip(_step_patterns(job, row, len(sets)) if sets else (), sets.values(), strict=True):
        for line in lines:
            words = [word for key in ("USERLOAD", "SET", "STORY", "DIAPH") for word in line.values(key)]
            forces = {key: line.number(key, 0) for key in ("fx", "fy", "mz")}
            place = {"at": line.numbers("XLOC YLOC")} if line.has("XLOC") else {"eccentricity": row.number("ECC", 0)}
            if any(forces.values()):
                job.add(line, FloorForce, pattern, _floor(job, line, words), **forces, **place)
    row.ignore("NUM.*SETS USERLOAD ECC")


def read_lateral_loads(job: Import) -> None:
    for keyword in ("SEISMIC", "WIND"):
        for row in job.statements.each(keyword):
            with job.attempt(row, patterns=[pattern_of(job, row, "1")]):
                code = row.text("2", "User Loads" if row.has("USERLOAD") else None)
                if re.fullmatch(r"user(.loads?|.defined)?", folded(code)):
                    _user_forces(job, row)
                elif keyword == "SEISMIC":
                    _equivalent(job, row, code)
                else:
                    raise Lacking(row, f"the automatic wind load {code}")
