"""The arithmetic of scaling a suite of records to a target. The regulations' rules are in ``femcore.codes``."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.errors import InputError
from femcore.motions.arguments import series
from femcore.motions.motion import Motion, refusal
from femcore.motions.pairs import check_pair
from femcore.motions.targets import Target, ordinates, period_grid

Recording: TypeAlias = tuple[Motion, ...]
"""One motion, or a horizontal pair that shares a factor."""

_PER_DECADE = 250


def recordings(records: Iterable[Motion | Sequence[Motion]]) -> list[Recording]:
    """A suite that is all single motions or all pairs."""
    if not isinstance(records, Iterable):
        raise InputError("give the records as a list of motions, or of pairs of motions")
    suite = [tuple(record) if isinstance(record, list | tuple) else (record,) for record in records]
    checked: list[Recording] = []
    for number, record in enumerate(suite, 1):
        motions = tuple(motion for motion in record if isinstance(motion, Motion))
        if len(motions) != len(record) or len(record) not in (1, 2):
            raise InputError(f"record {number} is neither a motion nor a pair; give one, or two horizontal ones")
        if len(record) != len(suite[0]):
            raise InputError(f"record {number} and record 1 differ in components; give all pairs or all single motions")
        if silent := [motion for motion in motions if motion.pga == 0]:
            raise refusal(silent[0], "it is zero throughout, so it cannot be scaled; leave it out")
        if len(motions) == 2:
            check_pair(*motions)
        checked.append(motions)
    if not checked:
        raise InputError("there are no records; give a list of motions, or of pairs of motions")
    return checked


def distinct_count(suite: Sequence[Recording]) -> int:
    """A record counts once, however often it is listed, scaled or with its components swapped."""

    def shape(motion: Motion) -> tuple[int, ...]:
        return motion.points, *np.argsort(-np.abs(motion.acceleration), kind="stable")[:16].tolist()

    return len({frozenset(map(shape, record)) for record in suite})


def given_factors(factors: ArrayLike, count: int) -> Floats:
    values = series("factors", factors)
    if len(values) not in (1, count) or values.min() <= 0:
        raise InputError(f"give one factor above zero, or one for each of the {count} records")
    return values * np.ones(count)


def combined_spectra(suite: Sequence[Recording], periods: Floats, damping: float, *, srss: bool) -> Floats:
    """(records, periods). A pair's is the root of the sum of its two squares if ``srss``, else the mean of the two."""
    spectra = floats([[motion.spectrum(periods, damping).psa for motion in record] for record in suite])
    return floats(np.linalg.norm(spectra, axis=1) if srss else spectra.mean(axis=1))


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each record's spectrum over the target: ``ratios`` is shaped (records, periods)."""

    periods: Floats
    ratios: Floats

    @classmethod
    def of(
        cls, suite: Sequence[Recording], target: Target, span: ArrayLike, damping: float, *, srss: bool
    ) -> "Comparison":
        # The target is cheap and has corners, so it is looked at far more closely than the records.
        coarse, fine = period_grid(span, _PER_DECADE), period_grid(span, 20 * _PER_DECADE)
        wanted = ordinates(target, fine)
        combined = combined_spectra(suite, coarse, damping, srss=srss)
        return cls(fine, floats([np.interp(fine, coarse, row) for row in combined]) / wanted)

    def fits(self) -> Floats:
        """The factor that fits each record to the target, by least squares on the logarithms."""
        return floats(np.exp(-np.log(self.ratios).mean(axis=1)))

    def lowest(self, factors: Floats) -> tuple[float, float]:
        """The least ratio of the scaled suite's mean spectrum to the target, and its period."""
        mean = factors @ self.ratios / len(factors)
        return float(mean.min()), float(self.periods[mean.argmin()])

    def raised(self, factors: Floats, bound: float) -> Floats:
        """``factors`` times the one number that makes that least ratio ``bound``."""
        return factors * bound / self.lowest(factors)[0]
