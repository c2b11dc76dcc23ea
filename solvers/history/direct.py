"""Linear direct integration, by the methods of Newmark (1959) and of Hilber, Hughes and Taylor (1977)."""

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.assembly.structure import Structure
from femcore.errors import AnalysisError
from femcore.linalg.factor import Factor
from femcore.model.histories import DirectHistory, Integration
from femcore.results.history import HistoryResult
from femcore.solvers.history.coarseness import coarse_steps
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.recorder import Recorder
from femcore.solvers.history.selection import Selection
from femcore.solvers.history.start import Massless, given_state
from femcore.solvers.inertia import Inertia
from femcore.solvers.run import Run, check, solve
from femcore.solvers.viscous import ModalDamping, sparse_damping

_LAG = 1e-5
"""Of a step."""


class _System:
    """M·a + C·v + K·u = p. The plain names are of the free equations."""

    def __init__(self, case: DirectHistory, run: Run, excitation: Excitation) -> None:
        self.excitation, self.structure, masses = excitation, excitation.structure, excitation.masses
        structure = self.structure
        self.free = free = structure.equations.free
        self.inertia = Inertia(structure, masses)
        self.whole_stiffness, self.whole_damping = (
            structure.stiffness_matrix(),
            sparse_damping(structure, masses, case.damping),
        )
        self.mass, self.damping = self.inertia.matrix, self.whole_damping[:free, :free]
        self.stiffness = structure.sparsity.matrix(structure.stiffness.values)[:free, :free]
        self.modal = ModalDamping(run, case, case.damping, case.modal, masses)
        self.massless = Massless(structure, self.inertia, self.stiffness, structure.dashpots[:free, :free])
        self._loads, self._drags = excitation.on_free, -self.whole_damping[:free, free:] @ excitation.moved
        structure.stiffness.solve(self._loads)
        excitation.refuse_dragged(springs=bool(case.damping.stiffness or structure.dashpots.nnz))

    def loads(self, times: Floats) -> Floats:
        """(times, free equations)"""
        loads = self.excitation.factors(times) @ self._loads.T
        return floats(loads + self.excitation.rates(times) @ self._drags.T if self._drags.any() else loads)

    def damping_forces(self, velocities: Floats) -> Floats:
        return floats(self.damping @ velocities + self.modal.forces(velocities))


def _check_stability(case: DirectHistory, system: _System) -> None:
    """With 2β < γ, a step must be short beside the shortest period (Hughes, The Finite Element Method, 9.1)."""
    gamma, beta = case.newmark
    if 2 * beta < gamma * (1 - 1e-12):
        limit = 1 / (gamma / 2 - beta) / system.excitation.dt**2
        if system.structure.stiffness.count_below(limit, system.mass) < system.free:
            raise AnalysisError(
                f"with beta = {beta:g} it is unstable for periods under {2 * np.pi / np.sqrt(limit):.3g} s, and for "
                f"directions without mass, which the structure has; give a beta of {gamma / 2:g} or more"
            )


class _Stepper:
    """Holds the rows u, v and a of the last step."""

    def __init__(self, case: DirectHistory, system: _System) -> None:
        (gamma, beta), dt, weight = case.newmark, system.excitation.dt, 1 + case.alpha
        self._system, self._alpha, self._loads = system, case.alpha, system.loads(np.zeros(1))
        given, lag = given_state(case, system.structure, system.mass), max(case.damping.stiffness, _LAG * dt)
        self.state = system.massless.start(given, self._loads[0], system.damping_forces, lag)
        self._predict = np.array([[1, dt, (0.5 - beta) * dt**2], [0, 1, (1 - gamma) * dt], [0, 0, 0]])
        self._correct = np.array([[beta * dt**2], [gamma * dt], [1]])
        self._blend = weight * self._predict[:2] - case.alpha * np.eye(2, 3)
        self._resist = sp.hstack((system.stiffness, system.damping), format="csr")
        effective = system.mass + weight * dt * (gamma * system.damping + beta * dt * system.stiffness)
        factor = Factor.of(effective, system.structure.equations.point[: system.free])
        self._solve = system.modal.added_to(factor.solve, weight * gamma * dt)

    def advance(self, times: Floats) -> Floats:
        """(steps, 3, free equations)"""
        loads, modal = np.vstack((self._loads[-1], self._system.loads(times))), self._system.modal
        states, self._loads = np.empty((len(times), *self.state.shape)), loads
        for step, load in enumerate((1 + self._alpha) * loads[1:] - self._alpha * loads[:-1]):
            blend = self._blend @ self.state
            load -= self._resist @ blend.ravel()
            if len(modal.rates):
                load -= modal.forces(blend[1])
            states[step] = self.state = self._predict @ self.state + self._correct * self._solve(load)
        return states


