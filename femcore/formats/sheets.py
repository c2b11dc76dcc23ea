"""Tables as CSI's programs export them to Excel: a ``TABLE:`` row, the fields, their units, and the values.

The same layout is read from delimited text, with one table in a file or several, and from a folder of such files.
"""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from femcore.errors import InputError
from femcore.files import PathLike, files_in
from femcore.formats.cells import WORKBOOKS, Cells, delimited_cells, without_titles, workbook_cells
from femcore.formats.column_units import is_unit
from femcore.formats.tables import TITLE, Row, Sheet, Tables, parse_number
from femcore.spelling import folded

DELIMITED = (".csv", ".tsv")
_WITH_UNIT = re.compile(r"(.+?)\s*[\[(\n]([^\])]+)[\])]?")


def holds_sheets(path: PathLike) -> bool:
    return Path(path).suffix.lower() in WORKBOOKS + DELIMITED or Path(path).is_dir()


def _first(cells: list[str]) -> str:
    return next(filter(None, cells))


def _titled(cells: Cells, name: str) -> Iterator[tuple[str, Cells]]:
    """Each table's name and rows. Without a ``TABLE:`` row, the rows are one table with the sheet's name."""
    starts = [index for index, (_, row) in enumerate(cells) if TITLE.match(_first(row))]
    for start, end in itertools.pairwise([*starts, len(cells)]):
        yield TITLE.findall(_first(cells[start][1]))[0].strip(), cells[start + 1 : end]
    if not starts:
        yield name, without_titles(cells)


def _are_units(row: list[str]) -> bool:
    """ETABS leaves the unit of a name blank, so a lone name such as ``C`` in the first column is not one."""
    given = [cell for cell in row if cell]
    lone_name = given == row[:1] and folded(given[0]) != "text"
    return not lone_name and 2 * sum(map(is_unit, given)) > len(given) and {*map(parse_number, given)} == {None}


def _heading(cell: str) -> tuple[str, str]:
    """A field and its unit, which may follow it in brackets."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match and is_unit(match[2]) else (cell, "")


def _add_table(tables: Tables, name: str, place: str, cells: Cells) -> None:
    (line, header), *body = cells
    fields, units = map(list, zip(*map(_heading, header), strict=True))
    if body and _are_units(body[0][1]):
        units = body.pop(0)[1]
    # ETABS writes both UniqueName and Unique Name.
    keys = [re.sub(r"[\s?]", "", folded(field)) for field in fields]
    table, sheet = tables.start(name), Sheet(place, {key: unit for key, unit in zip(keys, units, strict=False) if unit})
    tables.sheets.append(sheet)
    for number, values in body:
        if values == header or folded(_first(values)) == "end table data":
            continue
        row = Row(table, number, {key: value for key, value in zip(keys, values, strict=False) if key and value}, sheet)
        if any(values[len(keys) :]):
            raise row.error(f"it has more cells than row {line} has fields; quote any text that holds the separator")
        table.append(row)
    used = set().union(*(row.fields for row in table))
    table.spellings |= {key: field for key, field in zip(keys, fields, strict=True) if key in used}


def _sheets(path: Path) -> Iterator[tuple[str, str, Cells]]:
    """The name of each sheet or file, how messages call it, and its cells."""
    if path.is_dir():
        for file in files_in(path):
            if file.suffix.lower() in DELIMITED:
                yield file.stem, file.name, delimited_cells(file)
            elif file.suffix.lower() in WORKBOOKS:
                yield from ((name, f"{file.name}, {place}", cells) for name, place, cells in _sheets(file))
    elif path.suffix.lower() in WORKBOOKS:
        yield from ((name, f"sheet '{name}'", cells) for name, cells in workbook_cells(path).items())
    else:
        yield path.stem, "", delimited_cells(path)


def read_sheets(path: PathLike, titled_only: bool = False) -> Tables:
    """Fields are found without their spaces and question marks. Call ``measure_in`` before reading numbers.

    With ``titled_only``, sheets with no ``TABLE:`` row are taken for the user's own, unless no sheet has one.
    """
    tables, sheets = Tables(Path(path).resolve().name), list(_sheets(Path(path)))
    if titled_only:
        sheets = [sheet for sheet in sheets if any(TITLE.match(_first(row)) for _, row in sheet[2][:20])] or sheets
    for name, place, cells in sheets:
        for title, rows in _titled(cells, name):
            if rows:
                _add_table(tables, title, place, rows)
                tables.start(title).titled = any(TITLE.match(_first(row)) for _, row in cells)
    if not tables.sheets:
        raise InputError(f"{tables.source} has no tables; export them to Excel from SAP2000 or ETABS")
    return tables
