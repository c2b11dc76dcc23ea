"""The cells of workbooks and of delimited text, as text."""

import csv
import io
import itertools
import re
import warnings
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TypeAlias

from femcore import limits
from femcore.errors import FemcoreWarning, InputError
from femcore.files import PathLike, read_bytes, read_text

Cells: TypeAlias = list[tuple[int, list[str]]]
"""The rows that hold anything, each with its number."""
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_EITHER = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DECIMAL = re.compile(r"-?\d*([.,])\d+(?:[eEdD][-+]?\d+)?")
_ROW = re.compile(rb"""\sr=["'][A-Za-z]{0,9}(\d{1,12})["']""")
_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]{1,9})\d{1,12}["']""")


def _text(value: object) -> str:
    # A label may be stored as a number.
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()


def _filled(rows: Iterable[tuple[int, Iterable[object]]]) -> Cells:
    texts = ((number, [_text(value) for value in row]) for number, row in rows)
    return [(number, row) for number, row in texts if any(row)]


def _reach(sheet: IO[bytes]) -> int:
    """The cells up to an .xlsx sheet's last row and column, all of which calamine would allocate."""
    rows, columns, tail = 1, 1, b""
    while piece := sheet.read(1 << 22):
        text, tail = tail + piece, piece[-40:]
        rows = max(rows, *map(int, set(_ROW.findall(text))), 1)
        # In base 36 the letters A to Z are the digits 10 to 35.
        for letters in set(_COLUMN.findall(text)):
            columns = max(columns, sum((int(chr(a), 36) - 9) * 26**n for n, a in enumerate(reversed(letters))))
    return rows * columns


def _check_size(content: bytes, path: PathLike) -> None:
    """A workbook is an archive, and a small one can unpack to any size."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.FILE_BYTES.check(sum(part.file_size for part in archive.infolist()), path)
        for part in archive.infolist():
            # Reading a part to its end also proves its stated size and its checksum.
            with archive.open(part) as stream:
                limits.SHEET_CELLS.check(_reach(stream), path)


def workbook_cells(path: PathLike) -> dict[str, Cells]:
    """By sheet."""
    from python_calamine import CalamineError, CalamineWorkbook

    content = read_bytes(path)
    try:
        _check_size(content, path)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            sheets = ((name, book.get_sheet_by_name(name)) for name in book.sheet_names)
            return {
                name: _filled(enumerate(sheet.to_python(), 1 + (sheet.start or (0, 0))[0])) for name, sheet in sheets
            }
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot read {path} as a workbook ({error}); save it again as .xlsx") from None


def _delimiter(lines: list[str]) -> str:
    """Commas may be decimal ones, so the others come first."""
    if lines and lines[0].lower().startswith("sep=") and len(lines[0]) == 5:
        return lines[0][4]
    # A title has no delimiter of any kind.
    rows = [line for line in lines if re.search(r"[\t;|,]", line)]
    return next((mark for mark in "\t;|" if rows and 2 * sum(mark in line for line in rows) >= len(rows)), ",")


def _ungrouped(cells: Cells, name: str) -> Cells:
    """Without the marks that group thousands.

    Whether ``1,250`` has one is told by the other numbers of its column, or else by those of the file.
    """
    decimal_marks, doubtful = defaultdict[int, set[str]](set), []
    for line, row in cells:
        for column, cell in enumerate(row):
            if found := _EITHER.fullmatch(cell):
                doubtful.append((line, row, column, found[1]))
            elif found := _GROUPED.fullmatch(cell):
                row[column] = cell.replace(found[1], "")
                decimal_marks[column].add("." if found[1] == "," else ",")
            elif found := _DECIMAL.fullmatch(cell):
                decimal_marks[column].add(found[1])
    in_file = set[str]().union(*decimal_marks.values()) or {mark for *_, mark in doubtful}
    for line, row, column, mark in doubtful:
        if len(marks := decimal_marks[column] or in_file) > 1:
            raise InputError(
                f"{name}, line {line}: '{row[column]}' may be a decimal or thousands, as the file has both decimal "
                "points and commas; save it with one of them"
            )
        if mark not in marks:
            row[column] = row[column].replace(mark, "")
    return cells


def _check_end(text: str, cells: Cells, name: str) -> None:
    """Programs end every line and give every row all its cells, so a last row with neither was cut."""
    if len(cells) < 2 or text.rstrip(" \t").endswith("\n"):
        return
    place, cure = f"{name}, line {cells[-1][0]}", "get it again, or end the line if it is whole"
    if len(cells[-1][1]) < len(cells[-2][1]):
        raise InputError(f"{place}: the file seems cut short in this row; {cure}")
    warnings.warn(f"{place}: the file may be cut short, as this line has no end; {cure}", FemcoreWarning, stacklevel=2)


def delimited_cells(path: PathLike) -> Cells:
    """From text with commas, semicolons, tabs or bars between its cells."""
    text = read_text(path).replace("\0", "").replace("\x1a", "")
    head = [line for line in text[:20_000].split("\n") if line.strip()][:40]
    reader = csv.reader(io.StringIO(text), delimiter=_delimiter(head), skipinitialspace=True)
    try:
        cells = _filled((reader.line_num, row) for row in reader)
    except csv.Error as error:
        raise InputError(f"{Path(path).name}, line {reader.line_num}: {error}; check its quotes") from None
    _check_end(text, cells, Path(path).name)
    return _ungrouped(
        [(number, row) for number, row in cells if not row[0].lower().startswith("sep=")], Path(path).name
    )


def without_titles(cells: Cells) -> Cells:
    """From the first row that is over half as full as the fullest of the first ones."""
    widest = max((sum(map(bool, row)) for _, row in cells[:20]), default=0)
    return list(itertools.dropwhile(lambda line: 2 * sum(map(bool, line[1])) <= widest, cells))