class _Reporter:
    """Hands states to the recorder, with their reactions and energies. Arrays here have a column a step."""

    def __init__(self, system: _System, recorder: Recorder) -> None:
        self._system, self._recorder, excitation = system, recorder, system.excitation
        free = system.free
        self._support_mass, self._support_dashpots = (
            excitation.masses.matrix[free:, :free],
            system.structure.dashpots[free:],
        )
        self._last: Floats | None = None
        self._work = np.zeros(2)
        self._quasi_static: Floats | None = None
        if any(load.pattern for load in excitation.loads) and system.inertia.root.shape[1] < free:
            self._quasi_static = system.massless.holding.under(excitation.on_free)[0]

    def _energies(self, moved: Floats, outer: Floats, viscous: Floats) -> Floats:
        """The work so far of the outer and the viscous forces, by the trapezoidal rule."""
        now = np.stack((moved, outer, viscous))
        both = np.concatenate((now[:, :, :1] if self._last is None else self._last, now), axis=2)
        gained = np.einsum("kes,es->sk", both[1:, :, 1:] + both[1:, :, :-1], np.diff(both[0])) / 2
        work = self._work + np.cumsum(gained, axis=0)
        self._last, self._work = now[:, :, -1:], work[-1]
        return floats(work.T)

    def add(self, times: Floats, states: Floats) -> None:
        system, excitation, free = self._system, self._system.excitation, self._system.free
        factors, rates = excitation.factors(times).T, excitation.rates(times).T
        moved = np.vstack((states[:, 0].T, excitation.moved @ factors))
        velocities, accelerations = np.vstack((states[:, 1].T, excitation.moved @ rates)), floats(states[:, 2].T)
        elastic, viscous = system.whole_stiffness @ moved, system.whole_damping @ velocities
        viscous[:free] += system.modal.forces(velocities[:free])
        applied = excitation.forces @ factors
        given, damped = self._energies(moved, np.vstack((applied[:free], elastic[free:] + viscous[free:])), viscous)
        kinetic = np.einsum("es,es->s", velocities[:free], system.mass @ velocities[:free]) / 2
        energies = np.column_stack((given, kinetic, damped, np.einsum("es,es->s", moved, elastic) / 2))
        reactions = (
            elastic[free:] + self._support_dashpots @ velocities + self._support_mass @ accelerations - applied[free:]
        )
        if self._quasi_static is not None:
            # Where a load acts on a direction without mass, Newmark's own rates of it swing from step to step.
            following = system.massless.holding.following
            velocities[:free] = following(velocities[:free]) + self._quasi_static @ rates
            accelerations = following(accelerations)
        spread = system.structure.equations.spread
        at_nodes = spread(velocities)
        damped_links = at_nodes if system.structure.dashpots.nnz else None
        response = Response(
            spread(moved), floats(reactions.T), excitation.by_pattern(factors.T), velocities=damped_links
        )
        self._recorder.add(times, response, at_nodes, spread(accelerations), energies)


def integration_doubts(
    case: Integration, excitation: Excitation, structure: Structure, inertia: Inertia, modal: ModalDamping
) -> list[str]:
    """The notes that a linear and a nonlinear direct integration share."""
    notes = excitation.check_shaken(inertia) + excitation.skipped_points()
    notes += coarse_steps(excitation, structure, inertia.matrix, given_state(case, structure, inertia.matrix))
    if modal.modes and not case.damping.stiffness:
        notes += [f"{note}, as the others are not damped" for note in excitation.missing_mass(modal.modes)]
    return notes


def _excitation(case: DirectHistory, run: Run) -> Excitation:
    structure = run.structure_for(case)
    return Excitation(case, structure, structure.masses(case.mass_source))


@check.register
def _check(case: DirectHistory, run: Run) -> None:
    excitation = _excitation(case, run)
    Selection(case, excitation, excitation.structure.outputs)
    free = excitation.structure.equations.free
    given_state(case, excitation.structure, excitation.masses.matrix[:free, :free])


@solve.register
def _direct(case: DirectHistory, run: Run) -> HistoryResult:
    excitation = _excitation(case, run)
    system = _System(case, run, excitation)
    notes = integration_doubts(case, excitation, system.structure, system.inertia, system.modal)
    _check_stability(case, system)
    stepper = _Stepper(case, system)
    with Recorder(case, run, excitation, system.structure.outputs) as recorder:
        recorder.notes += notes
        reporter = _Reporter(system, recorder)
        reporter.add(np.zeros(1), stepper.state[None])
        for first in range(1, excitation.steps + 1, recorder.chunk):
            times = excitation.dt * np.arange(first, min(first + recorder.chunk, excitation.steps + 1))
            reporter.add(times, stepper.advance(times))
        return recorder.result()
