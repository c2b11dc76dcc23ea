"""The stages of a construction case."""

from typing import Any

from femcore.formats.csi.stress_strain import LackingError
from femcore.formats.sap2000.context import Import
from femcore.formats.sap2000.groups import OBJECT_TABLES
from femcore.formats.sap2000.properties import FRAME_MODIFIERS
from femcore.formats.tables import Row, grouped
from femcore.model.groups import Group, Objects
from femcore.model.nonlinear_cases import Change, Stage, StageLoad
from femcore.model.sections import Modifiers

DEFINITIONS, DATA = "CASE - STATIC 5 - NONLINEAR STAGE DEFINITIONS", "CASE - STATIC 6 - NONLINEAR STAGE DATA"
Members = set[tuple[str, str]]
"""Objects by table and name, since SAP2000 numbers each kind from 1."""


def _members(job: Import, row: Row) -> Members:
    kind, name = row.word("ObjType", "group"), row.text("ObjName")
    if kind == "group":
        if name.upper() == "ALL":
            return {(table, own) for table in OBJECT_TABLES.values() for own in job.model.records(table)}
        group = job.find(row, "ObjName", job.model.named(Group))
        return {(table, own) for table in OBJECT_TABLES.values() for own in getattr(group, table)}
    if (table := OBJECT_TABLES.get(kind.replace("point", "joint"))) is None:
        raise LackingError(f"a stage that acts on a {kind}")
    return {(table, name)}


def _objects(members: Members) -> Objects:
    return Objects(**{t: sorted(name for table, name in members if table == t) for t in OBJECT_TABLES.values()})


def _joints_of(job: Import, members: Members) -> Members:
    objects: list[Any] = [job.model.records(table).get(name) for table, name in members]
    return {("joints", joint) for entry in objects for joint in getattr(entry, "joints", ())}


def _factors(row: Row) -> dict[str, float]:
    if not row.word("LoadType", "load").startswith("load"):
        raise LackingError(f"a stage with a load of type {row.text('LoadType')}")
    return {row.text("LoadName"): row.number("LoadSF")}


def _change(job: Import, row: Row, members: Members) -> Change:
    operation, item = row.word("Operation"), row.word("ItemType", row.text("ObjType"))
    on = _objects({member for member in members if member[0] == OBJECT_TABLES.get(item)})
    if operation.startswith("change section") and item in ("frame", "area"):
        return Change(on, section=row.text("ItemName"))
    if operation == "change modifiers" and item == "frame":
        factors = job.find(row, "ItemName", job.tables["FRAME PROPERTY MODIFIER DEFINITIONS"].each("Name"))
        return Change(on, modifiers=Modifiers(*factors.numbers(FRAME_MODIFIERS, 1)))
    raise LackingError(f"a stage with the operation {row.text('Operation')}")


def _stage(job: Import, name: str, rows: list[Row], standing: Members) -> Stage:
    """``standing`` is brought up to date."""
    add, remove = (
        {member for row in rows if row.word("Operation") == operation for member in _members(job, row)}
        for operation in ("add structure", "remove structure")
    )
    new = (add | _joints_of(job, add)) - standing
    loads: dict[str, dict[str, float]] = {"load objects": {}, "load objects if added": {}}
    partial, changes = [], []
    for row in rows:
        if (operation := row.word("Operation")) not in loads:
            changes += (
                [] if operation in ("add structure", "remove structure") else [_change(job, row, _members(job, row))]
            )
        elif row.word("ObjType", "group") == "group" and row.word("ObjName") == "all":
            ((pattern, factor),) = _factors(row).items()
            loads[operation][pattern] = loads[operation].get(pattern, 0.0) + factor
        else:
            members = _members(job, row)
            partial.append(StageLoad(_factors(row), _objects(members & new if "added" in operation else members)))
    standing ^= new | (remove & standing)
    everywhere, on_added = loads.values()
    options: dict[str, Any] = {"loads": everywhere, "loads_on_added": on_added, "partial_loads": partial}
    return Stage(name, add=_objects(add), remove=_objects(remove), changes=changes, **options)


def read_stages(job: Import, case: str) -> list[Stage]:
    """Durations and ages matter only with creep, which is refused."""
    job.tables[DEFINITIONS].ignore("Duration Output Comment OutputName")
    job.tables[DATA].ignore("Stage Age Operation ObjType ObjName LoadType LoadName LoadSF TransAccSF ItemType ItemName")
    data, standing = grouped(job.case_rows(DATA, case), "Stage"), Members()
    numbers = sorted(
        {row.text("Stage") for row in job.case_rows(DEFINITIONS, case)} | set(data), key=lambda n: (len(n), n)
    )
    if not numbers:
        raise LackingError("a staged case with no stages")
    names = {row.text("Stage"): row.name("OutputName") for row in job.case_rows(DEFINITIONS, case)}
    names = names if len(set(names.values())) == len(numbers) else {}
    return [_stage(job, names.get(number) or number, data.get(number, []), standing) for number in numbers]
