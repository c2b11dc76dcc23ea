"""Frame sections of any outline. A point is (y, z): along local axis 2, then along local axis 3."""

import functools
import itertools
import math
import numbers
from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import shapely
from pydantic import BeforeValidator, Field

from femcore.materials import regions
from femcore.materials.regions import Leg, Region
from femcore.materials.shapes import Shape
from femcore.model.fields import Numbers, StoredAs
from femcore.model.record import FAR_APART, Record, record
from femcore.model.sections import Prismatic


def _listed(value: Any) -> Any:
    """One run of points stands for a list of one."""
    try:
        return [value] if isinstance(value[0][0], numbers.Number) else value
    except (TypeError, LookupError):
        return value


_Ring: TypeAlias = Annotated[tuple[tuple[float, float], ...], Field(min_length=3)]
_Path: TypeAlias = Annotated[tuple[tuple[float, float], ...], Field(min_length=2)]
Outline: TypeAlias = Annotated[Sequence[Sequence[float]], StoredAs(_Ring)]


def enclosed(owner: Record, outline: Sequence[Sequence[float]], holes: Sequence[Any] = ()) -> Region:
    region = shapely.Polygon(outline, holes)
    if not region.is_valid or not regions.parts(region):
        reason = "no area" if region.is_valid else shapely.is_valid_reason(region).lower()
        raise owner.error(f"the outline is not a simple one ({reason}); list its corners in order, with holes inside")
    return region


@functools.lru_cache(maxsize=1024)
def _shape(region: Region) -> Shape:
    from femcore.materials.warping import region_shape

    return region_shape(region)


@record()
class Drawn(Prismatic):
    """A section in coordinates of its own, with any origin. The member's axis is at its centroid."""

    @property
    def region(self) -> Region:
        raise self.error("this is a base class; use one of its kinds")

    def _from_dimensions(self) -> Shape:
        return _shape(self.region)


@record("sections", "polygon")
class Polygon(Drawn):
    """Any outline, with holes. The torsion constant, shear areas and shear centre are solved for numerically.

    >>> round(Polygon("P", "C30", [(0, 0), (0.6, 0), (0.6, 0.3), (0, 0.3)]).shape.shear_area2, 4)
    0.15
    """

    outline: Outline
    holes: Annotated[Any, StoredAs(tuple[_Ring, ...]), BeforeValidator(_listed)] = ()

    @property
    def region(self) -> Region:
        return enclosed(self, self.outline, self.holes)


@record("sections", "flanged-wall")
class FlangedWall(Drawn):
    """A wall or core by its centre line: one run of points, or several that meet, with a ``thickness`` for each.

    >>> round(FlangedWall("U", "C30", [(2, 0), (0, 0), (0, 4), (2, 4)], 0.25).shape.area, 6)
    2.0
    """

    lines: Annotated[Any, StoredAs(tuple[_Path, ...]), BeforeValidator(_listed)]
    thickness: Numbers | float

    @property
    def legs(self) -> list[Leg]:
        given = [self.thickness] if isinstance(self.thickness, float | int) else list(self.thickness)
        if not self.lines or len(given) not in (1, len(self.lines)) or min(given) <= 0:
            raise self.error("give at least one line, and a positive thickness for all of them or for each")
        legs = [
            Leg(start, end, thickness)
            for line, thickness in zip(self.lines, itertools.cycle(given))
            for start, end in itertools.pairwise(line)
        ]
        if any(leg.start == leg.end for leg in legs):
            raise self.error("a point of its centre line is repeated; remove one")
        if any(leg.thickness > 1e6 * math.dist(leg.start, leg.end) for leg in legs):
            raise self.error(FAR_APART)
        return legs

    @property
    def region(self) -> Region:
        pieces = regions.parts(regions.wall(self.legs))
        if len(pieces) != 1:
            raise self.error("its lines do not all meet; join them, or make each part a member of its own")
        return pieces[0]
