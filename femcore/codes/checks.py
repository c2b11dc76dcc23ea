"""One requirement of a regulation, set beside what the building has."""

import math
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from femcore.results.table import Table

UNKNOWN = "not known"
"""The state of what an analysis that fell short could not judge."""
_ROUNDING = 1e-9


class Verdict(StrEnum):
    PASSES = "passes"
    FAILS = "FAILS"
    NOT_CHECKED = "NOT CHECKED"


class Source(StrEnum):
    """How far the wording of a rule is confirmed, from the best to the worst."""

    COPY = "unofficial copy"
    SECONDARY = "secondary"
    USER = "set by the user"
    CHOICE = "our reading"
    UNCONFIRMED = "UNCONFIRMED"


class Check(NamedTuple):
    """``where`` is the storey or member that governs. A value or limit that does not apply is not a number."""

    clause: str
    subject: str
    value: float
    limit: float
    verdict: Verdict
    source: Source = Source.COPY
    where: str = ""
    note: str = ""


def requirement(clause: str, subject: str, met: bool, source: Source = Source.COPY, note: str = "") -> Check:
    """A condition that has no number. The ``note`` is kept only if it fails."""
    verdict = Verdict.PASSES if met else Verdict.FAILS
    return Check(clause, subject, math.nan, math.nan, verdict, source, note="" if met else note)


def not_checked(clause: str, subject: str, reason: str, source: Source = Source.COPY) -> Check:
    return Check(clause, subject, math.nan, math.nan, Verdict.NOT_CHECKED, source, note=reason)


def _bounded(
    clause: str, subject: str, values: ArrayLike, limits: ArrayLike, sign: int, source: Source, places: ArrayLike
) -> Check:
    """The place that is furthest past, or nearest to, its limit. A missing value cannot hide a failure, or pass."""
    found, bounds, names = np.broadcast_arrays(np.atleast_1d(np.asarray(values, float)), limits, places)
    known = ~(np.isnan(found) | np.isnan(bounds))
    if not known.any():
        return not_checked(clause, subject, "the model gives no value for it", source)
    excess = np.where(known, sign * (found - bounds) / np.where(bounds == 0, 1, np.abs(bounds)), -np.inf)
    worst = int(excess.argmax())
    verdict = Verdict.FAILS if excess[worst] > _ROUNDING else Verdict.PASSES if known.all() else Verdict.NOT_CHECKED
    note = "" if known.all() else f"no value for {(~known).sum()} of {len(known)}, first {names[known.argmin()]}"
    return Check(clause, subject, float(found[worst]), float(bounds[worst]), verdict, source, str(names[worst]), note)


def at_most(
    clause: str, subject: str, value: ArrayLike, limit: ArrayLike, source: Source = Source.COPY, where: ArrayLike = ""
) -> Check:
    """For one value, or the worst of those at the places ``where``.

    >>> at_most("4.9.1", "drift", [0.004, 0.009], 0.008, where=["S1", "S2"])[2:7:2]
    (0.009, <Verdict.FAILS: 'FAILS'>, 'S2')
    """
    return _bounded(clause, f"{subject}, at most", value, limit, 1, source, where)


def at_least(
    clause: str, subject: str, value: ArrayLike, limit: ArrayLike, source: Source = Source.COPY, where: ArrayLike = ""
) -> Check:
    return _bounded(clause, f"{subject}, at least", value, limit, -1, source, where)


def in_doubt(check: Check) -> Check:
    """One on the demands of analyses that fell short. It can still fail, but cannot pass."""
    if check.verdict != Verdict.PASSES:
        return check
    return check._replace(verdict=Verdict.NOT_CHECKED, note="the demand is not fully known")


def overall(verdicts: Iterable[str]) -> Verdict:
    """It passes only if there are checks, and all of them were made and pass."""
    found = set(verdicts)
    if Verdict.FAILS in found:
        return Verdict.FAILS
    return Verdict.PASSES if found == {Verdict.PASSES} else Verdict.NOT_CHECKED


def check_table(checks: Iterable[Check]) -> Table:
    fields = {"Clause": "clause", "Check": "subject", "Where": "where", "Value": "value", "Limit": "limit"}
    fields |= {"Verdict": "verdict", "Source": "source", "Note": "note"}
    rows = [[getattr(check, name) for name in fields.values()] for check in checks]
    return Table.of_rows(list(fields), [[str(cell) if isinstance(cell, str) else cell for cell in row] for row in rows])
