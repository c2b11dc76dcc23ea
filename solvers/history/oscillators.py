"""q'' + C·q' + ω²·q = p, stepped exactly for a load that is linear over each step."""

import math
from functools import lru_cache

import numpy as np
import scipy.linalg

from femcore.arrays import Floats, Ints, floats
from femcore.jit import kernel
from femcore.motions.oscillator import exact_step

_TERMS = 10


def _system(turn: Floats, damping: Floats) -> Floats:
    """The rates per step of ω·q, q', p·dt and Δp·dt, which are of like size, from ω·dt and C·dt as matrices."""
    none = 0 * turn
    one = none + np.eye(turn.shape[-1])
    return np.block([[none, turn, none, none], [-turn, -damping, one, none], [none, none, none, one], [none] * 4])


@kernel
def _march(matrices: Floats, which: Ints, before: Floats, after: Floats, states: Floats) -> None:
    for step in range(len(which)):
        for mode in range(states.shape[2]):
            for row in range(2):
                weights = matrices[which[step], mode, row]
                free = weights[0] * states[step, 0, mode] + weights[1] * states[step, 1, mode]
                states[step + 1, row, mode] = free + weights[2] * before[step, mode] + weights[3] * after[step, mode]


@kernel
def _add_squares(matrices: Floats, which: Ints, starts: Floats, work: Floats) -> None:
    for step in range(len(which)):
        for mode in range(starts.shape[2]):
            for row in range(4):
                for column in range(4):
                    product = starts[step, row, mode] * starts[step, column, mode]
                    work[step] += matrices[which[step], mode, row, column] * product


def _dissipation(circular: Floats, damping: Floats, dt: Floats) -> Floats:
    """W such that zᵀ·W·z = ∫ q'ᵀ·C·q' dt over a step that starts from z = (ω·q, q', p·dt, Δp·dt).

    The arguments are stacks of matrices: diag(ω), C and the step. A series gives ∫ exp(Aᵀt)·Q·exp(At) dt over a sliver
    of the step, which is then doubled; unlike Van Loan's (1978) exponential, that is stable for the stiffest modes.
    """
    system, size = _system(circular * dt, damping * dt), circular.shape[-1]
    doublings = math.ceil(math.log2(16 * np.abs(system).sum(axis=-1).max()))
    sliver, term = system / 2**doublings, np.zeros(system.shape)
    term[..., size : 2 * size, size : 2 * size] = damping * dt / 2**doublings
    total, power = term.copy(), sliver
    change = power.copy()
    for order in range(2, _TERMS):
        term, power = (sliver.mT @ term + term @ sliver) / order, power @ sliver / order
        total, change = total + term, change + power
    for _ in range(doublings):
        step = change + np.eye(4 * size)
        total, change = total + step.mT @ total @ step, 2 * change + change @ change
    return floats(total)


class Oscillators:
    """``roots`` are ω², and ``damping`` is the matrix C, which may couple them."""

    def __init__(self, roots: Floats, damping: Floats) -> None:
        self.roots, self.damping = roots, damping
        self._coupled = np.count_nonzero(damping) > np.count_nonzero(np.diag(damping))
        self._transition = lru_cache(64)(self._coupled_step)
        self._coupled_dissipation = lru_cache(16)(lambda dt: _dissipation(np.diag(np.sqrt(roots)), damping, dt))

    def _coupled_step(self, dt: float) -> Floats:
        """From (q, q', p before, p after) to (q, q'). With the load and its slope as states, it is one exponential."""
        circular, one = np.sqrt(self.roots), np.eye(len(self.roots))
        system = _system(np.diag(circular * dt), self.damping * dt)
        scale = np.concatenate((circular, np.diag(one), np.full(2 * len(one), dt)))
        rows = (scipy.linalg.expm(system) * scale / scale[:, None])[: 2 * len(one)]
        rows[:, 2 * len(one) : 3 * len(one)] -= rows[:, 3 * len(one) :]
        return floats(rows)

    def march(self, start: Floats, lengths: Floats, which: Ints, before: Floats, after: Floats) -> Floats:
        """(steps + 1, 2, modes) from ``start``, over steps of ``lengths[which]`` with these loads at their ends."""
        states = np.empty((len(which) + 1, *start.shape))
        states[0] = start
        if self._coupled:
            for step, length in enumerate(lengths[which].tolist()):
                known = np.concatenate((states[step].ravel(), before[step], after[step]))
                states[step + 1] = (self._transition(length) @ known).reshape(2, -1)
        else:
            circular, count = np.sqrt(self.roots), len(lengths)
            ratios = np.diag(self.damping) / (2 * circular)
            matrices = exact_step(np.tile(circular, count), np.tile(ratios, count), np.repeat(lengths, len(circular)))
            _march(matrices.reshape(count, -1, 2, 4), which, floats(before), floats(after), states)
        return states

    def dissipated(self, states: Floats, lengths: Floats, which: Ints, before: Floats, after: Floats) -> Floats:
        """The damping's work over each step of :meth:`march`. It owes nothing to the steps' ends, so it checks them."""
        circular, dt = np.sqrt(self.roots), lengths[which, None]
        starts = np.stack((circular * states[:-1, 0], states[:-1, 1], before * dt, (after - before) * dt), axis=1)
        work = np.zeros(len(which))
        if self._coupled:
            for index, length in enumerate(lengths.tolist()):
                own = starts[which == index].reshape(-1, starts[0].size)
                work[which == index] = (own @ self._coupled_dissipation(length) * own).sum(axis=1)
        elif self.damping.any():
            single = circular[:, None, None], np.diag(self.damping)[:, None, None]
            _add_squares(_dissipation(*single, lengths[:, None, None, None]), which, starts, work)
        return work

    def work(self, states: Floats, lengths: Floats, before: Floats, after: Floats) -> Floats:
        """∫p·q' dt over each step. By parts it needs ∫q dt, which the equation of motion gives."""
        moved, gained = states[:, 0], np.diff(states, axis=0)
        mean = ((before + after) / 2 - (gained[:, 1] + gained[:, 0] @ self.damping) / lengths[:, None]) / self.roots
        return floats((after * (moved[1:] - mean) + before * (mean - moved[:-1])).sum(axis=1))
