"""Accidental torsion of floors in a spectrum case."""

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.family import Response
from femcore.assembly.floors import standing_floors, twisted_floors
from femcore.errors import AnalysisError
from femcore.solvers.modal import Modes


class Torsion:
    """The floors' inertia forces in each mode, and the static response to a unit torque on each floor."""

    def __init__(self, modes: Modes, shapes: Response) -> None:
        structure, masses = modes.structure, modes.inertia.masses
        self.floors = standing_floors(twisted_floors(structure.mesh, masses), structure.families)
        if not self.floors:
            raise AnalysisError("accidental eccentricity needs floors to twist; add storeys or diaphragms")
        moved = shapes.displacements.reshape(len(shapes), -1)
        inertia = ((masses.nodal @ moved.T) * modes.roots).T.reshape(shapes.displacements.shape)
        self.forces = np.stack([inertia[:, floor.tributary, :2].sum(axis=1) for floor in self.floors], axis=1)
        """(modes, floors, 2)"""
        torques = np.zeros((len(self.floors), *inertia.shape[1:]))
        for torque, floor in zip(torques, self.floors, strict=True):
            torque[floor.nodes] = floor.shared(0, 0, 1)
        self.unit_response = structure.respond(structure.equations.gather(torques))

    def torques(self, direction: Floats) -> Floats:
        """(modes, floors): each floor's force along a horizontal direction, times its width across that."""
        return floats(self.forces @ direction * [floor.width_across(direction) for floor in self.floors])
