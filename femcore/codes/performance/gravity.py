"""The state that an earthquake finds a building in."""

from collections.abc import Mapping

from femcore.codes.building.members import BEAM, COUPLING, SLAB, Building
from femcore.codes.study import Study
from femcore.errors import ConvergenceError
from femcore.model.groups import Objects
from femcore.model.nonlinear_cases import NonlinearStatic
from femcore.results.case import CaseResult


def gravity_case(building: Building, name: str, loads: Mapping[str, float], modifiers: str | None) -> NonlinearStatic:
    """With P-delta in all but the floors, whose axial forces are too small to need it."""
    mesh, frames, shells = building.mesh, ~building.frames(BEAM, COUPLING), ~building.shells(SLAB)
    leaning = Objects(
        frames=mesh.members.names[frames].tolist(),
        shells=mesh.surfaces.names[shells].tolist(),
        links=list(building.model.records("links")),
    )
    return NonlinearStatic(name, loads, steps=2, geometry="p-delta", second_order_on=leaning, modifiers=modifiers)


def standing(study: Study, case: NonlinearStatic, cure: str) -> CaseResult:
    """The result of the gravity case, or an error that says what to look at."""
    try:
        result: CaseResult = study[study.case(case)]
    except ConvergenceError as error:
        raise ConvergenceError(f"the building does not stand under its gravity load, so {cure} ({error})") from None
    return result
