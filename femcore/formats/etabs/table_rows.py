"""The fields of ETABS's model tables that need more than a new name to become those of a statement."""

import re
from collections.abc import Callable

from femcore.formats.etabs.statements import Statements
from femcore.formats.tables import Row
from femcore.model.fields import DOFS, FORCES, LOCAL_DOFS
from femcore.spelling import folded

Fields = dict[str, object]
_SEISMIC_DIRECTIONS = {"{}dir": "{}", "{}dirplusecc {}dirpluse": "{}+ECC", "{}dirminusecc {}dirminuse": "{}-ECC"}
_MESHING = {"default": "DEFAULT", "no auto": "NOAUTOMESH", "auto": "AUTOMESH", "mesh": "MESHN1XN2"}


def _first(row: Row, fields: str) -> str | None:
    return next(filter(None, [row.get(field) for field in fields.split()]), None)


def _case(statements: Statements, row: Row) -> Fields:
    title, load = folded(row.table.name), row.word("LoadType", "load")
    kind = f"Modal - {title.split()[-1]}" if title.startswith("modal") else "Linear Static"
    key = "ACCEL" if load.startswith("accel") else "LINK" if load.startswith("link") else "LOADPAT"
    preset = row.word("StiffnessType", "").startswith(("p-delta", "preset"))
    return {"TYPE": kind, key: row.get("LoadName")} | ({"INITCOND": "PRESET"} if preset else {})


def _direction(row: Row) -> str:
    return re.sub(r"global|local|[- ]", "", row.word("Direction")).replace("projected", "proj")


def _frame_load(statements: Statements, row: Row) -> Fields:
    shape = "TRAP" if "distributed" in folded(row.table.name) else "POINT"
    return {"TYPE": shape + row.choice("LoadType", {"force": "F", "moment": "M"}, "force"), "DIR": _direction(row)}


def _pattern(statements: Statements, row: Row) -> Fields:
    keyword = "WIND" if row.word("Type", "") == "wind" else "SEISMIC"
    if code := row.name("AutoLoad"):
        described = re.fullmatch(r"user coefficient|tsc.20(07|18)", folded(code))
        statements.state(row, keyword, row.text("Name"), code if described else f"{code}, as a table")
    return {}


def _seismic(statements: Statements, row: Row) -> Fields:
    chosen = [
        word.format(axis)
        for fields, word in _SEISMIC_DIRECTIONS.items()
        for axis in "XY"
        if folded(_first(row, fields.replace("{}", axis)) or "") == "yes"
    ]
    return {"2": row.table.name.rpartition(" - ")[2], "DIR": " ".join(chosen) or None}


def _mass_source(statements: Statements, row: Row) -> Fields:
    factor = _first(row, "Multiplier")
    if pattern := row.get("LoadPattern"):
        statements.state(row, "MASSSOURCELOAD", row.text("Name"), pattern, factor)
    return {}


def _spectrum_function(statements: Statements, row: Row) -> Fields:
    point = _first(row, "Period"), _first(row, "Value Acceleration")
    fields: Fields = {"FUNCTYPE": "SPECTRUM", "SPECTYPE": row.table.name.rpartition(" - ")[2]}
    return fields | ({"TIMEVAL": " ".join(map(str, point))} if all(point) else {})


def _link(statements: Statements, row: Row) -> Fields:
    for dof in LOCAL_DOFS:
        distance = row.optional(f"DJ{dof}")
        if (status := row.word(f"{dof}Status", "inactive")) != "inactive":
            statements.state(
                row, "LINKPROP", row.text("Name"), fields={"DOF": dof, "FIXED": status == "fixed", "DJ": distance}
            )
    return {"TYPE": "LINEAR"}


def _meshing(statements: Statements, row: Row) -> Fields:
    option = folded(_first(row, "MeshOption MeshingOption") or "default")
    return {"OBJMESHTYPE": next((ours for start, ours in _MESHING.items() if option.startswith(start)), option)}


def _segment(statements: Statements, row: Row) -> Fields:
    statements.state(row, "FRAMESECTION", row.text("Name"), fields={"SHAPE": "Nonprismatic"})
    return {"FLENGTH" if row.word("LengthType", "") == "absolute" else "VLENGTH": row.number("Length")}


def _p_delta(statements: Statements, row: Row) -> Fields:
    method = _first(row, "AutomationMethod AutoMethod")
    return {"METHOD": method.split()[0]} if method else {}


def _flags(row: Row, names: list[str]) -> str:
    return " ".join(name for name in names if row.flag(name))


IRREGULAR: dict[str, Callable[[Statements, Row], Fields]] = {
    ".*definitions - nonprismatic": _segment,
    "frame section": lambda _, row: {"SHAPE": row.get("Shape") or row.table.name.partition(" - ")[2]},
    "(slab|deck|wall) property": lambda _, row: {"PROPTYPE": row.table.name.split()[0]},
    "link property": _link,
    ".*mesh settings for walls": lambda _, row: {
        "WALLMESHMAXSIZE": row.optional("MaxMeshSize"),
        "FLOORMESHMAXSIZE": None,
    },
    "joint assignments - restraints": lambda _, row: {"RESTRAINT": _flags(row, list(DOFS))},
    "frame assignments - releases": lambda _, row: {"RELEASE": _flags(row, [f + end for f in FORCES for end in "IJ"])},
    "frame assignments - insertion": lambda _, row: {
        "CARDINALPT": row.text("CardinalPoint").split()[0],
        "TRANSFORMSTIFF": not row.flag("NoTransformStiffness", True),
    },
    "area assignments - section": lambda _, row: {
        "OPENING": "opening" in (row.word("PropertyType", ""), row.word("SectionProperty", ""))
    },
    "area assignments - .* auto mesh": _meshing,
    "load pattern definitions$": _pattern,
    "load pattern definitions - ": _seismic,
    "joint loads assignments - ground": lambda _, row: {"TYPE": "GROUNDDISP"},
    "frame loads": _frame_load,
    "area load assignments - uniform$": lambda _, row: {"TYPE": "UNIFF", "DIR": _direction(row)},
    "area load assignments - uniform load sets": lambda _, row: {"TYPE": "UNIFLOADSET", "TYPE 2": row.text("LoadSet")},
    "mass source": _mass_source,
    "p-delta": _p_delta,
    "functions": _spectrum_function,
    ".*linear static|modal case": _case,
    "load case definitions - response": lambda _, row: {"TYPE": "Response Spectrum"},
}
"""By a pattern for the start of the table's title."""
