"""Floors as lateral loads see them: a mass, its centre, and joints that share a force or a torque."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.assembly.family import Family
from femcore.assembly.masses import Masses
from femcore.assembly.mesh import Mesh
from femcore.assembly.ties import diaphragm_nodes
from femcore.model.constraints import Diaphragm
from femcore.results.table import Table


def _centre(xy: Floats, masses: Floats) -> Floats:
    """Where forces along Y and along X act: x by the masses in Y, and y by those in X."""
    weights = np.where(masses.sum(axis=0) > 0, masses, 1.0)[:, ::-1]
    return floats((weights * xy).sum(axis=0) / weights.sum(axis=0))


@dataclass(frozen=True)
class Floor:
    name: str
    nodes: Ints
    """Those that take its forces."""
    tributary: Ints
    """Those whose mass it stands for."""
    mesh: Mesh
    masses: Masses

    @property
    def centre(self) -> Floats:
        return _centre(self.mesh.xyz[self.tributary, :2], self.masses.by_node[self.tributary, :2])

    def width_across(self, direction: Floats) -> float:
        """Its plan size at right angles to a horizontal unit vector."""
        return float(np.ptp(self.mesh.xyz[self.nodes, :2] @ (-direction[1], direction[0])))

    def shared(self, fx: float, fy: float, mz: float) -> Floats:
        """(nodes, 6): these forces at the centre, shared as the inertia forces of a rigid floor would be."""
        xy, carried = self.mesh.xyz[self.nodes, :2], self.masses.by_node[self.nodes]
        masses = np.where(carried[:, :2].sum(axis=0) > 0, carried[:, :2], 1.0)
        own, forces = _centre(xy, masses), np.zeros((len(xy), 6))
        forces[:, :2] = (fx, fy) * masses / masses.sum(axis=0)
        shift = self.centre - own
        arms = (xy - own)[:, ::-1] * (-1, 1)
        spin = np.column_stack((masses * arms, carried[:, 5]))
        inertia = (masses * arms**2).sum() + carried[:, 5].sum()
        if inertia <= 1e-12 * masses.sum() * self.mesh.size**2:
            arms = (xy - xy.mean(axis=0))[:, ::-1] * (-1, 1)
            spin = np.column_stack((arms, np.full(len(xy), float(not arms.any()))))
            inertia = (arms**2).sum() + spin[:, 2].sum()
        forces[:, (0, 1, 5)] += (mz + shift[0] * fy - shift[1] * fx) * spin / inertia
        return forces


def nearest_levels(mesh: Mesh) -> Ints:
    """For each node, the storey level that is nearest; the upper one from halfway."""
    elevations = floats([level.elevation for level in mesh.model.levels()])
    return np.searchsorted((elevations[1:] + elevations[:-1]) / 2, mesh.xyz[:, 2] + mesh.tolerance)


def floors(mesh: Mesh, masses: Masses) -> dict[str, Floor]:
    """The storeys that have joints, and the horizontal diaphragms."""
    found, nearest = {}, nearest_levels(mesh)
    for index, level in enumerate(mesh.model.levels()):
        if len(nodes := mesh.at_elevation(level.elevation)):
            found[level.name] = Floor(level.name, nodes, np.flatnonzero(nearest == index), mesh, masses)
    for diaphragm in mesh.model.all(Diaphragm):
        if diaphragm.axis == "Z" and not any((diaphragm.angles or ())[1:]):
            nodes = diaphragm_nodes(mesh, diaphragm)
            found[diaphragm.name] = Floor(diaphragm.name, nodes, nodes, mesh, masses)
    return found


def twisted_floors(mesh: Mesh, masses: Masses) -> list[Floor]:
    """Those that take accidental torsion: the diaphragms, and the storeys above the base that hold none."""
    everyone = floors(mesh, masses)
    named = [everyone[entry.name] for entry in mesh.model.all(Diaphragm) if entry.name in everyone]
    taken = np.concatenate([[-1], *(floor.nodes for floor in named)])
    levels = [everyone[level.name] for level in mesh.model.levels()[1:] if level.name in everyone]
    return named + [floor for floor in levels if not np.isin(floor.nodes, taken).any()]


def standing_floors(whole: Sequence[Floor], families: Sequence[Family]) -> list[Floor]:
    """The floors as far as they have been built: without the nodes that only unbuilt elements hold."""
    held = np.concatenate([ints([]), *(family.nodes.ravel() for family in families if family.table)])
    standing = np.concatenate([ints([]), *(family.standing_nodes().ravel() for family in families if family.table)])
    unbuilt, kept = np.setdiff1d(held, standing), []
    for floor in whole:
        if not np.isin(floor.nodes, unbuilt).any():
            kept.append(floor)
        elif np.isin(floor.nodes, standing).any():
            kept.append(replace(floor, nodes=np.setdiff1d(floor.nodes, unbuilt)))
    return kept


def storey_masses(mesh: Mesh, masses: Masses) -> Table:
    """From the top down. Mass between two levels counts at the nearer one."""
    rows, nearest, levels = [], nearest_levels(mesh), mesh.model.levels()
    for index, level in reversed(list(enumerate(levels))):
        xy, carried = mesh.xyz[nearest == index, :2], masses.by_node[nearest == index]
        centre = _centre(xy, carried[:, :2]) if len(xy) else np.zeros(2)
        inertia = (carried[:, 1::-1] * (xy - centre) ** 2).sum() + carried[:, 5].sum()
        rows.append((level.elevation, *carried[:, :3].sum(axis=0), inertia, *centre))
    units = {"Elevation": "L", "MassX": "F·s²/L", "MassY": "F·s²/L", "MassZ": "F·s²/L", "InertiaZ": "F·s²·L"}
    units |= {"CentreX": "L", "CentreY": "L"}
    columns = {"Storey": [level.name for level in reversed(levels)], **dict(zip(units, floats(rows).T, strict=True))}
    return Table(columns, {name: mesh.model.units.label(unit) for name, unit in units.items()})
