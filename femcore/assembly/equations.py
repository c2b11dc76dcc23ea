"""The numbering of equations: the free ones first, then the restrained."""

import numpy as np

from femcore.arrays import Floats, Sparse, floats
from femcore.assembly.elimination import eliminate
from femcore.assembly.mesh import Mesh
from femcore.assembly.ties import Ties
from femcore.errors import listing
from femcore.model.fields import DOFS


class Equations:
    """Node displacements are ``weights`` times the equations' values."""

    def __init__(self, mesh: Mesh, rigid_floors: bool = False) -> None:
        self._mesh, ties = mesh, Ties(mesh, rigid_floors)
        self.bodies, self.edges, self._extra_names = ties.bodies, ties.edges, ties.extra_names
        scale = np.tile(np.repeat((1.0, 1 / mesh.size), 3), len(ties.exists) // 6)
        solved = eliminate(*ties.rows(), ties.exists, ties.restrained, scale)
        free = np.flatnonzero(ties.exists & ~ties.restrained & ~solved.dependent)
        unknowns = np.concatenate((free, np.flatnonzero(ties.restrained)))
        self.free, self.count = len(free), len(unknowns)
        self.point, self.dof = np.divmod(unknowns, 6)
        """Each equation's node, or the reference point of a constraint, and its direction."""
        self.support_node, self.support_dof = ties.node_of[self.point[self.free :]], self.dof[self.free :]
        self.scale = scale[unknowns]
        """Turns each equation's force or moment into a comparable force."""
        self.weights: Sparse = solved.weights[: 6 * len(mesh.xyz)][:, unknowns].tocsr()
        self._gathering = self.weights.T.tocsr()
        self.compatibility: Sparse = solved.leftover[:, unknowns[self.free :]]
        """Rows that support movements must make zero, where constraints tie supports to one another."""
        self._note_redundant_supports()

    def _note_redundant_supports(self) -> None:
        tied = np.unique(self.compatibility.indices)
        followers = np.unique(self._gathering[self.free + tied].indices // 6)
        if len(np.setdiff1d(followers, self.support_node[tied])):
            names = listing(self._mesh.names[np.unique(self.support_node[tied])])
            self._mesh.note(
                f"a constraint ties the supports of joints {names} to one another, so only the sum of their reactions "
                "is certain; take the supported joints out of the constraint"
            )

    def label(self, equation: int) -> tuple[str, str]:
        """The joint or constraint that an equation belongs to, and its direction."""
        point, nodes = self.point[equation], len(self._mesh.xyz)
        return self._mesh.names[point] if point < nodes else self._extra_names[point - nodes], DOFS[self.dof[equation]]

    def gather(self, forces: Floats) -> Floats:
        """Forces on nodes, shaped (steps, nodes, 6), as columns of forces on all equations."""
        return floats(self._gathering @ forces.reshape(len(forces), -1).T)

    def spread(self, values: Floats) -> Floats:
        """Columns of values of the free equations, or of all, as node displacements shaped (steps, nodes, 6)."""
        padded = np.concatenate((values, np.zeros((self.count - len(values), values.shape[1]))))
        return floats((self.weights @ padded).T).reshape(values.shape[1], -1, 6)
