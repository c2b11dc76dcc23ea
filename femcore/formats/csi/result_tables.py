"""The result tables that SAP2000 and ETABS export, to Excel, to CSV or inside a text file."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from femcore.errors import InputError, listing, located
from femcore.files import PathLike
from femcore.formats.column_units import unit_size
from femcore.formats.csi.logs import read_log
from femcore.formats.csi.reference import Entry, FloorMass, Reference
from femcore.formats.csi.result_layouts import BY_DIRECTION, ResultLayout, layout_of
from femcore.formats.sap2000.text import read_tables
from femcore.formats.sheets import holds_sheets, read_sheets
from femcore.formats.tables import Row, Rows, Tables
from femcore.spelling import folded
from femcore.units import Units

_CASE = "OutputCase LoadCase/Combo LoadCase Case Load"
_ENVELOPE = re.compile(r"(.+) (max|min)", re.IGNORECASE)
_DECIMALS = re.compile(r"-?\d*[.,](\d+)")
_MASS = "F·s²/L"


def _first(row: Row, fields: str) -> str | None:
    return next(filter(None, map(row.get, fields.split())), None)


def _case_and_step(row: Row) -> tuple[str, str] | None:
    """None for one step of many, which another program has no reason to share."""
    case, kind = _first(row, _CASE) or "", folded(_first(row, "StepType Step") or "")
    if row.get("LoadCase/Combo") and (found := _ENVELOPE.fullmatch(case)):
        case, kind = found[1], folded(found[2])
    if kind in ("max", "min"):
        return case, kind.capitalize()
    if kind == "mode":
        return case, str(row.count("StepNum" if row.get("StepNum") else "StepNumber"))
    if kind.isdigit():
        return case, kind
    return (case, "") if kind in ("", "last step", "single value") else None


def _names(row: Row, column: str, fields: str) -> tuple[str, ...]:
    """ETABS's objects go by their label and storey, or by their unique name."""
    given, storey = list(filter(None, map(row.get, fields.split()))), row.get("Story")
    if not given:
        raise row.error(f"this row of {row.table.name} names no {column.lower()}; export the table with all its fields")
    if storey and column in ("Joint", "Frame", "Shell", "Link") and fields != "Joint":
        return (f"{given[0]}@{storey}", *given[1:])
    return tuple(given)


