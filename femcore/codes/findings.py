"""What a procedure collects on its way to an assessment."""

import math
from collections.abc import Iterable

from femcore.codes.assessment import PLACES, Assessment
from femcore.codes.checks import Check
from femcore.codes.rules import Rules
from femcore.results.results import Results
from femcore.results.table import Table


class Findings:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.checks, self.notes = rules, list[Check](), list[str]()
        self.places: Table | None = None
        """Where the members of the table ``members`` are."""
        self._tables: dict[str, tuple[str, Table]] = {}
        self._parameters: dict[tuple[str, str, str], list[float]] = {}

    def check(self, *checks: Check | Iterable[Check]) -> None:
        for item in checks:
            self.checks += [item] if isinstance(item, Check) else item

    def table(self, name: str, heading: str, table: Table) -> None:
        """Add a table, or more rows to it."""
        before = [self._tables[name][1]] if name in self._tables else []
        self._tables[name] = heading, Table.stacked([*before, table])

    def parameter(self, symbol: str, meaning: str, clause: str, value: float, axis: int | None = None) -> float:
        """Record a value for X or Y, or for both, and give it back."""
        values = self._parameters.setdefault((symbol, meaning, clause), [math.nan, math.nan])
        for index in (0, 1) if axis is None else (axis,):
            values[index] = float(value)
        return float(value)

    def assessment(self, title: str, results: Results) -> Assessment:
        rows = [(*labels, *values) for labels, values in self._parameters.items()]
        tables = {"parameters": ("Parameters", Table.of_rows(("Symbol", "Meaning", "Clause", "X", "Y"), rows))}
        tables |= self._tables
        if len(used := self.rules.used()):
            tables["rules"] = "Rules that can be replaced", used
        if self.places is not None:
            results.model_tables[PLACES] = self.places
        return Assessment.of(title, results, self.checks, tables, self.notes)
