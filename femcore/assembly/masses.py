"""The mass of the structure under one mass source."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, floats, ints, sum_by
from femcore.assembly.equations import Equations
from femcore.assembly.family import Family, Variant
from femcore.assembly.mesh import Mesh
from femcore.assembly.ties import rigid_motions
from femcore.elements.axes import diagonal_in
from femcore.errors import listing
from femcore.model.fields import DOFS
from femcore.model.masses import JointMass, MassSource

_LATERAL = np.array([True, True, False, False, False, True])


def _summed(nodes: Ints, matrices: Floats, count: int) -> Sparse:
    dofs = (6 * nodes[:, :, None] + np.arange(6)).reshape(len(nodes), -1) if len(nodes) else nodes
    element, row, column = np.nonzero(matrices)
    places = (dofs[element, row], dofs[element, column])
    return sp.csr_array((matrices[element, row, column], places), shape=(6 * count,) * 2)


def _joint_masses(mesh: Mesh) -> Sparse:
    masses = mesh.model.all(JointMass)
    rows = floats([(m.mass + m.ux, m.mass + m.uy, m.mass + m.uz, m.rx, m.ry, m.rz) for m in masses], 6)
    joint, values, axes = mesh.on_joints(masses, rows)
    turned = (axes != np.eye(3)).any(axis=(1, 2))
    plain = sp.diags_array(sum_by(joint[~turned], values[~turned], len(mesh.xyz)).ravel(), format="csr")
    return plain + _summed(joint[turned, None], diagonal_in(axes[turned], values[turned]), len(mesh.xyz))


def _link_inertias(mesh: Mesh) -> Sparse:
    halves = floats([(0, 0, 0, *section.inertia) for section in mesh.links.sections], 6) / 2
    return _summed(
        mesh.links.joints.reshape(-1, 1), np.repeat(diagonal_in(mesh.links.axes, halves), 2, axis=0), len(mesh.xyz)
    )


def _at_storeys(mesh: Mesh, families: Sequence[Family], source: MassSource, nodal: Sparse) -> Sparse:
    """Move lateral mass straight up or down to the nearer level that has a node there; half each way from midway."""
    from scipy.spatial import KDTree

    attached = np.unique(np.concatenate([ints([]), *(family.nodes.ravel() for family in families)]))
    levels = [
        nodes
        for level in mesh.model.levels()
        if len(nodes := np.intersect1d(mesh.at_elevation(level.elevation), attached))
    ]
    if not levels:
        raise mesh.model.error(source, "at_storeys needs storeys with joints; add them")
    elevations, z = floats([mesh.xyz[nodes[0], 2] for nodes in levels]), mesh.xyz[:, 2]
    gaps, targets = np.full((len(z), len(levels)), np.inf), np.zeros((len(z), len(levels)), np.int64)
    between = np.abs(z[:, None] - elevations).min(axis=1) > mesh.tolerance
    above = np.searchsorted(elevations, z)
    for index, nodes in enumerate(levels):
        rows = np.flatnonzero(between & ((above == index) | (above == index + 1)))
        distances, found = KDTree(mesh.xyz[nodes, :2]).query(mesh.xyz[rows, :2])
        gaps[rows, index] = np.where(distances <= mesh.tolerance, np.abs(z[rows] - elevations[index]), np.inf)
        targets[rows, index] = nodes[found]
    nearest = np.isfinite(gaps) & (gaps <= gaps.min(axis=1, keepdims=True) + mesh.tolerance)
    moving = nodal.diagonal().reshape(-1, 6) * _LATERAL * nearest.any(axis=1)[:, None]
    if len(sunk := np.flatnonzero(moving.any(axis=1) & (above == len(levels)))):
        mesh.note(
            f"{source.label} moves the mass of joints {listing(mesh.names[sunk])} down to elevation "
            f"{elevations[-1]:g}, since no storey above them has joints; add one at their level"
        )
    node, level = np.nonzero(nearest)
    arriving = sum_by(targets[node, level], moving[node] / nearest[node].sum(axis=1, keepdims=True), len(moving))
    kept = sp.diags_array((moving == 0).ravel(), dtype=float)
    return (kept @ nodal @ kept + sp.diags_array(arriving.ravel())).tocsr()


def _between_elevations(mesh: Mesh, source: MassSource, nodal: Sparse) -> Sparse:
    z = mesh.xyz[:, 2] - mesh.tolerance
    low, high = -np.inf if source.above is None else source.above, np.inf if source.up_to is None else source.up_to
    kept = sp.diags_array(np.repeat((z > low) & (z <= high), 6), dtype=float)
    return (kept @ nodal @ kept).tocsr()


class Masses:
    """``nodal`` is the mass matrix of all node directions, and ``matrix`` that of all equations."""

    def __init__(
        self,
        variant: Variant,
        equations: Equations,
        families: Sequence[Family],
        source: MassSource,
        weights: Callable[[str], Floats],
    ) -> None:
        mesh, count = variant.mesh, len(variant.mesh.xyz)
        self._mesh, self._equations, self.free = mesh, equations, equations.free
        lumped = self._from_loads(source, weights) + variant.surface_loads.passed_mass(source)
        self.nodal = _joint_masses(mesh) if source.added else sp.csr_array((6 * count,) * 2)
        if source.elements:
            self.nodal += _link_inertias(mesh)
        for family in families:
            if source.consistent and (matrices := family.consistent_mass(source)) is not None:
                self.nodal += _summed(family.nodes, matrices, count)
            else:
                lumped += sum_by(family.nodes.ravel(), family.lumped_mass(source).ravel(), count)
        self.nodal += sp.diags_array(np.outer(lumped, (1, 1, 1, 0, 0, 0)).ravel(), format="csr")
        if not (source.lateral and source.vertical):
            kept = sp.diags_array(np.tile(np.where(_LATERAL, source.lateral, source.vertical), count), dtype=float)
            self.nodal = (kept @ self.nodal @ kept).tocsr()
        if source.at_storeys:
            self.nodal = _at_storeys(mesh, families, source, self.nodal)
        if source.above is not None or source.up_to is not None:
            self.nodal = _between_elevations(mesh, source, self.nodal)
        self.matrix: Sparse = (equations.weights.T @ self.nodal @ equations.weights).tocsr()

    def _from_loads(self, source: MassSource, weights: Callable[[str], Floats]) -> Floats:
        mesh = self._mesh
        weight = sum((factor * weights(name) for name, factor in source.patterns.items()), np.zeros(len(mesh.xyz)))
        upward = weight < -1e-9 * np.abs(weight).max()
        if upward.any():
            mesh.note(f"{source.label}: the loads on joints {listing(mesh.names[upward])} act upward, and give no mass")
        if source.elements and any(mesh.has_self_weight(name) for name, factor in source.patterns.items() if factor):
            mesh.note(f"{source.label} counts the elements twice: by their own mass, and by a pattern's self-weight")
        return np.maximum(weight, 0) / mesh.model.gravity

    @cached_property
    def by_node(self) -> Floats:
        """(nodes, 6): the mass that each node carries in each global direction."""
        count = len(self._mesh.xyz)
        carried = self.nodal.diagonal().reshape(count, 6)
        for axis in range(3):
            carried[:, axis] = (self.nodal @ np.tile(np.eye(6)[axis], count))[axis::6]
        return floats(carried)

    def nodal_inertia(self, about: Floats) -> Floats:
        """(6·nodes, 6): M·r, for unit ground accelerations along and about the global axes through a point."""
        motions = rigid_motions(self._mesh.xyz - about) * np.isin(DOFS, self._mesh.model.settings.active)[:, None]
        return floats(self.nodal @ motions.reshape(-1, 6))

    def inertia(self, about: Floats) -> Floats:
        """(equations, 6): the same on the equations."""
        return floats(self._equations.weights.T @ self.nodal_inertia(about))
