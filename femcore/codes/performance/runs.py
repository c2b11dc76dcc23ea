"""A history under each of a suite's records, in each orientation. No run is ever left out of a verdict."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.checks import Check, Source, Verdict
from femcore.codes.study import Study
from femcore.errors import InputError, unknown
from femcore.model.histories import History
from femcore.model.model import Model
from femcore.model.suites import Recording, Suite
from femcore.model.time_functions import TimeFunction
from femcore.motions.motion import Motion
from femcore.results.case import FINISHED, CaseResult
from femcore.results.table import Table


def recorded_motions(model: Model, names: Sequence[str] = ()) -> dict[str, tuple[Motion, ...]]:
    """The horizontal components of these recordings, or of all, in g and with the recordings' own scales."""
    recordings, functions, found = model.named(Recording), model.named(TimeFunction), {}
    for name in names or recordings:
        if name not in recordings:
            raise InputError(unknown("recording", name, recordings))
        own, motions = recordings[name], []
        for function in (functions[part] for part in own.components[:2]):
            times, values = function.points()
            if np.ptp(steps := np.diff(times)) > 1e-6 * steps[0] or not steps[0]:
                raise model.error(own, f"'{function.name}' has no even step, and so no spectrum; resample it")
            scale = own.scale / (1 if function.unit == "g" else model.gravity)
            motions.append(Motion(scale * values, float(steps.mean()), name=function.name, event=own.event))
        found[name] = tuple(motions)
    return found


class Runs:
    """``factors`` multiply the recordings' own scales. Only their horizontal components act.

    The runs go by recording and then by angle. ``history`` should name in ``envelopes`` the tables that are wanted.
    """

    def __init__(
        self, study: Study, name: str, history: History, factors: dict[str, float], angles: Sequence[float] = (0, 90)
    ) -> None:
        known = study.model.named(Recording)
        scaled = [
            known[own].with_checked(name=f"{own}, for {name}", scale=known[own].scale * factor)
            for own, factor in factors.items()
        ]
        study.add(scaled, history)
        self.case = study.case(Suite(name, history.name, [own.name for own in scaled], angles=angles, directions="X Y"))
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
