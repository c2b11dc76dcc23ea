"""Natural modes."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.assembly.plausibility import period_doubts
from femcore.assembly.structure import Structure
from femcore.errors import AnalysisError
from femcore.linalg.eigen import REPEATED, Pencil, lowest_modes
from femcore.model.cases import Modal
from femcore.model.damping import Damping
from femcore.model.fields import DOFS
from femcore.results.case import ModalResult
from femcore.results.quantity import Layout, Quantity
from femcore.results.table import Table
from femcore.solvers.inertia import Inertia, matrix_root
from femcore.solvers.run import Run, recovered, solve

_COMPONENTS = {"Period": "s", "Frequency": "Hz"} | {prefix + dof: "" for prefix in ("", "Sum") for dof in DOFS}
_LAYOUT = Layout(Table({}), _COMPONENTS, "Mode")
_LEAST_MASS = 0.9
"""Below this share of the shaken mass in the modes, the engineer is warned."""
_LEAST_LAG = 0.1
"""A dashpot with this c·ω times a flexibility that the modes leave out acts as if a spring were in series."""


@dataclass(frozen=True)
class Modes:
    """What the cases that build on a modal case need."""

    structure: Structure
    inertia: Inertia
    roots: Floats
    """ω²"""
    shapes: Floats
    """Columns on the free equations."""

    @property
    def periods(self) -> Floats:
        return floats(2 * np.pi / np.sqrt(self.roots))

    @property
    def participation(self) -> Floats:
        """(modes, 6): φᵀ·M·r about the inertia's centre."""
        return floats(self.shapes.T @ self.inertia.ground)

    def missing_mass(self, motion: Floats, direction: str) -> list[str]:
        """A note if the modes hold too little of the mass that a ground motion shakes."""
        total, held = self.inertia.shaken(motion), ((self.participation @ self.inertia.about_centre(motion)) ** 2).sum()
        if held >= _LEAST_MASS * total:
            return []
        return [f"the modes hold only {held / total:.0%} of the mass in {direction}; ask for more modes"]

    def dashpot_cautions(self) -> list[str]:
        """A note if dashpots deform the structure in ways that the modes do not hold, as one on a light brace does."""
        free = self.structure.equations.free
        dashpots = self.structure.dashpots[:free, :free]
        if not dashpots.nnz:
            return []
        pulls = matrix_root(dashpots, self.structure.equations.point)[0].toarray()
        whole = (pulls * self.structure.stiffness.factor.solve(pulls)).sum(axis=0)
        missed = whole - (pulls.T @ self.shapes) ** 2 @ (1 / self.roots)
        if missed.max() * np.sqrt(self.roots[0]) < _LEAST_LAG:
            return []
        return ["the modes leave out the flexibility beside a dashpot, and so overrate it; use a direct history"]

    @cached_property
    def dashpots(self) -> Floats:
        """φᵀ·C·φ of the links' dashpots."""
        free = self.structure.equations.free
        dashpots = self.structure.dashpots[:free, :free]
        rows = np.unique(dashpots.indices)
        return floats(self.shapes[rows].T @ (dashpots[rows] @ self.shapes))

    def damping_ratios(self, damping: Damping) -> Floats:
        """Each mode's ratio, with its own share of the dashpots."""
        return floats(damping.at(self.periods) + np.diag(self.dashpots) / (2 * np.sqrt(self.roots)))

    def rates_beyond_rayleigh(self, damping: Damping) -> Floats:
        """2ζω of each mode, for the part of its ratio that Rayleigh's matrix does not give."""
        rayleigh = Damping(mass=damping.mass, stiffness=damping.stiffness)
        return floats(2 * np.sqrt(self.roots) * (damping.at(self.periods) - rayleigh.at(self.periods)))

    @cached_property
    def response(self) -> Response:
        """One step a mode, held in its shape by its own inertia forces."""
        structure, free = self.structure, self.structure.equations.free
        elastic = structure.restrained_rows[:, :free] @ self.shapes
        inertial = self.inertia.masses.matrix[free:, :free] @ self.shapes * self.roots
        return Response(structure.equations.spread(self.shapes), floats((elastic - inertial).T))


def _cluster_starts(roots: Floats) -> list[int]:
    return [0, *(np.flatnonzero(roots[1:] > roots[:-1] * (1 + REPEATED)) + 1).tolist(), len(roots)]


