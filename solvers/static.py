"""Linear statics."""

from collections.abc import Mapping

import numpy as np

from femcore.arrays import Floats, floats
from femcore.assembly.equilibrium import Equilibrium
from femcore.assembly.family import Response
from femcore.assembly.structure import Structure
from femcore.model.cases import Loaded, Static
from femcore.results.case import CaseResult
from femcore.results.quantity import SINGLE
from femcore.solvers.run import Run, recovered, solve


def static_response(structure: Structure, factors: Mapping[str, float], extra: Floats | float = 0.0) -> Response:
    """To factored patterns, and ``extra`` forces on the equations."""
    forces, moved = np.zeros(structure.equations.count) + extra, np.zeros(len(structure.equations.support_node))
    for pattern, factor in factors.items():
        pattern_forces, pattern_moves = structure.load(pattern)
        forces += factor * pattern_forces
        moved += factor * pattern_moves
    return structure.respond(forces[:, None], moved[:, None], {name: floats([f]) for name, f in factors.items()})


def _inertia_forces(structure: Structure, case: Loaded) -> Floats:
    """(1, nodes, 6): those of the ground's acceleration."""
    if not any(case.acceleration):
        return np.zeros((1, len(structure.mesh.xyz), 6))
    nodal = structure.masses(case.mass_source).nodal_inertia(np.zeros(3))
    return floats(-nodal[:, :3] @ floats(case.acceleration)).reshape(1, -1, 6)


def loaded_response(structure: Structure, case: Loaded) -> Response:
    return static_response(structure, case.factors, structure.equations.gather(_inertia_forces(structure, case))[:, 0])


@solve.register
def _static(case: Static, run: Run) -> CaseResult:
    structure = run.structure_for(case)
    response = loaded_response(structure, case)
    joint_loads, balance = _inertia_forces(structure, case), Equilibrium()
    for pattern, factor in case.factors.items():
        joint_loads += factor * structure.joint_forces(pattern)
    balance.add(structure, response, joint_loads)
    notes = balance.notes("something there is far stiffer than the rest, so put a constraint in its place")
    tables = recovered(structure.outputs, lambda: response, SINGLE)
    return CaseResult(case.name, run.model.units, tables, notes, {"equilibrium_error": balance.error})
