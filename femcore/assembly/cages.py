"""A section's outline, and the bars and hooped cores that its reinforcement puts in it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from femcore import limits
from femcore.arrays import Floats, floats, unit
from femcore.errors import InputError
from femcore.materials import bars as placing
from femcore.materials import regions
from femcore.materials.regions import Leg, Region
from femcore.materials.shapes import Plate
from femcore.model.polygons import Drawn, FlangedWall
from femcore.model.reinforcement import Bars, BoundaryZones, Caged, Hoops, Reinforcement
from femcore.model.sections import Circle, LSection, Pipe, Prismatic, Rectangle, TSection


class PlacedCage(NamedTuple):
    """A cage with the concrete that it takes up. Its hoops' first count of legs runs along ``axis``."""

    region: Region
    steel: Caged
    circular: bool = False
    axis: tuple[float, float] = (1.0, 0.0)


class Core(NamedTuple):
    """The concrete inside the centre line of a cage's hoops."""

    region: Region
    hoops: Hoops
    cage: PlacedCage


def centroid(section: Prismatic) -> Floats:
    """In the coordinates that the section's bars and fibres are given in."""
    if isinstance(section, Drawn):
        return floats(section.region.centroid.coords[0])
    bounds = section.shape.bounds
    return floats([bounds.bottom + bounds.top, bounds.left + bounds.right]) / -2


def _plates(section: Prismatic) -> list[Plate]:
    return [Plate(*(floats(plate) + centroid(section).repeat(2))) for plate in section.shape.plates]


def pieces(section: Prismatic) -> list[Region]:
    """The plates of a built-up shape, or else the whole section."""
    if isinstance(section, Drawn):
        return [section.region]
    if isinstance(section, Circle):
        return [regions.disc(section.diameter)]
    if isinstance(section, Pipe):
        return [regions.disc(section.diameter).difference(regions.disc(section.diameter - 2 * section.thickness))]
    if not section.shape.plates:
        raise InputError("a general section has no outline; give it a shape with dimensions, or give it Fibres")
    return [regions.plate(plate) for plate in _plates(section)]


def outline(section: Prismatic) -> Region:
    first, *others = pieces(section)
    return regions.welded([first, *others]) if others else first


def _web(section: TSection | LSection) -> Plate:
    """Over the whole depth."""
    return _plates(section)[1]._replace(bottom=-section.depth / 2, top=section.depth / 2)


def _leg(plate: Plate) -> Leg:
    (bottom, top, left, right), y, z = plate, (plate.bottom + plate.top) / 2, (plate.left + plate.right) / 2
    if top - bottom >= right - left:
        return Leg((bottom, z), (top, z), right - left)
    return Leg((y, left), (y, right), top - bottom)


def _legs(section: Prismatic) -> list[Leg]:
    if isinstance(section, FlangedWall):
        return section.legs
    if isinstance(section, Rectangle):
        return [_leg(_plates(section)[0])]
    if isinstance(section, TSection | LSection):
        flange, web = _leg(_plates(section)[0]), _leg(_web(section))
        junction = (flange.start[0], web.start[1])
        if isinstance(section, TSection):
            return [flange, web._replace(end=junction)]
        return [flange._replace(end=junction), web._replace(start=junction)]
    raise InputError("boundary zones need a Rectangle, TSection, LSection or FlangedWall; elsewhere give cages")


def _longest_side(region: Region) -> tuple[float, float]:
    edges = regions.edges(region)
    start, end = edges[np.argmax(regions.edge_lengths(edges))]
    y, z = unit(end - start).tolist()
    return y, z


def _zones(section: Prismatic, zones: BoundaryZones) -> Iterator[PlacedCage]:
    legs = _legs(section)
    for region in regions.boundary_zones(outline(section), legs, zones.length):
        leg = max(legs, key=lambda leg: regions.strip(leg).intersection(region).area)
        size = region.length / (2 * (zones.length + leg.thickness))
        if (corners := len(regions.edges(region))) > 4:
            size = max(size, corners / sum(count for count, _ in zones.bars))
        bars = zones.bars if size < 1.001 else [(2 * math.ceil(n * size / 2 - 1e-6), bar) for n, bar in zones.bars]
        y, z = leg.direction.tolist()
        yield PlacedCage(region, Caged(bars=bars, hoops=zones.hoops), axis=(y, z))


def cages(section: Prismatic, steel: Reinforcement) -> list[PlacedCage]:
    found, whole = [], outline(section)
    if steel.bars or steel.in_rows or steel.hoops:
        # A flanged beam's stirrups go round its web.
        region = regions.plate(_web(section)) if steel.in_rows and isinstance(section, TSection | LSection) else whole
        found.append(PlacedCage(region, steel, isinstance(section, Circle | Pipe)))
    if steel.boundary:
        found += _zones(section, steel.boundary)
    for cage in steel.cages:
        region = shapely.Polygon(cage.outline)
        if not regions.inset(whole, -1e3 * regions.tolerance(whole)).covers(region):
            raise InputError(f"the cage from {cage.outline[0]} reaches outside the section; check its outline")
        y, z = _longest_side(region)
        # A skew cage counts its legs along its own sides, the one nearer to axis 2 first.
        found.append(PlacedCage(region, cage, axis=(y, z) if abs(y) >= abs(z) else (-z, y)))
    return found


def _diameters(bars: Bars) -> Floats:
    return floats([diameter for count, diameter in bars for _ in range(count)])


def _cage_bars(cage: PlacedCage, cover: float) -> Iterator[Floats]:
    steel = cage.steel
    inside = regions.inset(cage.region, cover + (steel.hoops.diameter if steel.hoops else 0.0))
    if inside.is_empty:
        raise InputError("the cover and hoops leave no room for bars; give all sizes in the model's units")
    if steel.bars:
        yield (placing.ring if cage.circular else placing.perimeter)(inside, _diameters(steel.bars))
    for bars, top in ((steel.top, True), (steel.bottom, False)):
        if bars:
            yield placing.row(inside, _diameters(bars), top)
    if steel.sides:
        yield placing.sides(inside, _diameters(steel.sides))


def bars(section: Prismatic, steel: Reinforcement, placed: list[PlacedCage]) -> Floats:
    """(bars, 3): y, z and diameter."""
    found = [floats(steel.loose, 3), *(rows for cage in placed for rows in _cage_bars(cage, steel.cover))]
    if steel.web:
        limits.BARS.check(outline(section).length / steel.web[1])
        caged = shapely.union_all([cage.region for cage in placed if cage.steel.bars or cage.steel.in_rows])
        found.append(placing.curtains(regions.inset(outline(section), steel.cover), caged, *steel.web))
    return np.concatenate(found)


def cores(steel: Reinforcement, placed: list[PlacedCage]) -> Iterator[Core]:
    for cage in placed:
        if hoops := cage.steel.hoops:
            if hoops.spiral and not cage.circular:
                raise InputError("a spiral needs a circular section; use hoops")
            yield Core(regions.inset(cage.region, steel.cover + hoops.diameter / 2), hoops, cage)
