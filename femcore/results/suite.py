"""The results of a suite."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from femcore.errors import AnalysisError, InputError
from femcore.results.case import CaseResult
from femcore.results.table import Table


class SuiteResult(CaseResult):
    """In the usual tables, the mean and the largest of the runs' peak magnitudes, at each level.

    A ``Step`` is ``Mean`` or ``Max``, followed by the level if there are several, and by ``of 9/11`` where only so
    many runs finished.
    """

    kind = "suite"

    def __init__(self, *parts: Any, members: Mapping[int, CaseResult] | None = None) -> None:
        """``members`` are the runs' own results, if there was no folder to keep them in."""
        super().__init__(*parts)
        self._members = dict(members or {})

    @property
    def early_end(self) -> str:
        return str(self.facts["left_out"])

    def runs(self) -> Table:
        """How each run ended, and its largest drift ratio, displacement and base shear."""
        return self.table("runs")

    def collapses(self) -> Table:
        """For each recording and angle, the lowest level that collapsed, and the highest under it that stood."""
        return self.table("collapses")

    def _statistic(self, which: int, table: str, level: float | None, of_finished: bool) -> Table:
        levels = self.facts["levels"]
        chosen = [index for index, (own, *_) in enumerate(levels) if level is None or np.isclose(own, level)]
        if len(chosen) != 1:
            raise InputError(
                f"case '{self.name}': give one of its levels: {', '.join(f'{own:g}' for own, *_ in levels)}"
            )
        own, finished, total = levels[chosen[0]]
        if not finished or (finished < total and not of_finished):
            cure = "see runs()" + ", or give of_finished=True to leave the others out" * bool(finished)
            raise AnalysisError(f"case '{self.name}': {finished} of {total} runs at level {own:g} finished; {cure}")
        step = 2 * sum(bool(count) for _, count, _ in levels[: chosen[0]]) + which
        return self.table(table).where(Step=self.quantity(table).steps[step])

    def mean(self, table: str, level: float | None = None, *, of_finished: bool = False) -> Table:
        """It raises if a run at that level collapsed or failed, unless the mean ``of_finished`` runs is asked for."""
        return self._statistic(0, table, level, of_finished)

    def maximum(self, table: str, level: float | None = None, *, of_finished: bool = False) -> Table:
        """As :meth:`mean`."""
        return self._statistic(1, table, level, of_finished)

    def run(self, number: int) -> Any:
        """The history result of one row of :meth:`runs`."""
        from femcore.results.hdf5 import read_case

        if number in self._members:
            return self._members[number]
        if (file := self.facts["files"].get(str(number))) is None:
            raise InputError(f"case '{self.name}': run {number} has no results; they are kept by run(output=...)")
        return read_case(Path(file))
