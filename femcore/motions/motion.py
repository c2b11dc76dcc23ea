"""One component of ground acceleration. numba and scipy load only when a method needs them."""

import math
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.errors import InputError, located
from femcore.motions import signals
from femcore.motions.arguments import finite, positive, series, whole
from femcore.units import STANDARD_GRAVITY

if TYPE_CHECKING:
    from femcore.motions.elastic import ElasticSpectrum
    from femcore.motions.inelastic import DuctilitySpectrum

_VERTICAL = re.compile(r"up|dwn|down|u-?d|[uvz]|ver(t(ical)?)?|vrt|düşey|[a-z][nlgh][zu]", re.IGNORECASE)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Motion:
    """Ground ``acceleration`` in g, every ``dt`` seconds from t = 0, and linear in between.

    ``event`` names the earthquake and ``station`` the place, where known. Methods return new motions.

    >>> motion = Motion([0, 0.1, -0.3, 0], 0.02, "pulse")
    >>> motion.scaled(2)
    Motion('pulse', 4 points at 0.02 s, PGA 0.6 g)
    """

    acceleration: Floats
    dt: float
    name: str
    event: str
    component: str
    station: str

    def __init__(
        self,
        acceleration: ArrayLike,
        dt: float,
        name: str = "",
        event: str = "",
        component: str = "",
        station: str = "",
    ):
        with located(f"motion '{name}'" if name else "motion"):
            samples, step = series("the acceleration", acceleration), positive("dt", dt)
            if len(samples) < 2:
                raise InputError("there is one sample; give at least two")
        samples.flags.writeable = False
        vars(self).update(acceleration=samples, dt=step, name=name, event=event, component=component, station=station)

    def __reduce__(self) -> tuple[object, ...]:
        """Copies go through the constructor, and so stay read-only."""
        return type(self), (self.acceleration, self.dt, self.name, self.event, self.component, self.station)

    def __repr__(self) -> str:
        return f"Motion({self.name!r}, {self.points} points at {self.dt:g} s, PGA {self.pga:.4g} g)"

    @property
    def points(self) -> int:
        return len(self.acceleration)

    @property
    def times(self) -> Floats:
        return np.arange(self.points) * self.dt

    @property
    def duration(self) -> float:
        """The time of the last sample."""
        return (self.points - 1) * self.dt

    @property
    def vertical(self) -> bool:
        """Whether ``component`` is one of the usual names of a vertical one."""
        return bool(_VERTICAL.fullmatch(self.component))

    @property
    def velocity(self) -> Floats:
        """In m/s, from rest."""
        return signals.integral(self.acceleration * STANDARD_GRAVITY, self.dt)

    @property
    def displacement(self) -> Floats:
        """In m, from rest."""
        return signals.double_integral(self.acceleration * STANDARD_GRAVITY, self.dt)

    @property
    def pga(self) -> float:
        """In g."""
        return float(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> float:
        """In m/s."""
        return float(np.abs(self.velocity).max())

    @property
    def pgd(self) -> float:
        """In m."""
        return float(np.abs(self.displacement).max())

    def _arias_history(self) -> Floats:
        return math.pi * STANDARD_GRAVITY / 2 * signals.integral(self.acceleration**2, self.dt)

    @property
    def arias(self) -> float:
        """Arias intensity, π/2g·∫a² dt, in m/s."""
        return float(self._arias_history()[-1])

    @property
    def cav(self) -> float:
        """Cumulative absolute velocity, ∫|a| dt, in m/s."""
        return float(np.trapezoid(np.abs(self.acceleration), dx=self.dt)) * STANDARD_GRAVITY

    def significant_duration(self, start: float = 0.05, end: float = 0.95) -> float:
        """The seconds in which the Arias intensity grows from one fraction of its total to another."""
        if not 0 <= finite("start", start) < finite("end", end) <= 1:
            raise refusal(self, f"the fractions are {start:g} and {end:g}; give two rising ones, such as 0.05 and 0.95")
        history = self._arias_history()
        first, last = np.interp((start * history[-1], end * history[-1]), history, self.times)
        return float(last - first)

    def bracketed_duration(self, threshold: float = 0.05) -> float:
        """The seconds from the first to the last sample that reaches ``threshold`` g."""
        strong = np.flatnonzero(np.abs(self.acceleration) >= positive("threshold", threshold))
        return float(strong[-1] - strong[0]) * self.dt if len(strong) else 0.0

    def housner(self, damping: float = 0.05) -> float:
        """Housner's spectrum intensity, the area under the pseudo-velocity from 0.1 to 2.5 s, in m."""
        spectrum = self.spectrum(np.linspace(0.1, 2.5, 241), damping)
        return float(np.trapezoid(spectrum.psv, spectrum.periods))

    def spectrum(self, periods: ArrayLike, damping: float = 0.05) -> "ElasticSpectrum":
        """The peak responses of linear oscillators."""
        from femcore.motions.elastic import elastic_spectrum

        return elastic_spectrum(self.acceleration, self.dt, periods, damping)

    def ductility_spectrum(
        self, periods: ArrayLike, ductility: float, damping: float = 0.05, hardening: float = 0.0
    ) -> "DuctilitySpectrum":
        """The highest strengths at which bilinear oscillators reach ``ductility``.

        ``hardening`` is the stiffness after yield over the initial one.
        """
        from femcore.motions.inelastic import ductility_spectrum

        return ductility_spectrum(self.acceleration, self.dt, periods, ductility, damping, hardening)

    def scaled(self, factor: float) -> "Motion":
        return replace(self, acceleration=self.acceleration * finite("the factor", factor))

    def trimmed(self, start: float = 0.0, end: float | None = None) -> "Motion":
        """The samples from ``start`` to ``end`` seconds. The first of them is at t = 0."""
        stop = self.duration if end is None else finite("end", end)
        first, last = math.ceil(finite("start", start) / self.dt - 1e-6), math.floor(stop / self.dt + 1e-6)
        if not 0 <= first < last < self.points:
            raise refusal(self, f"cannot keep {start:g} to {stop:g} s; give rising times from 0 to {self.duration:g} s")
        return replace(self, acceleration=self.acceleration[first : last + 1])

    def strongest(self, duration: float) -> "Motion":
        """The stretch of this length with the most Arias intensity. ``strongest_pair`` keeps two components in step."""
        return self.trimmed(*strongest_window(self, duration))

    def baseline_corrected(self, degree: int = 1) -> "Motion":
        """Less the polynomial that brings the last velocity and displacement to zero.

        A ``degree`` above 1 is spent on making the displacement least in between.
        """
        line = signals.baseline(self.acceleration, whole("degree", degree, 1, 10))
        return replace(self, acceleration=self.acceleration - line)

    def filtered(self, *, highpass: float | None = None, lowpass: float | None = None, order: int = 4) -> "Motion":
        """Through Butterworth filters with these corners in Hz, forwards and backwards, so that no phase shifts.

        The two passes halve the amplitude at a corner.
        """
        given = {"highpass": highpass, "lowpass": lowpass}
        corners = {kind: positive(kind, corner) for kind, corner in given.items() if corner is not None}
        if not corners or corners.get("highpass", 0) >= corners.get("lowpass", math.inf):
            raise refusal(self, "give highpass, lowpass or both in Hz, with highpass the lower")
        values, lowest, nyquist = self.acceleration, 0.05 / self.duration, 0.5 / self.dt
        for kind, corner in corners.items():
            if not lowest < corner < nyquist:
                raise refusal(self, f"{kind} is {corner:g} Hz; give a corner between {lowest:.3g} and {nyquist:g} Hz")
            values = signals.butterworth(values, self.dt, corner, kind, whole("order", order, 1, 12))
        return replace(self, acceleration=values)

    def resampled(self, dt: float) -> "Motion":
        """At another step. A finer one interpolates linearly; a coarser one first removes what it would alias."""
        if positive("dt", dt) > self.duration:
            raise refusal(self, f"dt is {dt:g} s; give a step shorter than the motion's {self.duration:g} s")
        return replace(self, acceleration=floats(signals.resample(self.acceleration, self.dt, dt)), dt=dt)


def refusal(motion: Motion, message: str) -> InputError:
    return InputError(f"motion '{motion.name}': {message}" if motion.name else message)


def strongest_window(motion: Motion, duration: float) -> tuple[float, float]:
    """The start and end of the stretch of this length with the most Arias intensity. A shorter motion is whole."""
    steps = max(round(min(positive("the duration", duration), motion.duration) / motion.dt), 1)
    history = motion._arias_history()
    first = int((history[steps:] - history[:-steps]).argmax())
    return first * motion.dt, (first + steps) * motion.dt
