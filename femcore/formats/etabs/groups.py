"""Groups, piers and spandrels."""

from femcore.formats.etabs.context import Import
from femcore.formats.etabs.statements import Statement
from femcore.model.cuts import Pier, Spandrel
from femcore.model.groups import Group

_KEYS = {"POINT": "joints", "LINE": "frames", "AREA": "shells", "LINK": "links"}


def group_name(job: Import, name: str) -> str:
    """A storey is a group too, so a group of its name needs another."""
    return "ALL" if name.upper() == "ALL" else f"{name} (group)" if job.layout.is_storey(name) else name


def _member(job: Import, row: Statement, key: str) -> str:
    if key == "LINK":
        return row.text(key)
    name = job.layout.name(row, row.text(key), row.text(f"{key} 2"))
    return job.layout.aliases.get(name, name) if key == "POINT" else name


def read_groups(job: Import) -> None:
    """Null objects and openings are left out of them."""
    for (name,), rows in job.statements.grouped("GROUP").items():
        members = {}
        for key, table in _KEYS.items():
            listed = dict.fromkeys(_member(job, row, key) for row in rows if row.has(key))
            members[table] = [member for member in listed if member in job.model.records(table)]
        for row in rows:
            row.ignore(".*DESIGN TENDON STRIP .*GAUGE COLOR GUID")
        if name.upper() != "ALL":
            job.add(rows[0], Group, group_name(job, name), **members)


def read_piers(job: Import) -> None:
    for key, kind in (("PIER", Pier), ("SPANDREL", Spandrel)):
        labelled: dict[str, dict[str, list[str]]] = {}
        first: dict[str, Statement] = {}
        for table, objects in (("frames", job.layout.lines), ("shells", job.layout.areas)):
            for name, drawn in objects.items():
                if (label := drawn.row.name(key)) and name in job.model.records(table):
                    labelled.setdefault(label, {}).setdefault(table, []).append(name)
                    first.setdefault(label, drawn.row)
        for label, members in labelled.items():
            job.add(first[label], kind, label, **members)
