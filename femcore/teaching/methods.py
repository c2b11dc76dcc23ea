"""Three ways to step m·ü + c·u̇ + fs(u) = p, in the notation of Chopra's Dynamics of Structures, chapter 5.

They are plain Python, to be read beside the book.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from femcore.errors import ConvergenceError, InputError
from femcore.motions.arguments import finite, positive
from femcore.motions.oscillator import exact_step

Row = dict[str, float]
_MOST_ITERATIONS = 1000


class System(NamedTuple):
    """A mass, a dashpot, and a spring that yields at ``fy`` and then has ``hardening`` times its stiffness."""

    m: float
    c: float
    k: float
    fy: float
    hardening: float

    @property
    def circular(self) -> float:
        return math.sqrt(self.k / self.m)

    @property
    def ratio(self) -> float:
        return self.c / (2 * self.m * self.circular)

    def spring(self, u: float, last_u: float = 0.0, last_force: float = 0.0) -> tuple[float, float]:
        """The force and the tangent at ``u``, coming straight from the last state."""
        trial, centre = last_force + self.k * (u - last_u), self.hardening * self.k * u
        reach = (1 - self.hardening) * self.fy
        if abs(trial - centre) <= reach:
            return trial, self.k
        return centre + math.copysign(reach, trial - centre), self.hardening * self.k

    def acceleration(self, p: float, v: float, force: float) -> float:
        return (p - self.c * v - force) / self.m


class Method(ABC):
    @abstractmethod
    def constants(self, system: System, dt: float) -> Row:
        """What is worked out once, before the first step."""

    @abstractmethod
    def steps(self, system: System, loads: Sequence[float], dt: float, u: float, v: float) -> Iterator[Row]:
        """A row for each load, from the state ``u`` and ``v`` at the first."""

    def longest_step(self, damping: float = 0.0) -> float:
        """The largest stable dt/T."""
        return math.inf


@dataclass(frozen=True)
class PiecewiseExact(Method):
    """Exact for a linear oscillator whose load is linear over each step (section 5.2)."""

    def constants(self, system: System, dt: float) -> Row:
        weights = exact_step(system.circular, system.ratio, dt)[0] / (1, 1, system.m, system.m)
        return dict(zip(("A", "B", "C", "D", "A'", "B'", "C'", "D'"), weights.ravel().tolist(), strict=True))

    def steps(self, system: System, loads: Sequence[float], dt: float, u: float, v: float) -> Iterator[Row]:
        if system.fy < math.inf:
            raise InputError("the exact method needs a linear spring; use Newmark() or CentralDifference()")
        A, B, C, D, A1, B1, C1, D1 = self.constants(system, dt).values()
        for p, next_p in zip(loads, [*loads[1:], 0.0], strict=True):
            yield {"u": u, "v": v, "a": system.acceleration(p, v, system.k * u), "fs": system.k * u}
            u, v = A * u + B * v + C * p + D * next_p, A1 * u + B1 * v + C1 * p + D1 * next_p


@dataclass(frozen=True)
class CentralDifference(Method):
    """Explicit: equilibrium at one instant gives the displacement at the next (sections 5.3 and 5.6)."""

    def constants(self, system: System, dt: float) -> Row:
        inertia, drag = system.m / dt**2, system.c / (2 * dt)
        return {"k_hat": inertia + drag, "a": inertia - drag, "b": system.k - 2 * inertia}

    def steps(self, system: System, loads: Sequence[float], dt: float, u: float, v: float) -> Iterator[Row]:
        k_hat, a, b = self.constants(system, dt).values()
        force, _ = system.spring(u)
        before = u - dt * v + dt**2 / 2 * system.acceleration(loads[0], v, force)
        for p in loads:
            p_hat = p - a * before - b * u + (system.k * u - force)
            after = p_hat / k_hat
            rates = {"v": (after - before) / (2 * dt), "a": (after - 2 * u + before) / dt**2}
            yield {"u": u, **rates, "fs": force, "p_hat": p_hat, "u_next": after}
            before, u, force = u, after, system.spring(after, u, force)[0]

    def longest_step(self, damping: float = 0.0) -> float:
        return 1 / math.pi


@dataclass(frozen=True)
class Newmark(Method):
    """The average acceleration by default, and the linear one with ``beta=1/6`` (sections 5.4 and 5.7).

    Newton's method iterates until the residual is ``tolerance`` times the forces. If ``modified``, it keeps the
    initial stiffness.
    """

    gamma: float = 0.5
    beta: float = 0.25
    _: KW_ONLY
    modified: bool = False
    tolerance: float = 1e-12

    def __post_init__(self) -> None:
        finite("gamma", self.gamma)
        positive("beta", self.beta)
        positive("tolerance", self.tolerance)

    def constants(self, system: System, dt: float) -> Row:
        m, c, gamma, beta = system.m, system.c, self.gamma, self.beta
        a1 = m / (beta * dt**2) + gamma / (beta * dt) * c
        a2 = m / (beta * dt) + (gamma / beta - 1) * c
        a3 = (1 / (2 * beta) - 1) * m + dt * (gamma / (2 * beta) - 1) * c
        return {"k_hat": system.k + a1, "a1": a1, "a2": a2, "a3": a3}

    def _balanced(self, system: System, a1: float, p_hat: float, u: float, force: float) -> tuple[float, float, int]:
        """The displacement and the spring's force at which fs + a1·u = p̂, and the iterations that it took."""
        # The first iteration has the initial stiffness, so it cannot overshoot when the spring unloads.
        trial, resisted, tangent = u, force, system.k
        for iteration in range(_MOST_ITERATIONS):
            residual = p_hat - resisted - a1 * trial
            if not abs(residual) > self.tolerance * (abs(p_hat) + abs(force) + system.k * abs(u)):
                return trial, resisted, iteration
            trial += residual / ((system.k if self.modified else tangent) + a1)
            resisted, tangent = system.spring(trial, u, force)
        raise ConvergenceError(
            f"a step took over {_MOST_ITERATIONS} iterations; give a shorter dt or a wider tolerance"
        )

    def steps(self, system: System, loads: Sequence[float], dt: float, u: float, v: float) -> Iterator[Row]:
        _, a1, a2, a3 = self.constants(system, dt).values()
        force, _ = system.spring(u)
        a = system.acceleration(loads[0], v, force)
        yield {"u": u, "v": v, "a": a, "fs": force, "p_hat": force + a1 * u, "Iterations": 0}
        for p in loads[1:]:
            p_hat = p + a1 * u + a2 * v + a3 * a
            next_u, force, iterations = self._balanced(system, a1, p_hat, u, force)
            next_a = (next_u - u - dt * v) / (self.beta * dt**2) - (1 / (2 * self.beta) - 1) * a
            u, v, a = next_u, v + dt * ((1 - self.gamma) * a + self.gamma * next_a), next_a
            yield {"u": u, "v": v, "a": a, "fs": force, "p_hat": p_hat, "Iterations": iterations}

    def longest_step(self, damping: float = 0.0) -> float:
        """The largest stable dt/T (Hughes, The Finite Element Method, 9.1). A ``gamma`` under ½ needs damping."""
        excess, lack = self.gamma - 0.5, self.gamma / 2 - self.beta
        longest = math.inf if excess >= 0 else damping / -excess / math.pi
        if lack > 0:
            longest = min(longest, (damping * excess + math.sqrt(lack + (damping * excess) ** 2)) / lack / math.tau)
        return longest
