"""The records that a procedure runs: whether there are enough of them, and what they are scaled by."""

from collections.abc import Iterable, Sequence

from femcore.codes.findings import Findings
from femcore.codes.performance.runs import recorded_motions
from femcore.codes.suites import ScaledSuite
from femcore.errors import InputError, listing
from femcore.model.model import Model
from femcore.motions.motion import Motion
from femcore.motions.scaling import distinct_count
from femcore.results.table import Table


def enough_motions(
    model: Model, names: Sequence[str], clause: str, fewest: float, *, pairs: bool
) -> dict[str, tuple[Motion, ...]]:
    """Those of these recordings, or of all. Too few for the ``clause`` is an error."""
    motions = recorded_motions(model, names)
    if pairs and (single := [name for name, parts in motions.items() if len(parts) < 2]):
        raise InputError(f"{clause} needs two horizontal components, and {listing(single)} have one; give pairs")
    if (count := distinct_count(list(motions.values())) if motions else 0) < fewest:
        kind = "pairs of records" if pairs else "records"
        raise InputError(f"{clause} needs {fewest:g} different {kind}, and it has {count}; add recordings")
    return motions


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
