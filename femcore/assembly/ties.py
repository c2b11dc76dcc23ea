"""Supports and constraints, written as linear equations among unknowns.

The unknowns are six global displacements a node, then six for each constraint's own reference point, and six for each
supported joint that has local axes: the movements of its supports.
"""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Flags, Floats, Ints, Sparse, floats, ints, lengths_of
from femcore.assembly.mesh import Mesh
from femcore.assembly.shells import edges
from femcore.elements.axes import joint_axes
from femcore.model.constraints import Constraint, Diaphragm, Equal, RigidBody
from femcore.model.fields import DOFS
from femcore.model.joints import Support

_IN_PLANE = {"X": ("UY", "UZ", "RX"), "Y": ("UX", "UZ", "RY"), "Z": ("UX", "UY", "RZ")}


def rigid_motions(arms: Floats) -> Floats:
    """(points, 6, 6): how points move with a rigid body, per unit motion of a point that they are ``arms`` from."""
    motions = np.tile(np.eye(6), (len(arms), 1, 1))
    motions[:, :3, 3:] = np.cross(arms[:, None], np.eye(3))
    return motions


def _indices(dofs: Sequence[str]) -> list[int]:
    return [DOFS.index(dof) for dof in dofs]


def _twice(axes: Floats) -> Floats:
    return floats(np.kron(np.eye(2), axes))


def diaphragm_nodes(mesh: Mesh, diaphragm: Diaphragm) -> Ints:
    """Its joints, and the nodes that meshing added between them."""
    members = np.isin(np.arange(len(mesh.xyz)), mesh.nodes_of(diaphragm.on, diaphragm))[:, None]
    return np.flatnonzero(edges.Inheritance(mesh).extended(members, supports=False) if len(mesh.surfaces) else members)


