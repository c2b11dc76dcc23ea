"""Groups, and the section cuts that they define."""

from femcore.formats.sap2000.context import Import
from femcore.model.cuts import SectionCut
from femcore.model.groups import Group

OBJECT_TABLES = {"joint": "joints", "frame": "frames", "area": "shells", "link": "links"}


def read_groups(job: Import) -> None:
    definitions = job.tables["GROUPS 1 - DEFINITIONS"]
    members = job.tables["GROUPS 2 - ASSIGNMENTS"].ignore("ObjectType ObjectLabel").by("GroupName")
    for name, row in definitions.ignore(" ".join(definitions.spellings)).each("GroupName").items():
        objects: dict[str, list[str]] = {}
        for member in members.get(name, ()):
            table, label = OBJECT_TABLES.get(member.word("ObjectType")), member.text("ObjectLabel")
            if table and (table, label) not in job.unusable:
                objects.setdefault(table, []).append(label)
        if name.upper() != "ALL":
            job.add(row, Group, name, **objects)


def _cuts_something(job: Import, group: Group) -> bool:
    objects = [
        *map(job.model.frames.get, group.frames),
        *map(job.model.shells.get, group.shells),
        *map(job.model.links.get, group.links),
    ]
    return not set(group.joints).isdisjoint(joint for entry in objects for joint in getattr(entry, "joints", ()))


def read_section_cuts(job: Import) -> None:
    table = job.tables["SECTION CUTS 1 - GENERAL"]
    for name, row in table.ignore(" ".join(table.spellings)).each("CutName").items():
        group = job.model.named(Group).get(row.text("Group", ""))
        plain = row.word("DefinedBy", "group") == "group" and row.word("ResultType", "analysis") == "analysis"
        if not (plain and group and _cuts_something(job, group)) or row.flag("AdvanceAxes"):
            job.note(f"section cut '{name}' is left out: only analysis cuts by a group of joints and objects are read")
            continue
        point = None if row.flag("DefaultLoc", True) else row.numbers("GlobalX GlobalY GlobalZ", None)
        objects = {kind: getattr(group, kind) for kind in OBJECT_TABLES.values()}
        job.add(row, SectionCut, name, point, angles=row.numbers("AngleA AngleB AngleC"), **objects)
