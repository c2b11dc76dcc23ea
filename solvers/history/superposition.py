"""The modal history: exact steps of each mode, and results as mixtures of the modes' own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.model.cases import Modal
from femcore.model.histories import ModalHistory
from femcore.results.history import HistoryResult
from femcore.solvers.history.coarseness import coarse_outputs
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.mixing import MixingRecorder
from femcore.solvers.history.oscillators import Oscillators
from femcore.solvers.history.selection import Selection
from femcore.solvers.history.start import given_state
from femcore.solvers.modal import Modes
from femcore.solvers.run import Run, check, solve
from femcore.solvers.viscous import check_dashpots

_BLOCK = 2047
"""Steps that are integrated at once."""
_DIGITS = 8
"""Times that agree to so many decimals of a step are one."""
_LEAST_LOAD = 0.9


class _Block(NamedTuple):
    times: Floats
    states: Floats
    """(steps, 3, modes): q, q' and q''."""
    energies: Floats


def _instants(excitation: Excitation, first: int, last: int) -> Floats:
    """The steps from ``first`` to ``last`` and the functions' points between them, counted in steps."""
    points = [np.arange(first, last + 1.0)]
    for signal in excitation.signals:
        low, high = np.searchsorted(signal.times, (first * excitation.dt, last * excitation.dt))
        points.append(signal.times[low:high] / excitation.dt)
    return np.unique(np.round(np.concatenate(points), _DIGITS))


def _integrate(oscillators: Oscillators, excitation: Excitation, loads: Floats, state: Floats) -> Iterator[_Block]:
    """``loads`` are (loads, modes). The first block starts with t = 0."""

    def stored(states: Floats) -> tuple[Floats, Floats]:
        return (states[:, 1] ** 2).sum(axis=1) / 2, states[:, 0] ** 2 @ oscillators.roots / 2

    totals = floats([np.sum(stored(state[None])), 0])
    for first in range(0, excitation.steps, _BLOCK):
        instants = _instants(excitation, first, min(first + _BLOCK, excitation.steps))
        lengths, which = np.unique(np.round(np.diff(instants), _DIGITS), return_inverse=True)
        lengths, middles = lengths * excitation.dt, (instants[1:] + instants[:-1]) * excitation.dt / 2
        mean, rise = excitation.factors(middles), excitation.rates(middles) * lengths[which, None] / 2
        before, after = (mean - rise) @ loads, (mean + rise) @ loads
        states = oscillators.march(state, lengths, which, before, after)
        given = oscillators.work(states, lengths[which], before, after)
        taken = oscillators.dissipated(states, lengths, which, before, after)
        works = np.cumsum(np.vstack((totals, np.column_stack((given, taken)))), axis=0)
        state, totals = states[-1], works[-1]
        steps = np.flatnonzero(instants % 1 == 0)[first > 0 :]
        times, states = instants[steps] * excitation.dt, states[steps]
        pushes = (
            excitation.factors(times) @ loads - states[:, 1] @ oscillators.damping - states[:, 0] * oscillators.roots
        )
        kinetic, strain = stored(states)
        energies = np.column_stack((works[steps, 0], kinetic, works[steps, 1], strain))
        yield _Block(times, np.concatenate((states, pushes[:, None]), axis=1), energies)


def _static_parts(case: ModalHistory, modes: Modes, excitation: Excitation, notes: list[str]) -> Floats:
    """(free equations, loads): the static response that the modes lack, for the loads that are to have it."""
    loads = excitation.on_free
    static, carried = modes.structure.stiffness.solve(loads), modes.shapes @ (loads.T @ modes.shapes / modes.roots).T
    corrected = [case.static_correction in ("all", load.pattern and "patterns") for load in case.loads]
    if case.static_correction != "all":
        notes += [f"{note}, or a static_correction" for note in excitation.missing_mass(modes)]
    for load, whole, part in zip(case.loads, (loads * static).sum(axis=0), (loads * carried).sum(axis=0), strict=True):
        if load.pattern and case.static_correction == "none" and part < _LEAST_LOAD * whole:
            notes.append(
                f"the modes carry only {part / whole:.0%} of pattern '{load.pattern}'; "
                "ask for more modes, Ritz vectors or a static_correction"
            )
    return floats((static - carried) * corrected)


