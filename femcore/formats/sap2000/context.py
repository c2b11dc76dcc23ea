"""What the parts of the importer share."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np

from femcore.arrays import Floats, floats
from femcore.elements.axes import joint_axes
from femcore.errors import unknown
from femcore.formats.csi.report import Report
from femcore.formats.tables import Row, Tables, one_each
from femcore.model.model import Model
from femcore.spelling import folded

_Found = TypeVar("_Found")
NO_SECTION = "a frame with no section"


class Import(Report):
    """The tables being read, and the model being built."""

    def __init__(self, tables: Tables, model: Model, folder: Path) -> None:
        super().__init__(model, folder)
        self.tables = tables
        systems = tables["COORDINATE SYSTEMS"].ignore("Type")
        self._systems = {
            folded(name): (floats(row.numbers("X Y Z")), row.numbers("AboutZ AboutY AboutX"))
            for name, row in systems.each("Name").items()
        }
        self._by_case: dict[str, dict[str, list[Row]]] = {}
        self.unusable: dict[tuple[str, str], tuple[Row, str]] = {}
        """By table and name: definitions that cannot be honoured, which matter only if something uses them."""

    def system(self, row: Row, field: str = "CoordSys") -> tuple[Floats, list[float]]:
        """The origin and angles of the coordinate system that a row names."""
        name = row.word(field, "global")
        if name == "global":
            return np.zeros(3), [0.0, 0.0, 0.0]
        if name not in self._systems:
            raise row.error(unknown("coordinate system", row.text(field), self._systems))
        return self._systems[name]

    def is_local(self, row: Row, default: str = "global") -> bool:
        return row.word("CoordSys", default) in ("local", "joint local")

    def axes(self, row: Row, field: str = "CoordSys") -> Floats:
        angles = self.system(row, field)[1]
        return floats(joint_axes(floats([angles]))[0]) if any(angles) else np.eye(3)

    def is_turned(self, row: Row) -> bool:
        return not self.is_local(row) and any(self.system(row)[1])

    def find(self, row: Row, field: str, known: Mapping[str, _Found]) -> _Found:
        """The object that a field names."""
        if (name := row.text(field)) not in known:
            raise row.error(unknown("joint" if "joint" in field.lower() else field.lower(), name, known))
        return known[name]

    def joint_axes(self, row: Row) -> Floats:
        return floats(joint_axes(floats([self.find(row, "Joint", self.model.joints).angles or (0, 0, 0)]))[0])

    def assigned(self, table: str, field: str, known: Iterable[str]) -> dict[str, Row]:
        """The row of an assignment table for each object, all of which must exist."""
        rows = one_each(self._not_cables(table), field)
        for name in rows.keys() - known:
            raise rows[name].error(unknown(field.lower(), name, known))
        return rows

    def _not_cables(self, table: str) -> list[Row]:
        """Cables and tendons share the frames' tables."""
        rows = []
        for row in self.tables[table]:
            if not (row.get("Cable") or row.get("Tendon")):
                rows.append(row)
            elif pattern := row.get("LoadPat"):
                self.block(row, "a load on a cable or tendon", patterns=[pattern])
        return rows

    def rows_on(self, table: str, field: str) -> list[Row]:
        """A table's rows on frames or areas. A row on one that was left out stops whatever it would change."""
        rows, kind = [], "frames" if field == "Frame" else "shells"
        for row in self._not_cables(table):
            if not (missing := self.unusable.get((kind, row.text(field)))):
                rows.append(row)
                continue
            row.table.ignore(" ".join(row.fields))
            if missing[1] == NO_SECTION:
                patterns = filter(None, [row.get("LoadPat")])
                self.block(row, f"{table} on {NO_SECTION}", patterns=patterns, mass="MASS" in table)
        return rows

    def cases_of_type(self, *starts: str) -> list[str]:
        """Those whose type, in lower case, starts so."""
        return [row.text("Case") for row in self.tables["LOAD CASE DEFINITIONS"] if row.word("Type").startswith(starts)]

    def case_rows(self, table: str, case: str) -> list[Row]:
        if table not in self._by_case:
            self._by_case[table] = self.tables[table].by("Case")
        return self._by_case[table].get(case, [])

    def case_row(self, table: str, case: str, definition: Row) -> Row:
        if not (rows := self.case_rows(table, case)):
            raise definition.error(f"case '{case}' has no row in {table}; export the whole model")
        return rows[0]
