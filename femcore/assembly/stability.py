"""Factorising the stiffness, and telling harmless loose directions from mechanisms.

A direction of one joint that nothing stiffens, and a part that can only spin without moving any joint, are held by
springs that stay unloaded. Loading one of them is an error, and so is anything else that can move freely.
"""

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, floats, lengths_of
from femcore.assembly.decoupling import plan_for
from femcore.assembly.equations import Equations
from femcore.assembly.mesh import Mesh
from femcore.assembly.sparsity import Sparsity
from femcore.errors import MechanismError, listing
from femcore.linalg.factor import Factor, count_negative
from femcore.model.fields import DOFS

_NO_STIFFNESS = 1e-13
"""Beside the stiffest direction of the same joint."""
_SINGULAR, _ILL_CONDITIONED = 1e-14, 1e-12
"""Limits on the lowest eigenvalue of the stiffness, once it is scaled to a unit diagonal."""
_UNLOADED = 1e-6
"""Beside the largest load."""
_MOST_SPINS = 50


def describe_motion(mesh: Mesh, motion: Floats) -> str:
    """The joints that move most in a motion shaped (nodes, 6), and their directions."""
    amounts = np.abs(motion) * np.repeat((1.0, mesh.size), 3)
    if amounts[:, :3].max() > 1e-6 * amounts.max():
        amounts[:, 3:] = 0
    sizes = lengths_of(amounts)
    moving = np.flatnonzero(sizes > 0.2 * sizes.max())
    moving = moving[np.lexsort((-sizes[moving].round(9), moving >= mesh.joint_count))]
    directions = [dof for dof, most in zip(DOFS, amounts.max(axis=0), strict=True) if most > 0.2 * amounts.max()]
    return f"joint{'s' * (len(moving) > 1)} {listing(mesh.names[moving])} in {', '.join(directions)}"


