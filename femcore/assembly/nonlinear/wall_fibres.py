"""The fibres of one element of a wall."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from femcore.arrays import floats
from femcore.assembly.fibres import FibreGroup, material_law
from femcore.model.hinges import WallFibres, WallLayers
from femcore.model.model import Model

FibreWall: TypeAlias = WallFibres | WallLayers
_FIBRES = 8
"""Of each layer, across an element."""


def _zoned(
    model: Model, wall: WallFibres, thickness: float, start: float, end: float, length: float
) -> Iterator[FibreGroup]:
    cuts = np.clip([start, wall.boundary[0], max(length - wall.boundary[1], wall.boundary[0]), end], start, end)
    for zone, (low, high) in enumerate(pairwise(cuts - (start + end) / 2)):
        if high - low > 1e-9 * length:
            confined, ratio = zone != 1 and wall.boundary_concrete, wall.ratio
            ratio = wall.boundary_ratio if zone != 1 and wall.boundary_ratio is not None else ratio
            y = low + (high - low) * (np.arange(wall.fibres) + 0.5) / wall.fibres
            area, edges = np.full(len(y), thickness * (high - low) / len(y)), floats([(low, 0), (high, 0)])
            concrete = material_law(model, confined or wall.concrete)
            yield FibreGroup(concrete, y, 0 * y, area * (1 - ratio), "core" if confined else "cover", edges)
            yield FibreGroup(material_law(model, wall.steel), y, 0 * y, area * ratio, "bar", edges)


def _layered(model: Model, wall: WallLayers, start: float, end: float, length: float) -> Iterator[FibreGroup]:
    """Each fibre has the area and the centroid of its stretch of a layer."""
    for layer in wall.layers:
        areas, edges = floats(layer.areas), np.linspace(0, length, len(layer.areas) + 1)
        inside = np.flatnonzero((areas > 0) & (np.diff(np.clip(edges, start, end)) > 1e-6 * length))
        if not len(inside):
            continue
        reach = np.clip(edges[[inside[0], inside[-1] + 1]], start, end)
        cuts = np.linspace(reach[0], reach[1], _FIBRES + 1)
        pieces = np.clip(edges, cuts[:-1, None], cuts[1:, None]) - (start + end) / 2
        area, moment = (np.diff(values) @ (areas / np.diff(edges)) for values in (pieces, pieces**2 / 2))
        kept = area > 1e-9 * area.sum()
        y, extremes = moment[kept] / area[kept], np.column_stack((reach - (start + end) / 2, (0, 0)))
        yield FibreGroup(material_law(model, layer.law), y, 0 * y, area[kept], layer.role, extremes)


def element_fibres(
    model: Model, wall: FibreWall, thickness: float, start: float, end: float, length: float
) -> Iterator[FibreGroup]:
    """For the element between ``start`` and ``end`` of a shell's length."""
    if isinstance(wall, WallLayers):
        return _layered(model, wall, start, end, length)
    return _zoned(model, wall, thickness, start, end, length)
