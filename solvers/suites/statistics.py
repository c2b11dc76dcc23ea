"""What a suite makes of its runs."""

import itertools
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.results.case import FINISHED, CaseResult
from femcore.results.quantity import SINGLE, STATISTICS, Layout, Quantity
from femcore.results.suite import SuiteResult
from femcore.results.table import Table
from femcore.solvers.suites.plan import COLLAPSED, FAILED, SKIPPED, Member, Plan
from femcore.units import Units

_MEASURES = {"Time": "s", "Drift": "", "Displacement": "L", "BaseShear": "F", "EnergyError": ""}
_MOST_NOTES, _MOST_RUNS = 5, 8


class Outcome(NamedTuple):
    status: str
    message: str = ""
    measures: tuple[float, ...] = (np.nan,) * len(_MEASURES)
    kept: CaseResult | Path | None = None


def _peaks(result: CaseResult, table: str) -> Floats:
    return floats(np.abs(result.quantity(table).values).max(axis=0))


def _measures(result: CaseResult) -> tuple[float, ...]:
    """The largest in X or in Y."""
    ratios = _peaks(result, "storey-drifts")[:, -2:] if "storey-drifts" in result.tables else floats([])
    return (
        result.facts["time"],
        ratios.max() if ratios.size else np.nan,
        *(_peaks(result, name)[:, :2].max() for name in ("mesh-displacements", "base-reactions")),
        result.energy_error,
    )


class Statistics:
    """Holds sums, not the runs themselves."""

    def __init__(self, plan: Plan, units: Units) -> None:
        self._plan, self._units = plan, units
        self.outcomes: dict[Member, Outcome] = {}
        self._layouts: dict[str, Layout] = {}
        self._totals: dict[float, dict[str, Floats]] = {level: {} for level in plan.suite.levels}
        self._notes = Counter[str]()

    def fail(self, member: Member, message: str) -> None:
        self.outcomes[member] = Outcome(FAILED, message)

    def add(self, member: Member, result: CaseResult, path: Path | None) -> None:
        status = result.status if result.status in (FINISHED, COLLAPSED) else FAILED
        message = "; ".join(filter(None, (result.early_end, *result.notes)))
        self.outcomes[member] = Outcome(status, message, _measures(result), path or result)
        if status != FINISHED or (totals := self._totals.get(member.level)) is None:
            return
        self._notes.update(result.notes)
        for name in result.tables:
            if name != "energy" and not name.endswith("-history"):
                peaks = _peaks(result, name)
                total = totals.setdefault(name, np.zeros((2, *peaks.shape)))
                total[0], total[1] = total[0] + peaks, np.maximum(total[1], peaks)
                self._layouts.setdefault(name, result.quantity(name).layout)

    def _runs(self, members: list[Member]) -> Quantity:
        outcomes, plan = [self.outcomes[member] for member in members], self._plan
        rows: dict[str, Any] = {
            "Run": np.arange(1, len(members) + 1),
            "Recording": [member.recording.name for member in members],
            "Angle": [member.angle for member in members],
            "Level": [member.level for member in members],
            "Status": [outcome.status for outcome in outcomes],
            "Message": [outcome.message for outcome in outcomes],
        }
        values = [(plan.scale(m), plan.intensity(m), *o.measures) for m, o in zip(members, outcomes, strict=True)]
        return Quantity(Layout(Table(rows), {"Scale": "", "Intensity": "g", **_MEASURES}), SINGLE, floats([values]))

    def _collapses(self, members: list[Member]) -> Quantity:
        firsts, values = [], []
        for _, group in itertools.groupby(members, lambda member: member.place):
            ends = [(member, self.outcomes[member].status) for member in group]
            fell = min((member.level for member, status in ends if status == COLLAPSED), default=np.nan)
            under = [(member.level, status) for member, status in ends if not member.level >= fell]
            stood = max((level for level, status in under if status == FINISHED), default=np.nan)
            firsts.append(ends[0][0])
            values.append((stood, fell, sum(status == FAILED for _, status in under)))
        rows = Table({"Recording": [m.recording.name for m in firsts], "Angle": [m.angle for m in firsts]})
        return Quantity(Layout(rows, dict.fromkeys(("Stood", "Collapsed", "Failures"), "")), SINGLE, floats([values]))

    def _tables(self, levels: list[tuple[float, int, int]]) -> dict[str, Quantity]:
        steps = [
            word + f" at {level:.10g}" * (len(levels) > 1) + f" of {finished}/{total}" * (finished < total)
            for level, finished, total in levels
            for word in STATISTICS
            if finished
        ]
        tables = {}
        for name, layout in self._layouts.items():
            parts = [self._totals[level][name] / [[[count]], [[1]]] for level, count, _ in levels if count]
            tables[name] = Quantity(layout, steps, np.concatenate(parts))
        return tables

    def _left_out(self, members: list[Member]) -> str:
        parts = []
        for status, verb in ((FAILED, FAILED), (COLLAPSED, COLLAPSED), (SKIPPED, "skipped, above a collapse")):
            if numbers := [n for n, member in enumerate(members, 1) if self.outcomes[member].status == status]:
                shown = ", ".join(map(str, numbers[:_MOST_RUNS])) + ", …" * (len(numbers) > _MOST_RUNS)
                parts.append(f"{len(numbers)} {verb} ({shown})")
        reasons = [outcome.message for outcome in self.outcomes.values() if outcome.status == FAILED]
        first = f". The first failure: {reasons[0]}" if reasons else ""
        return f"its statistics leave out some of its {len(members)} runs: {'; '.join(parts)}{first}" if parts else ""

    def result(self) -> SuiteResult:
        suite = self._plan.suite
        self.outcomes = dict.fromkeys(self._plan.members, Outcome(SKIPPED)) | self.outcomes
        members = sorted(self.outcomes, key=lambda member: member[:2])
        finished = Counter(member.level for member in members if self.outcomes[member].status == FINISHED)
        levels = [(level, finished[level], len(self._plan.members) // len(suite.levels)) for level in suite.levels]
        kept = {number: self.outcomes[member].kept for number, member in enumerate(members, 1)}
        facts = {
            "levels": levels,
            "left_out": (left_out := self._left_out(members)),
            "status": "incomplete" if left_out else FINISHED,
            "failed": sum(outcome.status == FAILED for outcome in self.outcomes.values()),
            "files": {str(number): str(path) for number, path in kept.items() if isinstance(path, Path)},
        }
        if errors := [outcome.measures[-1] for outcome in self.outcomes.values() if outcome.status == FINISHED]:
            facts["energy_error"] = max(errors)
        notes = [f"in {count} of its runs, {note}" for note, count in self._notes.most_common(_MOST_NOTES)]
        notes += ["the table 'runs' has more warnings"] * (len(self._notes) > _MOST_NOTES)
        tables = {"runs": self._runs(members), "collapses": self._collapses(members)} | self._tables(levels)
        in_memory = {number: own for number, own in kept.items() if isinstance(own, CaseResult)}
        return SuiteResult(suite.name, self._units, tables, notes, facts, members=in_memory)
