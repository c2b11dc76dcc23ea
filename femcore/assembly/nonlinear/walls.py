"""The vertical fibres of walls.

An element's two upright edges give its strain and its curvature in its own plane, both constant over its height. The
shell still carries shear, horizontal stress and bending out of plane, and joins beams and floors as any shell does.
"""

from dataclasses import replace

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, matrix_products
from femcore.assembly.mesh import Mesh
from femcore.assembly.nonlinear.behaviour import Motion, Pace
from femcore.assembly.nonlinear.fibre_states import continue_fibres, fibres_of, levers, strains_leap
from femcore.assembly.nonlinear.wall_fibres import FibreWall, element_fibres
from femcore.elements import mapping
from femcore.errors import UnsupportedError
from femcore.materials.laws.fibres import TANGENT
from femcore.model.cases import ModifierSet
from femcore.model.hinges import Yielding
from femcore.model.shells import ShellModifiers

_LEFT_TO_THE_SHELL = 1e-8
"""The share of F22 that keeps the shell's own matrices regular."""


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
        self.unstrained = matrix_products(self.rows, start[self.nodes].reshape(len(shell), -1))
        self.heated = np.zeros((0, len(shell)))
        """The free strain of each action's temperatures."""
        self.strains, self.forces = np.zeros((2, len(shell), 3))
        self._own, self._volumes = np.zeros((len(shell), self.rows.shape[2])), self.height * self.active
        self._drag, self._damped = np.zeros((len(shell), 3)), np.zeros((len(shell), 3, 3))
        self._last = self._drag.copy(), self._drag.copy()
        self._pace: Pace | None = None
        self.fibres.respond(self.strains)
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

    def respond(self, motion: Motion, forces: Floats) -> None:
        """Stiffness-proportional damping follows the committed tangent, as in a fibre member."""
        mapping.deform(self.rows, self.nodes, motion.displacements, self.unstrained, self.strains)
        self.strains[:, 0] -= motion.levels @ self.heated
        self.strains *= self.active[:, None]
        self.forces, self._pace = self.fibres.respond(self.strains)[:, :3].copy(), motion.pace
        if motion.pace and motion.pace.damping and motion.velocities is not None:
            mapping.deform(self.rows, self.nodes, motion.velocities, 0 * self.strains, self._drag)
            self._drag = motion.pace.damping * matrix_products(self._damped, self._drag)
            self.forces += self._drag
        mapping.resist(self.rows, self.nodes, self.forces * self._volumes[:, None], self._own, forces)

    def has_leapt(self) -> bool:
        return strains_leap(self._last[1], self.strains, self._levers)

    def commit(self) -> float:
        """Gives the energy that the damping took."""
        self.fibres.commit(self.strains)
        work = np.vdot(self._drag + self._last[0], (self.strains - self._last[1]) * self._volumes[:, None]) / 2
        self._damped, self._last = self.section_tangents(), (self._drag.copy(), self.strains.copy())
        self._damped[self.softening(self._damped)] = 0
        return float(work)

    @staticmethod
    def softening(tangents: Floats) -> Flags:
        return np.asarray(
            (tangents[:, 0, 0] < 0) | (tangents[:, 0, 0] * tangents[:, 2, 2] < tangents[:, 0, 2] ** 2 * (1 - 1e-9))
        )

    def section_tangents(self) -> Floats:
        return floats(self.fibres.sums[:, TANGENT] * self.active[:, None, None])

    def matrices(self) -> Floats:
        tangents = self.section_tangents() + (self._pace.damping * self._pace.rate * self._damped if self._pace else 0)
        return floats(self.rows.swapaxes(1, 2) @ (tangents * self.height[:, None, None]) @ self.rows)

    def nodal_forces(self, forces: Floats, rows: Ints) -> Floats:
        return matrix_products(self.rows[rows].swapaxes(1, 2), forces[:, rows] * self.height[rows, None])

    def vertical_forces(self, forces: Floats) -> Floats:
        """(steps, elements, corners): the straight-line F22 that has the fibres' resultants."""
        width = self.width[:, None]
        return floats(forces[:, :, :1] / width - 6 * self.sides * forces[:, :, 2:] / width**2)
