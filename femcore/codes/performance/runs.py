"""A history under each of a suite's records, in each orientation. No run is ever left out of a verdict."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.checks import Check, Source, Verdict
from femcore.codes.study import Study
from femcore.model.damping import Damping
from femcore.model.histories import History
from femcore.model.suites import Recording, Suite
from femcore.results.case import FINISHED, CaseResult
from femcore.results.table import Table

ANGLES = (0.0, 90.0)


def rayleigh_damping(periods: Sequence[float], ratio: float) -> Damping:
    """It is at most ``ratio`` from the higher modes to the lengthened dominant ``periods``, as records are scaled."""
    return Damping.rayleigh((1.5 * max(periods), 0.2 * min(periods)), (ratio, ratio))


class Runs:
    """``factors`` multiply the recordings' own scales. Only their horizontal components act.

    The runs go by recording and then by angle. ``history`` should name in ``envelopes`` the tables that are wanted.
    """

    def __init__(self, study: Study, name: str, history: History, factors: dict[str, float]) -> None:
        known = study.model.named(Recording)
        scaled = [
            known[own].with_checked(name=f"{own}, for {name}", scale=known[own].scale * factor)
            for own, factor in factors.items()
        ]
        study.add(scaled, history)
        self.case = study.case(Suite(name, history.name, [own.name for own in scaled], angles=ANGLES, directions="X Y"))
        self.result = study[self.case]
        self.table: Table = self.result.runs()
        self.angles = floats(self.table["Angle"])
        self.finished = np.asarray(self.table["Status"] == FINISHED)

    def results(self) -> Iterator[CaseResult]:
        """Those of the runs that finished."""
        return (self.result.run(int(number)) for number in self.table["Run"][self.finished])

    def measured(self, measure: Callable[[CaseResult], Floats]) -> Floats:
        """(finished runs, ...): something that is read from each run's envelopes."""
        return floats([measure(result) for result in self.results()])

    def summary(self) -> Table:
        return self.table.select("Run", "Recording", "Angle", "Scale", "Status", "Time", "Drift", "BaseShear")

    def check(self, clause: str) -> Check:
        """A collapse fails it. A run that did not converge leaves it not checked, so the whole cannot pass."""
        statuses, lost = list(self.table["Status"]), self.table.take(~self.finished)
        verdict = Verdict.FAILS if "collapsed" in statuses else Verdict.NOT_CHECKED if len(lost) else Verdict.PASSES
        note = "; ".join(f"run {row['Run']} {row['Status']}: {row['Message']}" for row in lost.take(slice(3)))
        subject = "runs that collapsed or did not converge, at most"
        return Check(clause, subject, float(len(lost)), 0.0, verdict, Source.CHOICE, note=note)
