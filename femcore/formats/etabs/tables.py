"""Restating the model tables of ETABS as the statements of its text files."""

import functools
import re

from femcore.errors import InputError, located, unknown
from femcore.formats.etabs.statements import Statements
from femcore.formats.etabs.table_fields import EVERYWHERE, NO_EFFECT, TRANSLATIONS, Translation
from femcore.formats.etabs.table_rows import IRREGULAR
from femcore.formats.tables import Row, Rows, Tables, parse_number
from femcore.model.fields import DOFS
from femcore.spelling import folded
from femcore.units import Units

_LINES = {"column": "COLUMN", "beam": "BEAM", "brace": "BRACE", "null line": "LINE"}
_AREAS = {"floor": "FLOOR", "wall": "PANEL", "null area": "AREA"}
_MEMBERS = {"point": "POINT", "joint": "POINT", "line": "LINE", "frame": "LINE", "area": "AREA", "shell": "AREA"}
_SUMMARISED = (
    ("Joint", "Restraints", "Restraints"),
    ("Frame", "Releases", "Releases and Partial Fixity"),
    ("Frame", "Modifiers", "Property Modifiers"),
    ("Frame", "AxisAngle", "Local Axes"),
    ("Area", "Modifiers", "Stiffness Modifiers"),
)


def is_etabs(tables: Tables) -> bool:
    titles = {folded(rows.name): rows for rows in tables.starting("")}
    control = titles.get("program control")
    return "etabs" in control[0].word("ProgramName", "") if control else "story definitions" in titles


@functools.cache
def _keys(fields: str) -> dict[str, str]:
    pairs = (item.partition("=") for item in f"{EVERYWHERE} {fields}".split())
    return {field: key.upper() for spellings, _, key in pairs for field in spellings.split("|")}


def _value(row: Row, field: str) -> object:
    text = row.fields[field]
    return (
        row.number(field)
        if row.unit(field) and folded(row.unit(field)) != "text" and parse_number(text) is not None
        else text
    )


