"""Shells with P-delta and with vertical fibres."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from femcore.arrays import Floats, Ints, floats, matrix_products
from femcore.assembly.family import Family, Matrices, Output, Response, Tangent
from femcore.assembly.nonlinear.behaviour import Motion, Setting
from femcore.assembly.nonlinear.elastic import Elastic, Stiffened
from femcore.assembly.nonlinear.fibre_states import STRAINS, extreme_strains
from femcore.assembly.nonlinear.walls import Walls, fibre_walls
from femcore.assembly.shells.family import Shells
from femcore.elements import mapping
from femcore.elements.batch import element_products
from femcore.elements.shell.leaning import pull
from femcore.errors import UnsupportedError
from femcore.linalg.lanes import WIDTH
from femcore.results.quantity import Layout

_F22 = 1


def _with_fibres(outputs: dict[str, Output], walls: Walls, forces: Callable[[Response], Floats]) -> dict[str, Output]:
    corners = walls.nodes.shape[1]
    rows = (corners * walls.element[:, None] + np.arange(corners)).ravel()

    def added(output: Output, columns: list[int], thickness: Floats) -> Output:
        def recover(response: Response) -> Floats:
            values, vertical = output.recover(response), walls.vertical_forces(forces(response)) / thickness[:, None]
            values[:, rows[:, None], columns] += vertical.reshape(len(values), -1, 1)
            return values

        return output._replace(recover=recover)

    return {
        "shell-forces": added(outputs["shell-forces"], [_F22], np.ones(len(walls.element))),
        "shell-stresses": added(outputs["shell-stresses"], [_F22, 3 + _F22], walls.thickness),
    }


class YieldingShells(Elastic):
    """P-delta uses each element's mean membrane forces, and its motion since it was built."""

    def __init__(self, linear: Shells, setting: Setting, previous: "YieldingShells | None") -> None:
        super().__init__(linear, setting, previous)
        mesh, self.shells, count = setting.variant.mesh, linear, len(self.nodes)
        has_fibres = np.isin(self.owner, list(fibre_walls(mesh))).any()
        self.walls = Walls(mesh, self.owner, self.nodes, setting.start, self.active) if has_fibres else None
        if self.walls:
            self.walls.heated = setting.summed(linear.free_strains, (count, 8))[:, self.walls.element, _F22]
        self._birth, self._leans = floats(setting.start[self.nodes, :3]), bool(self.leaning.any())
        self._membrane, self._held_membrane = np.zeros((count, WIDTH)), np.zeros((count, 3))
        if previous is not None:
            kept = self.active & previous.active
            self._birth[kept] = previous._birth[kept]
            if self.walls and previous.walls:
                self.walls.take_over(previous.walls, setting.before.states["levels"][0])
            if self._leans:
                self._held_membrane = self._earlier["shell-forces"]()[0, :, :3].reshape(count, -1, 3).mean(axis=1)
        if self._leans:
            self._heated = setting.summed(linear.held_membrane_forces, (count, 3))
            self._mapping = mapping.Mapping.of(linear.membrane_matrices, self.nodes, linear.which)
            self._unstressed, self._pulls = np.zeros((count, WIDTH)), np.zeros(self._birth.shape)
            mapping.deform(self._mapping, setting.start, self._unstressed)
            self._unstressed[:, :3] -= self._held_membrane
        self.inelastic, self.varies = bool(has_fibres), bool(has_fibres) or self._leans
        self.has_fibres = self.needs_mean_rates = self.inelastic
        self.work = 100 * count * self._leans + (3 * self.walls.fibres.count if self.walls else 0)

    def _lean(self, motion: Motion, forces: Floats) -> None:
        membrane, shells = self._membrane, self.shells
        mapping.deform(self._mapping, motion.displacements, membrane, self._unstressed)
        if self._heated.any():
            membrane[:, :3] += np.tensordot(motion.levels, self._heated, 1)
        if self.walls:
            membrane[self.walls.element, _F22] += self.walls.forces[:, 0] / self.walls.width
        strings, moved = shells.string_stiffness, motion.displacements
        pull(
            np.flatnonzero(self.leaning),
            self.nodes,
            shells.which,
            strings,
            membrane,
            moved,
            self._birth,
            self._pulls,
            forces,
        )

    def respond(self, motion: Motion, forces: Floats) -> float:
        if self.walls:
            self.walls.respond(motion, forces)
        if self._leans:
            self._lean(motion, forces)
        return 0.0

    def _extra(self, fibres: Floats | None, leaning: bool) -> Matrices | None:
        if leaning:
            membrane, per_unit = self._membrane[:, :3] * self.leaning[:, None], self.shells.string_stiffness
            strings = np.einsum("ns,nsij->nij", membrane, per_unit[self.shells.which])
            values = np.zeros((len(strings), *[6 * self.nodes.shape[1]] * 2))
            for axis in range(3):
                values[:, axis::6, axis::6] = strings
            if self.walls and fibres is not None:
                values[self.walls.element] += fibres
            return Matrices.each(values)
        if self.walls is None or fibres is None:
            return None
        which = np.full(len(self.nodes), -1)
        which[self.walls.element] = np.arange(len(fibres))
        return Matrices(fibres, which)

    def stiffness(self) -> Matrices:
        return Stiffened(
            self.linear, self.active, self._extra(self.walls.initial if self.walls else None, False)
        ).stiffness()

    def added_stiffness(self) -> Matrices | None:
        """The tangent of the fibres and of P-delta."""
        return self._extra(self.walls.matrices() if self.walls else None, self._leans)

    def tangents(self) -> Iterable[Tangent]:
        return [self.walls.tangent()] if self.walls else []

    def steady_tangents(self) -> Iterable[Tangent]:
        return filter(None, [self._extra(None, self._leans)])

    def has_leapt(self) -> bool:
        return self.walls is not None and self.walls.has_leapt()

    def commit(self, motion: Motion) -> None:
        if self.walls:
            self.dissipated += self.walls.commit()

    def snapshots(self) -> dict[str, Callable[[], Floats]]:
        found: dict[str, Callable[[], Floats]] = {"pulls": self._pulls.copy} if self._leans else {}
        return found | ({"forces": self.walls.forces.copy, "strains": self.walls.strains.copy} if self.walls else {})

    def trouble(self) -> list[str]:
        if self.walls is None:
            return []
        shells = np.unique(self.owner[self.walls.element[self.walls.softening(self.walls.section_tangents())]])
        return [
            f"the fibres of shell '{name}' are losing strength"
            for name in self.setting.variant.mesh.surfaces.names[shells]
        ]

    def nodal_forces(self, response: Response, elements: Ints) -> Floats:
        forces = self.material_forces(response, elements)
        if self.walls:
            chosen = np.isin(elements, self.walls.element)
            rows = np.searchsorted(self.walls.element, elements[chosen])
            forces[:, chosen] += self.walls.nodal_forces(self.state(response, "forces"), rows)
        if self._leans:
            pulls = self.state(response, "pulls")[:, elements]
            forces.reshape(*pulls.shape[:3], 6)[..., :3] += pulls
        return forces

    def outputs(self) -> dict[str, Output]:
        if (walls := self.walls) is None:
            return super().outputs()
        rows = cache(lambda: Layout(self.shells.element_rows().take(walls.element), STRAINS))
        extremes = cache(lambda: extreme_strains(walls.groups, walls.which))
        strains = Output(rows, lambda r: extremes()(self.state(r, "strains")), True)
        return _with_fibres(super().outputs(), walls, lambda r: self.state(r, "forces")) | {"wall-strains": strains}

    def linearised(self) -> Family:
        return (
            _TangentWalls(self, self.walls)
            if self.walls
            else Stiffened(self.linear, self.active, self.added_stiffness())
        )


class _TangentWalls(Stiffened):
    def __init__(self, shells: YieldingShells, walls: Walls) -> None:
        super().__init__(shells.linear, shells.active, shells.added_stiffness())
        self._shells, self._walls, self._tangents = shells.shells, walls, walls.section_tangents()

    def fixed_forces(self, pattern: str) -> Floats | None:
        if self._shells.free_strains(pattern)[self._walls.element, _F22].any():
            raise UnsupportedError(f"pattern '{pattern}' heats fibre walls, which needs a nonlinear case")
        return super().fixed_forces(pattern)

    def outputs(self) -> dict[str, Output]:
        walls, everyone = self._walls, np.arange(len(self._walls.element))

        def forces(response: Response) -> Floats:
            return matrix_products(
                self._tangents, element_products(walls.rows, everyone, walls.nodes, response.displacements)
            )

        return _with_fibres(super().outputs(), walls, forces)
