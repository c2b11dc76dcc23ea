"""What the nonlinear solver asks of each family.

A leg is a stretch of analysis in which the structure and the list of actions stay the same. Each leg has its own
behaviours, which take over the forces and the state of the last leg's.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, ints
from femcore.assembly.equations import Equations
from femcore.assembly.family import Family, Matrices, Response, Tangent, Variant

FLOOR = 1e-6
"""The share of the elastic stiffness that a tangent keeps, so that a mechanism of hinges gives finite corrections."""


class Action(NamedTuple):
    """Loads that grow together: factors by pattern, and further forces on the nodes, shaped (nodes, 6)."""

    factors: Mapping[str, float]
    forces: Floats | None = None


class Pace(NamedTuple):
    """A time step: its length, the velocity per unit displacement in it, and the damping per unit stiffness."""

    step: float
    rate: float
    damping: float
    by_mean: bool = False
    """Whether that damping acts on the step's mean rates, and not on the velocities at its end."""

    @property
    def damped_rate(self) -> float:
        return 1 / self.step if self.by_mean else self.rate


class Motion(NamedTuple):
    """A trial state."""

    displacements: Floats
    """(nodes, 6), since the first case."""
    levels: Floats
    """Each action's factor."""
    velocities: Floats | None = None
    rates: Floats | None = None
    """What stiffness-proportional damping acts on."""
    pace: Pace | None = None
    share: float | None = None
    """In a line search: how far it has gone from the marked state. The unknowns inside elements go as far."""


@dataclass(frozen=True)
class Setting:
    """What holds throughout a leg."""

    variant: Variant
    actions: Sequence[Action]
    geometry: str
    standing: Mapping[str, Flags]
    """For each table, the objects that have been built..."""
    second_order: Mapping[str, Flags]
    """...and those that have P-delta."""
    before: Response
    """The state that the last leg ended in..."""
    start: Floats
    """...and its displacements, with none at the nodes that do not stand."""

    def summed(self, effect: Callable[[str], Floats | None], shape: tuple[int, ...]) -> Floats:
        """Something that is linear in the patterns, for each action."""
        totals = np.zeros((len(self.actions), *shape))
        for total, action in zip(totals, self.actions, strict=True):
            for pattern, factor in action.factors.items():
                if (found := effect(pattern)) is not None:
                    total += factor * found
        return totals


class Standing(Family):
    """The elements of a linear family that have been built."""

    def __init__(self, linear: Family, active: Flags) -> None:
        self.linear, self.active = linear, active
        self.table, self.nodes, self.owner = linear.table, linear.nodes, linear.owner

    def standing_nodes(self) -> Ints:
        return ints(self.nodes[self.active])

    def stiffness(self) -> Matrices:
        values, which = self.linear.stiffness()
        if self.active.all():
            return Matrices(values, which)
        return Matrices(np.concatenate((values, 0 * values[:1])), np.where(self.active, which, len(values)))

    def fixed_forces(self, pattern: str) -> Floats | None:
        return self.linear.fixed_forces(pattern)


class Behaviour(Standing):
    """Its forces on the nodes are ``held`` + ``loaded`` for each pattern + ``constant``·Δu + what ``respond`` adds.

    ``stiffness`` is that of the elements before they yield. Its outputs read the snapshots in a response's states.
    """

    held: Floats
    """(elements, 6·nodes)"""
    varies = False
    """Whether ``respond`` adds anything."""
    inelastic = False
    has_fibres = False
    viscous = False
    """Whether it has dashpots of its own."""
    needs_mean_rates = False
    """Whether its tangent jumps so that stiffness-proportional damping on Newmark's velocities would ring."""
    work = 0.0
    """About how many nanoseconds ``respond`` takes."""
    dissipated = 0.0
    """The energy that its own viscous forces have taken in this leg."""

    def __init__(self, linear: Family, setting: Setting) -> None:
        everyone = np.ones(len(linear.owner), bool)
        super().__init__(linear, setting.standing[linear.table][linear.owner] if linear.table else everyone)
        self.setting = setting
        self.leaning = self.active & (setting.second_order[linear.table][linear.owner] if linear.table else False)

    def constant(self) -> Matrices | None:
        return None

    def loaded(self, pattern: str) -> Floats | None:
        return None

    def respond(self, motion: Motion, forces: Floats) -> float:
        """Add to the nodes' forces, from the committed state. Gives the size of any unbalance inside the elements."""
        return 0.0

    def mark(self) -> None:
        """Start a line search from the last response."""

    def inner_work(self) -> tuple[float, float]:
        """Of the unbalance inside the elements on the search's direction: at the mark, and at the last response."""
        return 0.0, 0.0

    def tangents(self) -> Iterable[Tangent]:
        """The parts of that of the forces that ``respond`` last added..."""
        return ()

    def steady_tangents(self) -> Iterable[Tangent]:
        """...and those that change so little that, beside the masses of a history, the first will do throughout."""
        return ()

    def has_leapt(self) -> bool:
        """Whether something has gone so far in the last response that it may have skipped a nearer equilibrium.

        What has broken carries nothing and so balances anything, and Newton's method can land there.
        """
        return False

    def commit(self, motion: Motion) -> None:
        """Accept the last response."""

    def revert(self) -> None:
        """Forget the responses since the last commit."""

    def snapshots(self) -> dict[str, Callable[[], Floats]]:
        """Each gives a copy of something that the outputs need from the committed state."""
        return {}

    def state(self, response: Response, name: str) -> Floats:
        return response.states[self.table, self.nodes.shape[1], name]

    def caution(self, equations: Equations) -> None:
        """Note whatever in the way that it is held would mislead."""

    def trouble(self) -> list[str]:
        """The places that were losing strength, or failed to balance, in the last response."""
        return []

    @abstractmethod
    def linearised(self) -> Family:
        """The family with the committed tangent, for linear cases."""

    def taken(self, values: Floats, elements: Ints | slice = slice(None)) -> Floats:
        """Values with a row for each element, and none for those that are not standing."""
        return np.asarray(values * self.active[elements].reshape(-1, *(1,) * (values.ndim - 1)))
