"""A table as an Excel workbook."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from femcore.errors import InputError
from femcore.files import PathLike, replacing

_MOST_ROWS = 2**20 - 2
"""Of a sheet, under its two rows of headings."""


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return (
            value if not isinstance(value, float) or math.isfinite(value) else None if math.isnan(value) else str(value)
        )
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", value))
    # openpyxl takes "=A1" for a formula and "#N/A" for an error. The prefix keeps it text when it is edited, too.
    cell.data_type = "s"
    if value.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell


def write_workbook(columns: Mapping[str, NDArray[Any]], units: Mapping[str, str], path: PathLike) -> None:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"the workbook would replace or be mistaken for '{path}'; end the name in .xlsx")
    if (count := max(map(len, columns.values()), default=0)) > _MOST_ROWS:
        raise InputError(f"the table has {count} rows, and a sheet holds {_MOST_ROWS}; choose fewer cases, or use CSV")
    with replacing(path) as scratch, scratch.open("wb") as stream:
        book = Workbook(write_only=True)
        sheet = book.create_sheet("femcore")
        sheet.freeze_panes = "A3"
        rows = zip(*(values.tolist() for values in columns.values()), strict=True)
        for row in (columns, [units.get(name, "") for name in columns], *rows):
            sheet.append([_cell(sheet, value) for value in row])
        book.save(stream)
