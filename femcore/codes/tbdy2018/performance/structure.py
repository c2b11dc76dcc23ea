"""The nonlinear model of 5.4: hinges in beams and columns, fibres in walls, and the stiffness between them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from femcore.arrays import Floats, floats
from femcore.codes.building.members import COLUMN, WALL
from femcore.codes.performance.hinges import ENDS, HingeModel, beam_places
from femcore.codes.performance.places import frames_of, on_frames
from femcore.codes.performance.walls import reinforced_piers, wall_fibres
from femcore.codes.tbdy2018.performance.sections import Sections
from femcore.model.cases import ModifierSet
from femcore.model.groups import Group
from femcore.model.hinges import FibreMember
from femcore.model.record import Record
from femcore.model.sections import Modifiers

_WALL_POINTS = 3


def hinge_model(sections: Sections, sagging: Floats, prefix: str) -> HingeModel:
    """Perfectly plastic, as 5.3.1.6 allows. One rotation limit serves both senses of a column."""
    ends, bending = sections.ends, sections.bending
    hinges = HingeModel(ends, prefix)
    for member, moments, limits in zip(sections.hinged.tolist(), bending.moment, bending.rotation_limits, strict=True):
        if ends.roles[member] == COLUMN:
            about3, about2 = limits[:, :2].min(axis=1), limits[:, 2:].min(axis=1)
            for end, share in enumerate(ENDS):
                hinges.interacting(member, about3[end], ratio2=about2[end, -1] / about3[end, -1], at=[share])
        else:
            for share in beam_places(moments[:, :2], ends.pinned[member, :, 1], sagging[member]):
                hinges.bending(member, moments[round(share), :2], limits[round(share), :2], at=[share])
    return hinges


def wall_model(sections: Sections) -> Iterator[Record]:
    """Fibres are compulsory in a history (5.4.3.2), and allowed in a pushover."""
    ends, building = sections.ends, sections.ends.building
    yield from wall_fibres(building, ends.capacities, reinforced_piers(building, ends.capacities))
    if len(frames := frames_of(ends, ends.having(WALL))):
        yield FibreMember(list(building.mesh.members.names[frames]), _WALL_POINTS)


def gross_stiffness(sections: Sections) -> Floats:
    """(frames, 2): EI about axes 3 and 2, with no modifier."""
    building, model = sections.ends.building, sections.ends.building.model
    known = {
        own.name: model.material(own.material).settled(model.units).E * floats([own.shape.i33, own.shape.i22])
        for own in {section.name: section for section in building.sections}.values()
    }
    return floats([known[section.name] for section in building.sections], 2)


def with_equation_stiffness(
    sections: Sections, table: ModifierSet, groups: Mapping[str, Group], name: str
) -> ModifierSet:
    """Eq. 5.2 in place of Table 4.2, and of whatever the model's own modifiers do to those rigidities."""
    ends, mesh = sections.ends, sections.ends.building.mesh
    wanted = np.full((len(ends), 2), np.nan)
    wanted[sections.hinged] = sections.bending.stiffness
    wanted[~ends.having(COLUMN), 1] = np.nan
    ratios = on_frames(ends, wanted) / gross_stiffness(sections)
    factors = {frame: own for group, own in table.frames.items() for frame in groups[group].frames}
    for frame, pair in zip(mesh.members.records, ratios.tolist(), strict=True):
        given = [own for own in (frame.modifiers, mesh.model.sections[frame.section].modifiers) if own]
        for key, ratio in zip(("i33", "i22"), pair, strict=True):
            if ratio == ratio and (own := np.prod([getattr(modifiers, key) for modifiers in given])):
                factors[frame.name] = replace(factors.get(frame.name, Modifiers()), **{key: ratio / own})
    return replace(table, name=name, frames=factors)
