"""Piers of shells, storey by storey, with the sections that they stand for."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from femcore.arrays import Floats, Ints, floats, lengths_of
from femcore.assembly import cages
from femcore.assembly.resultants import main_direction
from femcore.codes.building.members import Building
from femcore.codes.pier_sections import PierSection
from femcore.materials.regions import Region
from femcore.model.cuts import Pier
from femcore.model.sections import Prismatic

_TURNS = [floats(np.diag(signs)[::order]) for order in (1, -1) for signs in itertools.product((1.0, -1.0), repeat=2)]
"""The eight ways to turn and mirror a section by right angles, the plain one first."""
_AREA_TOLERANCE = 0.2


class PierStorey(NamedTuple):
    name: str
    storey: int
    shells: Ints
    area: float
    """With the frames in it."""
    lengths: Floats
    """Of its legs along axes 2 and 3..."""
    web_areas: Floats
    """...and their areas."""
    reach: float
    given: PierSection | None
    turn: Floats
    """From the pier's axes 2 and 3 to the section's."""
    legs: Floats
    """(shells, 2, 2): the ends of each shell in the section's axes, from its centroid."""
    frames: Ints
    centre: Floats
    """In plan."""
    angle: float
    """Of axis 2, in degrees from +X."""


@functools.lru_cache(maxsize=64)
def _outline(section: Prismatic) -> tuple[Region, Floats]:
    return cages.outline(section), cages.centroid(section)


def _fitted(building: Building, given: PierSection, label: str, legs: Floats, area: float, thickness: float) -> Floats:
    """``legs`` are in the pier's axes, from its centroid."""
    section = building.model.sections[given.section]
    if isinstance(section, Prismatic):
        outline, centroid = _outline(section)
        points = np.concatenate([(1 - share) * legs[:, 0] + share * legs[:, 1] for share in (0.1, 0.5, 0.9)])
        for turn in _TURNS if abs(outline.area / area - 1) <= _AREA_TOLERANCE else ():
            if shapely.dwithin(outline, shapely.points(points @ turn.T + centroid), thickness / 4).all():
                return turn
    raise building.model.error(given, f"section '{given.section}' does not have the shape of {label}; correct it")


def pier_storeys(building: Building) -> Iterator[PierStorey]:
    model, mesh, (heights, lines) = building.model, building.mesh, building.shell_extents
    thickness = floats([section.thickness for section in mesh.surfaces.sections])
    for pier in model.all(Pier):
        listed = [*pier.shells, *pier.frames, *pier.links]
        frames = building.objects(pier.frames if listed else [pier.name], pier)[0]
        shells = building.objects(pier.shells if listed else [pier.name], pier)[1]
        for storey, z in enumerate((building.elevations[1:] + building.elevations[:-1]) / 2):
            own = shells[(heights[shells, 0] <= z) & (heights[shells, 1] > z)]
            if not len(own):
                continue
            ends, chords = mesh.members.ends[frames], lines[own, 1] - lines[own, 0]
            inside = frames[(ends[:, :, 2].min(axis=1) <= z) & (ends[:, :, 2].max(axis=1) > z)]
            areas = np.r_[thickness[own] * lengths_of(chords), building.frame_sizes[inside, 0]]
            centre = areas @ np.r_[lines[own].mean(axis=1), mesh.members.ends[inside, 0, :2]] / areas.sum()
            angle = np.radians(main_direction(chords) if pier.angle is None else pier.angle)
            legs = (lines[own] - centre) @ floats([(np.cos(angle), -np.sin(angle)), (np.sin(angle), np.cos(angle))])
            lengths = (legs[:, 1] - legs[:, 0]) ** 2 / lengths_of(chords)[:, None]
            name = building.storeys[storey]
            given = [g for g in model.all(PierSection) if pier.name in g.on and name in (g.storeys or [name])]
            label = f"pier '{pier.name}' in storey '{name}'"
            turn = _fitted(building, given[-1], label, legs, areas.sum(), thickness[own].max()) if given else _TURNS[0]
            reach = float(np.ptp(legs, axis=(0, 1)).max())
            yield PierStorey(
                pier.name,
                storey,
                own,
                areas.sum(),
                lengths.sum(axis=0),
                thickness[own] @ lengths,
                reach,
                given[-1] if given else None,
                turn,
                legs @ turn.T,
                inside,
                centre,
                float(np.degrees(angle)),
            )
