"""Time steps by Newmark's method or that of Hilber, Hughes and Taylor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.nonlinear.behaviour import Pace
from femcore.linalg.product import Product
from femcore.model.histories import NonlinearHistory
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.nonlinear import newmark
from femcore.solvers.nonlinear.balance import Balance
from femcore.solvers.nonlinear.newmark import A, V, X
from femcore.solvers.nonlinear.statics import stopped
from femcore.solvers.nonlinear.system import System
from femcore.solvers.nonlinear.wall_balance import WallBalance
from femcore.solvers.viscous import ModalDamping, Solve

TOLERANCE, _WITH_FIBRES = 1e-5, 1e-4
"""Each further digit of a fibre's costs iterations. In a 26-storey tower, two more move no peak by over 0.3 %."""
_MOST_HALVINGS = 7
_INSTANT = 1e-4
"""The share of a step that the solution at t = 0 takes."""


class Instant(NamedTuple):
    time: float
    state: Floats
    """(3, equations): displacements, velocities and accelerations."""
    net: Floats
    """On the free equations: the loads less the elements' and the viscous forces."""
    rates: Floats
    """What stiffness-proportional damping acted on."""


class Dynamics(Balance):
    """The unknowns are the motion within the step, which keeps its digits however short the step is."""

    def __init__(self, case: NonlinearHistory, system: System, excitation: Excitation, modal: ModalDamping) -> None:
        super().__init__(system, case.tolerance or (_WITH_FIBRES if system.has_fibres else TOLERANCE))
        self._case, self._excitation, self._modal, count = case, excitation, modal, system.equations.count
        self.mass = excitation.masses.matrix[: self.free, : self.free].tocsr()
        self.weighing = Product(self.mass)
        self._newmark: tuple[float, float] = case.newmark
        self._mass_values = system.structure.sparsity.values_of(excitation.masses.matrix)
        self.now = self._trial = Instant(0.0, np.zeros((3, count)), np.zeros(self.free), np.zeros(count))
        self._step, self._halvings, self._viscous = 0.0, 0, True
        self.drag, self._still = np.zeros(count), np.zeros((3, count))
        """The viscous forces that are not the elements' own, as last evaluated."""
        self._solve: Solve = floats
        self._steady: tuple[tuple[float, float], Floats] | None = None
        self._supports_move = bool(system.moved.any())
        self._by_mean = any(own.needs_mean_rates for own in system.behaviours)
        self._walls = WallBalance.of(system)

    def _aim(self, step: float, time: float, levels: Floats) -> None:
        """Set up a step."""
        (gamma, beta), free = self._newmark, self.free
        self._stale |= abs(step - self._step) > 1e-9 * step
        self._step, self._time, self._levels, self._alpha = step, time, levels, self._case.alpha * bool(time)
        self._pace = Pace(step, gamma / (beta * step), self._case.damping.stiffness, self._by_mean and bool(time))
        newmark.hold_still(self.now.state, step, gamma, beta, self._still)
        if self._supports_move:
            self._still[:A, free:] = np.stack((levels, self._excitation.rates([time])[0])) @ self.system.moved.T

    def _inertia(self) -> float:
        """The factor on the mass in the tangent."""
        damping = self._pace.rate * self._viscous * self._case.damping.mass
        return float(1 / ((1 + self._alpha) * self._newmark[1] * self._step**2) + damping)

    def _estimate(self) -> tuple[Floats, Floats]:
        """A motion that leaves the elements' forces as they are, with their dashpots; and the residual there."""
        now, free, damping, z = self.now, self.free, self._case.damping, np.zeros(self.free + 1)
        change = self._still[V, :free] - now.state[V, :free]
        moving = damping.mass * change + self._still[A, :free] / (1 + self._alpha)
        if damping.stiffness:
            lost = now.rates[:free] if self._pace.by_mean else -change
            z[:-1] = lost * (damping.stiffness / (1 + damping.stiffness * self._pace.damped_rate))
            moving += self._inertia() * z[:-1]
        net = now.net / (1 + self._alpha) + self.system.pushes[:free].dot(self._levels - self.system.levels)
        return z, self.weighing.added(net, -1.0, moving)

    def evaluate(self, z: Floats, share: float | None) -> tuple[Floats, float]:
        system, damping, free, state = self.system, self._case.damping, self.free, np.empty(self._still.shape)
        newmark.move(self._still, z, self._pace.rate, 1 / (self._newmark[1] * self._step**2), state)
        rates = (state[X] - self.now.state[X]) / self._step if self._pace.by_mean else state[V]
        inner = system.evaluate(
            state[X], self._levels, share, *((self._pace, state[V], rates) if self._viscous else ())
        )
        self.drag, net, residual = system.drag.copy(), system.unbalance[:free].copy(), np.empty(free)
        if self._viscous and len(self._modal.rates):
            self.drag[:free] += self._modal.forces(state[V, :free])
        mass, viscosity = self.weighing.arrays, damping.mass * self._viscous
        newmark.unbalanced(mass, state, viscosity, self._alpha, self.now.net, net, self.drag, residual)
        self._trial = Instant(self._time, state, net, rates)
        return residual, inner

    def rounding(self) -> float:
        """A mass that is set moving has no force on it yet, and the terms of its inertia are large and cancel."""
        return super().rounding() + 1e-15 * self.system.size(self.weighing @ self._still[A, : self.free])

    def tangent(self) -> Floats:
        system, factors = self.system, (self._inertia(), self._pace.damped_rate * self._viscous * self._pace.damping)
        if self._steady is None or self._steady[0] != factors:
            values = system.steady_tangent() + factors[0] * self._mass_values + factors[1] * system.constant_values
            self._steady = factors, values
        return system.tangent(self._steady[1])

    def factorise(self, tangent: Floats) -> None:
        super().factorise(tangent)
        assert self.factor
        self._solve = self._modal.added_to(self.factor.solve, self._pace.rate)
        if self._walls:
            self._walls.linearise(tangent)

    def eased(self, z: Floats, residual: Floats, known: Floats, evaluated: Floats) -> Floats:
        if self._walls:
            with np.errstate(all="ignore"):
                allowed = self.tolerance * self.judged_against() / 3
                z[:-1] += self._walls.motion(residual, (z - known)[:-1], (z - evaluated)[:-1], allowed)
        return z

    def correction(self, z: Floats, residual: Floats) -> Floats:
        found = np.zeros(len(z))
        found[:-1] = self._solve(residual)
        return found

    def accept(self, z: Floats) -> None:
        self.system.commit(self._trial.state[X], self._levels)

    def _solved(self, estimated: bool, shortest: bool = True) -> Floats | None:
        """The residual at the start is ``estimated`` only where the tangent at hand is of a step of this length."""
        still = np.zeros(self.free + 1)
        if estimated and not (self._supports_move or self.system.viscous):
            start, residual = self._estimate()
        else:
            self.measure(still)
            start, residual = still, self.residual
        if (z := self.quickly(still, residual, start)) is None or not self.admissible(z):
            self.system.revert()
            self.measure(still)
            self.counts["line searches"] += 1
            z = self.carefully(still, self.residual)
        return z if z is not None and (shortest or self.admissible(z)) else None

    def _settled(self, z: Floats | None) -> None:
        if z is None:
            if (z := self.relax(np.zeros(self.free + 1))) is None:
                raise stopped(
                    self.system,
                    f"it did not converge at {self._time:.6g} s, even in steps of {self._step:.3g} s",
                    self.residual,
                )
            self.counts["relaxations"] += 1
        self.accept(z)
        self.now, self.system.reference = self._trial, self.system.acting(self._levels)

    def start(self, given: Floats) -> None:
        """Two very short steps bring what has no mass into balance: first without the viscous forces, then with."""
        levels, heavy = self._excitation.factors([0.0])[0], self.mass.diagonal() > 0
        free, state = self.free, np.zeros(self._still.shape)
        x, velocities = floats(given.T)
        for self._viscous in (False, True):
            state[X, :free], state[V, :free] = x, velocities * self._viscous
            self.now = Instant(0.0, state, np.zeros(free), state[V])
            self._aim(_INSTANT * self._excitation.dt, 0.0, levels)
            self._still[X] -= self._step * state[V]
            self._stale = True
            self._settled(self._solved(estimated=False))
            x = np.where(heavy, x, self.now.state[X, :free])
        self.now.state[V, :free][heavy], self.now.state[A, :free][~heavy] = velocities[heavy], 0.0

    def advance(self, end: float, levels: Floats) -> Iterator[None]:
        """Go to the end of one of the case's steps, in halves where need be, and pause after each."""
        dt, left = self._excitation.dt, 2**_MOST_HALVINGS
        while left:
            ticks = min(2 ** (_MOST_HALVINGS - self._halvings), left)
            time = end - dt * (left - ticks) / 2**_MOST_HALVINGS
            factors = levels if ticks == left else self._excitation.factors([time])[0]
            before = self._step
            self._aim(dt * ticks / 2**_MOST_HALVINGS, time, factors)
            z = self._solved(before == self._step and not (self._stale and self._halvings), ticks == 1)
            if z is None and ticks > 1:
                self.system.revert()
                self._halvings, self._stale = self._halvings + 1, True
                self.counts["cut steps"] += 1
                continue
            self._settled(z)
            left -= ticks
            if self._halvings and left % (2 * ticks) == 0:
                self._halvings -= 1
            yield
