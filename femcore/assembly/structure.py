"""The assembled structure: what every analysis, ours or a user's, works on."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Sparse, floats, sum_by
from femcore.assembly.equations import Equations
from femcore.assembly.family import Family, Output, Response, Variant, joined_outputs
from femcore.assembly.floors import floors
from femcore.assembly.frames.family import frame_families
from femcore.assembly.gauges import gauge_outputs
from femcore.assembly.joint_loads import floor_forces, joint_forces, support_movements
from femcore.assembly.joint_outputs import JointOutputs
from femcore.assembly.lateral import Lateral, lateral_load
from femcore.assembly.links import link_families
from femcore.assembly.masses import Masses
from femcore.assembly.mesh import Mesh
from femcore.assembly.plausibility import mass_doubts
from femcore.assembly.resultants import resultant_outputs
from femcore.assembly.shells.family import shell_families
from femcore.assembly.sparsity import Sparsity
from femcore.assembly.springs import spring_families
from femcore.assembly.stability import Stiffness
from femcore.assembly.storeys import storey_outputs
from femcore.errors import InputError, UnsupportedError, unknown
from femcore.model.cases import ModifierSet
from femcore.model.fields import DOFS
from femcore.model.lateral import EquivalentLoad
from femcore.model.masses import MassSource
from femcore.model.model import Model
from femcore.model.unsupported import Unsupported

FAMILIES: list[Callable[[Variant], list[Family]]] = [frame_families, shell_families, link_families, spring_families]


def refuse_unsupported(model: Model, affects: Callable[[Unsupported], bool]) -> None:
    for entry in model.all(Unsupported):
        if affects(entry):
            origin = f" ({model.origin(entry)})" if model.origin(entry) else ""
            raise UnsupportedError(f"it depends on {entry.feature}{origin}, which femcore does not support")


class Structure:
    """A mesh with its elements under one set of modifiers. ``like`` lends the numbering and the sparsity pattern."""

    def __init__(self, mesh: Mesh, modifiers: str | None = None, like: "Structure | None" = None) -> None:
        self.mesh, self.model = mesh, mesh.model
        sets = self.model.named(ModifierSet)
        if modifiers is not None and modifiers not in sets:
            raise InputError(unknown("modifier set", modifiers, sets))
        self.variant = Variant(mesh, sets.get(modifiers or ""))
        rigid_floors = modifiers is not None and sets[modifiers].rigid_floors
        self._like = None if rigid_floors else like
        self.equations: Equations = self._like.equations if self._like else Equations(mesh, rigid_floors)
        self._adopt([family for build in FAMILIES for family in build(self.variant)])
        self._masses: dict[str | None, Masses] = {}
        self.lateral: dict[int, Lateral] = {}
        """The equivalent lateral loads that have been worked out, by their place in the model."""

    def _adopt(self, families: list[Family]) -> None:
        mesh, self.families = self.mesh, families
        self.outputs: dict[str, Output] = JointOutputs(mesh, self.equations, families).outputs()
        for table, order in mesh.selection.index.items():
            parts = [family.outputs() for family in families if family.table == table]
            for name in dict.fromkeys(name for part in parts for name in part):
                self.outputs[name] = joined_outputs([part[name] for part in parts if name in part], order)
        self.outputs |= resultant_outputs(self.variant, families) | gauge_outputs(mesh)
        self.outputs |= storey_outputs(mesh, families, self.equations.bodies)
        self._loads: dict[str, tuple[Floats, Floats]] = {}

    def with_families(self, families: Sequence[Family]) -> "Structure":
        """The same elements behaving otherwise, with this structure's masses and joint loads."""
        twin = object.__new__(Structure)
        twin.__dict__.update({name: vars(self)[name] for name in ("mesh", "model", "variant", "equations", "lateral")})
        twin.__dict__.update(_like=self, masses=self.masses, joint_forces=self.joint_forces)
        twin._adopt(list(families))
        return twin

    @cached_property
    def sparsity(self) -> Sparsity:
        return self._like.sparsity if self._like else Sparsity([f.nodes for f in self.families], self.equations)

    @cached_property
    def assembled(self) -> tuple[Floats, Floats]:
        """The stiffness in the sparsity pattern, and each node's translational and rotational share of its trace."""
        refuse_unsupported(self.model, lambda entry: entry.stops_everything)
        values, traces = self.sparsity.zeros(), np.zeros((len(self.mesh.xyz), 2))
        for index, family in enumerate(self.families):
            matrices = family.stiffness()
            self.sparsity.add(index, matrices, values)
            parts = np.abs(np.einsum("nii->ni", matrices.values)).reshape(len(matrices.values), -1, 2, 3).sum(axis=3)
            traces += sum_by(family.nodes.ravel(), parts[matrices.which].reshape(-1, 2), len(traces))
        if not np.isfinite(values).all():
            raise InputError("the stiffness overflows; check the moduli, the sections and the modifiers")
        return values, traces

    @cached_property
    def stiffness(self) -> Stiffness:
        return Stiffness(self.mesh, self.equations, self.sparsity, *self.assembled)

    @cached_property
    def restrained_rows(self) -> Sparse:
        """The stiffness rows that give the reactions."""
        return self.sparsity.restrained_rows(self.assembled[0])

    def release_factor(self) -> None:
        """Free the factorisation, which results do not need."""
        self.__dict__.pop("stiffness", None)

    def stiffness_matrix(self) -> Sparse:
        """Among all equations."""
        return self.sparsity.matrix(self.assembled[0])

    @cached_property
    def dashpots(self) -> Sparse:
        """The damping matrix of the links, among all equations."""
        found = [family.damping() for family in self.families]
        if all(matrices is None for matrices in found):
            return sp.csr_array((self.equations.count,) * 2)
        return self.sparsity.matrix(self.sparsity.summed(found))

    def _weights(self, pattern: str) -> Floats:
        refuse_unsupported(self.model, lambda entry: pattern in entry.patterns)
        weights = -joint_forces(self.mesh, pattern)[:, 2] - self.variant.surface_loads.passed(pattern).on_walls[:, 2]
        for family in self.families:
            weights += sum_by(family.nodes.ravel(), family.weights(pattern).ravel(), len(weights))
        return weights

    def masses(self, source: str | None = None) -> Masses:
        """Under a mass source, or the default one."""
        sources = self.model.named(MassSource)
        name = next(iter(sources), None) if source is None else source
        if name not in self._masses:
            if name is not None and name not in sources:
                raise InputError(unknown("mass source", name, sources))
            refuse_unsupported(self.model, lambda entry: entry.mass)
            chosen = MassSource() if name is None else sources[name]
            self._masses[name] = Masses(self.variant, self.equations, self.families, chosen, self._weights)
            self._note_weights_as_mass(chosen, self._masses[name])
        return self._masses[name]

    def _note_weights_as_mass(self, source: MassSource, masses: Masses) -> None:
        """Only a model that has its own weight among its loads can be taken to have all of them."""
        mesh, is_whole = self.mesh, self.variant.modifier_set is None and self._like is None
        if is_whole and source.added and self.model.records("masses") and any(map(mesh.has_self_weight, mesh.patterns)):
            with suppress(UnsupportedError):
                weight = sum(max(self._weights(pattern).sum(), 0) for pattern in mesh.patterns)
                mass = masses.by_node[:, :3].sum(axis=0).max()
                for doubt in mass_doubts(source.label, mass, weight / self.model.gravity):
                    mesh.note(doubt)

    def joint_forces(self, pattern: str) -> Floats:
        """(nodes, 6): the part of a pattern that acts straight on nodes."""
        refuse_unsupported(self.model, lambda entry: pattern in entry.patterns)
        if pattern not in self.mesh.patterns:
            raise InputError(unknown("pattern", pattern, self.mesh.patterns))
        on_floors = floor_forces(self.mesh, pattern, lambda: floors(self.mesh, self.masses()))
        on_floors[:, :3] += self.variant.surface_loads.passed(pattern).on_walls
        return floats(joint_forces(self.mesh, pattern) + on_floors + self._lateral_forces(pattern))

    def _lateral_forces(self, pattern: str) -> Floats:
        forces = np.zeros((len(self.mesh.xyz), 6))
        for index, load in enumerate(self.model.all(EquivalentLoad)):
            if load.pattern == pattern:
                if index not in self.lateral:
                    masses = self.masses(load.mass_source)
                    self.lateral[index] = lateral_load(
                        self.mesh, self.equations, masses, load, lambda loads: self.stiffness.solve(loads)
                    )
                forces += self.lateral[index].forces
        return forces

    def load(self, pattern: str) -> tuple[Floats, Floats]:
        """A pattern's forces on all equations, and its values of the restrained ones."""
        if pattern not in self._loads:
            forces = self.joint_forces(pattern)
            for family in self.families:
                if (fixed := family.fixed_forces(pattern)) is not None:
                    forces -= sum_by(family.nodes.ravel(), fixed.reshape(-1, 6), len(forces))
            moved = support_movements(self.mesh, self.equations, self.families, pattern)
            self._note_lost_loads(pattern, forces)
            self._loads[pattern] = self.equations.gather(forces[None])[:, 0], moved
        return self._loads[pattern]

    def _note_lost_loads(self, pattern: str, forces: Floats) -> None:
        sizes = np.abs(forces).max(axis=0) / np.repeat((1.0, self.mesh.size), 3)
        lost = [dof for dof, size in zip(DOFS, sizes, strict=True) if size > 1e-9 * sizes.max()]
        if lost := [dof for dof in lost if dof not in self.model.settings.active]:
            self.mesh.note(
                f"pattern '{pattern}' has loads in {', '.join(lost)}, which is not active, so they do nothing"
            )
        if self.mesh.has_self_weight(pattern) and self.families and not sizes.any():
            self.mesh.note(f"pattern '{pattern}' has self-weight, but nothing weighs anything; give unit weights")

    def respond(
        self, forces: Floats, moved: Floats | None = None, factors: Mapping[str, Floats] | None = None
    ) -> Response:
        """The static response to columns of forces on all equations, and of support movements."""
        free, rows = self.equations.free, self.restrained_rows
        values = np.zeros(forces.shape)
        if moved is not None:
            values[free:] = moved
        values[:free] = self.stiffness.solve(forces[:free] - (rows.T @ values[free:])[:free])
        return Response(self.equations.spread(values), floats((rows @ values - forces[free:]).T), factors or {})
