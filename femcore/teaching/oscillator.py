"""A system with one degree of freedom."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats, floats
from femcore.errors import AnalysisError, FemcoreWarning, InputError
from femcore.motions.arguments import finite, positive, ratio, series
from femcore.motions.motion import Motion
from femcore.results.quantity import even_times
from femcore.results.table import Table
from femcore.teaching.methods import Method, Newmark, PiecewiseExact, System
from femcore.units import Units

_STEPS_A_CYCLE = 100
_MOST_STEPS = 2_000_000
_UNITS = {"Time": "s", "p": "F", "u": "L", "v": "L/s", "a": "L/s²", "fs": "F", "p_hat": "F", "u_next": "L"}


def _times(duration: float, dt: float) -> Floats:
    count = positive("duration", duration) / positive("dt", dt)
    if count > _MOST_STEPS:
        raise InputError(f"{duration:g} s in steps of {dt:g} s is {count:.3g} steps; give a longer dt")
    return dt * np.arange(math.ceil(count - 1e-6) + 1)


class Oscillator:
    """A ``mass`` on a spring of some ``period`` or ``stiffness``, with a ratio of viscous ``damping``.

    With a ``strength`` the spring yields at that force, and keeps the share ``hardening`` of its stiffness.
    Each response is a table of the steps: the load ``p``, the motion ``u``, ``v`` and ``a``, the spring's force ``fs``,
    and the method's own columns. The method is by default the exact one, or Newmark's if the spring can yield.

    >>> round(Oscillator(period=2, damping=0).free(u0=0.1, duration=1).value("u", Time=1), 9)
    -0.1
    """

    def __init__(
        self,
        period: float | None = None,
        damping: float = 0.05,
        *,
        mass: float = 1.0,
        stiffness: float | None = None,
        strength: float | None = None,
        hardening: float = 0.0,
        units: str = "kN, m",
    ) -> None:
        if (period is None) == (stiffness is None):
            raise InputError("give an oscillator either a period or a stiffness")
        if finite("damping", damping) < 0:
            raise InputError(f"damping is {damping:g}; give a ratio from zero, such as 0.05 for 5 %")
        if hardening and strength is None:
            raise InputError("hardening needs a strength to start from; give one")
        m = positive("mass", mass)
        k = m * (math.tau / positive("period", period)) ** 2 if stiffness is None else positive("stiffness", stiffness)
        fy = math.inf if strength is None else positive("strength", strength)
        self._system = System(m, 2 * float(damping) * math.sqrt(k * m), k, fy, ratio("hardening", hardening))
        self._units = Units.parse(units)

    @property
    def period(self) -> float:
        return math.tau / self._system.circular

    @property
    def stiffness(self) -> float:
        return self._system.k

    def __repr__(self) -> str:
        m, c, k, fy, _ = self._system
        strength = f", fy = {fy:.4g}" if fy < math.inf else ""
        return f"<Oscillator: T = {self.period:.4g} s, m = {m:.4g}, c = {c:.4g}, k = {k:.4g}{strength}>"

    def _method(self, method: Method | None) -> Method:
        if method is None:
            return PiecewiseExact() if self._system.fy == math.inf else Newmark()
        if not isinstance(method, Method):
            raise InputError(f"method is {method!r}; give PiecewiseExact(), CentralDifference() or Newmark()")
        return method

    def constants(self, dt: float, method: Method | None = None) -> dict[str, float]:
        """The numbers that a method works out before its first step."""
        return self._method(method).constants(self._system, positive("dt", dt))

    def respond(
        self, forces: ArrayLike, dt: float, method: Method | None = None, *, u0: float = 0.0, v0: float = 0.0
    ) -> Table:
        """To ``forces`` at every ``dt`` from t = 0. A step at which the method is unstable gives a warning."""
        chosen, loads, dt = self._method(method), series("forces", forces), positive("dt", dt)
        if dt > (longest := chosen.longest_step(self._system.ratio) * self.period):
            message = f"{type(chosen).__name__} is unstable here above dt = {longest:.4g} s, so its steps will grow"
            warnings.warn(message, FemcoreWarning, stacklevel=2)
        rows = list(chosen.steps(self._system, loads.tolist(), dt, finite("u0", u0), finite("v0", v0)))
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        if not all(np.isfinite(values).all() for values in columns.values()):
            raise AnalysisError("the response overflows; give a shorter dt, or fewer steps")
        units = {name: self._units.label(unit) for name, unit in _UNITS.items() if name in ("Time", "p", *columns)}
        return Table({"Time": even_times(len(loads), dt), "p": loads, **columns}, units)

    def free(
        self,
        u0: float = 0.0,
        v0: float = 0.0,
        duration: float | None = None,
        dt: float | None = None,
        method: Method | None = None,
    ) -> Table:
        """Let go from ``u0`` with the velocity ``v0``; by default for five periods, of a hundred steps each."""
        dt = self.period / _STEPS_A_CYCLE if dt is None else dt
        times = _times(5 * self.period if duration is None else duration, dt)
        return self.respond(np.zeros(len(times)), dt, method, u0=u0, v0=v0)

    def harmonic(
        self, amplitude: float, period: float, cycles: float = 10, dt: float | None = None, method: Method | None = None
    ) -> Table:
        """From rest, under the force ``amplitude``·sin(2π·t/``period``)."""
        period = positive("period", period)
        dt = min(period, self.period) / _STEPS_A_CYCLE if dt is None else dt
        times = _times(positive("cycles", cycles) * period, dt)
        return self.respond(finite("amplitude", amplitude) * np.sin(math.tau * times / period), dt, method)

    def shake(self, motion: Motion, dt: float | None = None, method: Method | None = None) -> Table:
        """Under a ground motion, and relative to the ground. By default the motion's step is divided until a period
        has a hundred."""
        if not isinstance(motion, Motion):
            raise InputError(f"give one Motion, not {motion!r:.60}")
        if dt is None:
            dt = motion.dt / math.ceil(_STEPS_A_CYCLE * motion.dt / max(self.period, motion.dt) - 1e-6)
        elif positive("dt", dt) > motion.dt * (1 + 1e-9):
            raise InputError(f"dt = {dt:g} s would skip samples of the motion; give motion.resampled({dt:g}) instead")
        ground = np.interp(_times(motion.duration, dt), motion.times, motion.acceleration) * self._units.gravity
        return self.respond(-self._system.m * ground, dt, method)

    def steady_state(self, ratios: ArrayLike) -> Table:
        """At these ratios of the load's frequency to its own: the amplitude over the static one ``Rd``, the ``Lag``,
        and the transmissibility ``TR``."""
        if self._system.fy < math.inf:
            raise InputError("a steady state needs a linear spring; leave out the strength, or use harmonic()")
        r = series("ratios", ratios)
        if r.min() < 0:
            raise InputError(f"a ratio is {r.min():g}; give ratios from zero")
        drag = 2j * self._system.ratio * r
        impedance = 1 - r**2 + drag
        with np.errstate(divide="ignore"):
            Rd = 1 / np.abs(impedance)
        lag = np.where(impedance == 0, 90.0, np.degrees(np.angle(impedance)))
        return Table({"Ratio": r, "Rd": Rd, "Lag": lag, "TR": floats(Rd * np.abs(1 + drag))}, {"Lag": "deg"})
