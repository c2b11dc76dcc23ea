"""The vertical fibres of walls.

An element's two upright edges give its strain and its curvature in its own plane, both constant over its height. The
shell still carries shear, horizontal stress and bending out of plane, and joins beams and floors as any shell does.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Flags, Floats, Ints, Sparse, floats, ints, matrix_products
from femcore.assembly.family import Mapped
from femcore.assembly.mesh import Mesh
from femcore.assembly.nonlinear.behaviour import Motion
from femcore.assembly.nonlinear.fibre_states import continue_fibres, fibres_of, levers, strains_leap
from femcore.assembly.nonlinear.wall_fibres import FibreWall, element_fibres
from femcore.elements import mapping
from femcore.errors import UnsupportedError
from femcore.linalg.lanes import WIDTH
from femcore.materials.laws.fibres import TANGENT
from femcore.model.cases import ModifierSet
from femcore.model.hinges import Yielding
from femcore.model.shells import ShellModifiers

_LEFT_TO_THE_SHELL = 1e-8
"""The share of F22 that keeps the shell's own matrices regular."""
_PLANE = slice(0, 3, 2)


def fibre_walls(mesh: Mesh) -> dict[int, FibreWall]:
    """By shell. A later record replaces an earlier one."""
    entries = [entry for entry in mesh.model.all(Yielding) if isinstance(entry, FibreWall)]
    return {shell: entry for entry in entries for shell in mesh.selection.find("shells", entry.on, entry).tolist()}


def without_vertical_stiffness(mesh: Mesh, modifiers: ModifierSet | None) -> ModifierSet:
    modifiers = modifiers or ModifierSet("walls")
    shells = dict(modifiers.shells)
    for name in mesh.surfaces.names[list(fibre_walls(mesh))]:
        shells[name] = replace(shells.get(name, ShellModifiers()), f22=_LEFT_TO_THE_SHELL)
    return replace(modifiers, shells=shells)


class _Committed(NamedTuple):
    strains: Floats
    stressed: Floats
    """The fibres' own forces."""
    drag: Floats