def aligned(roots: Floats, shapes: Floats, inertia: Inertia) -> Floats:
    """Turn the shapes of each repeated root to follow X, then Y, then Z, and give every shape a definite sign."""
    excitation = shapes.T @ inertia.ground / np.sqrt(np.maximum(np.diag(inertia.totals), 1e-300))
    for start, stop in itertools.pairwise(_cluster_starts(roots)):
        for column in range(6):
            if stop - start > 1 and np.linalg.norm(excitation[start:stop, column]) > 1e-6:
                turn = np.linalg.qr(excitation[start:stop, column, None], mode="complete")[0]
                shapes[:, start:stop], excitation[start:stop] = (
                    shapes[:, start:stop] @ turn,
                    turn.T @ excitation[start:stop],
                )
                start += 1
    # The largest value is made positive; where two tie, as in a twist, the first.
    limit = (1 - 1e-5) * np.maximum(shapes.max(axis=0), -shapes.min(axis=0))
    leading = ((shapes >= limit) | (shapes <= -limit)).argmax(axis=0)
    shapes *= np.sign(shapes[leading, np.arange(len(roots))])
    return shapes


def _pencil(structure: Structure, inertia: Inertia) -> Pencil:
    stiffness = structure.stiffness
    count_below = partial(stiffness.count_below, mass=inertia.matrix)
    return Pencil(stiffness.factor.solve, inertia.root, count_below, stiffness.factor.reduced(inertia.root))


def _enough_for(ratio: float, pencil: Pencil, inertia: Inertia) -> tuple[Floats, Floats]:
    moving = np.diag(inertia.totals)[:3] > 0
    directions = np.flatnonzero(moving[:2]) if moving[:2].any() else np.flatnonzero(moving)
    for count in (12 * 2**doubling for doubling in itertools.count()):
        roots, shapes = lowest_modes(pencil, min(count, pencil.rank))
        sums = np.cumsum(inertia.mass_ratios(shapes.T @ inertia.ground)[:, directions], axis=0)
        reached = (sums >= ratio - 1e-9).all(axis=1)
        if reached.any() or count >= pencil.rank:
            break
    if not reached.any():
        raise AnalysisError(f"the modes that can be resolved hold only {sums[-1].min():.1%} of the mass; ask for less")
    count = next(start for start in _cluster_starts(roots) if start > reached.argmax())
    return roots[:count], shapes[:, :count]


def natural_modes(structure: Structure, case: Modal, notes: list[str]) -> Modes:
    inertia = Inertia(structure, structure.masses(case.mass_source))
    pencil = _pencil(structure, inertia)
    if case.mass_ratio:
        roots, shapes = _enough_for(case.mass_ratio, pencil, inertia)
    else:
        roots, shapes = lowest_modes(pencil, min(case.modes, pencil.rank))
    count = len(roots) if case.mass_ratio else case.modes
    if len(roots) < min(count, pencil.rank):
        notes.append(
            f"only {len(roots)} modes can be resolved; the others are over a million times shorter than mode 1"
        )
    elif len(roots) < count:
        notes.append(f"{count} modes were asked for, but only {len(roots)} exist")
    elif len(roots) > count:
        notes.append(f"mode {count} has the period of the next; ask for {len(roots)} modes to keep them together")
    if structure.stiffness.holds_anything:
        structure.stiffness.check_unloaded(inertia.matrix @ shapes * roots, shapes, "inertia")
    return Modes(structure, inertia, roots[:count], aligned(roots, shapes, inertia)[:, :count])


def modal_result(case: Modal, modes: Modes, notes: list[str], extra: Mapping[str, Quantity]) -> ModalResult:
    steps = [str(number + 1) for number in range(len(modes.roots))]
    ratios = modes.inertia.mass_ratios(modes.participation)
    summary = np.column_stack((modes.periods, 1 / modes.periods, ratios, np.cumsum(ratios, axis=0)))
    outputs = {
        name: out for name, out in modes.structure.outputs.items() if case.element_results or not out.of_elements
    }
    quantities = {"modes": Quantity(_LAYOUT, steps, summary[:, None])} | recovered(
        outputs, lambda: modes.response, steps
    )
    notes = [*notes, *period_doubts(modes.structure.model, modes.periods)]
    return ModalResult(case.name, modes.structure.model.units, {**quantities, **extra}, notes)


@solve.register
def _modal(case: Modal, run: Run) -> ModalResult:
    notes: list[str] = []
    modes = run.states[case.name] = natural_modes(run.structure_for(case), case, notes)
    return modal_result(case, modes, notes, {})
