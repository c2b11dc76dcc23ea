"""Links whose springs have laws."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from femcore.arrays import Floats, Ints, floats, lengths_of, matrix_products
from femcore.assembly.family import Family, Matrices, Output, Response, Tangent
from femcore.assembly.links import Links
from femcore.assembly.nonlinear.behaviour import FLOOR, Behaviour, Motion, Pace, Setting
from femcore.assembly.nonlinear.link_laws import law_groups
from femcore.elements import mapping
from femcore.model.devices import ViscousDamper
from femcore.model.fields import LOCAL_DOFS

_SIX = np.arange(6)


def _with_chords(links: Links, setting: Setting) -> tuple[Floats, Floats]:
    """The rows of the six springs and of the two sideways motions of J from I, and one over each link's length."""
    mesh, rows = setting.variant.mesh, np.pad(links.transforms, ((0, 0), (0, 2), (0, 0)))
    lengths = lengths_of(mesh.xyz[links.nodes[:, -1]] - mesh.xyz[links.nodes[:, 0]])
    if links.nodes.shape[1] == 2:
        rows[:, 6:, :3], rows[:, 6:, 6:9] = -mesh.links.axes[links.owner, 1:], mesh.links.axes[links.owner, 1:]
    return floats(rows), np.divide(1, lengths, np.zeros(len(lengths)), where=lengths > mesh.tolerance)