class _Restater:
    def __init__(self, tables: Tables) -> None:
        self._tables, self.statements = tables, Statements(tables.source)
        self._objects: dict[str, dict[str, tuple[str, str]]] = {"POINT": {}, "LINE": {}, "AREA": {}}
        """The label and storey of each unique name."""
        self._levels: dict[str, tuple[int, float]] = {}
        self._drawn: set[tuple[str, str]] = set()
        self._automatic: set[str] = set()

    def _needed(self, title: str) -> Rows:
        """A table that must be there. It does not count as read."""
        if not (rows := self._tables.start(title)):
            raise InputError(f"{self._tables.source} has no table {title}; export all of Model Definition from ETABS")
        return rows

    def storeys(self) -> None:
        control, bases = self._needed("Program Control")[0], self._needed("Tower and Base Story Definitions")
        given = control.text("CurrUnits")
        with located(control.place):
            self._tables.measure_in(units := Units.parse(given))
        self.statements.state(control, "UNITS", units.force, units.length, units.temperature)
        for row in (rows := self._needed("Story Definitions")):
            self.statements.state(row, "STORY", row.text("Name"), fields={"HEIGHT": row.number("Height")})
        for row in bases:
            self.statements.state(row, "STORY", row.text("BSName"), fields={"ELEV": row.number("BSElev")})
        self._levels[bases[0].text("BSName")] = 0, (elevation := bases[0].number("BSElev"))
        for index, row in enumerate(reversed(rows), 1):
            self._levels[row.text("Name")] = index, (elevation := elevation + row.number("Height"))
        for row in self._tables["Analysis Options - Active Degrees of Freedom"]:
            self.statements.state(row, "ACTIVEDOF", " ".join(dof for dof in DOFS if row.flag(dof, True)))

    def _level(self, row: Row) -> tuple[int, float]:
        if (name := row.text("Story")) not in self._levels:
            raise row.error(unknown("storey", name, self._levels))
        return self._levels[name]

    def _object(self, row: Row, kind: str, field: str = "UniqueName") -> tuple[str, str]:
        if (name := row.text(field)) not in self._objects[kind]:
            raise row.error(unknown(kind.lower(), name, self._objects[kind]))
        return self._objects[kind][name]

    def _draw(self, row: Row, keyword: str, *values: object) -> tuple[str, str]:
        """A label is drawn once, whatever the number of storeys that it is on."""
        label = next(
            (row.fields[key] for key in row.fields if key.endswith("bay") or key == "label"), row.text("UniqueName")
        )
        if (keyword, label) not in self._drawn:
            self._drawn.add((keyword, label))
            self.statements.state(row, keyword, label, *values)
        self._objects[keyword][row.text("UniqueName")] = label, row.text("Story")
        return label, row.text("Story")

    def _corners(self, first: Row, fields: list[tuple[Row, str]]) -> list[object]:
        """The labels of some points, and then how many storeys each is below an object's own."""
        points = [self._object(row, "POINT", field) for row, field in fields]
        return [
            *(label for label, _ in points),
            *(self._level(first)[0] - self._levels[storey][0] for _, storey in points),
        ]

    def objects(self) -> None:
        state = self.statements.state
        for row in self._needed("Point Object Connectivity"):
            self._draw(row, "POINT", *row.numbers("X Y", None), self._level(row)[1] - row.number("Z"))
            if row.flag("IsAutoPoint"):
                self._automatic.add(row.text("UniqueName"))
        for title, kind in _LINES.items():
            for row in self._tables[f"{title} Object Connectivity"]:
                ends = self._corners(row, [(row, "UniquePtI"), (row, "UniquePtJ")])
                curve = {"CURVETYPE": row.get("CurveType") if row.word("CurveType", "straight") != "straight" else None}
                state(row, "LINEASSIGN", *self._draw(row, "LINE", kind, *ends), fields=curve)
        for title, kind in _AREAS.items():
            for rows in self._tables[f"{title} Object Connectivity"].by("UniqueName").values():
                fields = [(row, key) for row in rows for key in row.fields if re.fullmatch(r"uniquept\d+", key)]
                state(
                    rows[0],
                    "AREAASSIGN",
                    *self._draw(rows[0], "AREA", kind, len(fields), *self._corners(rows[0], fields)),
                )
        if not (self._objects["LINE"] or self._objects["AREA"]):
            self._needed("Column Object Connectivity")
        for keyword, title in (("LINE", "Frame"), ("AREA", "Area")):
            if self._objects[keyword]:
                self._needed(f"{title} Assignments - Section Properties")

    def links(self) -> None:
        for row in self._tables["Link Object Connectivity"]:
            ends = dict.fromkeys(self._object(row, "POINT", key) for key in ("UniquePtI", "UniquePtJ") if row.get(key))
            fields = dict[str, str]()
            for number, (label, storey) in enumerate(ends, 1):
                fields |= {f"POINT{number}": storey, f"POINT{number} 2": label}
            self.statements.state(row, "LINK", row.text("UniqueName"), fields=fields)

    def groups(self) -> None:
        for row in self._tables["Group Assignments"]:
            fields = {row.text("ObjectType"): row.text("ObjectUniqueName")}
            if kind := _MEMBERS.get(row.word("ObjectType")):
                fields = dict(zip((kind, f"{kind} 2"), self._object(row, kind, "ObjectUniqueName"), strict=True))
            self.statements.state(row, "GROUP", row.text("GroupName"), fields=fields)

    def check_summaries(self) -> None:
        """A summary shows assignments whose own tables an export may lack."""
        for summary, field, title in _SUMMARISED:
            given = (row.word(field, "no") for row in self._tables[f"{summary} Assignments - Summary"])
            if any(word not in ("no", "none", "0") for word in given):
                self._needed(f"{summary} Assignments - {title}")

    def translate(self, rows: Rows, how: Translation) -> None:
        special = next((add for pattern, add in IRREGULAR.items() if re.match(pattern, folded(rows.name))), None)
        generated = {row.get("Name") for row in rows if row.flag("IsAutoLoad")}
        for row in rows:
            names = (
                self._object(row, how.subject)
                if how.subject.isupper()
                else (row.text(how.subject),)
                if how.subject
                else ()
            )
            if generated.intersection(names) or (how.subject == "POINT" and row.text("UniqueName") in self._automatic):
                continue
            fields, keys = special(self.statements, row) if special else {}, _keys(how.fields)
            for field in row.fields:
                if key := keys.get(field, "" if field in rows.read else field):
                    fields.setdefault(key, _value(row, field))
            self.statements.state(row, how.keyword, *names, fields=fields)

    def rest(self) -> None:
        for rows in self._tables.untaken():
            title = folded(rows.name)
            if how := next((how for how in TRANSLATIONS if re.fullmatch(how.title, title)), None):
                self.translate(rows, how)
            elif re.match(r"(load|modal) case definitions", title):
                continue
            elif "outputcase" not in rows.spellings and not re.fullmatch(NO_EFFECT, title):
                for row in rows:
                    self.statements.state(row, rows.name, fields={"LC": row.get("LoadPattern")})
        defined = {row.subject for row in self.statements.by_keyword.get("loadcase", [])}
        for rows in (*self._tables.starting("Load Case Definitions"), *self._tables.starting("Modal Case Definitions")):
            for row in (row for row in rows if row.text("Name") not in defined):
                defined.add(row.text("Name"))
                kind = row.get("Type") or rows.name.partition(" - ")[2]
                self.statements.state(
                    row, "LOADCASE", row.text("Name"), fields={"TYPE": f"{kind}, as a table (export an .e2k)"}
                )

    def diaphragms_from_results(self) -> list[str]:
        """An export may lack the diaphragms' assignments and still list them among its results. Gives any note."""
        assigned = (
            row.fields.get("diaph", "from")
            for keyword in ("pointassign", "areaassign")
            for row in self.statements[keyword]
        )
        listed = self._tables["Centers Of Mass And Rigidity"]
        if not listed or not all(folded(name).startswith("from") for name in assigned):
            return []
        for storey, rows in listed.by("Story").items():
            if len(rows) > 1:
                self._needed("Area Assignments - Diaphragms")
            for floor in self._tables["Floor Object Connectivity"].by("UniqueName").values():
                if floor[0].text("Story") == storey:
                    self.statements.state(
                        rows[0],
                        "AREAASSIGN",
                        *self._object(floor[0], "AREA"),
                        fields={"DIAPH": rows[0].text("Diaphragm")},
                    )
        return [f"{listed[0].place}: no table assigns these diaphragms, so each is given all the floors of its storey"]


def restated(tables: Tables) -> tuple[Statements, list[str]]:
    """The statements, and notes for the engineer."""
    restater = _Restater(tables)
    restater.storeys()
    restater.objects()
    restater.links()
    restater.groups()
    restater.check_summaries()
    restater.rest()
    return restater.statements, restater.diaphragms_from_results()
