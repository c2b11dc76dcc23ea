"""Choosing and scaling ground motions by TBDY 2018, section 2.5."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from femcore.codes.checks import Check, Source, Verdict, at_least, at_most
from femcore.codes.suites import DAMPING, ScaledSuite, SpectralRule, elastic_target
from femcore.errors import InputError
from femcore.motions.arguments import series
from femcore.motions.motion import Motion
from femcore.motions.scaling import Comparison, Recording, distinct_count, given_factors, recordings
from femcore.motions.targets import USUAL_PERIODS, Target

FEWEST, _MOST_FROM_AN_EVENT, _SRSS_BOUND = 11, 3, 1.3
_NOTE = "Magnitude, distance, mechanism and soil must also suit the site (2.5.1). That is not checked."


def _span(Tp: ArrayLike, matched: bool) -> tuple[float, float]:
    dominant = series("Tp", Tp)
    if dominant.min() <= 0:
        raise InputError(f"Tp is {dominant.min():g}; give the building's dominant period in seconds")
    shortest, longest = 0.2 * dominant.min(), 1.5 * dominant.max()
    return (min(shortest, USUAL_PERIODS[0]), max(longest, USUAL_PERIODS[1])) if matched else (shortest, longest)


def _event_check(suite: Sequence[Recording]) -> Check:
    events = Counter(max(" ".join(motion.event.casefold().split()) for motion in record) for record in suite)
    unnamed = events.pop("", 0)
    check = at_most("2.5.1.3", "records from one earthquake", max(events.values(), default=0), _MOST_FROM_AN_EVENT)
    if check.verdict == Verdict.PASSES and check.value + unnamed > check.limit:
        return check._replace(verdict=Verdict.NOT_CHECKED, note=f"{unnamed} with no event")
    return check


def tbdy2018_scaling(
    records: Iterable[Motion | Sequence[Motion]],
    spectrum: Target,
    Tp: ArrayLike,
    *,
    matched: bool = False,
    factors: ArrayLike | None = None,
) -> ScaledSuite:
    """Scale single motions, or pairs for a 3D analysis, to the elastic ``spectrum``, and check the suite.

    ``Tp`` is the dominant period, or one for each direction. Each record is fitted to the spectrum, and one common
    factor then meets the bound. Records ``matched`` to the spectrum get only the common factor. Given ``factors``
    are checked as they are.
    """
    suite, span = recordings(records), _span(Tp, matched)
    srss = len(suite[0]) == 2 and not matched
    bound = _SRSS_BOUND if srss else 1.0
    comparison = Comparison.of(suite, elastic_target(spectrum), span, DAMPING, srss=srss)
    if factors is None:
        chosen = comparison.raised(np.ones(len(suite)) if matched else comparison.fits(), bound)
    else:
        chosen = given_factors(factors, len(suite))
    ratio, period = comparison.lowest(chosen)
    subject = f"mean {'SRSS ' if srss else ''}spectrum / Sae, {span[0]:.3g} to {span[1]:.3g} s"
    checks = (
        at_least("2.5.1.3", f"different {'pairs' if len(suite[0]) == 2 else 'records'}", distinct_count(suite), FEWEST),
        _event_check(suite),
        at_least("2.5.3" if matched else "2.5.2.1", subject, ratio, bound),
    )
    notes = (f"The mean spectrum is lowest beside Sae at {period:.3g} s.", _NOTE)
    return ScaledSuite.of(
        suite, chosen, checks, Source.COPY, notes, SpectralRule(elastic_target(spectrum), span, bound, srss)
    )


def scaled_as(
    scaling: str, records: Mapping[str, Sequence[Motion]], spectrum: Target, periods: Sequence[float]
) -> ScaledSuite:
    """By a procedure's option ``scaling``."""
    given = np.ones(len(records)) if scaling == "none" else None
    return tbdy2018_scaling(records.values(), spectrum, periods, matched=scaling == "matched", factors=given)
