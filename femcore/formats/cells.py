"""The cells of workbooks and of delimited text, as text."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TypeAlias

from femcore import limits
from femcore.errors import InputError
from femcore.files import PathLike, read_bytes, read_text

Cells: TypeAlias = list[tuple[int, list[str]]]
"""The rows that hold anything, each with its number."""
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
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
    return next((mark for mark in "\t;|" if 2 * sum(mark in line for line in lines) >= len(lines)), ",")


def _ungrouped(cells: Cells) -> Cells:
    """Without the marks that group thousands, which are those that the file does not use for decimals."""
    numbers = (re.fullmatch(r"-?(?:\d*|[\d,]+(?=\.)|[\d.]+(?=,))([.,])\d+", cell) for _, row in cells for cell in row)
    marks = [number[1] for number in numbers if number]
    group, point = (".", ",") if marks.count(",") > marks.count(".") else (",", ".")
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d+)?")
    return [
        (line, [cell.replace(group, "") if grouped.fullmatch(cell) else cell for cell in row]) for line, row in cells
    ]


def _check_end(text: str, cells: Cells, name: str) -> None:
    """Programs end every line and give every row all its cells, so a last row with neither was cut."""
    if len(cells) > 1 and not text.endswith("\n") and len(cells[-1][1]) < len(cells[-2][1]):
        raise InputError(
            f"{name}, line {cells[-1][0]}: the file seems cut short in this row; get it again, or end the line if it "
            "is whole"
        )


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
    return _ungrouped([(number, row) for number, row in cells if not row[0].lower().startswith("sep=")])
