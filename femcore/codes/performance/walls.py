"""Fibres for walls of shells, from the reinforced sections of their piers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from femcore.arrays import Floats, floats, lengths_of
from femcore.assembly.fibres import FibreGroup, section_fibres
from femcore.assembly.shells.planar import projections
from femcore.codes.building.members import COUPLING, WALL, Building
from femcore.codes.building.piers import PierStorey, pier_storeys
from femcore.codes.capacities import Capacities
from femcore.errors import InputError, listing
from femcore.model.hinges import WallLayer, WallLayers
from femcore.model.record import Record

_DIVISIONS, _LENGTHS = 96, 48
"""Of the section, and of each shell's length."""


def reinforced_piers(building: Building, capacities: Capacities, *, with_frames: bool = False) -> list[PierStorey]:
    """Every wall of shells, storey by storey. One that cannot be given fibres is refused.

    The shells get all the fibres of a pier's section, so a caller that allows it ``with_frames`` must make those limp.
    """
    piers, names = list(pier_storeys(building)), building.mesh.surfaces.names
    if building.shells(COUPLING).any():
        cure = "model them as frames with Reinforcement"
        raise InputError(f"the spandrels {listing(names[building.shells(COUPLING)])} are shells; {cure}")
    piers = [pier for pier in piers if building.shells(WALL)[pier.shells].any()]
    sections = np.full(len(names), "", object)
    for pier in piers:
        label = f"pier '{pier.name}' in storey '{building.storeys[pier.storey]}'"
        if not pier.given or pier.given.section not in capacities.steel:
            raise InputError(f"{label} has no reinforcement; give it a PierSection whose section has Reinforcement")
        if len(pier.frames) and not with_frames:
            raise InputError(f"{label} holds frames, which cannot share its fibres; make them a part of its shells")
        if set(sections[pier.shells]) - {"", pier.given.section}:
            raise InputError(f"a shell of {label} is also in a storey or pier of another section; divide it")
        sections[pier.shells] = pier.given.section
    if (left := building.shells(WALL) & (sections == "")).any():
        raise InputError(
            f"the walls {listing(names[left])} are in no pier, or do not reach the middle of a storey; give each wall "
            "a Pier and a PierSection, and draw it in shells one storey high"
        )
    return piers


def _along_legs(group: FibreGroup, legs: Floats) -> Floats:
    """(legs, lengths): each fibre goes to the nearest legs, shared between two lengths so as to keep its lever."""
    points, chords = np.column_stack((group.y, group.z)), legs[:, 1] - legs[:, 0]
    gaps, lengths = projections(points[:, None], legs)[1], lengths_of(chords)
    nearest = gaps <= gaps.min(axis=1, keepdims=True) + 1e-6 * lengths.max()
    shares = np.einsum("pli,li->pl", points[:, None] - legs[:, 0], chords) / lengths**2
    place = np.clip(shares * _LENGTHS - 0.5, 0, _LENGTHS - 1)
    weights = np.maximum(1 - np.abs(place[:, :, None] - np.arange(_LENGTHS)), 0)
    return floats(np.einsum("pl,plk->lk", group.area[:, None] * nearest / nearest.sum(axis=1, keepdims=True), weights))


def wall_fibres(building: Building, capacities: Capacities, piers: Sequence[PierStorey]) -> Iterator[Record]:
    """The layers of each shell, and the laws that they name."""
    surfaces, lines = building.mesh.surfaces, building.shell_extents[1]
    forward = np.einsum("ni,ni->n", lines[:, 1] - lines[:, 0], surfaces.axes[:, 0, :2]) > 0
    groups: dict[str, list[FibreGroup]] = {}
    shells: dict[tuple[str, tuple[float, ...]], list[Sequence[str]]] = {}
    for pier in piers:
        assert pier.given
        ends = np.where(forward[pier.shells, None, None], pier.legs, pier.legs[:, ::-1]) / building.mesh.size
        key = pier.given.section, tuple(ends.round(9).ravel())
        shells.setdefault(key, []).append(list(surfaces.names[pier.shells]))
    for (section, legs), names in shells.items():
        if section not in groups:
            groups[section] = section_fibres(capacities.model, section, _DIVISIONS)
            yield from (replace(own.law, name=f"{section} law {n}") for n, own in enumerate(groups[section], 1))
        areas = [_along_legs(own, floats(legs).reshape(-1, 2, 2) * building.mesh.size) for own in groups[section]]
        for leg, on in enumerate(zip(*names, strict=True)):
            layers = [
                WallLayer(f"{section} law {number}", own.role, area[leg].tolist())
                for number, (own, area) in enumerate(zip(groups[section], areas, strict=True), 1)
                if area[leg].any()
            ]
            yield WallLayers(list(on), layers)
