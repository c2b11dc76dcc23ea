"""What resists the earthquake but is beyond the procedures for concrete buildings."""

from collections.abc import Iterator

import numpy as np

from femcore.codes.building.members import BEAM, BRACE, COLUMN, COUPLING, Building
from femcore.codes.checks import Check, Source, not_checked
from femcore.codes.performance.ends import Ends
from femcore.errors import listing

LIMP = 1e-6
"""The share of a rigidity that stands for none."""


def _elastic_members(building: Building, with_beams: bool) -> list[str]:
    model, frames = building.model, building.frames(BRACE)
    frames |= building.frames(BEAM, COUPLING) & ~building.concrete[0] & with_beams
    materials = [section.material for section in building.sections]
    moduli = {name: model.material(name).settled(model.units).E for name in set(materials)}
    rigidities = building.frame_sizes[:, 0] * [moduli[name] for name in materials]
    # Imported models carry line loads on frames that have next to no stiffness.
    frames &= rigidities > LIMP * rigidities.max(initial=0)
    return [*building.mesh.members.names[frames], *building.mesh.surfaces.names[building.shells(COUPLING) & with_beams]]


def unassessed(ends: Ends, clause: str, *, with_beams: bool = True) -> Iterator[Check]:
    """What resists the earthquake and is not judged keeps a building from passing.

    A method that judges no beams is not ``with_beams``, and may have them of steel or of shells.
    """
    if names := _elastic_members(ends.building, with_beams):
        reason = f"{listing(names)} stay elastic; check them yourself, and then give them the role 'other'"
        yield not_checked(clause, "braces, steel beams and spandrels of shells", reason, Source.CHOICE)
    building, members = ends.building, ends.building.mesh.members
    framed = building.storey_of(members.ends[building.frames(BEAM, COUPLING), :, 2].max(axis=1))
    if flat := [building.storeys[own] for own in np.setdiff1d(ends.storeys[ends.having(COLUMN)], framed)]:
        reason = f"{listing(flat)} have no beams, and neither the slabs nor their punching are assessed"
        yield not_checked(clause, "flat slabs", reason, Source.CHOICE)