def _blocks(equations: Equations, sparsity: Sparsity, values: Floats) -> tuple[Ints, Ints, Floats]:
    """The free translations, and the free rotations, of each point: its key, equations (or -1) and 3 × 3 stiffness."""
    point, dof = equations.point[: equations.free], equations.dof[: equations.free]
    keys, block = np.unique(2 * point + dof // 3, return_inverse=True)
    members = np.full((len(keys), 3), -1)
    members[block, dof % 3] = np.arange(equations.free)
    rows, columns = np.broadcast_arrays(members[:, :, None], members[:, None])
    present, stiffness = (rows >= 0) & (columns >= 0), np.zeros(rows.shape)
    slots = sparsity.find(rows[present], columns[present])
    stiffness[present] = np.where(slots >= 0, values[slots], 0)
    return keys, members, stiffness


def loose_directions(mesh: Mesh, equations: Equations, sparsity: Sparsity, values: Floats, traces: Floats) -> Sparse:
    """As columns, each scaled to the root of a stiffness that will hold it.

    ``traces`` (nodes, 2) is each node's translational and rotational stiffness before supports and constraints.
    """
    keys, members, stiffness = _blocks(equations, sparsity, values)
    reference, is_node = np.abs(np.einsum("nii->ni", stiffness)).sum(axis=1), keys < 2 * len(traces)
    traces = traces + traces[:, ::-1] * (1e-11 / mesh.size**2, 1e-11 * mesh.size**2)
    reference[is_node] = np.maximum(reference[is_node], traces.ravel()[keys[is_node]])
    reference[reference == 0] = 1.0
    scaled = stiffness / reference[:, None, None] + (members < 0)[:, None] * np.eye(3)
    suspect = np.flatnonzero(np.abs(np.linalg.det(scaled)) <= _NO_STIFFNESS)
    roots, vectors = np.linalg.eigh(scaled[suspect])
    row, root = np.nonzero(np.abs(roots) <= _NO_STIFFNESS)
    directions, block = vectors[row, :, root], suspect[row]
    column, axis = np.nonzero((members[block] >= 0) & (directions != 0))
    entries = directions[column, axis] * np.sqrt(reference[block[column]])
    return sp.csc_array((entries, (members[block[column], axis], column)), shape=(equations.free, len(block)))


class Stiffness:
    """The factorised stiffness of the free equations."""

    def __init__(self, mesh: Mesh, equations: Equations, sparsity: Sparsity, values: Floats, traces: Floats) -> None:
        self._mesh, self._equations, self._sparsity = mesh, equations, sparsity
        self.loose = self._held = loose_directions(mesh, equations, sparsity, values, traces)
        self.values = values + sparsity.values_of(self.loose @ self.loose.T) if self.loose.nnz else values
        """With the holding springs."""
        self._diagonal = sparsity.starts[: equations.free]
        if equations.free:
            self._factorise()

    def _factorise(self) -> None:
        self._plan = plan_for(self._sparsity, self._equations, self.values)
        for _ in range(_MOST_SPINS):
            self.factor = Factor(self._plan, self.values)
            weak = np.flatnonzero(self.factor.added)
            if len(weak):
                motion = self.factor.solve(
                    self.factor.added * np.random.default_rng(0).uniform(1, 2, len(self._diagonal))
                )
            else:
                root, motion = self._softest()
                if root > _SINGULAR and not self.factor.negative:
                    break
                weak = np.abs(motion * np.sqrt(np.abs(self.values[self._diagonal]))).argmax(keepdims=True)
            self._hold_spin(motion, weak)
        else:
            raise self._mechanism(motion)
        if root < _ILL_CONDITIONED:
            self._mesh.note(
                f"the stiffness is ill-conditioned, and results may keep as few as {16 + int(np.log10(root))} digits; "
                f"the softest motion is of {self.describe(motion)}; stiffen that, or put constraints in the place of "
                "very stiff members"
            )

    def _softest(self) -> tuple[float, Floats]:
        """The eigenvalue of the scaled stiffness that is nearest zero, and its motion, by inverse iteration."""
        scale = np.sqrt(np.abs(self.values[self._diagonal]))
        vector, growth = np.random.default_rng(0).standard_normal(len(scale)), 1.0
        for _ in range(2):
            vector = scale * self.factor.solve(scale * vector / np.linalg.norm(vector))
            growth = float(np.linalg.norm(vector))
        return 1 / growth, vector / scale

    def _hold_spin(self, motion: Floats, equations: Ints) -> None:
        moved = np.abs(self._equations.spread(motion[:, None])[0])
        if not moved[:, :3].max() <= 1e-7 * self._mesh.size * moved[:, 3:].max():
            raise self._mechanism(motion)
        self._mesh.note(
            f"{self.describe(motion)} can spin freely, and are held; this is harmless while nothing loads them"
        )
        springs = np.abs(self.values[self._diagonal[equations]])
        held = sp.csc_array((np.sqrt(springs), (equations, np.arange(len(equations)))), (len(motion), len(equations)))
        self._held, self.values = sp.hstack((self._held, held), format="csc"), self.values.copy()
        self.values[self._diagonal[equations]] += springs

    def count_below(self, shift: float, mass: Sparse) -> int:
        """How many roots of K·φ = λ·M·φ are under ``shift``."""
        entries, values = sp.tril(mass, format="coo"), self.values.copy()
        slots = self._sparsity.find(entries.row, entries.col)
        plan = self._plan if values[slots].all() else self._sparsity.symbolic
        values[slots] -= shift * entries.data
        return count_negative(plan, values)

    def describe(self, motion: Floats) -> str:
        return describe_motion(self._mesh, self._equations.spread(motion[:, None])[0])

    def _mechanism(self, motion: Floats) -> MechanismError:
        return MechanismError(
            f"the structure is a mechanism: nothing resists a motion of {self.describe(motion)}; "
            "add a support or a member there, or remove a release"
        )

    @property
    def holds_anything(self) -> bool:
        return bool(self._held.nnz)

    def check_unloaded(self, loads: Floats, displacements: Floats, what: str = "a load") -> None:
        """Raise if the holding springs carry any of the loads."""
        scale = self._equations.scale[: len(loads), None]
        forces = self._held @ (self._held.T @ displacements)
        loaded = np.abs(forces * scale) > _UNLOADED * np.abs(loads * scale).max(axis=0, initial=0)
        if loaded.any():
            step = loaded.any(axis=0).argmax()
            raise MechanismError(
                f"{what} acts where nothing resists it: {self.describe(np.sign(forces[:, step]) * loaded[:, step])}; "
                "add a support or a member there, or remove a release"
            )

    def solve(self, loads: Floats) -> Floats:
        """Displacements of the free equations, for loads as columns."""
        if not loads.size:
            return np.zeros(loads.shape)
        displacements = self.factor.solve(loads)
        if self.holds_anything:
            self.check_unloaded(loads, displacements)
        return floats(displacements)
