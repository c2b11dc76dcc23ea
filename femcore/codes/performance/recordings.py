"""The records that a procedure runs: whether there are enough of them, and what they are scaled by."""

from collections.abc import Iterable, Sequence

import numpy as np

from femcore.codes.checks import Check, Verdict
from femcore.codes.findings import Findings
from femcore.codes.suites import ScaledSuite
from femcore.errors import InputError, listing, unknown
from femcore.model.model import Model
from femcore.model.suites import Recording
from femcore.model.time_functions import TimeFunction
from femcore.motions.motion import Motion
from femcore.motions.scaling import distinct_count
from femcore.results.table import Table


def _motions(model: Model, names: Sequence[str]) -> dict[str, tuple[Motion, ...]]:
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


def enough_motions(
    model: Model, names: Sequence[str], clause: str, fewest: float, *, pairs: bool
) -> dict[str, tuple[Motion, ...]]:
    """Those of these recordings, or of all. Too few for the ``clause`` is an error."""
    motions = _motions(model, names)
    if pairs and (single := [name for name, parts in motions.items() if len(parts) < 2]):
        raise InputError(f"{clause} needs two horizontal components, and {listing(single)} have one; give pairs")
    if (count := distinct_count(list(motions.values())) if motions else 0) < fewest:
        kind = "pairs of records" if pairs else "records"
        raise InputError(f"{clause} needs {fewest:g} different {kind}, and it has {count}; add recordings")
    return motions


def record_checks(suite: ScaledSuite) -> list[Check]:
    """Records that miss their rules say nothing against the building, but cannot pass it."""
    return [
        own._replace(verdict=Verdict.NOT_CHECKED, note="the records fall short; choose or scale them otherwise")
        if own.verdict == Verdict.FAILS
        else own
        for own in suite.findings
    ]


def report_factors(findings: Findings, names: Iterable[str], suite: ScaledSuite, **labels: str) -> dict[str, float]:
    """Add the table ``records``, whose first columns are the ``labels``, and give each recording's factor."""
    factors = dict(zip(names, suite.factors.tolist(), strict=True))
    rows = [
        (*labels.values(), name, record[0].event, factor, max(motion.pga for motion in record))
        for (name, factor), record in zip(factors.items(), suite.records, strict=True)
    ]
    table = Table.of_rows((*labels, "Recording", "Event", "Factor", "PGA"), rows, {"PGA": "g"})
    findings.table("records", "The records, and their factors", table)
    return factors
