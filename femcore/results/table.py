"""A table of labelled columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from femcore import display
from femcore.errors import InputError, unknown
from femcore.files import PathLike, write_text
from femcore.units import Units

_FORMULA = re.compile(r"^(?=\s*[=+\-@\t\r])|(?<=[;\t\r\n])(?=[ \"]*[=+\-@])")
"""Where a formula could start. A spreadsheet set to Turkish starts a new cell at a semicolon."""
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_NOISE = 1e-11
"""When printed, a value this small beside the largest with the same unit is shown as 0."""


def _column(values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    return array.astype(object) if array.dtype.kind == "U" else array


def _largest(values: NDArray[Any]) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _inert(text: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula."""
    return _FORMULA.sub("'", text) if isinstance(text, str) and not _NUMBER.fullmatch(text) else text


class Table:
    """Columns of equal length. ``table["U1"]`` is a numpy array, and ``units`` gives each column's unit.

    >>> table = Table({"Joint": ["A", "B"], "U1": [0.5, 0.25]}, {"U1": "m"})
    >>> table.value("U1", Joint="B")
    0.25
    >>> print(table.where(Joint="A"))
    Joint   U1
             m
    A      0.5
    """

    def __init__(
        self, columns: Mapping[str, ArrayLike], units: Mapping[str, str] | None = None, *, system: Units | None = None
    ) -> None:
        self._columns = {name: _column(values) for name, values in columns.items()}
        if len({values.shape[:1] for values in self._columns.values()}) > 1:
            raise InputError("the columns of a table differ in length; give each a value for every row")
        self.units = dict(units or {})
        self.system = system
        """The units of the case that it is from, for columns whose unit differs from row to row."""

    @classmethod
    def stacked(cls, tables: Sequence["Table"]) -> "Table":
        """The rows of tables that have the same columns."""
        columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0].columns}
        return cls(columns, tables[0].units, system=tables[0].system)

    @classmethod
    def of_rows(
        cls, names: Sequence[str], rows: Iterable[Sequence[Any]], units: Mapping[str, str] | None = None
    ) -> "Table":
        """From rows that have a value for each of the ``names``."""
        columns: list[Any] = list(zip(*rows, strict=True)) or [np.array([], object)] * len(names)
        return cls(dict(zip(names, columns, strict=True)), units)

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self._columns:
            raise InputError(unknown("column", column, self._columns))
        return self._columns[column]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The rows, each as a dictionary."""
        for row in zip(*(values.tolist() for values in self._columns.values()), strict=True):
            yield dict(zip(self._columns, row, strict=True))

    def take(self, rows: Any) -> "Table":
        """The rows that an index array, a mask or a slice picks."""
        return Table({name: values[rows] for name, values in self._columns.items()}, self.units, system=self.system)

    def select(self, *columns: str) -> "Table":
        """Only these columns."""
        return Table({name: self[name] for name in columns}, self.units, system=self.system)

    def _matches(self, column: str, wanted: Any) -> NDArray[np.bool_]:
        values = self[column]
        choices = [wanted] if np.ndim(wanted) == 0 else list(wanted)
        matches = np.zeros(len(values), bool)
        for choice in choices if len(values) else ():
            if values.dtype == object:
                found = values == str(choice)
                if not found.any():
                    raise InputError(unknown(column.lower(), choice, dict.fromkeys(values)))
            elif isinstance(choice, str):
                raise InputError(f"the column {column} holds numbers; give a number, not '{choice}'")
            else:
                found = np.isclose(values, choice, rtol=0, atol=1e-7 * _largest(values))
            matches |= found
        return matches

    def where(self, **labels: Any) -> "Table":
        """The rows whose columns have these values, or one of a list of them."""
        kept = np.ones(len(self), bool)
        for column, wanted in labels.items():
            kept &= self._matches(column, wanted)
        return self.take(kept)

    def value(self, column: str, **labels: Any) -> float:
        """The one value in ``column`` that the labels pick. Several rows will do if they agree."""
        values = self.where(**labels)[column]
        if not len(values):
            raise InputError(f"no row has {labels}; print the table to see its rows")
        if values.dtype == object:
            raise InputError(f"the column {column} holds text; take it with where(...)['{column}']")
        if not np.allclose(values, values[0], rtol=0, atol=1e-9 * _largest(self[column]), equal_nan=True):
            raise InputError(f"{len(values)} rows with different {column} have {labels}; add a label, or use where()")
        return float(values[0])

    def to_csv(self, path: PathLike | None = None) -> str:
        """CSV with one header line and full precision, also written to ``path`` if one is given."""
        columns = [
            [_inert(text) for text in values] if values.dtype == object else (values + 0).tolist()
            for values in self._columns.values()
        ]
        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows([map(_inert, self.columns), *zip(*columns, strict=True)])
        if path is not None:
            write_text(path, stream.getvalue())
        return stream.getvalue()

    def to_excel(self, path: PathLike) -> None:
        """Write an ``.xlsx`` workbook, with the units in its second row. Names are stored as text, unchanged."""
        from femcore.results.workbook import write_workbook

        write_workbook(self._columns, self.units, path)

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame``."""
        try:
            import pandas
        except ImportError:
            raise InputError("pandas is not installed; run: pip install pandas") from None
        return pandas.DataFrame(self._columns)

    def plot(self, *columns: str, **options: Any) -> Any:
        """Draw it in the form that suits it, and give the matplotlib axes. See :func:`femcore.plots.table`."""
        return display.plotters["table"](self, *columns, **options)

    def _cells(self, name: str, rows: Any) -> list[str]:
        values = self[name]
        if values.dtype.kind != "f":
            return [str(value) for value in values[rows]]
        alike = [other for other, unit in self.units.items() if unit == self.units.get(name) and other in self._columns]
        largest = max((_largest(self[other]) for other in alike if self[other].dtype != object), default=0)
        cells = ("0" if abs(value) <= _NOISE * largest else f"{value:.6g}" for value in values[rows].tolist())
        return ["-" if cell == "nan" else cell for cell in cells]

    def _shown(self, most: int | None) -> tuple[list[list[str]], bool]:
        """Each column's name, its unit if any has one, and its cells; and whether rows were left out."""
        cut = most is not None and len(self) > most
        half = (most or 0) // 2
        rows = np.r_[:half, len(self) - half : len(self)] if cut else slice(None)
        columns = []
        for name in self._columns:
            cells = self._cells(name, rows)
            if cut:
                cells.insert(half, "...")
            columns.append([name, *([self.units.get(name, "")] if any(self.units.values()) else []), *cells])
        return columns, cut

    def text(self, most: int | None = None) -> str:
        """Aligned text. With ``most``, a longer table shows only its first and last rows."""
        (shown, cut), columns = self._shown(most), []
        for cells, values in zip(shown, self._columns.values(), strict=True):
            width = max(map(len, cells))
            columns.append([cell.ljust(width) if values.dtype == object else cell.rjust(width) for cell in cells])
        lines = ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]
        return "\n".join([*lines, *([f"{len(self)} rows"] if cut else [])])

    def html(self, most: int | None = None) -> str:
        """As :meth:`text`, in HTML."""
        (columns, cut), head = self._shown(most), 1 + any(self.units.values())
        rows, numeric = list(zip(*columns, strict=True)), [values.dtype != object for values in self._columns.values()]
        return display.grid(rows[:head], rows[head:], numeric) + display.paragraph(f"{len(self)} rows") * cut

    def __repr__(self) -> str:
        return self.text(60)

    def _repr_html_(self) -> str:
        return display.block(self.html(30))