class _Basis:
    """The response to a unit of each q, each load's factor and, where they cause forces, each q'' and q'."""

    def __init__(self, modes: Modes, excitation: Excitation, static_parts: Floats) -> None:
        structure, free, count = modes.structure, modes.structure.equations.free, len(modes.roots)
        values = np.block([[modes.shapes, static_parts], [np.zeros((len(excitation.moved), count)), excitation.moved]])
        units = np.eye(values.shape[1], len(excitation.loads), -count)
        reactions = (structure.restrained_rows @ values).T - units @ excitation.forces[free:].T
        self._excitation, self.shapes = excitation, structure.equations.spread(values)
        matrices = {2: excitation.masses.matrix[free:, :free], 1: structure.dashpots[free:, :free]}
        self._orders = [2] * bool(matrices[2].nnz) + [1] * bool(structure.dashpots.nnz)
        parts = [Response(0 * self.shapes[:count], (matrices[order] @ modes.shapes).T) for order in self._orders]
        self.response = Response.joined([Response(self.shapes, reactions, excitation.by_pattern(units)), *parts])
        if structure.dashpots.nnz:
            rates = np.concatenate((0 * self.response.displacements[count:], self.shapes[:count]))
            self.response = replace(self.response, velocities=rates)

    def weights(self, times: Floats, states: Floats) -> tuple[Floats, Floats, Floats]:
        """Of the response, and of the shapes in the velocities and in the accelerations."""
        factors, rates = self._excitation.factors(times), self._excitation.rates(times)
        response = np.hstack((states[:, 0], factors, *(states[:, order] for order in self._orders)))
        return response, np.hstack((states[:, 1], rates)), np.hstack((states[:, 2], 0 * rates))


@check.register
def _check(case: ModalHistory, run: Run) -> None:
    modal = run.model.named(Modal)[case.prerequisites(run.model)[0]]
    structure = run.structure(modal.modifiers)
    masses, free = structure.masses(modal.mass_source), structure.equations.free
    Selection(case, Excitation(case, structure, masses), structure.outputs)
    given_state(case, structure, masses.matrix[:free, :free])


class Superposition:
    """A modal history that is ready to step."""

    def __init__(self, case: ModalHistory, modes: Modes) -> None:
        structure, inertia = modes.structure, modes.inertia
        self.excitation = excitation = Excitation(case, structure, inertia.masses)
        self.notes = excitation.check_shaken(inertia)
        check_dashpots(structure)
        excitation.refuse_dragged(springs=bool(structure.dashpots.nnz), supports=bool(structure.dashpots.nnz))
        damping = np.diag(2 * np.sqrt(modes.roots) * case.damping.at(modes.periods)) + modes.dashpots
        self._oscillators = Oscillators(modes.roots, damping)
        given = given_state(case, structure, inertia.matrix)
        self._start = floats((inertia.matrix @ given).T @ modes.shapes)
        self._loads = floats(excitation.on_free.T @ modes.shapes)
        if ((self._start**2).sum(axis=1) < 0.99 * (given * (inertia.matrix @ given)).sum(axis=0)).any():
            self.notes.append("the modes do not hold all of the initial state; ask for more modes")
        self.basis = _Basis(modes, excitation, _static_parts(case, modes, excitation, self.notes))
        self.notes += modes.dashpot_cautions() + coarse_outputs(excitation, modes, self._start.T)

    def blocks(self) -> Iterator[_Block]:
        return _integrate(self._oscillators, self.excitation, self._loads, self._start)


@solve.register
def _superposed(case: ModalHistory, run: Run) -> HistoryResult:
    modes: Modes = run.states[case.prerequisites(run.model)[0]]
    history = Superposition(case, modes)
    basis, outputs = history.basis, modes.structure.outputs
    with MixingRecorder(case, run, history.excitation, outputs, basis.response, basis.shapes) as recorder:
        recorder.notes += history.notes
        for block in history.blocks():
            for first in range(0, len(block.times), recorder.chunk):
                times, states, energies = (part[first : first + recorder.chunk] for part in block)
                recorder.add_mixed(times, *basis.weights(times, states), energies)
        return recorder.result()
