"""Static steps, under the control of the load factor or of a displacement."""

from collections.abc import Sequence

import numpy as np

from femcore.arrays import Floats, floats
from femcore.errors import ConvergenceError, MechanismError
from femcore.solvers.nonlinear.balance import Balance
from femcore.solvers.nonlinear.system import System

_TOLERANCES = {True: 1e-7, False: 1e-10}
"""With anything that yields, and without."""
_SMALLEST_SHARE = 1 / 64
_ABSURD = 1e3
"""Times the size of the model. So far out, the hinges' strengths are lost in rounding."""
_FARTHEST = 3.0
"""A step under displacement control may move the structure this many times as far as it has moved already."""


def stopped(system: System, what: str, residual: Floats, weak: Sequence[str] = ()) -> ConvergenceError:
    """Say where a case stopped and why, as far as its last attempt shows."""
    places = list(weak) or system.trouble()
    causes = places[:4] + [f"and so are {len(places) - 4} more"] * (len(places) > 4)
    if np.isfinite(residual).all() and residual.any():
        scale = system.equations.scale[: len(residual)]
        causes.append(f"the largest unbalance is at {system.structure.stiffness.describe(residual * scale**2)}")
    return ConvergenceError("; ".join((what, *causes)))


class Statics(Balance):
    """Steps of the system's one action, each of which ends with ``control``·x, or else the load factor, at a target.

    Forces that a change of the structure has left unbalanced are released in step with the load factor, which must
    then end at one. A leg that ``releases`` nothing takes them up in its first step.
    """

    def __init__(self, system: System, tolerance: float | None, log: list[str], releases: bool = True) -> None:
        super().__init__(system, tolerance or _TOLERANCES[system.inelastic])
        self.log, self.z = log, np.zeros(self.free + 1)
        self.control: Floats | None = None
        self._last_control: Floats | None = None
        self.monitor: Floats | None = None
        """Gives the displacement that messages name."""
        self._rate: Floats | None = None
        self._weak: list[str] = []
        """What was losing strength at the last equilibrium, once steps have had to be cut."""
        self._target, self._share, self._reach = 0.0, 1.0, 0.0
        self._released = np.zeros(self.free)
        self._committed_residual = np.zeros(self.free)
        self.measure(self.z)
        self.disturbed = system.size(self.residual) > 10 * self.tolerance * system.acting(system.levels)
        """Whether the leg starts out of balance."""
        if self.disturbed:
            self._released, self._committed_residual = self.residual * releases, self.residual * (not releases)
        system.structure.stiffness.solve(np.column_stack((system.pushes[: self.free, 0], self._released)))
        self.accept(self.z)
        system.capture()

    def _with_supports(self, z: Floats) -> Floats:
        return np.concatenate((z[:-1], self.system.moved @ z[-1:]))

    def evaluate(self, z: Floats, share: float | None) -> tuple[Floats, float]:
        inner = self.system.evaluate(self._with_supports(z), z[-1:], share)
        return self.system.unbalance[: self.free] - (1 - z[-1]) * self._released, inner

    def accept(self, z: Floats) -> None:
        self.system.commit(self._with_supports(z), z[-1:])

    def tangent(self) -> Floats:
        system, values = self.system, self.system.tangent()
        self.push = system.pushes[: self.free, 0] + self._released
        """The change of the residual with the load factor."""
        if system.moved.any():
            self.push -= (system.structure.sparsity.restrained_rows(values).T @ system.moved[:, 0])[: self.free]
        self._rate = None
        return values

    def refresh(self) -> None:
        if self.free:
            super().refresh()

    def rate(self) -> Floats:
        """The motion per unit load factor, by the kept factor."""
        if self.factor is None:
            self.refresh()
        if self._rate is None:
            self._rate = self.factor.solve(self.push) if self.factor else np.zeros(0)
        return self._rate

    def correction(self, z: Floats, residual: Floats) -> Floats:
        if self.factor is None:
            return floats([self._target - z[-1]])
        motion, gain = self.factor.solve(residual), self._target - z[-1]
        if self.control is not None:
            with np.errstate(all="ignore"):
                gain = (self._target - self.control @ (z[:-1] + motion)) / (self.control @ self.rate())
        return np.concatenate((motion + gain * self.rate() if gain else motion, (gain,)))

    def reshape(self, forces: Floats) -> None:
        self.system.reshape(forces)
        self.refresh()

    def position(self) -> float:
        return float(self.z[-1] if self.control is None else self.control @ self.z[:-1])

    def _stable(self) -> bool:
        """Under the control of force, an equilibrium with a negative pivot is one that the structure would leave."""
        system = self.system
        if self.control is not None or not (system.inelastic or system.built.geometry != "linear"):
            return True
        return self.is_positive()

    def is_positive(self) -> bool:
        """Whether the tangent of the state that was last evaluated is."""
        self.refresh()
        return not (self.factor and self.factor.negative)

    def _near(self, z: Floats) -> bool:
        """Where a hinge loses strength, iterations can land on a far equilibrium in which everything has broken."""
        weights = 1 / self.system.equations.scale[: self.free]
        if self.system.inelastic and np.abs(z[:-1] * weights).max(initial=0) > _ABSURD * self.system.mesh.size:
            return False
        if self.control is None:
            return True
        self._reach = max(self._reach, np.abs(self.z[:-1] * weights).max())
        return bool(np.abs((z - self.z)[:-1] * weights).max() <= _FARTHEST * (self._reach or np.inf))

    def admissible(self, z: Floats) -> bool:
        return super().admissible(z) and self._near(z) and self._stable()

    def _attempt(self) -> Floats | None:
        if (z := self.quickly(self.z, self._committed_residual)) is not None and self.admissible(z):
            return z
        self._restore()
        self.counts["line searches"] += 1
        if (z := self.carefully(self.z, self.residual)) is not None and self.admissible(z):
            return z
        self._restore()
        return None

    def _restore(self) -> None:
        self.system.revert()
        self.measure(self.z)
        self._stale = True

    def _fall(self) -> Floats:
        before, system = self.z, self.system
        where = f"a load factor of {before[-1]:.5g}"
        where = where if self.monitor is None else f"{where} and a displacement of {self.monitor @ before[:-1]:.5g}"
        weak = self._weak
        if (z := self.relax(before)) is None:
            what = "it collapses" if self.ran_away else "no equilibrium was found"
            cure = "; to go past the peak, use a Pushover" if self.control is None else ""
            raise stopped(system, f"{what} beyond {where}{cure}", self.residual, weak)
        if not self._stable():
            assert self.factor
            motion = self.factor.solve(self.factor.solve(np.random.default_rng(0).standard_normal(self.free)))
            moving = system.structure.stiffness.describe(motion)
            raise MechanismError(
                f"the structure buckles beyond {where}, moving {moving}; stiffen it, or lower the loads"
            )
        cause = f", as {(system.trouble() or weak)[0]}" if system.trouble() or weak else ""
        self.log.append(f"at {where} it fell to the next stable state, at a load factor of {z[-1]:.5g}{cause}")
        self.counts["relaxations"] += 1
        return z

    def advance(self, target: float) -> None:
        """Go to the target, in smaller steps where need be, which grow back."""
        if self.control is not self._last_control:
            # The last step's error lies along the last constraint, and would break this one.
            self._missed, self._last_control = None, self.control
        start, done, fell = self.position(), 0.0, False
        while done < 1:
            share = min(self._share, 1 - done)
            last = share == 1 - done
            self._target = target if last else start + (done + share) * (target - start)
            if (z := self._attempt()) is None:
                if share > _SMALLEST_SHARE and not fell:
                    self._share = share / 4
                    self.counts["cut steps"] += 1
                    continue
                z, fell = self._fall(), True
            else:
                fell = False
            self.accept(z)
            self.z, self._committed_residual = z, self.residual
            done, self._share = 1.0 if last else done + share, min(2 * self._share, 1.0)
            self.system.reference = self.system.acting(self.system.levels)
            self.system.capture()
            self._weak = self.system.trouble() if self._share < 1 else []
