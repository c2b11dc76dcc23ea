"""Fast nonlinear analysis (Ibrahimbegovic and Wilson 1989): exact steps of the modes, with the links as loads.

What the modes leave out of the loads and of the links' forces acts statically, so a few modes suffice.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.assembly.links import Links
from femcore.assembly.nonlinear.behaviour import Pace
from femcore.errors import ConvergenceError, UnsupportedError
from femcore.model.cases import Modal
from femcore.model.hinges import Yielding
from femcore.model.histories import FastHistory
from femcore.motions.oscillator import exact_step
from femcore.results.history import HistoryResult
from femcore.solvers.history.coarseness import coarse_outputs
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.mixing import MixingRecorder
from femcore.solvers.history.selection import Selection
from femcore.solvers.modal import Modes
from femcore.solvers.nonlinear.link_forces import LinkForces
from femcore.solvers.run import Run, check, solve

_MOST_HALVINGS, _PRELOAD_STEPS = 10, 10
_STRAIGHTNESS = 0.01
"""How far a link's excess may leave the line of the last substep, as a share of its largest force."""


class _State(NamedTuple):
    time: float
    q: Floats
    """(2, modes): displacements and velocities."""
    levels: Floats
    """Of the loads, and last of the preload."""
    v: Floats
    excess: Floats
    slopes: Floats
    """(2, directions): the rates of v and of the excess over the last substep."""
    step: float


class _Integrator:
    def __init__(self, case: FastHistory, modes: Modes, excitation: Excitation) -> None:
        structure, shapes = modes.structure, modes.shapes
        self.links, self._excitation, free = LinkForces(structure), excitation, structure.equations.free
        preload = sum(
            (factor * structure.load(name)[0] for name, factor in case.preload.items()), np.zeros(len(self.links.pulls))
        )
        self.forces = np.column_stack((excitation.forces, preload, -self.links.pulls))
        """On all equations, per unit of each load, of the preload and of each excess."""
        self._roots, self._ratios = modes.roots, case.damping.at(modes.periods)
        self._modal = floats(shapes.T @ self.forces[:free])
        self.rest = structure.stiffness.solve(self.forces[:free]) - shapes @ (self._modal / modes.roots[:, None])
        self._loads, pulls = len(case.loads) + 1, self.links.pulls[:free]
        self._by_mode, self._by_rest = floats(pulls.T @ shapes), floats(pulls.T @ self.rest)
        self._matrices, self._largest = cache(self._matrices_of), np.zeros(self.links.count)
        self.counts, self.dissipated, self._halvings, self._bend = {"substeps": 0}, 0.0, 0, 0.0

    def _matrices_of(self, step: float) -> tuple[Floats, Floats]:
        """The modes' step, and the links' flexibility over it."""
        matrices = exact_step(np.sqrt(self._roots), self._ratios, np.full(len(self._roots), step))
        return matrices, floats((self._by_mode * matrices[:, 0, 3]) @ self._by_mode.T - self._by_rest[:, self._loads :])

    def pushes(self, state: _State) -> Floats:
        return floats(self._modal @ np.r_[state.levels, state.excess])

    def start(self) -> _State:
        """At rest under the preload."""
        count, levels = self.links.count, np.eye(self._loads)[-1]
        whole = (self._by_mode / self._roots) @ self._modal + self._by_rest
        v = excess = np.zeros(count)
        for share in np.linspace(0, 1, _PRELOAD_STEPS + 1)[1:]:
            found = self.links.balance(share * whole[:, self._loads - 1], -whole[:, self._loads :], v, 0 * v, None)
            if found is None:
                raise ConvergenceError(f"the links cannot carry {share:.0%} of the preload; check their strengths")
            (v, excess), self._largest = found, np.abs(self.links.forces)
            self.links.commit()
        state = _State(0.0, np.zeros((2, len(self._roots))), levels, v, excess, np.zeros((2, count)), 0.0)
        state.q[0] = self.pushes(state) / self._roots
        return state._replace(levels=np.r_[self._excitation.factors([0.0])[0], 1])

    def _substep(self, now: _State, step: float, time: float, levels: Floats, strict: bool) -> _State | None:
        """The links' velocities are second-order backward differences of their deformations."""
        (matrices, flexibility), lead = self._matrices(step), step / (step + now.step) if now.step else 0.0
        known = np.stack((*now.q, self.pushes(now), self._modal[:, : self._loads] @ levels))
        q = np.einsum("mij,jm->im", matrices, known)
        free, pace = self._by_mode @ q[0] + self._by_rest[:, : self._loads] @ levels, Pace(step, (1 + lead) / step, 0.0)
        found = self.links.balance(
            free, flexibility, now.v + step * now.slopes[0], -pace.rate * now.v - lead * now.slopes[0], pace
        )
        if found is None:
            return None
        (v, excess), largest = found, np.maximum(self._largest, np.abs(self.links.forces))
        self._bend = float(
            (
                np.abs(excess - now.excess - step * now.slopes[1]) / (largest + 0.01 * largest.max(initial=0) + 1e-300)
            ).max(initial=0)
        )
        if strict and self._bend > _STRAIGHTNESS:
            return None
        self._largest, self.dissipated = largest, self.links.commit()
        q += matrices[:, :, 3].T * (self._modal[:, self._loads :] @ excess)
        return _State(time, q, levels, v, excess, np.stack((v - now.v, excess - now.excess)) / step, step)

    def advance(self, now: _State, end: float, levels: Floats) -> Iterator[_State]:
        whole, left, first = 2**_MOST_HALVINGS, 2**_MOST_HALVINGS, now.levels
        while left:
            ticks, dt = min(whole >> self._halvings, left), self._excitation.dt
            behind = (left - ticks) / whole
            found = self._substep(
                now, dt * ticks / whole, end - dt * behind, levels + behind * (first - levels), ticks > 4
            )
            if found is None and ticks == 1:
                raise ConvergenceError(f"the links did not converge after {now.time:.6g} s; use a NonlinearHistory")
            if found is None:
                self._halvings += 1
                continue
            now, left = found, left - ticks
            self._halvings -= bool(self._halvings and left % (2 * ticks) == 0 and self._bend < _STRAIGHTNESS / 4)
            self.counts["substeps"] += 1
            yield now

    def accelerations(self, state: _State) -> Floats:
        return floats(
            self.pushes(state) - 2 * self._ratios * np.sqrt(self._roots) * state.q[1] - self._roots * state.q[0]
        )

    def work(self, before: _State, after: _State) -> Floats:
        """Of the loads, of the modes' damping and of the rest, over a substep."""
        moved, viscosity = after.q[0] - before.q[0], 2 * self._ratios * np.sqrt(self._roots)
        loads = self._modal[:, : self._loads] @ (before.levels + after.levels)
        inner = self._roots * (before.q[0] + after.q[0]) + self._by_mode.T @ (before.excess + after.excess)
        return floats(np.stack((loads, viscosity * (before.q[1] + after.q[1]), inner)) @ moved / 2)


