"""What the structure needs from each kind of element, and what it gives back to recover their results."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from femcore.arrays import Floats, Ints, floats
from femcore.assembly.mesh import Mesh
from femcore.assembly.shells.loads import SurfaceLoads
from femcore.elements import mapping
from femcore.model.cases import ModifierSet
from femcore.model.masses import MassSource
from femcore.results.quantity import Layout
from femcore.results.table import Table

_Loading = TypeVar("_Loading")


class Variant:
    """A mesh under one set of modifiers, from which the families are built."""

    def __init__(self, mesh: Mesh, modifier_set: ModifierSet | None) -> None:
        self.mesh, self.modifier_set = mesh, modifier_set
        self.surface_loads = SurfaceLoads(mesh, modifier_set)


class Matrices(NamedTuple):
    """Element matrices in global axes. Elements that are alike may share one."""

    values: Floats
    which: Ints

    @classmethod
    def each(cls, values: Floats) -> "Matrices":
        return cls(floats(values), np.arange(len(values)))


class Mapped(NamedTuple):
    """The matrices Bᵀ·k·B of some of a family's ``elements``, from each one's k, shaped (8, 8)."""

    mapping: mapping.Mapping
    elements: Ints
    k: Floats


Tangent: TypeAlias = Matrices | Mapped


@dataclass(frozen=True)
class Response:
    """States of the structure, one a step. Every result of a linear case is linear in these arrays."""

    displacements: Floats
    """(steps, nodes, 6), in global axes."""
    restraint_forces: Floats
    """(steps, restrained equations)"""
    factors: Mapping[str, Floats] = field(default_factory=dict)
    """Each acting pattern's factor at every step."""
    states: Mapping[Hashable, Floats] = field(default_factory=dict)
    """In a nonlinear case, what each family recorded at every step. Only its own outputs read this."""
    velocities: Floats | None = field(default=None, kw_only=True)
    """As the displacements, where dashpots need them."""

    def __len__(self) -> int:
        return len(self.displacements)

    def mixed(self, weights: Floats) -> "Response":
        """The steps that the rows of ``weights`` make of these."""
        factors = {pattern: weights @ values for pattern, values in self.factors.items()}
        moved, rates = np.tensordot(weights, self.displacements, 1), self.velocities
        rates = None if rates is None else np.tensordot(weights, rates, 1)
        return Response(moved, weights @ self.restraint_forces, factors, velocities=rates)

    def in_parts(self, size: int) -> Iterator["Response"]:
        """So many steps at a time."""
        for start in range(0, len(self), size):
            steps = slice(start, start + size)
            yield Response(
                self.displacements[steps],
                self.restraint_forces[steps],
                {pattern: values[steps] for pattern, values in self.factors.items()},
                {key: values[steps] for key, values in self.states.items()},
                velocities=None if self.velocities is None else self.velocities[steps],
            )

    @staticmethod
    def joined(parts: Sequence["Response"]) -> "Response":
        patterns = dict.fromkeys(pattern for part in parts for pattern in part.factors)
        return Response(
            np.concatenate([part.displacements for part in parts]),
            np.concatenate([part.restraint_forces for part in parts]),
            {
                name: np.concatenate([part.factors.get(name, np.zeros(len(part))) for part in parts])
                for name in patterns
            },
            {key: np.concatenate([part.states[key] for part in parts]) for key in parts[0].states},
        )

    def acting(self, loading: Callable[[str], _Loading | None]) -> Iterator[tuple[Floats, _Loading]]:
        """The factors, shaped (steps, 1, 1), of each pattern for which ``loading`` gives something, and that thing."""
        for pattern, factors in self.factors.items():
            if (found := loading(pattern)) is not None:
                yield factors[:, None, None], found


class Output(NamedTuple):
    """A result that can be recovered from any response. Its layout is worked out when first needed."""

    layout: Callable[[], Layout]
    recover: Callable[[Response], Floats]
    of_elements: bool = False


class Family(ABC):
    """Like elements, each with the same number of nodes. Those with one node tie it to the ground."""

    nodes: Ints
    table: str = ""
    """The model's table of the objects that the elements belong to..."""
    owner: Ints
    """...and each one's row in it."""

    def standing_nodes(self) -> Ints:
        """Those of the elements that have been built."""
        return self.nodes

    @abstractmethod
    def stiffness(self) -> Matrices: ...

    @abstractmethod
    def fixed_forces(self, pattern: str) -> Floats | None:
        """(elements, 6·nodes): what the nodes apply to the elements under a pattern, while they are held."""

    @abstractmethod
    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        """(steps, elements, 6·nodes): what the nodes apply to these elements."""

    def weights(self, pattern: str) -> Floats:
        """(elements, nodes): the downward load that each node takes, for a mass source."""
        return np.zeros(self.nodes.shape)

    def lumped_mass(self, source: MassSource) -> Floats:
        """(elements, nodes): own and added mass."""
        return np.zeros(self.nodes.shape)

    def consistent_mass(self, source: MassSource) -> Floats | None:
        """(elements, 6·nodes, 6·nodes), or None if the family's mass is always lumped."""
        return None

    def damping(self) -> Matrices | None:
        """The matrices of linear dashpots, if there are any."""
        return None

    def geometric_stiffness(self, response: Response) -> Matrices | None:
        """What the forces of a response's first step add to the stiffness."""
        return None

    def outputs(self) -> dict[str, Output]:
        return {}


def joined_outputs(outputs: Sequence[Output], order: Mapping[str, int]) -> Output:
    """One table from those of several families, with its objects in the model's ``order``."""
    if len(outputs) == 1:
        return outputs[0]

    @cache
    def arranged() -> tuple[Layout, Ints]:
        rows = Table.stacked([output.layout().rows for output in outputs])
        sequence = np.argsort([order[name] for name in rows[rows.columns[0]]], kind="stable")
        return Layout(rows.take(sequence), outputs[0].layout().components), sequence

    def recover(response: Response) -> Floats:
        return floats(np.concatenate([output.recover(response) for output in outputs], axis=1)[:, arranged()[1]])

    return Output(lambda: arranged()[0], recover, outputs[0].of_elements)
