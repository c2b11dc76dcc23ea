"""The damping matrix of an analysis on all the equations."""

from collections.abc import Callable

import numpy as np
import scipy.linalg

from femcore.arrays import Floats, Sparse, floats
from femcore.assembly.masses import Masses
from femcore.assembly.structure import Structure
from femcore.errors import MechanismError
from femcore.model.cases import Case
from femcore.model.damping import Damping
from femcore.model.histories import damped_modes
from femcore.solvers.modal import Modes
from femcore.solvers.run import Run

Solve = Callable[[Floats], Floats]


def check_dashpots(structure: Structure) -> None:
    """A direction with no stiffness is held by a spring of ours, which a dashpot there would load."""
    free, loose = structure.equations.free, structure.stiffness.loose
    if structure.dashpots.nnz and loose.shape[1]:
        dashpots = structure.dashpots[:free, :free]
        loaded = (loose.T @ dashpots @ loose).diagonal() > 1e-9 * (loose.power(2).T @ dashpots.diagonal())
        if loaded.any():
            where = structure.stiffness.describe(loose @ floats(loaded))
            raise MechanismError(f"only a dashpot holds {where}; add some stiffness there")


class ModalDamping:
    """The damping beyond Rayleigh's: M·Φ·diag(2ζω)·Φᵀ·M on the free equations (Wilson and Penzien, 1972).

    That matrix is full, so it is kept as ``basis``·diag(``rates``)·``basis``ᵀ and never formed.
    """

    def __init__(self, run: Run, case: Case, damping: Damping, modal: str | None, masses: Masses) -> None:
        self.basis, self.rates = np.zeros((masses.free, 0)), np.zeros(0)
        self.modes: Modes | None = None
        for name in damped_modes(run.model, case, damping, modal):
            self.modes = modes = run.states[name]
            own = modes.inertia.masses
            if own.free != masses.free or abs(own.matrix - masses.matrix).max() > 1e-9 * masses.matrix.max():
                raise run.model.error(
                    case, f"it is damped in the modes of '{name}'; give both the same mass and supports"
                )
            self.rates = modes.rates_beyond_rayleigh(damping)
            self.basis = floats(modes.inertia.matrix @ modes.shapes)

    def forces(self, velocities: Floats) -> Floats:
        """For one vector, or for columns."""
        return np.asarray(self.basis @ ((velocities.T @ self.basis) * self.rates).T)

    def added_to(self, solve: Solve, weight: complex) -> Solve:
        """From a way to solve with A, one to solve with A + weight·C, by Woodbury's identity."""
        if not len(self.rates):
            return solve
        solved, scaled = solve(self.basis), weight * self.rates
        core = np.eye(len(scaled)) + scaled[:, None] * (self.basis.T @ solved)
        correction = scipy.linalg.solve(core, np.diag(scaled))

        def corrected(loads: Floats) -> Floats:
            plain = solve(loads)
            return np.asarray(plain - solved @ (correction @ (self.basis.T @ plain)))

        return corrected


def sparse_damping(structure: Structure, masses: Masses, damping: Damping) -> Sparse:
    """Rayleigh's damping and the dashpots, among all equations."""
    check_dashpots(structure)
    total = structure.dashpots + damping.mass * masses.matrix + damping.stiffness * structure.stiffness_matrix()
    total.eliminate_zeros()
    return total