def _basis(case: FastHistory, modes: Modes, excitation: Excitation, integrator: _Integrator) -> Response:
    """The response to a unit of each q, each load, the preload, each excess, and each q''."""
    structure, count, loads = modes.structure, len(modes.roots), len(case.loads)
    free, values = structure.equations.free, np.hstack((modes.shapes, integrator.rest, 0 * modes.shapes))
    units = np.eye(values.shape[1], integrator.forces.shape[1], -count)
    reactions = (structure.restrained_rows[:, :free] @ values).T - units @ integrator.forces[free:].T
    reactions[-count:] = (excitation.masses.matrix[free:, :free] @ modes.shapes).T
    factors = excitation.by_pattern(units[:, :loads])
    for pattern, factor in case.preload.items():
        factors[pattern] = factors.get(pattern, 0.0) + factor * units[:, loads]
    return replace(
        Response(structure.equations.spread(values), reactions, factors), states={"excess": units[:, loads + 1 :]}
    )


def _refuse_the_rest(case: FastHistory, run: Run, modes: Modes) -> None:
    structure = modes.structure
    if entries := run.model.all(Yielding):
        raise UnsupportedError(
            f"only links can be nonlinear in it, but there is {entries[0].label}; use a NonlinearHistory"
        )
    if any(family.table == "links" and not isinstance(family, Links) for family in structure.families):
        raise UnsupportedError(
            "its modes come after a nonlinear case; give it the linear ones, and gravity as its preload"
        )
    grounded = [family for family in structure.families if family.nodes.shape[1] == 1]
    for name in (*case.patterns, *case.preload):
        if structure.load(name)[1].any() or any(family.fixed_forces(name) is not None for family in grounded):
            raise UnsupportedError(f"pattern '{name}' moves supports, which it cannot follow; use a NonlinearHistory")


@check.register
def _check(case: FastHistory, run: Run) -> None:
    modal = run.model.named(Modal)[case.prerequisites(run.model)[0]]
    structure = run.structure(modal.modifiers)
    Selection(case, Excitation(case, structure, structure.masses(modal.mass_source)), structure.outputs)
    LinkForces(structure)


def _rows(integrator: _Integrator, excitation: Excitation) -> Iterator[tuple[float, Floats, Floats, Floats, Floats]]:
    """What the recorder takes of each of the case's steps."""
    now, work, times = integrator.start(), np.zeros(3), excitation.dt * np.arange(excitation.steps + 1)
    for time, factors in zip(times.tolist(), excitation.factors(times), strict=True):
        before = now
        for state in integrator.advance(now, time, np.r_[factors, 1]) if time else ():
            work, now = work + integrator.work(now, state), state
        accelerations, statics, taken = (
            integrator.accelerations(now),
            np.r_[now.levels, now.excess],
            integrator.dissipated,
        )
        rates = (statics - np.r_[before.levels, before.excess]) / excitation.dt
        energies = floats([work[0], now.q[1] @ now.q[1] / 2, work[1] + taken, work[2] - taken])
        yield (
            time,
            np.r_[now.q[0], statics, accelerations],
            np.r_[now.q[1], rates],
            np.r_[accelerations, 0 * rates],
            energies,
        )


@solve.register
def _fast(case: FastHistory, run: Run) -> HistoryResult:
    modes: Modes = run.states[case.prerequisites(run.model)[0]]
    _refuse_the_rest(case, run, modes)
    excitation = Excitation(case, modes.structure, modes.inertia.masses)
    integrator = _Integrator(case, modes, excitation)
    basis, outputs, waiting = _basis(case, modes, excitation, integrator), integrator.links.structure.outputs, []
    with MixingRecorder(case, run, excitation, outputs, basis, basis.displacements[: -len(modes.roots)]) as recorder:
        recorder.notes += (
            excitation.check_shaken(modes.inertia) + excitation.skipped_points() + excitation.missing_mass(modes)
        )
        recorder.notes += coarse_outputs(excitation, modes, np.zeros((len(modes.roots), 0)))
        for step, row in enumerate(_rows(integrator, excitation)):
            waiting.append(row)
            if len(waiting) == recorder.chunk or step == excitation.steps:
                recorder.add_mixed(*map(floats, zip(*waiting, strict=True)))
                waiting = []
        result = recorder.result()
    result.facts["effort"] = integrator.counts
    return result