class Ties:
    """Rows that must be zero, and which unknowns exist and which are restrained."""

    def __init__(self, mesh: Mesh, rigid_floors: bool = False) -> None:
        self._mesh, self._active = mesh, np.isin(DOFS, mesh.model.settings.active)
        self._exists = [np.tile(self._active, (len(mesh.xyz), 1))]
        self._terms: list[tuple[Ints, Ints, Floats]] = []
        self._pivots: list[Ints] = []
        self._points, self._rows = len(mesh.xyz), 0
        self.extra_names: list[str] = []
        """The name of each point after the nodes."""
        self.bodies: list[Ints] = []
        """The nodes of each constraint."""
        self.edges: Ints = ints([], 3)
        """Each node that hangs on a shell's edge, with that edge's ends."""
        self._add_constraints()
        if rigid_floors:
            self._stiffen_floors()
        self._add_hanging_nodes()
        self._add_fixed_links()
        supported, held = self._add_supports()
        self.exists = np.concatenate(self._exists).ravel()
        self.restrained = np.zeros((self._points, 6), bool)
        self.restrained[supported] = held
        self.restrained = self.restrained.ravel() & self.exists
        self.node_of = np.arange(self._points)
        """For a point with supports, the node that they hold."""
        self.node_of[supported] = self._supported_nodes

    def add(self, pivots: Ints, *terms: tuple[Ints, Floats]) -> None:
        """Add rows, shaped as ``pivots``. Each term is the point of each group of rows, and (groups, rows, 6) factors.

        A row's pivot is the unknown that it would best give, or -1 if none has the factor 1.
        """
        rows = self._rows + np.arange(pivots.size).reshape(pivots.shape)
        for points, factors in terms:
            group, row, dof = np.nonzero(factors)
            self._terms.append((rows[group, row], 6 * points[group] + dof, factors[group, row, dof]))
        self._pivots.append(pivots.ravel())
        self._rows += pivots.size

    def _new_point(self, name: str, exists: Floats) -> int:
        self._exists.append(exists[None])
        self.extra_names.append(name)
        self._points += 1
        return self._points - 1

    def _add_body(self, name: str, nodes: Ints, dofs: Sequence[str], axes: Floats | None, levers: bool) -> None:
        chosen, turn = _indices(dofs), np.eye(3) if axes is None else axes
        exists = np.isin(np.arange(6), chosen) & (self._active | (axes is not None))
        point, xyz = self._new_point(name, exists), self._mesh.xyz[nodes]
        follows = rigid_motions((xyz - xyz.mean(axis=0)) @ turn.T * levers)[:, chosen]
        pivots = 6 * nodes[:, None] + chosen if axes is None else np.full((len(nodes), len(chosen)), -1)
        own = np.broadcast_to(_twice(turn)[chosen], follows.shape)
        self.add(pivots, (nodes, own), (np.full(len(nodes), point), -follows))
        self.bodies.append(nodes)

    def _add_constraints(self) -> None:
        mesh = self._mesh
        for storey in mesh.model.levels():
            if storey.diaphragm == "rigid":
                self._add_body(storey.name, mesh.level_nodes(storey), _IN_PLANE["Z"], None, True)
        for entry in mesh.model.all(Constraint):
            nodes = diaphragm_nodes(mesh, entry) if isinstance(entry, Diaphragm) else mesh.nodes_of(entry.on, entry)
            axes = joint_axes(floats(entry.angles, 3))[0] if entry.angles and any(entry.angles) else None
            if isinstance(entry, Equal | RigidBody):
                self._add_body(entry.name, nodes, entry.dofs, axes, isinstance(entry, RigidBody))
            elif isinstance(entry, Diaphragm) and entry.rigid:
                self._add_body(entry.name, nodes, _IN_PLANE[entry.axis], axes, True)
                normal = (np.eye(3) if axes is None else axes)["XYZ".index(entry.axis)]
                if np.ptp(mesh.xyz[nodes] @ normal) > 10 * mesh.tolerance:
                    mesh.note(f"{entry.label} ties joints that are not in one plane, so moments will not balance")

    def _stiffen_floors(self) -> None:
        mesh, taken = self._mesh, np.zeros(len(self._mesh.xyz), bool)
        for entry in mesh.model.all(Diaphragm):
            if entry.axis == "Z":
                nodes = diaphragm_nodes(mesh, entry)
                taken[nodes] = True
                if not entry.rigid:
                    self._add_body(entry.name, nodes, _IN_PLANE["Z"], None, True)
        for storey in mesh.model.levels()[1:]:
            nodes = mesh.at_elevation(storey.elevation)
            if storey.diaphragm != "rigid" and len(nodes) and not taken[nodes].any():
                self._add_body(storey.name, nodes, _IN_PLANE["Z"], None, True)

    def _add_rows(self, chosen: Flags, terms: Sequence[tuple[Ints, Floats]]) -> None:
        """Add the ``chosen`` of (groups, 6) rows. Each gives the first term's unknown if it holds just one."""
        group, row = np.nonzero(chosen)
        nodes, own = terms[0][0][group], terms[0][1][group, row]
        dof = np.abs(own).argmax(axis=1)
        leading = own[np.arange(len(dof)), dof]
        pivots = np.where(np.abs(leading) == 1, 6 * nodes + dof, -1)[:, None]
        self.add(
            pivots,
            *((points[group], (rows[group, row] * np.sign(leading)[:, None])[:, None]) for points, rows in terms),
        )

    def _add_hanging_nodes(self) -> None:
        mesh, hanging = self._mesh, edges.hanging_nodes(self._mesh)
        edges.note_stiffened_beams(mesh, hanging)
        self.edges = np.column_stack((hanging.node, hanging.ends))
        directions, carried = edges.edge_directions(mesh, hanging.shell)
        weights = np.column_stack((1 - hanging.share, hanging.share))
        gaps = mesh.xyz[hanging.node] - np.einsum("ne,nei->ni", weights, mesh.xyz[hanging.ends])
        gaps[lengths_of(gaps) < 1e-6 * mesh.tolerance] = 0
        terms = [(hanging.node, directions)]
        for end, sign in enumerate((1, -1)):
            follows = weights[:, end, None, None] * rigid_motions(gaps)
            follows[:, :3, 3:] += sign * edges.edge_bowing(mesh, hanging)
            terms.append((hanging.ends[:, end], -directions @ follows))
        self._add_rows(carried, terms)

    def _add_fixed_links(self) -> None:
        links = self._mesh.links
        self._add_rows(
            links.fixed, [(links.joints[:, end], links.transforms[:, :, 6 * end : 6 * end + 6]) for end in (1, 0)]
        )
        self.bodies += list(links.joints[links.fixed.any(axis=1)])

    def _add_supports(self) -> tuple[Ints, Floats]:
        """The points that have supports, and in which directions."""
        mesh = self._mesh
        held = np.zeros((len(mesh.xyz), 6), bool)
        for support in mesh.model.all(Support):
            held[mesh.nodes_of(support.on, support)[:, None], _indices(support.dofs)] = True
        if len(mesh.surfaces):
            along_axes = held.copy()
            along_axes[mesh.turned] &= np.repeat(held[mesh.turned].reshape(-1, 2, 3).all(axis=2), 3, axis=1)
            held |= edges.Inheritance(mesh).extended(along_axes, supports=True)
        self._supported_nodes = np.flatnonzero(held.any(axis=1))
        points = self._supported_nodes.copy()
        for row in np.flatnonzero(np.isin(points, mesh.turned)):
            node = points[row]
            chosen, points[row] = np.flatnonzero(held[node]), self._new_point(mesh.names[node], held[node])
            terms = (
                (ints([node]), _twice(mesh.axes[node])[None, chosen]),
                (points[row : row + 1], -np.eye(6)[None, chosen]),
            )
            self.add(np.full((1, len(chosen)), -1), *terms)
        return points, held[self._supported_nodes]

    def rows(self) -> tuple[Sparse, Ints]:
        """The rows, without the unknowns that do not exist, and their pivots."""
        row, column, value = (np.concatenate(part) for part in zip((ints([]),) * 3, *self._terms, strict=True))
        kept = self.exists[column]
        matrix = sp.csr_array((floats(value[kept]), (row[kept], column[kept])), shape=(self._rows, len(self.exists)))
        return matrix, np.concatenate([ints([]), *self._pivots])
