"""The syntax of SAP2000's text files: ``TABLE:`` blocks of ``Key=Value`` rows."""

import re
from collections.abc import Iterator
from pathlib import Path

from femcore.errors import InputError
from femcore.files import PathLike, read_text
from femcore.formats.tables import TITLE, Row, Rows, Tables
from femcore.spelling import folded

_FIELD = re.compile(r'(?:"([^"=]+)"|([^\s="]+))=(?:"((?:[^"]|"(?!\s|$))*)"|(\S*))|(\S+)')


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines with their numbers, joined where they end in `` _``."""
    parts: list[str] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if line.endswith((" _", "\t_")):
            parts.append(line[:-1])
        elif line:
            yield number - len(parts), "".join(parts) + line
            parts = []


def _row(table: Rows, number: int, line: str) -> Row:
    row, spellings = Row(table, number, {}), table.spellings
    for quoted_key, key, quoted, plain, stray in _FIELD.findall(line):
        if stray:
            row.fields.setdefault("", stray)
            continue
        key = key or quoted_key
        lower = key.lower() if key.isascii() and not quoted_key else folded(key).replace(" ", "")
        row.fields[lower] = quoted or plain
        spellings.setdefault(lower, key)
    return row


def read_tables(path: PathLike) -> Tables:
    """Raises if the file is cut short. A row's text that is not ``Key=Value`` is kept under the empty key."""
    tables, table = Tables(Path(path).name), None
    for number, line in _logical_lines(read_text(path)):
        if heading := TITLE.match(line):
            table = tables.start(heading[1])
        elif len(line) < 30 and folded(line).startswith("end table data") and table is not None:
            return tables
        elif table is not None and not line.startswith((";", "$")):
            table.append(_row(table, number, line))
    if table is None:
        raise InputError(
            f"{tables.source} has no SAP2000 tables; in SAP2000 use File > Export > SAP2000 .s2k Text File"
        )
    raise InputError(
        f"{tables.source} ends inside {table.name}, without END TABLE DATA; it is cut short, so export it again"
    )
