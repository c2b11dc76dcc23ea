"""Changing a motion until its spectrum fits a target.

A few passes over the Fourier amplitudes get the broad shape. The rest is done in time, after Lilhanand and Tseng:
an oscillator's response at the instant of its peak is linear in the samples, so a linear system gives the least
change that moves every peak to the target. Changes are weighted to where the motion is strong.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, linalg, ndimage

from femcore.arrays import Floats, floats
from femcore.errors import FemcoreWarning, InputError
from femcore.jit import single_threaded_blas
from femcore.motions import signals
from femcore.motions.arguments import positive, ratio
from femcore.motions.elastic import highest_crests
from femcore.motions.motion import Motion, refusal
from femcore.motions.targets import USUAL_PERIODS, Target, damping_of, ordinates, period_grid

_PER_DECADE = 300
_NEIGHBOURS = 3
"""A pass works on the worst of each so many periods, which finds narrow notches at little cost."""
_BROAD_PASSES = 4
_FINE_PASSES = 60
_DRIFT = 1.5
"""Waves this many times the longest period barely move the spectrum, yet would add metres of ground displacement."""
_MOST_WAVES = 200
_CRESTS = 4
"""Lowering only the highest crest would leave the next one over the target."""
_RESTRAINTS = (0.003, 0.03, 0.3, 3.0)
"""Levenberg's damping terms, all tried at each pass, since a bold change can raise a crest somewhere else."""


@dataclass(frozen=True, eq=False)
class Goal:
    """Pseudo-accelerations ``values`` to reach at ``periods``, within a fraction ``tolerance``."""

    periods: Floats
    values: Floats
    damping: float
    tolerance: float

    @classmethod
    def of(
        cls, target: Target, dt: float, span: tuple[float, float] | None, damping: float | None, tolerance: float
    ) -> "Goal":
        periods = period_grid((max(USUAL_PERIODS[0], 4 * dt), USUAL_PERIODS[1]) if span is None else span, _PER_DECADE)
        if periods[0] < 3 * dt * (1 - 1e-9):
            raise InputError(
                f"a step of {dt:g} s cannot shape the spectrum at {periods[0]:g} s; "
                f"start the periods at {3 * dt:g} s, or use a finer step"
            )
        tolerance = positive("tolerance", ratio("tolerance", tolerance))
        return cls(periods, ordinates(target, periods), damping_of(target, damping), tolerance)

    def crests(self, values: Floats, dt: float) -> tuple[Floats, Floats]:
        """The highest crests as signed fractions of the target, and their times."""
        heights, times = highest_crests(values, dt, self.periods, self.damping, _CRESTS)
        return heights / self.values[:, None], times

    def ratios(self, values: Floats, dt: float) -> Floats:
        return floats(np.abs(self.crests(values, dt)[0][:, 0]))

    def worst(self, errors: Floats) -> "Goal":
        """Only the period with the largest error among each few neighbours."""
        groups = np.pad(np.abs(errors), (0, -len(errors) % _NEIGHBOURS)).reshape(-1, _NEIGHBOURS)
        chosen = groups.argmax(axis=1) + _NEIGHBOURS * np.arange(len(groups))
        return replace(self, periods=self.periods[chosen], values=self.values[chosen])


class _Freedom:
    """How a motion may change: in proportion to ``weight``, and keeping some sums of its samples at zero.

    Those are its last velocity and displacement, its products with ``unlike``, and its waves longer than ``longest``.
    """

    def __init__(self, values: Floats, dt: float, unlike: Sequence[Floats], longest: float = math.inf) -> None:
        strength = np.sqrt(ndimage.gaussian_filter1d(values**2, min(1 / dt, len(values) / 10)))
        position = np.linspace(0, 1, len(values))
        self.taper = np.sin(np.pi / 2 * np.minimum(20 * np.minimum(position, 1 - position), 1)) ** 2
        self.weight = self.taper * (strength / strength.max() + 0.02)
        halves = np.arange(1, min(int(2 * len(values) * dt / longest), _MOST_WAVES) + 1)
        self._sums = np.vstack((signals.end_weights(len(values)), *unlike, np.sin(np.pi * np.outer(halves, position))))
        self._sums /= np.linalg.norm(self._sums, axis=1, keepdims=True)
        shapes = self._sums * self.weight
        self._cures = np.linalg.solve(shapes @ self._sums.T, shapes)

    def settled(self, values: Floats) -> Floats:
        """Each row with those sums brought to zero."""
        return floats(values - (values @ self._sums.T) @ self._cures)


