"""The equations of one leg of a nonlinear analysis."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, floats, sum_by
from femcore.assembly.family import Family, Response, Tangent
from femcore.assembly.nonlinear.behaviour import Action, Behaviour, Motion, Pace, Setting
from femcore.assembly.nonlinear.families import behaviours
from femcore.assembly.nonlinear.stages import Chosen, standing_nodes
from femcore.assembly.structure import Structure
from femcore.errors import MechanismError
from femcore.linalg.product import Product, scaled_norm
from femcore.model.model import Model

_SPENT = 1e-7
"""A motion with this share of its elastic stiffness has only that of rounding."""


class Built(NamedTuple):
    """What stands, and how it is analysed."""

    model: Model
    """With the changes so far, and with all its loads."""
    objects: Chosen
    structure: Structure
    modifiers: str | None
    geometry: str
    second_order: Chosen


def _on_nodes(family: Family, forces: Floats | None, count: int) -> Floats:
    return np.zeros((count, 6)) if forces is None else sum_by(family.nodes.ravel(), forces.reshape(-1, 6), count)


class System:
    """``x`` is the motion of all equations since the leg began, and ``levels`` the factor of each action."""

    def __init__(self, built: Built, actions: Sequence[Action], previous: "System | None") -> None:
        self.built, self.actions, linear = built, actions, built.structure
        self.equations, self.mesh, self.free = linear.equations, linear.mesh, linear.equations.free
        standing = standing_nodes(self.mesh, built.objects)[:, None]
        before = previous.last if previous else Response(np.zeros((1, len(standing), 6)), np.zeros((1, 0)))
        self.start = floats(before.displacements[0] * standing)
        setting = Setting(
            linear.variant, actions, built.geometry, built.objects, built.second_order, before, self.start
        )
        self.behaviours: list[Behaviour] = behaviours(linear.families, setting, previous.behaviours if previous else ())
        self.varying = [(index, own) for index, own in enumerate(self.behaviours) if own.varies]
        self.inelastic = any(own.inelastic for own in self.behaviours)
        self._has_links = any(own.table == "links" for own in self.behaviours)
        self.has_fibres = any(own.has_fibres for own in self.behaviours)
        self.viscous = any(own.viscous for own in self.behaviours)
        self.structure = linear.with_families(self.behaviours)
        """It has the stiffness before any yielding, and the outputs of the nonlinear state."""
        for own in self.behaviours:
            own.caution(self.equations)
        self._spreading, self._gathering = Product(self.equations.weights), Product(self.equations.weights.T)
        self._held = previous.joint_loads() * standing if previous else 0 * self.start
        self._applied = [self._on_joints(action) for action in actions]
        self._load_up()
        self._sized, self._most_own = (np.zeros(0), 0.0), 0.0
        self.own_loads = 0.0
        """The size of the largest loads of this leg so far."""
        self.x, self.levels = np.zeros(self.equations.count), np.zeros(len(actions))
        self.reference: float = previous.reference if previous else 0.0
        """The size of the largest forces so far, against which unbalance is judged."""
        self.motion = Motion(self.start, self.levels)
        self.unbalance = np.zeros(self.equations.count)
        """As last evaluated, on all equations: the loads less the elements' forces."""
        self.drag = self._no_drag = np.zeros(self.equations.count)
        """Likewise, the stiffness-proportional damping of what stays linear."""
        self.last: Response = before
        self._last_levels = self.levels

    def _on_joints(self, action: Action) -> Floats:
        forces = 0 * self.start if action.forces is None else action.forces.copy()
        for pattern, factor in action.factors.items():
            forces += factor * self.built.structure.joint_forces(pattern)
        return forces

    def _load_up(self) -> None:
        count, shape = len(self.start), (self.equations.count, len(self.actions))
        self._loaded = np.zeros(0), np.zeros(0)
        self.steady = self.gather(self._held - sum(_on_nodes(own, own.held, count) for own in self.behaviours))
        self.loads, self.pushes = np.zeros(shape), np.zeros(shape)
        """``pushes`` also has the elastic fixed-end forces that the varying elements add themselves."""
        self.moved = np.zeros((shape[0] - self.free, shape[1]))
        for column, action in enumerate(self.actions):
            self.loads[:, column] = self.gather(self._applied[column])
            self.pushes[:, column] = 0 if action.forces is None else self.gather(action.forces)
            for pattern, factor in action.factors.items():
                fixed = sum(_on_nodes(own, own.loaded(pattern), count) for own in self.behaviours)
                pushes, moved = self.structure.load(pattern)
                self.loads[:, column] -= factor * self.gather(floats(fixed))
                self.pushes[:, column] += factor * pushes
                self.moved[:, column] += factor * moved

    def reshape(self, forces: Floats) -> None:
        """Keep what the one action has applied so far, and let it go on with other forces on the nodes."""
        self._held = self._held + self.levels[0] * (self._applied[0] - forces)
        self._applied, self.actions = [forces], [Action({}, forces)]
        self._load_up()

    def gather(self, forces: Floats) -> Floats:
        return self._gathering @ floats(forces).ravel()

    def spread(self, values: Floats) -> Floats:
        return (self._spreading @ values).reshape(-1, 6)

    def joint_loads(self) -> Floats:
        """Those of :attr:`last`. A fall that found no equilibrium has committed other levels since."""
        return floats(
            self._held + sum(level * forces for level, forces in zip(self._last_levels, self._applied, strict=True))
        )

    @cached_property
    def constant_values(self) -> Floats:
        return self.structure.sparsity.summed(own.constant() for own in self.behaviours)

    @cached_property
    def _constant(self) -> Product | None:
        """The stiffness of what stays linear."""
        return Product(self.structure.sparsity.matrix(self.constant_values)) if self.constant_values.any() else None

    @cached_property
    def _unvarying(self) -> Floats:
        """With the springs that hold loose directions. They are in the tangent only, so can carry no load."""
        return floats(self.constant_values + self.structure.stiffness.values - self.structure.assembled[0])

    def applied(self, levels: Floats) -> Floats:
        """The loads on all equations."""
        if levels is not self._loaded[0]:
            self._loaded = levels, self.steady + self.loads.dot(levels)
        return self._loaded[1]

    def evaluate(
        self,
        x: Floats,
        levels: Floats,
        share: float | None,
        pace: Pace | None = None,
        velocities: Floats | None = None,
        rates: Floats | None = None,
    ) -> float:
        """Set :attr:`unbalance` and :attr:`drag` for a trial state, and give the unbalance inside the elements."""
        damping = pace.damping if pace else 0.0
        moved = self._spreading.added(self.start.ravel(), 1.0, x).reshape(-1, 6)
        of_links = self.spread(velocities) if velocities is not None and self._has_links else None
        damped = self.spread(rates) if rates is not None and damping else None
        self.motion, forces, inner = Motion(moved, levels, of_links, damped, pace, share), np.zeros(moved.shape), 0.0
        for _, own in self.varying:
            inner += own.respond(self.motion, forces)
        self.unbalance, self.drag = self._gathering.added(self.applied(levels), -1.0, forces.ravel()), self._no_drag
        if self._constant and rates is not None and damping:
            elastic, viscous = self._constant.of_two(x, rates)
            self.unbalance, self.drag = self.unbalance - elastic, damping * viscous
        elif self._constant:
            self.unbalance = self._constant.added(self.unbalance, -1.0, x)
        return inner

    def mark(self) -> None:
        for _, own in self.varying:
            own.mark()

    def inner_work(self) -> Floats:
        return floats(floats([own.inner_work() for _, own in self.varying], 2).sum(axis=0))

    def _summed(self, values: Floats, parts: Callable[[Behaviour], Iterable[Tangent]]) -> Floats:
        for index, own in self.varying:
            for matrices in parts(own):
                self.structure.sparsity.add(index, matrices, values)
        return values

    def steady_tangent(self) -> Floats:
        """The part of :meth:`tangent` that changes little, if at all."""
        return self._summed(self._unvarying.copy(), lambda own: own.steady_tangents())

    def tangent(self, steady: Floats | None = None) -> Floats:
        """As last evaluated, in the sparsity pattern. ``steady`` takes the place of :meth:`steady_tangent`."""
        return self._summed(self.steady_tangent() if steady is None else steady.copy(), lambda own: own.tangents())

    def commit(self, x: Floats, levels: Floats) -> None:
        """Accept the state that was last evaluated."""
        self.x, self.levels, self._most_own = x, levels, self.own_loads
        for _, own in self.varying:
            own.commit(self.motion)

    def revert(self) -> None:
        for _, own in self.varying:
            own.revert()

    def size(self, forces: Floats) -> float:
        """Of forces on the first equations."""
        return scaled_norm(forces, self.equations.scale, 0)

    def acting(self, levels: Floats) -> float:
        """The size of the loads and reactions of the state that was last evaluated."""
        if levels is not self._sized[0]:
            own = self.size(self.pushes.dot(levels))
            self._sized, self.own_loads = (levels, max(self.size(self.steady), own)), max(own, self._most_own)
        return max(self.reference, self._sized[1], scaled_norm(self.unbalance, self.equations.scale, self.free))

    @cached_property
    def _springs(self) -> Floats:
        return floats(np.repeat(self.structure.assembled[1] * (1, 1 / self.mesh.size), 3, axis=1).ravel())

    def rounding(self) -> float:
        """The unbalance that double precision alone leaves, where stiff elements have moved far."""
        return 1e-15 * scaled_norm(self.motion.displacements.ravel(), self._springs, 0)

    def capture(self, reactions: Floats | None = None, wanted: Container[Hashable] | None = None) -> Response:
        """The state that was last committed, as a response of one step; if need be, with only some of its states."""
        factors: dict[str, Floats] = {}
        for action, level in zip(self.actions, self.levels, strict=True):
            for pattern, factor in action.factors.items():
                factors[pattern] = factors.get(pattern, 0.0) + floats([factor * level])
        states = {
            key: snapshot()[None]
            for _, own in self.varying
            for name, snapshot in own.snapshots().items()
            if (key := (own.table, own.nodes.shape[1], name)) and (wanted is None or key in wanted)
        }
        reactions = -self.unbalance[self.free :] if reactions is None else reactions
        self._last_levels = self.levels
        self.last = Response(
            self.motion.displacements[None], reactions[None], factors, states | {"levels": self.levels[None]}
        )
        return self.last

    def has_leapt(self) -> bool:
        return any(own.has_leapt() for _, own in self.varying)

    def trouble(self) -> list[str]:
        return [place for _, own in self.varying for place in own.trouble()]

    @cached_property
    def linearised(self) -> Structure:
        """For the linear cases that come after this leg."""
        tangent, dof = self.tangent_structure(), self.equations.dof
        if self.inelastic and self.free:
            pushes = np.random.default_rng(0).standard_normal(self.free) * (dof[: self.free] < 3)
            motion = np.pad(tangent.stiffness.factor.solve(pushes), (0, len(self.moved)))
            if pushes @ motion[: self.free] < _SPENT * (motion @ (self.structure.stiffness_matrix() @ motion)):
                moving = tangent.stiffness.describe(motion[: self.free])
                raise MechanismError(f"it comes after a mechanism, of {moving}; use a nonlinear case, or less load")
        return tangent

    def tangent_structure(self) -> Structure:
        return self.built.structure.with_families([own.linearised() for own in self.behaviours])
