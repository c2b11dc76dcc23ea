"""A regulation's single numbers as data, which a user may replace and which say how well they are sourced."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from femcore.codes.checks import Source
from femcore.errors import InputError, unknown
from femcore.results.table import Table


class Rule(NamedTuple):
    value: float
    clause: str
    meaning: str
    source: Source = Source.COPY
    bounds: tuple[float, float] = (0.0, math.inf)
    """On a value that replaces it."""


class Rules:
    """A table of rules with a user's ``overrides``. It remembers which ones were read."""

    def __init__(self, table: Mapping[str, Rule], overrides: Mapping[str, float] | None = None) -> None:
        self._table, self._read = dict(table), dict[str, None]()
        for name, value in (overrides or {}).items():
            if name not in table:
                raise InputError(unknown("rule", name, table))
            if not (bounds := table[name].bounds)[0] <= value <= bounds[1]:
                most = f" and at most {bounds[1]:g}" * math.isfinite(bounds[1])
                raise InputError(f"the rule '{name}' is {value:g}; give at least {bounds[0]:g}{most}")
            self._table[name] = table[name]._replace(value=value, source=Source.USER)

    def __getitem__(self, name: str) -> float:
        self._read[name] = None
        return self._table[name].value

    def source(self, *names: str) -> Source:
        """The least certain of these rules'."""
        return max((self._table[name].source for name in names), key=list(Source).index)

    def record(self, name: str, rule: Rule) -> float:
        """List a value from another table among those that were read, and give it or the user's."""
        self._table.setdefault(name, rule)
        return self[name]

    def used(self) -> Table:
        """The rules that decided something."""
        rows = [(name, *self._table[name][:3], self._table[name].source.value) for name in self._read]
        return Table.of_rows(("Rule", "Value", "Clause", "Meaning", "Source"), rows)