def _broad_pass(values: Floats, dt: float, goal: Goal, freedom: _Freedom) -> Floats:
    size = fft.next_fast_len(2 * len(values), real=True)
    # Beyond the goal's periods the gain returns to 1 within an octave.
    periods = np.r_[goal.periods[0] / 2, goal.periods, goal.periods[-1] * 2]
    gains = np.pad(ndimage.gaussian_filter1d(-np.log(goal.ratios(values, dt)), 2, mode="nearest"), 1)
    gain = np.expm1(np.interp(fft.rfftfreq(size, dt), 1 / periods[::-1], gains[::-1]))
    change = fft.irfft(fft.rfft(values, size) * gain, size)[: len(values)]
    return values + freedom.settled(freedom.taper * change)


def _influences(periods: Floats, damping: float, instants: Floats, dt: float, points: int) -> Floats:
    """What each sample adds to ω²·u at each oscillator's instant: its impulse response, backwards in time."""
    rows, root = np.zeros((len(periods), points)), math.sqrt(1 - damping**2)
    for row, period, instant in zip(rows, periods, instants, strict=True):
        circular = 2 * math.pi / period
        # What came more than ten decay times earlier has died away.
        first = max(int((instant - 10 / (max(damping, 1e-6) * circular)) / dt), 0)
        last = min(int(instant / dt) + 1, points)
        phase = circular * (instant - dt * np.arange(first, last))
        # A sample is a triangle two steps wide and not an impulse, which the squared sinc allows for.
        size = circular * dt * np.sinc(dt / period) ** 2 / root
        row[first:last] = size * np.exp(-damping * phase) * np.sin(root * phase)
    return rows


def _fine_pass(values: Floats, dt: float, goal: Goal, freedom: _Freedom) -> Floats:
    heights, times = goal.crests(values, dt)
    oscillator, rank = np.nonzero((np.abs(heights) > 1) | (np.arange(_CRESTS) == 0))
    height = heights[oscillator, rank]
    influences = _influences(goal.periods[oscillator], goal.damping, times[oscillator, rank], dt, len(values))
    wavelets = freedom.settled(influences * freedom.weight)
    coupling = influences @ wavelets.T
    wanted = (np.sign(height) - height) * goal.values[oscillator]
    diagonal = np.diag(np.diag(coupling) + 1e-9 * coupling.max())
    trials = [values + linalg.solve(coupling + each * diagonal, wanted) @ wavelets for each in _RESTRAINTS]
    return floats(min(trials, key=lambda trial: float(np.sum((goal.ratios(trial, dt) - 1) ** 4))))


def fitted(motion: Motion, goal: Goal, unlike: Sequence[Floats] = ()) -> Motion:
    """``motion`` fitted to ``goal``, ending at rest, and uncorrelated with the samples in ``unlike``."""
    if motion.pga == 0:
        raise refusal(motion, "it is zero throughout, so there is nothing to match; give another")
    if motion.duration < goal.periods[-1]:
        raise refusal(motion, f"{motion.duration:g} s is too short for {goal.periods[-1]:g} s; narrow the periods")
    dt, freedom = motion.dt, _Freedom(motion.acceleration, motion.dt, unlike, _DRIFT * goal.periods[-1])
    values = _Freedom(motion.acceleration, dt, unlike).settled(motion.acceleration)
    values = values / np.exp(np.log(goal.ratios(values, dt)).mean())
    now = goal.ratios(values, dt) - 1
    best, errors = values, now
    for improve in [_broad_pass] * _BROAD_PASSES + [_fine_pass] * _FINE_PASSES:
        # Going a little further than asked leaves room for the ripple between the goal's periods.
        if np.abs(errors).max() <= 0.8 * goal.tolerance:
            break
        with single_threaded_blas():
            values = improve(values, dt, goal.worst(now), freedom)
        if np.abs(now := goal.ratios(values, dt) - 1).max() < np.abs(errors).max():
            best, errors = values, now
    if abs(errors[worst := np.abs(errors).argmax()]) > goal.tolerance:
        message = (
            f"the spectrum of '{motion.name}' is still {100 * errors[worst]:+.1f} % from the target at "
            f"{goal.periods[worst]:.3g} s, over the tolerance of {100 * goal.tolerance:g} %; "
            "narrow the periods, or start from a longer or different motion"
        )
        warnings.warn(message, FemcoreWarning, stacklevel=3)
    return replace(motion, acceleration=best)


def match_spectrum(
    motion: Motion,
    target: Target,
    periods: tuple[float, float] | None = None,
    *,
    damping: float | None = None,
    tolerance: float = 0.1,
) -> Motion:
    """``motion`` changed so that its pseudo-accelerations fit ``target``, and it ends at rest where it began.

    ``periods`` is (shortest, longest); by default 0.05 s, or four steps if that is more, to 6 s. ``damping`` is the
    target's own, or 5 %. A fit that stays further off than the fraction ``tolerance`` gives a ``FemcoreWarning``.
    """
    return fitted(motion, Goal.of(target, motion.dt, periods, damping, tolerance))
