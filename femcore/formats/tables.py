"""Tables of named fields, as CSI's programs export them, with a record of what has been read."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from femcore import limits
from femcore.errors import InputError, unknown
from femcore.formats.column_units import unit_size
from femcore.spelling import folded
from femcore.units import Units

_Choice = TypeVar("_Choice")
TITLE = re.compile(r'table:\s*"?([^"]*)"?', re.IGNORECASE)
"""The line that starts a table, with its name."""
_NUMBER = re.compile(r"[+−-]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][+−-]?\d+)?")
_PLAIN = str.maketrans(",dD−", ".ee-")


def parse_number(text: str) -> float | None:
    """A number within the limits, with a decimal point or comma and any letter for its exponent; or None."""
    value = float(text.translate(_PLAIN)) if _NUMBER.fullmatch(text) else math.inf
    return value if abs(value) <= limits.LARGEST_NUMBER else None


@dataclass
class Sheet:
    """Where some rows of a spreadsheet are, the unit of each of their fields, and the units to give numbers in."""

    place: str
    units: dict[str, str]
    wanted: Units | None = None


class Row:
    """One row. Fields are found in any letter case, and a field without a default must be there."""

    __slots__ = ("fields", "line", "sheet", "table")

    def __init__(self, table: "Rows", line: int, fields: dict[str, str], sheet: Sheet | None = None) -> None:
        self.table, self.line, self.fields, self.sheet = table, line, fields, sheet

    @property
    def place(self) -> str:
        if self.sheet:
            return ", ".join(filter(None, (self.table.source, self.sheet.place, f"row {self.line}")))
        return f"{self.table.source}, line {self.line}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def get(self, field: str) -> str | None:
        """The text of a field, which now counts as read."""
        key = field.lower()
        self.table.read.add(key)
        return self.fields.get(key) or None

    def text(self, field: str, default: str | None = None) -> str:
        if (value := self.get(field) or default) is None:
            raise self.error(f"the field {field} is missing from this row of {self.table.name}; export the file again")
        return value

    def name(self, field: str) -> str | None:
        """A name, where ``None`` and its like stand for no name."""
        value = self.get(field)
        return None if value is None or folded(value) in ("none", "default", "n.a.") else value

    def optional(self, field: str) -> float | None:
        return None if self.get(field) is None else self.number(field)

    def number(self, field: str, default: float | None = None) -> float:
        if default is not None and self.get(field) is None:
            return default
        if (value := parse_number(self.text(field))) is None:
            raise self.error(f"{field} is '{self.text(field)}', which is not a number within ±1e30; correct it")
        return value * self.scale(field) if self.sheet else value

    def unit(self, field: str) -> str:
        """What the units row of a spreadsheet says for a field, if anything."""
        return self.sheet.units.get(field.lower(), "") if self.sheet else ""

    def scale(self, field: str) -> float:
        """From a column's unit to the wanted one."""
        if not (self.sheet and self.sheet.wanted and (unit := self.unit(field))):
            return 1.0
        if (size := unit_size(unit, self.sheet.wanted)) is None:
            raise self.error(f"{field} is in '{unit}', which is not a known unit; correct the row of units")
        return size

    def numbers(self, fields: str, default: float | None = 0.0) -> list[float]:
        return [self.number(field, default) for field in fields.split()]

    def count(self, field: str, default: int | None = None) -> int:
        if abs(value := self.number(field, default)) > limits.LARGEST_COUNT:
            raise self.error(f"{field} is {value:g}, which is too many; correct it")
        return round(value)

    def choice(self, field: str, choices: Mapping[str, _Choice], default: str | None = None) -> _Choice:
        """What a keyword stands for. The keys of ``choices`` are in lower case."""
        word = self.text(field, default)
        if folded(word) not in choices:
            raise self.error(unknown(f"value of {field}", word, choices))
        return choices[folded(word)]

    def flag(self, field: str, default: bool = False) -> bool:
        return self.choice(field, {"yes": True, "no": False, "true": True, "false": False}, "yes" if default else "no")

    def word(self, field: str, default: str | None = None) -> str:
        """A keyword in lower case."""
        return folded(self.text(field, default))


def grouped(rows: Iterable[Row], field: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.text(field), []).append(row)
    return groups


def one_each(rows: Iterable[Row], field: str) -> dict[str, Row]:
    for first, *others in (groups := grouped(rows, field)).values():
        for row in others:
            if row.fields != first.fields:
                raise row.error(f"{field} '{first.text(field)}' is also on line {first.line}; keep one row")
    return {name: alike[0] for name, alike in groups.items()}


class Rows(list[Row]):
    """One table."""

    def __init__(self, source: str, name: str) -> None:
        self.source, self.name = source, name
        self.titled = True
        """False if its name is only that of its sheet or file."""
        self.read: set[str] = set()
        self.spellings: dict[str, str] = {}

    def ignore(self, fields: str) -> "Rows":
        """Mark fields as having no effect on an analysis."""
        self.read.update(fields.lower().split())
        return self

    def by(self, field: str) -> dict[str, list[Row]]:
        """The rows that share each value of a field."""
        return grouped(self, field)

    def each(self, field: str) -> dict[str, Row]:
        """The one row for each value of a field."""
        return one_each(self, field)

    def unread_fields(self) -> list[str]:
        return [spelling for key, spelling in self.spellings.items() if key not in self.read]


class Tables:
    """All the tables of a file."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._tables: dict[str, Rows] = {}
        self._taken: set[str] = set()
        self.sheets: list[Sheet] = []

    def measure_in(self, units: Units) -> None:
        """Give the numbers of spreadsheets in these units, whatever their columns are in."""
        for sheet in self.sheets:
            sheet.wanted = units

    def start(self, name: str) -> Rows:
        return self._tables.setdefault(folded(name), Rows(self.source, name))

    def __getitem__(self, name: str) -> Rows:
        """A table, empty if the file lacks it, which now counts as read."""
        self._taken.add(folded(name))
        return self.start(name)

    def starting(self, prefix: str) -> Iterator[Rows]:
        """The tables with rows whose names start so, without counting them as read."""
        return (rows for key, rows in list(self._tables.items()) if rows and key.startswith(folded(prefix)))

    def taken(self) -> Iterable[Rows]:
        return (rows for key, rows in self._tables.items() if key in self._taken and rows)

    def untaken(self) -> Iterable[Rows]:
        return [rows for key, rows in self._tables.items() if key not in self._taken and rows]
