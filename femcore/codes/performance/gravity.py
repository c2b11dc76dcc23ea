"""The state that an earthquake finds a building in."""

from collections.abc import Mapping

from femcore.codes.building.members import BEAM, COUPLING, SLAB, Building
from femcore.model.groups import Objects
from femcore.model.nonlinear_cases import NonlinearStatic


def gravity_case(building: Building, name: str, loads: Mapping[str, float], modifiers: str | None) -> NonlinearStatic:
    """With P-delta in all but the floors, whose axial forces are too small to need it."""
    mesh, frames, shells = building.mesh, ~building.frames(BEAM, COUPLING), ~building.shells(SLAB)
    standing = Objects(
        frames=mesh.members.names[frames].tolist(),
        shells=mesh.surfaces.names[shells].tolist(),
        links=list(building.model.records("links")),
    )
    return NonlinearStatic(name, loads, steps=2, geometry="p-delta", second_order_on=standing, modifiers=modifiers)
