"""A shear building, and the modes' parts in any model's results."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from femcore.api import Model
from femcore.errors import FemcoreWarning, InputError
from femcore.model.cases import Modal
from femcore.model.constraints import Equal
from femcore.model.frames import Frame
from femcore.model.grids import Storeys
from femcore.model.joints import Joint, Support
from femcore.model.masses import JointMass
from femcore.model.materials import Material
from femcore.model.sections import General
from femcore.motions.arguments import series
from femcore.results.case import CaseResult
from femcore.solvers import contributions as by_mode
from femcore.solvers.registry import Run


def shear_building(masses: ArrayLike, stiffnesses: ArrayLike, heights: ArrayLike = 3.0, units: str = "kN, m") -> Model:
    """An ordinary model that sways in X, with the joints ``"0"`` at the base, ``"1"``, ``"2"``… and all its modes.

    Each argument lists the storeys upward, or is one value for all. A storey's shear is V2 of its column ``"C1"``,
    ``"C2"``…; ``storey-forces`` has no rows, because one constraint keeps all the floors level.

    >>> shear_building([2, 1], [200, 100]).run()["MODAL"].periods.round(4).tolist()
    [0.8886, 0.4443]
    """
    given = {"masses": masses, "stiffnesses": stiffnesses, "heights": heights}
    lists = [series(name, values) for name, values in given.items()]
    if len({len(values) for values in lists} - {1}) > 1:
        counts = ", ".join(f"{len(values)} {name}" for name, values in zip(given, lists, strict=True))
        raise InputError(f"there are {counts}; give one of each for every storey, or one for all")
    if min(values.min() for values in lists) <= 0:
        raise InputError("give masses, stiffnesses and heights above zero")
    m, k, h = np.broadcast_arrays(*lists)
    model = Model(units, active="UX RY")
    # Only E·I matters. A concrete's modulus and a square metre keep the checks of units quiet.
    E, area = 30_000 * model.units.mpa, model.units.metre**2
    model.add(Material("COLUMNS", E, 0.2), Storeys(h.tolist()), Joint("0"), Support("0"))
    for floor, (mass, inertia, z) in enumerate(zip(m, k * h**3 / (12 * E), np.cumsum(h), strict=True), 1):
        model.add(
            Joint(str(floor), z=z),
            JointMass(str(floor), ux=mass),
            General(f"C{floor}", "COLUMNS", area=area, i33=inertia),
            Frame(f"C{floor}", str(floor - 1), str(floor), f"C{floor}"),
        )
    # Tied to the base, and not just inactive, the floors pass their overturning moments down to the reaction.
    return model.add(Equal("LEVEL", list(model.joints), "RY"), Modal(modes=len(m)))


def contributions(
    model: Model, case: str, *, modes: int | None = None, direction: str | None = None, time: float | None = None
) -> CaseResult:
    """Every table of a case, with each mode's signed part as a step.

    A spectrum case gives the modes' peaks, in one ``direction`` if it has several. A modal history gives their parts
    at a ``time``, and a static case those of its first twelve ``modes``. In these two the step ``"Rest"`` completes
    the sum.
    """
    run = Run(model)
    result = by_mode.contributions(run, case, modes, direction, time)
    for note in (*run.mesh.notes, *(f"case '{case}': {note}" for note in result.notes)):
        warnings.warn(note, FemcoreWarning, stacklevel=2)
    return result
