"""Whether a history's step is short enough for the vibration that its loads excite."""

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Sparse, floats
from femcore.assembly.structure import Structure
from femcore.solvers.history.excitation import Excitation
from femcore.solvers.history.oscillators import Oscillators
from femcore.solvers.modal import Modes
from femcore.solvers.viscous import Solve

_STEPS_A_PERIOD = 10
"""With so many, the average acceleration lengthens a period by 3 %, and a peak between two steps is missed by 5 %."""
_QUASI_STATIC = 0.1
"""The share of its response under which an oscillator's vibration does not matter."""
_DAMPING, _SUBSTEPS, _MOST_SUBSTEPS = 0.05, 4, 200_000


def _periods(flexibility: Solve, mass: Sparse, loads: Floats) -> Floats:
    """Rayleigh's quotient of the static response to each column of loads; infinite where it moves no mass."""
    moved = flexibility(loads)
    inertia = floats(mass @ moved)
    kinetic, strain = (inertia * moved).sum(axis=0), (inertia * flexibility(inertia)).sum(axis=0)
    return floats(2 * np.pi * np.sqrt(np.divide(strain, kinetic, np.full(len(strain), np.inf), where=strain > 0)))


def _vibrates(excitation: Excitation, column: int, period: float) -> bool:
    """Whether an oscillator of this period does more than follow one of the loads statically."""
    count, circular = min(_SUBSTEPS * excitation.steps, _MOST_SUBSTEPS), 2 * np.pi / period
    step = excitation.duration / count
    static = excitation.signals[column].at(step * np.arange(count + 1))[:, None]
    oscillator, loads = Oscillators(floats([circular**2]), floats([[2 * _DAMPING * circular]])), circular**2 * static
    moved = oscillator.march(np.zeros((2, 1)), floats([step]), np.zeros(count, np.int64), loads[:-1], loads[1:])[:, 0]
    return bool(np.abs(moved - static).max() > _QUASI_STATIC * np.abs(moved).max())


def _doubts(excitation: Excitation, flexibility: Solve, mass: Sparse, loads: Floats, initial: Floats) -> list[str]:
    """``loads`` and the ``initial`` displacements and velocities are columns, in the coordinates of ``mass``."""
    periods = _periods(flexibility, mass, np.hstack((loads, mass @ initial)))
    causes = [f"'{load.function}' in {load.direction or repr(load.pattern)}" for load in excitation.loads]
    for column in np.argsort(periods).tolist():
        period, is_load = float(periods[column]), column < len(causes)
        if period * (1 + 1e-9) < _STEPS_A_PERIOD * excitation.dt and (
            not is_load or _vibrates(excitation, column, period)
        ):
            return [
                f"steps of {excitation.dt:g} s are too coarse for the period of {period:.2g} s that "
                f"{causes[column] if is_load else 'the initial state'} excites; give a dt of {period / 20:.1g} or less"
            ]
    return []


def coarse_steps(excitation: Excitation, structure: Structure, mass: Sparse, initial: Floats) -> list[str]:
    """For direct integration. ``mass`` and the columns of the ``initial`` state are of the free equations."""
    return _doubts(excitation, structure.stiffness.factor.solve, mass, excitation.on_free, initial)


def coarse_outputs(excitation: Excitation, modes: Modes, initial: Floats) -> list[str]:
    """For exact steps of the modes, whose peaks can fall between them. The ``initial`` columns are of the modes."""
    loads, mass = floats(modes.shapes.T @ excitation.on_free), sp.eye_array(len(modes.roots))
    return _doubts(excitation, lambda forces: forces / modes.roots[:, None], mass, loads, initial)