class _Reading:
    """One file's tables."""

    def __init__(self, tables: Tables, units: Units, reference: Reference) -> None:
        self.tables, self.units, self.reference = tables, units, reference
        self.stated = None
        tables.measure_in(units)
        for row in tables["PROGRAM CONTROL"][:1]:
            with located(row.place):
                self.stated = Units.parse(row.text("CurrUnits")) if row.get("CurrUnits") else None

    def scale(self, row: Row, field: str, dimension: str) -> float:
        """What remains to be applied to a number. A column's own unit comes before the file's."""
        if row.unit(field) or not {"F", "L"} & set(dimension):
            return 1.0
        if self.stated is None:
            self.reference.note(f"{self.tables.source} states no units, so it is taken to be in {self.units}")
            return 1.0
        return unit_size(self.stated.label(dimension), self.units) or 1.0

    def value(self, row: Row, field: str, dimension: str) -> float:
        return row.number(field) * self.scale(row, field, dimension)

    def point(self, row: Row, prefixes: Iterable[str] = ("Global", "")) -> tuple[float, float, float] | None:
        for prefix in prefixes:
            if all(row.get(prefix + axis) for axis in "XYZ"):
                x, y, z = (self.value(row, prefix + axis, "L") for axis in "XYZ")
                return x, y, z
        return None

    def _rounding(self, rows: Rows, layout: ResultLayout) -> None:
        """A spreadsheet drops trailing zeros, so the longest fraction among like columns tells the precision."""
        given = layout.given(rows)
        for dimension in {column.dimension for column in layout.columns.values()}:
            alike = {name: field for name, field in given.items() if layout.columns[name].dimension == dimension}
            texts = (_DECIMALS.fullmatch(row.fields.get(field, "")) for row in rows for field in alike.values())
            # Two digits or fewer may be exact values that happen to be round.
            if (digits := max((len(text[1]) for text in texts if text), default=0)) < 3:
                continue
            for name, field in alike.items():
                half = 0.5 * 10.0**-digits * rows[0].scale(field) * self.scale(rows[0], field, dimension)
                for column in (name + "X", name + "Y") if layout.table in BY_DIRECTION else (name,):
                    self.reference.rounding[layout.table, column] = half

    def _about_the_origin(self, row: Row, step: str, values: dict[str, float]) -> None:
        if not any(point := self.point(row) or ()):
            return
        whole = len(values) == 6 and not step
        moved = np.cross(point, [values.get(name, 0.0) for name in ("FX", "FY", "FZ")])
        for name, moment in zip(("MX", "MY", "MZ"), moved, strict=True):
            if whole:
                values[name] += moment
            else:
                values.pop(name, None)

    def results(self, rows: Rows, layout: ResultLayout) -> None:
        given = layout.given(rows)
        self._rounding(rows, layout)
        for row in rows:
            if not (when := _case_and_step(row)):
                self.reference.note(f"case '{_first(row, _CASE)}' is listed step by step; export its envelopes instead")
                continue
            values = {
                name: layout.sign * self.value(row, field, layout.columns[name].dimension)
                for name, field in given.items()
                if row.get(field)
            }
            case, step = when
            if layout.sign < 0:
                step = {"Max": "Min", "Min": "Max"}.get(step, step)
            if layout.table in BY_DIRECTION:
                values = {name + row.text("Direction")[-1].upper(): value for name, value in values.items()}
            elif layout.table == "base-reactions":
                self._about_the_origin(row, step, values)
            labels = {column: _names(row, column, fields) for column, fields in layout.labels.items()}
            along = layout.table == "frame-forces"
            station = self.value(row, "Loc" if row.get("Loc") else "Station", "L") if along else 0.0
            self.reference.add(layout.table, Entry(case, step, labels, values, station))

    def modes(self, rows: Rows) -> None:
        """Old versions give the mass ratios in per cent."""
        ratios = [name for name in ("UX", "UY", "UZ", "RZ") if name.lower() in rows.spellings]
        ratios = ratios if "sumux" in rows.spellings or "mass ratios" in folded(rows.name) else []
        whole = 100 if any(row.number(name, 0) > 1.001 for row in rows for name in [*ratios, "SumUX"] if ratios) else 1
        for row in rows:
            number = row.count(next((f for f in ("StepNum", "StepNumber") if row.get(f)), "Mode"))
            if row.number("Period") > 0:
                mode = self.reference.modes.setdefault(_first(row, _CASE) or "", {}).setdefault(number, {})
                mode |= {name: row.number(name, 0) / whole for name in ratios}
                # Of two printings of a period, the finer one is kept.
                if len(f"{mode.get('Period', 0):.12g}") <= len(f"{row.number('Period'):.12g}"):
                    mode["Period"] = row.number("Period")
        digits = max((len(text[1]) for row in rows if (text := _DECIMALS.fullmatch(row.text("Period")))), default=0)
        if digits >= 3:
            known = self.reference.rounding.get(("modes", "Period"), 1.0)
            self.reference.rounding["modes", "Period"] = min(known, 0.5 * 10.0**-digits)

    def masses(self) -> None:
        totals: dict[str, float] = {}
        for row in self.tables["ASSEMBLED JOINT MASSES"]:
            if not folded(row.get("Joint") or "").startswith("sumaccel"):
                source = row.get("MassSource") or ""
                totals[source] = totals.get(source, 0.0) + self.value(row, "U1" if row.get("U1") else "UX", _MASS)
        self.reference.total_mass |= totals
        by_storey = self.tables["MASS SUMMARY BY STORY"]
        self.reference.storey_masses |= {row.text("Story"): self.value(row, "UX", _MASS) for row in by_storey}
        if by_storey and not totals:
            self.reference.total_mass[""] = sum(self.reference.storey_masses.values())
        for row in self.tables["CENTERS OF MASS AND RIGIDITY"]:
            centre = self.value(row, "XCM", "L"), self.value(row, "YCM", "L"), 0.0
            self.reference.floor_masses.append(FloorMass(self.value(row, "MassX", _MASS), centre, row.text("Story")))

    def places(self) -> None:
        for row in self.tables["OBJECTS AND ELEMENTS - JOINTS"]:
            if (name := _first(row, "JointElem ElementName")) and (point := self.point(row)):
                self.reference.places[name] = point
        for kind, table in (("frames", "FRAMES"), ("shells", "AREAS")):
            if rows := self.tables[f"OBJECTS AND ELEMENTS - {table}"]:
                self.reference.counts[kind] = len(rows)

    def read(self) -> None:
        self.masses()
        self.places()
        for row in self.tables["BUCKLING FACTORS"]:
            self.reference.buckling.setdefault(_first(row, _CASE) or "", []).append(row.number("ScaleFactor"))
        others = []
        for rows in self.tables.untaken():
            cased = any(field in rows.spellings for field in _CASE.lower().split())
            if "period" in rows.spellings and not {"mode", "stepnum", "stepnumber"}.isdisjoint(rows.spellings):
                if not folded(rows.name).startswith(("response spectrum", "case - ", "load case")):
                    self.modes(rows)
            elif cased and (layout := layout_of(rows)):
                self.results(rows, layout)
            elif {"outputcase", "loadcase/combo"} & rows.spellings.keys() or layout_of(rows) or not rows.titled:
                others.append(rows.name)
        if others:
            self.reference.note(f"{self.tables.source}: the tables {listing(others, 12)} are not compared")


def read_reference(paths: Iterable[PathLike], units: Units) -> Reference:
    """From workbooks, CSV files or folders of them, text exports, and ``.LOG`` and ``.OUT`` files."""
    reference, files = Reference(), [Path(path) for path in paths]
    for path in files:
        if path.suffix.lower() in (".log", ".out"):
            read_log(path, reference)
        elif holds_sheets(path):
            _Reading(read_sheets(path), units, reference).read()
        elif path.suffix.lower() in (".s2k", ".$2k", ".txt"):
            _Reading(read_tables(path), units, reference).read()
        else:
            raise InputError(f"cannot tell the format of '{path}'; results are in .xlsx, .csv, .s2k, .LOG or .OUT")
    if reference.is_empty:
        raise InputError(
            f"no results are in {listing(path.name for path in files)}; run the model, then export its analysis "
            "results as tables, or give the .LOG of a run with an eigen case"
        )
    return reference
