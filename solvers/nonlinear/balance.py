"""Finding equilibrium at one step.

The unknowns z are the free equations' motion and, last, a load factor. Three methods are tried in turn: a kept factor
with Anderson's acceleration; Newton's with a line search; and viscous relaxation, which lets the structure fall to
the next stable state when none is near.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from functools import cached_property

import numpy as np

from femcore.arrays import Floats, Sparse, floats
from femcore.linalg.anderson import Anderson
from femcore.linalg.factor import Factor
from femcore.solvers.nonlinear.system import System

_QUICK_ITERATIONS, _CAREFUL_ITERATIONS, _SEARCHES = 20, 60, 12
_OWN_LOADS, _LEAST_SHARE = 30, 0.01
_DIVERGED = 30
_STALLED = 15
"""Iterations without halving the error."""
_LONGEST_SHARE = 8
_RELAXATIONS = 200


class Balance(ABC):
    def __init__(self, system: System, tolerance: float) -> None:
        self.system, self.tolerance, self.free = system, tolerance, system.free
        self.counts: Counter[str] = Counter()
        self.factor: Factor | None = None
        self.residual = np.zeros(self.free)
        self.ran_away = False
        """Whether the last relaxation showed the structure falling without end."""
        self._viscosity, self._anchor, self._floor = 0.0, np.zeros(self.free), 0.0
        structure = system.structure
        diagonal = structure.stiffness.values[structure.sparsity.starts[: self.free]]
        self._metric = np.r_[np.abs(diagonal), 0]
        self._missed: tuple[Floats, Floats] | None = None
        self._anderson = Anderson(np.sqrt(self._metric))
        self._patience, self._stale = self._iterations_worth_a_factor(), False

    def _iterations_worth_a_factor(self) -> int:
        """From estimates in nanoseconds, and not from the clock, so that every run takes the same path."""
        if self.system.built.geometry == "large" or not self.free:
            return 1
        fronts, varying = self.system.structure.sparsity.symbolic.fronts, [own for _, own in self.system.varying]
        widths, entries = np.diff(fronts.column_start), np.diff(fronts.panel_start)
        factor = (
            2e5
            + 0.03 * (entries**2 / widths).sum()
            + 10 * entries.sum()
            + 1500 * sum(len(own.nodes) for own in varying)
        )
        iteration = 1e5 + 1.5 * entries.sum() + sum(own.work for own in varying)
        return int(np.clip(2 + factor / iteration, 2, 12))

    @abstractmethod
    def evaluate(self, z: Floats, share: float | None) -> tuple[Floats, float]:
        """The residual of the free equations, and the unbalance inside the elements."""

    @abstractmethod
    def correction(self, z: Floats, residual: Floats) -> Floats: ...

    @abstractmethod
    def accept(self, z: Floats) -> None:
        """Commit the elements at the state that was last evaluated."""

    def tangent(self) -> Floats:
        return self.system.tangent()

    def factorise(self, tangent: Floats) -> None:
        self.factor = Factor(self.system.structure.sparsity.symbolic, tangent)

    def eased(self, z: Floats, residual: Floats, known: Floats, evaluated: Floats) -> Floats:
        """A better trial than z, given the ``residual`` at ``known``, and the state that was last ``evaluated``."""
        return z

    def refresh(self) -> None:
        """Factorise the tangent of the state that was last evaluated."""
        structure, values = self.system.structure, self.tangent()
        if self._viscosity:
            values += self._viscosity * structure.assembled[0]
        self.factorise(values)
        self._stale = False
        self.counts["factorisations"] += 1
        self._missed = None
        self._anderson.forget()

    @cached_property
    def _elastic(self) -> Sparse:
        return self.system.structure.stiffness_matrix()[: self.free, : self.free]

    def judged_against(self) -> float:
        """A small push or tremor on a heavy building is still solved to a small share of itself."""
        whole = self.system.acting(self.system.motion.levels)
        return min(whole, max(_OWN_LOADS * self.system.own_loads, _LEAST_SHARE * whole))

    def rounding(self) -> float:
        """The unbalance that no iteration can remove."""
        return min(self.system.rounding(), 1e-5 * self.system.acting(self.system.motion.levels) or np.inf)

    def measure(self, z: Floats, share: float | None = None) -> float:
        """Evaluate a state, and give its unbalance as a multiple of what is allowed."""
        system = self.system
        with np.errstate(all="ignore"):
            if not math.isfinite(z.dot(z)):
                return np.inf
            self.residual, inner = self.evaluate(z, share)
            if self._viscosity:
                self.residual = self.residual - self._viscosity * (self._elastic @ (z[:-1] - self._anchor))
            allowed = self.tolerance * self.judged_against() + self._floor + 1e-300
            error = (system.size(self.residual) + inner) / allowed
        self.counts["iterations"] += 1
        return error if error == error else np.inf

    def _expected_miss(self, predicted: Floats) -> Floats | float:
        """A kept factor errs in a step much as it did in the last one, if the two are alike."""
        if self._missed is None:
            return 0.0
        before, weighted = self._missed[0], self._missed[0] * self._metric
        along, size = float(weighted @ predicted), float(weighted @ before)
        alike = along > 0.9 * np.sqrt(size * ((predicted * self._metric) @ predicted))
        return min(along / size, 1.5) * self._missed[1] if alike else 0.0

    def quickly(self, z: Floats, residual: Floats, near: Floats | None = None) -> Floats | None:
        """From the committed z. The ``residual`` under the new loads is known or estimated there, or at ``near``."""
        if self._stale or self.factor is None:
            self.refresh()
        start, predicted = z, self.correction(z, residual) + (0 if near is None else near - z)
        z, age, last, first = z + predicted + self._expected_miss(predicted), 0, np.inf, 0.0
        z, factor, self._missed = self.eased(z, residual, start if near is None else near, start), self.factor, None
        self._anderson.forget()
        for iteration in range(_QUICK_ITERATIONS):
            if (error := self.measure(z)) <= 1:
                self._stale = age >= self._patience
                self._missed = (predicted, z - start - predicted) if factor is self.factor else None
                return floats(z)
            first = first or error
            if error == np.inf or error > _DIVERGED * first:
                break
            if iteration == 3:
                self._floor = self.rounding()
            age += 1
            if age >= self._patience or error > 2 * last:
                self.refresh()
                age = 0
            z, last = self.eased(self._anderson.mix(z, self.correction(z, self.residual)), self.residual, z, z), error
        return None

    def _search(self, z: Floats, step: Floats) -> tuple[Floats, float]:
        """Go along a step to near where the unbalance does no work on it."""
        work, low, high, share, error = float(step[:-1] @ self.residual), 0.0, np.inf, 1.0, np.inf
        self.system.mark()
        for attempt in range(_SEARCHES):
            error, inner = self.measure(z + share * step, share), self.system.inner_work()
            first, now = work + inner[0], step[:-1] @ self.residual + inner[1]
            left = now / first if error < np.inf and first else -np.inf
            if error <= 1 or abs(left) < 0.5 or attempt == _SEARCHES - 1 or (left > 0 and share >= _LONGEST_SHARE):
                break
            low, high = (share, high) if left > 0 else (low, share)
            share = 2 * low if high == np.inf else (low + high) / 2 if low else high / min(max(1 - left, 2), 10)
        return z + share * step, error

    def carefully(self, z: Floats, residual: Floats) -> Floats | None:
        """As :meth:`quickly`, once the committed state has been evaluated again."""
        self.refresh()
        z = z + self.correction(z, residual)
        self.system.mark()
        errors = [self.measure(z, 1.0)]
        while 1 < errors[-1] < np.inf and len(errors) < _CAREFUL_ITERATIONS:
            if len(errors) > _STALLED and min(errors[-_STALLED:]) > min(errors[:-_STALLED]) / 2:
                break
            self.refresh()
            z, error = self._search(z, self.correction(z, self.residual))
            errors.append(error)
        self._stale = True
        return z if errors[-1] <= 1 else None

    def admissible(self, z: Floats) -> bool:
        """Whether an equilibrium is one that the structure can have reached."""
        return not self.system.has_leapt()

    def _leap(self, z: Floats) -> Floats | None:
        """Try for equilibrium itself, from a viscous state that has just been committed."""
        self._viscosity, self._stale = 0.0, True
        self.measure(z)
        found = self.quickly(z, self.residual)
        return found if found is not None and self.admissible(found) else None

    def _creep(self, z: Floats, viscosity: float) -> Floats | None:
        self.system.revert()
        self._viscosity, self._anchor = viscosity, z[:-1]
        return self.carefully(z, self.residual) if self.measure(z) < np.inf else None

    def relax(self, z: Floats) -> Floats | None:
        """Creep on through viscous states, committing each, until the viscous forces have died away."""
        viscosity, start, self.ran_away = 0.1, self.system.motion.displacements, False
        try:
            for _ in range(_RELAXATIONS):
                if (found := self._creep(z, viscosity)) is None:
                    if (viscosity := 4 * viscosity) > 1e4:
                        return None
                    continue
                z, self._viscosity, viscosity = found, 0.0, max(viscosity / 2, 1e-9)
                error = self.measure(z)
                self.ran_away = (
                    np.abs(self.system.motion.displacements - start)[:, :3].max() > self.system.mesh.size / 2
                )
                if self.ran_away:
                    return None
                if error <= 1:
                    return z
                self.accept(z)
                if (found := self._leap(z)) is not None:
                    return found
        finally:
            self._viscosity, self._stale = 0.0, True
        return None
