"""The statements of an ETABS model, with a record of what has been read."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from femcore.formats.tables import Row, Rows, Sheet, parse_number
from femcore.spelling import folded


def nth(key: str, count: int) -> str:
    """The field that holds a key's value number ``count``."""
    return f"{key} {count}".strip() if count > 1 or not key else key


def _spoken(field: str) -> str:
    return f"value number {field}" if field.isdigit() else field.upper()


@functools.cache
def _matcher(patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns.split()), re.IGNORECASE)


class Statement(Row):
    """A line, or all the lines about one object.

    The values before the first key are the fields ``1``, ``2``…, and a key's further values are ``KEY 2``, ``KEY 3``…
    """

    __slots__ = ("parts", "read")

    def __init__(self, table: Rows, line: int, fields: dict[str, str], sheet: Sheet | None = None) -> None:
        super().__init__(table, line, fields, sheet)
        self.parts: Sequence[Statement] = ()
        self.read: set[str] = set()

    @property
    def subject(self) -> str:
        """The name of what it is about."""
        return self.text("1")

    def get(self, field: str) -> str | None:
        self.read.add(key := field.lower())
        return self.fields.get(key) or None

    def has(self, field: str) -> bool:
        """Whether a key is there, with a value or without. It does not count as read."""
        return field.lower() in self.fields

    @property
    def lines(self) -> Sequence["Statement"]:
        return self.parts or [self]

    def at(self, field: str) -> "Statement":
        """The line that has a field."""
        return next((part for part in reversed(self.parts) if part.has(field)), self)

    def text(self, field: str, default: str | None = None) -> str:
        if (value := self.get(field) or default) is None:
            raise self.error(f"this {self.table.name} lacks its {_spoken(field)}; add it, or export the model again")
        return value

    def number(self, field: str, default: float | None = None) -> float:
        if (text := self.get(field)) is not None and parse_number(text) is None:
            raise self.at(field).error(f"{_spoken(field)} is '{text}', which is not a number within ±1e30; correct it")
        return super().number(field, default)

    def values(self, field: str = "") -> list[str]:
        """All the values of a key, or those before the first key."""
        found: list[str] = []
        while (key := nth(field.lower(), len(found) + 1)) in self.fields:
            found.append(self.get(key) or "")
        return found

    def series(self, field: str) -> list[float]:
        """The numbers after a key, which may be inside one pair of quotes."""
        words = " ".join(self.values(field)).split()
        if None in (numbers := [parse_number(word) for word in words]):
            raise self.at(field).error(f"{field} has '{words[numbers.index(None)]}', which is not a number; correct it")
        return [number or 0.0 for number in numbers]

    def pairs(self, field: str) -> dict[str, float]:
        """The names and numbers that alternate after a key."""
        names = self.values(field)[::2]
        return {folded(name): self.number(nth(field, 2 * index + 2)) for index, name in enumerate(names)}

    def first(self, fields: str) -> str:
        """Which of a key's several spellings is there; the first if none is."""
        return next((field for field in fields.split() if self.has(field)), fields.split()[0])

    def ignore(self, patterns: str) -> "Statement":
        """Mark the keys that match one of some regular expressions as having no effect on an analysis."""
        self.read.update(filter(_matcher(patterns).fullmatch, self.fields))
        return self

    def unread(self) -> list[str]:
        return [key for key in self.fields if key not in self.read and " " not in key and not key.isdigit()]


def joined(rows: Sequence[Statement]) -> Statement:
    """Lines as one. A field counts as read in all of them once it is read in any."""
    if len(rows) == 1:
        return rows[0]
    fields = {key: value for row in rows for key, value in row.fields.items()}
    whole = Statement(rows[0].table, rows[0].line, fields, rows[0].sheet)
    whole.parts, whole.read = rows, rows[0].read
    for row in rows:
        whole.read |= row.read
        row.read = whole.read
    return whole


class Statements:
    """All the statements of a model, by keyword."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.by_keyword: dict[str, list[Statement]] = {}
        self.taken: set[str] = set()
        """The keywords that have been asked for."""
        self._tables: dict[str, Rows] = {}
        self._grouped: dict[tuple[str, int], dict[tuple[str, ...], list[Statement]]] = {}
        self._merged: dict[tuple[str, tuple[str, ...]], Statement] = {}

    def append(self, keyword: str, line: int, fields: dict[str, str], sheet: Sheet | None = None) -> None:
        if keyword not in self._tables:
            self._tables[keyword] = Rows(self.source, keyword.upper())
        self.by_keyword.setdefault(keyword, []).append(Statement(self._tables[keyword], line, fields, sheet))

    def state(self, origin: Row, keyword: str, *names: object, fields: Mapping[str, object] | None = None) -> None:
        """Add a statement that stands for a row in another form, and has its place."""
        given = {str(index): name for index, name in enumerate(names, 1)} | dict(fields or {})
        texts = {key.lower(): str(value) for key, value in given.items() if value is not None}
        self.append(keyword.lower(), origin.line, texts, origin.sheet and Sheet(origin.sheet.place, {}))

    def pop(self, keyword: str) -> list[Statement]:
        return self.by_keyword.pop(keyword.lower(), [])

    def __getitem__(self, keyword: str) -> list[Statement]:
        self.taken.add(keyword.lower())
        return self.by_keyword.get(keyword.lower(), [])

    def grouped(self, keyword: str, names: int = 1) -> dict[tuple[str, ...], list[Statement]]:
        """The lines that share their first ``names`` values."""
        if (keyword, names) not in self._grouped:
            groups = self._grouped[keyword, names] = {}
            for row in self[keyword]:
                key = tuple(row.fields.get(str(index + 1)) or row.text(str(index + 1)) for index in range(names))
                groups.setdefault(key, []).append(row)
        return self._grouped[keyword, names]

    def about(self, keyword: str, *names: str) -> list[Statement]:
        return self.grouped(keyword, len(names)).get(names, [])

    def merged(self, keyword: str, *names: str) -> Statement | None:
        """The lines about one object as one."""
        if (keyword, names) not in self._merged:
            if not (rows := self.about(keyword, *names)):
                return None
            self._merged[keyword, names] = joined(rows)
        return self._merged[keyword, names]

    def each(self, keyword: str, names: int = 1) -> Iterator[Statement]:
        """One statement for each object."""
        return (row for key in self.grouped(keyword, names) if (row := self.merged(keyword, *key)))

    def option(self, keyword: str) -> Statement:
        """All the lines of a keyword that names no object; an empty statement if there is none."""
        return self.merged(keyword) or Statement(Rows(self.source, keyword), 1, {})
