"""Hands the steps of a nonlinear history to its recorder, with their reactions and energies."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.recorder import Recorder
from femcore.solvers.nonlinear import newmark
from femcore.solvers.nonlinear.dynamics import Dynamics
from femcore.solvers.nonlinear.newmark import A, V, X


class _Noted(dict[Hashable, Floats]):
    """States that remember which of them were read."""

    read: set[Hashable]

    def __getitem__(self, key: Hashable) -> Floats:
        self.read.add(key)
        return super().__getitem__(key)


class Reporter:
    """It keeps only what the tables that are recorded read."""

    def __init__(self, dynamics: Dynamics, excitation: Excitation, recorder: Recorder) -> None:
        self._dynamics, self._recorder, self._system = dynamics, recorder, dynamics.system
        self._support_mass = excitation.masses.matrix[dynamics.free :, : dynamics.free]
        self._heavy = dynamics.mass.diagonal() > 0
        self._outputs = [recorder.selection.channels[name].output for name in recorder.selection.used]
        self._work, self._last = np.zeros(3), np.zeros((4, self._system.equations.count))
        self._rates, self._time = np.zeros((2, dynamics.free)), 0.0
        self._wanted: set[Hashable] | None = None
        self._waiting: list[tuple[float, Response, Floats, tuple[float, ...]]] = []

    def _energies(self, first: bool) -> tuple[float, ...]:
        """Input, kinetic, damping and internal."""
        system, dynamics, work = self._system, self._dynamics, self._work
        newmark.add_work(
            system.x, system.applied(system.levels), system.unbalance, dynamics.drag, system.free, self._last, work
        )
        if first:
            work[:] = 0.0, 0.0, (self._last[3] + system.steady) @ system.x / 2
        own, velocities = sum(own.dissipated for own in system.behaviours), dynamics.now.state[V, : system.free]
        return work[0], velocities.dot(dynamics.weighing @ velocities) / 2, work[1] + own, work[2] - own

    def _motion(self) -> Floats:
        """Newmark's own rates swing from step to step where there is no mass, so those are differences."""
        now, step, free = self._dynamics.now, self._dynamics.now.time - self._time, self._system.free
        rates = now.state[V:, :free] * self._heavy
        if step:
            velocities = (now.state[X, :free] - self._last[0, :free]) / step
            rates = np.where(self._heavy, rates, (velocities, (velocities - self._rates[0]) / step))
        self._rates, self._time = rates, now.time
        return floats(rates)

    def _reactions(self) -> Floats:
        system = self._system
        reactions = self._dynamics.drag[system.free :] - system.unbalance[system.free :]
        if self._support_mass.nnz:
            reactions += self._support_mass @ self._dynamics.now.state[A, : system.free]
        return reactions

    def _states_read(self) -> set[Hashable]:
        whole = self._system.capture(self._reactions())
        states = _Noted(whole.states)
        states.read = set()
        for output in filter(None, self._outputs):
            output.recover(replace(whole, states=states))
        return states.read

    def add(self) -> None:
        if first := self._wanted is None:
            self._wanted = self._states_read()
        response, rates = self._system.capture(self._reactions(), self._wanted), self._rates
        rates = rates if all(self._outputs) else self._motion()
        self._waiting.append((self._dynamics.now.time, response, rates, self._energies(first)))
        if len(self._waiting) >= self._recorder.chunk:
            self.flush()

    def flush(self) -> None:
        waiting, self._waiting = self._waiting, []
        if waiting:
            times, responses, rates, energies = zip(*waiting, strict=True)
            parts = () if all(self._outputs) else floats(rates).transpose(1, 2, 0)
            velocities, accelerations = [self._system.equations.spread(part) for part in parts] or np.zeros((2, 0))
            self._recorder.add(floats(times), Response.joined(responses), velocities, accelerations, floats(energies))

    def finish(self) -> None:
        """Leave the whole of the last state, for the cases that come after."""
        self.flush()
        self._system.capture(self._reactions())
