"""Scaling ground motions by TDY 2007, section 2.9. The rules have not been confirmed against the regulation's text."""

from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from femcore.arrays import floats
from femcore.codes.checks import Source, at_least
from femcore.codes.suites import DAMPING, ScaledSuite, SpectralRule, elastic_target, scaled_records
from femcore.errors import InputError
from femcore.motions.arguments import positive
from femcore.motions.motion import Motion
from femcore.motions.scaling import Comparison, distinct_count, given_factors, recordings
from femcore.motions.targets import Target

_FEWEST, _ENOUGH_FOR_THE_MEAN, _BOUND = 3, 7, 0.9
_STRONG = 0.05
"""In g. The regulation's "strong motion" is taken as bracketed by this acceleration."""
_NOTE = "These rules are unconfirmed: compare them with section 2.9 of the regulation before relying on them."


def _ground_coefficient(spectrum: Target, A0: float | None) -> float:
    if (found := getattr(spectrum, "A0", None) if A0 is None else A0) is None:
        raise InputError("the spectrum has no ground acceleration coefficient; give A0")
    return positive("A0", found)


def tdy2007_scaling(
    records: Iterable[Motion | Sequence[Motion]],
    spectrum: Target,
    T1: float,
    *,
    A0: float | None = None,
    factors: ArrayLike | None = None,
) -> ScaledSuite:
    """Scale motions to the elastic ``spectrum`` for a building whose first period is ``T1``, and check the suite.

    Each record is fitted to the spectrum, and one common factor then meets the bounds on the spectrum and on the
    peak acceleration. A pair shares a factor, and means are over all components. ``A0`` is the spectrum's unless it
    is given. Given ``factors`` are checked as they are.
    """
    suite, T1, ground = recordings(records), positive("T1", T1), _ground_coefficient(spectrum, A0)
    span, count = (0.2 * T1, 2 * T1), distinct_count(suite)
    comparison = Comparison.of(suite, elastic_target(spectrum), span, DAMPING, srss=False)
    peaks = floats([[motion.pga for motion in record] for record in suite]).mean(axis=1)
    if factors is None:
        chosen = comparison.raised(comparison.fits(), _BOUND)
        chosen = chosen * max(ground / (chosen * peaks).mean(), 1)
    else:
        chosen = given_factors(factors, len(suite))
    shortest = min(motion.bracketed_duration(_STRONG) for record in scaled_records(suite, chosen) for motion in record)
    ratio, period = comparison.lowest(chosen)
    checks = (
        at_least("2.9", "different records", count, _FEWEST),
        at_least("2.9", f"shortest duration bracketed by {_STRONG:g} g, in s", shortest, max(5 * T1, 15)),
        at_least("2.9", "mean peak acceleration, in g", (chosen * peaks).mean(), ground),
        at_least("2.9", f"mean spectrum / Sae, {span[0]:.3g} to {span[1]:.3g} s", ratio, _BOUND),
    )
    notes = (
        f"The mean spectrum is lowest beside Sae at {period:.3g} s.",
        f"Design for the {'mean' if count >= _ENOUGH_FOR_THE_MEAN else 'largest'} of the records' responses.",
        _NOTE,
    )
    return ScaledSuite.of(
        suite,
        chosen,
        checks,
        Source.UNCONFIRMED,
        notes,
        SpectralRule(elastic_target(spectrum), span, _BOUND, srss=False),
    )