class YieldingLinks(Behaviour):
    """Stiffness-proportional damping acts only in the directions that have no law."""

    varies = True
    _begun = False

    def __init__(self, linear: Links, setting: Setting, previous: "YieldingLinks | None") -> None:
        super().__init__(linear, setting)
        self.links, count = linear, len(self.nodes)
        self._rows, inverse = _with_chords(linear, setting)
        self._leaning, self._groups = inverse * self.leaning, law_groups(setting.variant.mesh.model, linear.sections)
        self.lawful, self._in_dampers = np.zeros((2, count, 6), bool)
        self._moduli = linear.springs.copy()
        for group in self._groups:
            self.lawful[group.link, group.dof], self._moduli[group.link, group.dof] = True, group.moduli
            self._in_dampers[group.link, group.dof] = isinstance(group.laws[0], ViscousDamper)
        self._springs, self._dashpots = (self.taken(part * ~self.lawful) for part in (linear.springs, linear.dashpots))
        self.inelastic, self.work = bool(self._groups), 30_000 * (1 + len(self._groups)) + 200 * count
        self.viscous = bool(self._dashpots.any() or self._in_dampers.any())
        self.v, self.rates, self.q = np.zeros((3, count, 8))
        self.k, self._mapping = np.zeros((count, 8, 8)), mapping.Mapping.of(self._rows, self.nodes)
        self.held, self.nodal = np.zeros((2, count, 6 * self.nodes.shape[1]))
        self._unstrained = matrix_products(self._rows, setting.start[self.nodes].reshape(count, -1))
        self._start, self._ground = np.zeros((count, 6)), setting.summed(linear.ground_strains, (count, 6))
        self._drag, self._last_drag, self._last_v = np.zeros((3, count, 6))
        if previous is not None:
            self._continue(previous)

    def _continue(self, previous: "YieldingLinks") -> None:
        kept = self.active & previous.active
        for group, before in zip(self._groups, previous._groups, strict=True):
            group.take_over(before, kept)  # type: ignore[arg-type]
        self._unstrained[kept] -= previous.v[kept]
        self._start[kept] = (previous._start + (previous._springs - self._springs) * previous.v[:, :6])[kept]

    def stiffness(self) -> Matrices:
        rows = self.links.transforms
        return Matrices.each(rows.swapaxes(1, 2) @ (self.taken(self._moduli)[:, :, None] * rows))

    def answer(self, pace: Pace | None) -> None:
        """Fill the six forces and their tangent, from the deformations ``v`` and their ``rates``."""
        v, q, k = self.v, self.q, self.k
        v *= self.active[:, None]
        dashpots = self._dashpots + pace.damping * self._springs if pace else 0 * self._springs
        q[:, :6], k[:] = self._start + self._springs * v[:, :6], 0.0
        k[:, _SIX, _SIX] = self._springs
        for group in self._groups:
            group.respond(v, self.rates, pace, q, k)
        self._drag = dashpots * self.rates[:, :6] + q[:, :6] * self._in_dampers
        if pace:
            q[:, :6] += dashpots * self.rates[:, :6]
            k[:, _SIX, _SIX] += pace.rate * dashpots
        k *= self.active[:, None, None]

    def respond(self, motion: Motion, forces: Floats) -> float:
        v, q, k = self.v, self.q, self.k
        mapping.deform(self._mapping, motion.displacements, v, self._unstrained)
        if self._ground.any():
            v[:, :6] += np.tensordot(motion.levels, self._ground, 1)
        if motion.velocities is not None:
            mapping.deform(self._mapping, motion.velocities, self.rates)
            self.rates *= self.active[:, None]
        self.answer(motion.pace)
        k[:, 6, 6] = k[:, 7, 7] = q[:, 0] * self._leaning
        q[:, 6:] = k[:, 6, 6, None] * v[:, 6:]
        mapping.resist(self._mapping, q, self.nodal, forces)
        return 0.0

    def tangents(self) -> Iterable[Tangent]:
        return [Matrices.each(self._rows.swapaxes(1, 2) @ self.k @ self._rows + FLOOR * self.stiffness().values)]

    def commit(self, motion: Motion) -> None:
        for group in self._groups:
            group.commit()
        self.dissipated += float(np.vdot(self._drag + self._last_drag, self.v[:, :6] - self._last_v)) / 2 * self._begun
        self._last_drag, self._last_v, self._begun = self._drag, self.v[:, :6].copy(), True

    def snapshots(self) -> dict[str, Callable[[], Floats]]:
        return {"v": self.v[:, :6].copy, "q": self.q[:, :6].copy, "nodal": self.nodal.copy}

    def trouble(self) -> list[str]:
        link, dof = np.nonzero(np.einsum("nii->ni", self.k)[:, :6] < 0)
        names = self.setting.variant.mesh.links.names[self.owner[link]]
        return [
            f"{LOCAL_DOFS[index]} of link '{name}' is losing strength" for name, index in zip(names, dof, strict=True)
        ]

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        return floats(self.state(response, "nodal")[:, elements])

    def outputs(self) -> dict[str, Output]:
        return self.links.outputs_of(lambda r: self.state(r, "q"), lambda r: self.state(r, "v"))

    def linearised(self) -> Family:
        return _TangentLinks(
            self.links, Matrices.each(self._rows.swapaxes(1, 2) @ self.k @ self._rows), self._rows, self.k.copy()
        )


class _TangentLinks(Family):
    table = "links"

    def __init__(self, links: Links, matrices: Matrices, rows: Floats, k: Floats) -> None:
        self._links, self._matrices, self.nodes, self.owner = links, matrices, links.nodes, links.owner
        self._k, self._pushes = k[:, :6, :6], rows.swapaxes(1, 2) @ k[:, :, :6]
        self._fixed = cache(
            lambda name: None if (v := links.ground_strains(name)) is None else matrix_products(self._pushes, v)
        )

    def stiffness(self) -> Matrices:
        return self._matrices

    def damping(self) -> Matrices | None:
        return self._links.damping()

    def fixed_forces(self, pattern: str) -> Floats | None:
        return self._fixed(pattern)

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        moved = response.displacements[:, self.nodes[elements]].reshape(len(response), len(elements), -1)
        forces = matrix_products(self._matrices.values[elements], moved)
        if response.velocities is not None:
            forces += matrix_products(
                self._links.transforms[elements].swapaxes(1, 2), self._links.drag(response)[:, elements]
            )
        return floats(forces + sum(factors * fixed[elements] for factors, fixed in response.acting(self._fixed)))

    def outputs(self) -> dict[str, Output]:
        links = self._links
        return links.outputs_of(
            lambda r: matrix_products(self._k, links.deformations(r)) + links.drag(r), links.deformations
        )
