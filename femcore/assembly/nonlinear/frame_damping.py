"""Stiffness-proportional damping of frames, with no spurious force where they yield.

The dashpot is beside the elastic core and in series with the hinges, so a hinge carries no more than its strength
(Charney 2008). A fibre member has no such core, and is damped in proportion to its committed tangent.
"""

from collections.abc import Callable

import numpy as np

from femcore.arrays import Floats, Ints, floats, matrix_products
from femcore.assembly.nonlinear.behaviour import Motion, Pace
from femcore.assembly.nonlinear.geometry import SmallRotations
from femcore.elements.frame import elastic_core
from femcore.elements.frame.elastic_core import Core


class FrameDamping:
    def __init__(self, core: Core, with_fibres: Ints) -> None:
        count, self._core, self._fibres = len(core.which), core, with_fibres
        self._series = 1.0 - np.isin(np.arange(count), with_fibres)
        self._factors, self._start = np.zeros(count), np.zeros((count, 6))
        self.gains = np.ones(count)
        """The factor on the tangent, since the rates change with the displacements more than ``gain`` says."""
        self._pace: Pace | None = None
        self._rates, self._tangent = np.zeros((count, 8)), np.zeros((len(with_fibres), 6, 6))
        self._last, self._last_fibres = np.zeros((2, count, 8)), np.zeros((2, len(with_fibres), 6))
        self._begun = False

    def _keep_pace(self, pace: Pace | None) -> None:
        self._pace, self._factors = pace, self._series * (pace.damping if pace else 0.0)
        self._core.gain[:] = 1 + self._factors / (pace.step if pace else 1.0)
        self.gains = (1 + self._factors * (pace.damped_rate if pace else 0.0)) / self._core.gain

    def begin(self, motion: Motion, geometry: SmallRotations, start: Floats, v: Floats, committed: Floats) -> Floats:
        """``start`` with the dashpots' part. The rate of yielding is the step's mean, which does not ring."""
        if (pace := motion.pace if motion.pace and motion.pace.damping else None) != self._pace:
            self._keep_pace(pace)
        if pace is None or motion.rates is None:
            return start
        geometry.rates(motion.rates, self._rates)
        elastic_core.drag(self._core, start, v, committed, self._rates, self._factors, pace.step, self._start)
        return self._start

    def _fibre_forces(self, pace: Pace) -> Floats:
        return floats(pace.damping * matrix_products(self._tangent, self._rates[self._fibres, :6]))

    def finish(self, q: Floats) -> None:
        if self._pace and len(self._fibres):
            q[self._fibres, :6] += self._fibre_forces(self._pace)

    def stiffen(self, k: Floats) -> None:
        """Add the fibre members' dashpots to a tangent."""
        if (pace := self._pace) and len(self._fibres):
            k[self._fibres, :6, :6] += pace.damping * pace.damped_rate * self._tangent

    def _commit_fibres(self, pace: Pace, v: Floats, k: Floats) -> float:
        before, self._last_fibres = self._last_fibres, np.stack((self._fibre_forces(pace), v[self._fibres, :6]))
        tangent, rates = k[self._fibres, :6, :6], self._rates[self._fibres, :6]
        # A softening member would be fed energy by its tangent.
        self._tangent = tangent * (np.einsum("ni,ni->n", rates, matrix_products(tangent, rates)) >= 0)[:, None, None]
        return float(np.vdot(self._last_fibres[0] + before[0], self._last_fibres[1] - before[1])) / 2

    def commit(self, v: Floats, yielded: Floats, committed: Floats, k: Callable[[], Floats]) -> float:
        """Gives the energy that the step dissipated."""
        if (pace := self._pace) is None:
            return 0.0
        work = elastic_core.drag_work(
            self._core, v, yielded, committed, self._rates, self._factors, pace.step, self._last
        )
        work += self._commit_fibres(pace, v, k()) if len(self._fibres) else 0.0
        begun, self._begun = self._begun, True
        return work * begun