class Walls:
    """Among the elements of one family of shells. Strains and forces are a section's: axial, none, and in plane."""

    def __init__(self, mesh: Mesh, owner: Ints, nodes: Ints, start: Floats, active: Flags) -> None:
        walls, surfaces = fibre_walls(mesh), mesh.surfaces
        self.element = np.flatnonzero(np.isin(owner, list(walls)))
        shell, self.nodes, self.active = owner[self.element], ints(nodes[self.element]), active[self.element]
        along = np.einsum("nci,ni->nc", mesh.xyz[self.nodes], surfaces.axes[shell, 0])
        heights = mesh.xyz[self.nodes, 2]
        self.width, self.height = np.ptp(along, axis=1), np.ptp(heights, axis=1)
        x, z = (values - values.mean(axis=1, keepdims=True) for values in (along, heights))
        skew = np.abs(np.abs(x) - self.width[:, None] / 2) + np.abs(np.abs(z) - self.height[:, None] / 2)
        wrong = (skew.max(axis=1) > 2 * mesh.tolerance) | (np.abs(surfaces.axes[shell, 1, 2]) < 1 - 1e-6)
        surfaces.refuse(
            wrong, "a fibre wall needs upright rectangular elements, with axis 2 vertical; divide it so", shell
        )
        self.sides = np.sign(x)
        self.rows = np.zeros((len(shell), 3, 6 * nodes.shape[1]))
        self.rows[:, 0, 2::6] = np.sign(z) / (2 * self.height[:, None])
        self.rows[:, 2, 2::6] = -np.sign(z) * self.sides / (self.height * self.width)[:, None]
        self._lay_out(mesh, walls, shell, along)
        self._mapping, self._padded = mapping.Mapping.of(self.rows, self.nodes), np.zeros((3, len(shell), WIDTH))
        self._tried = np.zeros((len(shell), 3))
        self.unstrained, self.strains, self.forces = self._padded[:, :, :3]
        self.unstrained[:] = matrix_products(self.rows, start[self.nodes].reshape(len(shell), -1))
        self.heated = np.zeros((0, len(shell)))
        """The free strain of each action's temperatures."""
        self._own, self._volumes = np.zeros((len(shell), self.rows.shape[2])), (self.height * self.active)[:, None]
        self._stressed, self._gains, self._viscosity = np.zeros((len(shell), 3)), np.zeros((len(shell), 1)), 0.0
        self._last = _Committed(*np.zeros((3, len(shell), 3)))
        self.fibres.respond(self._padded[1])
        self.initial = self.matrices()

    def _lay_out(self, mesh: Mesh, walls: dict[int, FibreWall], shell: Ints, along: Floats) -> None:
        low, high = np.full(len(mesh.surfaces), np.inf), np.full(len(mesh.surfaces), -np.inf)
        np.minimum.at(low, shell, along.min(axis=1))
        np.maximum.at(high, shell, along.max(axis=1))
        places = (np.column_stack((along.min(axis=1), along.max(axis=1), high[shell])) - low[shell, None]) / mesh.size
        known: dict[tuple[int, float, float, float, float], int] = {}
        rows = zip(shell.tolist(), (places.round(10) * mesh.size).tolist(), strict=True)
        keys = [(id(walls[row]), mesh.surfaces.sections[row].thickness, a, b, c) for row, (a, b, c) in rows]
        self.which, self.thickness = (
            ints([known.setdefault(key, len(known)) for key in keys]),
            floats([key[1] for key in keys]),
        )
        entries = {id(entry): entry for entry in walls.values()}
        self.groups = [list(element_fibres(mesh.model, entries[key[0]], *key[1:])) for key in known]
        self.fibres, self._levers = (
            fibres_of(self.groups, self.which, mesh.model.units),
            levers(self.groups, self.which),
        )

    def take_over(self, previous: "Walls", levels: Floats) -> None:
        kept = self.active & previous.active
        if (self.thickness != previous.thickness)[kept].any():
            raise UnsupportedError("the fibres of a wall carry stress, so its thickness cannot change between stages")
        continue_fibres(self.fibres, previous.fibres, kept)
        self.unstrained[kept] = previous.unstrained[kept]
        self.unstrained[kept, 0] += (levels @ previous.heated)[kept]
        for own, other in zip(self._last[:2], previous._last[:2], strict=True):
            own[kept] = other[kept]
        self._gains = previous._gains

    def _damped(self, stressed: Floats) -> Floats:
        return floats(stressed + self._viscosity * self._gains * (stressed - self._last.stressed))

    def respond(self, motion: Motion, forces: Floats) -> None:
        """Stiffness-proportional damping follows the tangent, and so is β times the rate of the fibres' forces.

        That rate is the step's mean. The nodes' own rates would ring each time that a crack closed.
        """
        unstrained, strains, resisting = self._padded
        mapping.deform(self._mapping, motion.displacements, strains, unstrained)
        if self.heated.any():
            self.strains[:, 0] -= motion.levels @ self.heated
        if not self.active.all():
            self.strains *= self.active[:, None]
        self._stressed = self.fibres.respond(strains)[:, :3].copy()
        self._viscosity = motion.pace.damping / motion.pace.step if motion.pace else 0.0
        self.forces[:] = self._damped(self._stressed)
        mapping.resist(self._mapping, resisting * self._volumes, self._own, forces)

    def straining(self, weights: Sparse) -> Sparse:
        """From equations with these ``weights`` to the plane strains: each element's ε and κ3 in turn."""
        values, count = self.rows[:, _PLANE, 2::6] * self.active[:, None, None], 2 * len(self.rows)
        places = np.broadcast_arrays(np.arange(count).reshape(-1, 2, 1), 6 * self.nodes[:, None] + 2)
        matrix = sp.csr_array((values.ravel(), [own.ravel() for own in places]), shape=(count, weights.shape[0]))
        return (matrix @ weights).tocsr()

    def plane_strains(self) -> Floats:
        return floats(self.strains[:, _PLANE].ravel())

    def plane_forces(self) -> Floats:
        """Those of the last response that work on the plane strains."""
        return floats((self.forces[:, _PLANE] * self._volumes).ravel())

    def forces_at(self, strains: Floats) -> Floats:
        """As :meth:`plane_forces`, at other plane strains. Only the tangent remembers them."""
        self._tried[:, _PLANE] = strains.reshape(-1, 2)
        return floats((self._damped(self.fibres.respond(self._tried)[:, :3])[:, _PLANE] * self._volumes).ravel())

    def tangent_terms(self) -> Floats:
        """The axial terms of all elements, then the mixed ones, then those of bending."""
        terms = self.fibres.sums.T[TANGENT[(0, 0, 2), (0, 2, 2)]]
        return floats((terms * ((1 + self._viscosity * self._gains) * self._volumes).T).ravel())

    def has_leapt(self) -> bool:
        return strains_leap(self._last.strains, self._padded[1], self._levers)

    def commit(self) -> float:
        """Gives the energy that the damping took."""
        self.fibres.commit(self._padded[1])
        before, self._last = self._last, _Committed(self.strains.copy(), self._stressed, self.forces - self._stressed)
        # A softening wall would be fed energy by its tangent.
        self._gains = 1.0 - self.softening(self.section_tangents())[:, None]
        return float(np.vdot(self._last.drag + before.drag, (self.strains - before.strains) * self._volumes)) / 2

    @staticmethod
    def softening(tangents: Floats) -> Flags:
        return np.asarray(
            (tangents[:, 0, 0] < 0) | (tangents[:, 0, 0] * tangents[:, 2, 2] < tangents[:, 0, 2] ** 2 * (1 - 1e-9))
        )

    def section_tangents(self) -> Floats:
        return floats(self.fibres.sums[:, TANGENT] * self.active[:, None, None])

    def _stiffness(self) -> Floats:
        return floats(self.section_tangents() * ((1 + self._viscosity * self._gains) * self.height[:, None])[..., None])

    def matrices(self) -> Floats:
        return floats(self.rows.swapaxes(1, 2) @ self._stiffness() @ self.rows)

    def tangent(self) -> Mapped:
        k = np.zeros((len(self.rows), WIDTH, WIDTH))
        k[:, :3, :3] = self._stiffness()
        return Mapped(self._mapping, self.element, k)

    def nodal_forces(self, forces: Floats, rows: Ints) -> Floats:
        return matrix_products(self.rows[rows].swapaxes(1, 2), forces[:, rows] * self.height[rows, None])

    def vertical_forces(self, forces: Floats) -> Floats:
        """(steps, elements, corners): the straight-line F22 that has the fibres' resultants."""
        width = self.width[:, None]
        return floats(forces[:, :, :1] / width - 6 * self.sides * forces[:, :, 2:] / width**2)
