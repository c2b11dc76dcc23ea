"""The beams, columns and walls of a building as arrays, with the forces and strengths at their two ends."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Flags, Floats, Ints, floats, ints, lengths_of
from femcore.codes.building.members import BEAM, COLUMN, COUPLING, WALL, Building
from femcore.codes.building.piers import PierStorey, pier_storeys
from femcore.codes.building.supports import components
from femcore.codes.capacities import Capacities
from femcore.codes.performance.spans import spans
from femcore.elements.axes import line_axes
from femcore.errors import AnalysisError, InputError, listing
from femcore.model.sections import Prismatic
from femcore.results.case import CaseResult, ModalResult
from femcore.results.table import Table

P, V2, V3, T, M2, M3 = range(6)
SHEARS, MOMENTS = slice(V2, T), slice(M2, None)
_NOISE = 1e-7


def _leading_mode(modal: ModalResult, axis: int) -> tuple[int, float]:
    """The mode with the most mass along X or Y, and the sign that makes it push that way."""
    shares = modal.modes()[f"U{'XY'[axis]}"]
    if shares.max() < 1e-6:
        raise AnalysisError(f"no mode moves in {'XY'[axis]}; give a 3D model, and enough modes")
    mode = int((shares >= shares.max() * (1 - 1e-6)).argmax())
    return mode, -float(np.sign(modal.quantity("base-reactions").values[mode, 0, axis]))


def with_signs(peaks: Floats, pattern: Floats) -> Floats:
    """Magnitudes with the signs of ``pattern``, or positive where that is only rounding."""
    largest = np.abs(pattern).max(axis=tuple(range(pattern.ndim - 1)), initial=0)
    return floats(np.where(pattern < -_NOISE * largest, -1, 1) * np.abs(peaks))


class Ends:
    """A row for each concrete member: the spans of frames, and then each storey of each pier of shells.

    A member runs from support to support, so it can be several frames in line, or part of one. Its ends are the faces
    at I and J, and a pier's its bottom and top. Forces are shaped (members, 2, 6): P, V2, V3, T, M2 and M3 in the
    member's axes, with tension positive. Making one refuses members that have no reinforcement; with
    ``plain_beams`` the beams need none, and then have no strength.
    """

    def __init__(self, building: Building, capacities: Capacities, *, plain_beams: bool = False) -> None:
        self.building, self.capacities, members = building, capacities, building.mesh.members
        self.piers: list[PierStorey] = [
            pier for pier in pier_storeys(building) if building.shells(WALL)[pier.shells].any()
        ]
        chosen = building.frames(BEAM, COUPLING, COLUMN, WALL)
        chosen[np.concatenate([ints([]), *(pier.frames for pier in self.piers)])] = False
        self._refuse_others(chosen)
        self.spans = own = spans(building, chosen & building.concrete[0])
        first, piers = own.frames[:, 0], self.piers
        self.is_pier: Flags = np.arange(len(first) + len(piers)) >= len(first)
        self.roles = np.array([*building.frame_roles[first], *[WALL] * len(piers)], object)
        feet = floats([[(*pier.centre, z) for z in building.elevations[pier.storey :][:2]] for pier in piers], 2, 3)
        self.faces: Floats = np.concatenate((own.faces, feet))
        """(members, 2, 3)"""
        self.lengths = lengths_of(self.faces[:, 1] - self.faces[:, 0])
        """The clear ones."""
        upward = line_axes(floats([(0, 0, 1)] * len(piers), 3), floats([pier.angle for pier in piers]))
        self.axes: Floats = np.concatenate((members.axes[first], upward))
        self.joints: Ints = np.concatenate((own.nodes, np.full((len(piers), 2), -1)))
        """(members, 2): the node at each end, which the ends that meet there share; -1 for a pier."""
        self.heights: Floats = np.concatenate((building.mesh.xyz[own.nodes, 2], feet[:, :, 2]))
        """(members, 2): the elevations of those joints."""
        self.storeys = building.storey_of(self.heights.max(axis=1))
        """Numbered from 0. A beam is in the storey under it."""
        self.names = np.array([*self._span_names(), *map(self._pier_name, piers)], object)
        of_frames = np.array([frame.section for frame in members.records], object)[own.frames]
        of_piers = np.array([[pier.given.section if pier.given else ""] * 2 for pier in piers], object)
        self.sections = np.concatenate((of_frames, of_piers.reshape(-1, 2)))
        """(members, 2): their names."""
        self.reinforced: Flags = np.asarray(np.isin(self.sections, list(capacities.steel)).all(axis=1))
        self._refuse_plain(self.upright | (not plain_beams))
        self.areas = self.by_section({name: section.shape.area for name, section in self.shapes.items()})
        """(members, 2)"""

    def __len__(self) -> int:
        return len(self.roles)

    def _pier_name(self, pier: PierStorey) -> str:
        return f"{pier.name}@{self.building.storeys[pier.storey]}"

    def _span_names(self) -> Iterator[str]:
        """A frame's own; ``"A..B"`` for a run of frames; and ``"A/2"`` for the second span of one."""
        names, (first, last) = self.building.mesh.members.names, self.spans.frames.T
        place = np.arange(len(first)) - np.searchsorted(first, first)
        several = np.bincount(first)[first] > 1
        for start, end, number, part in zip(first, last, place + 1, several, strict=True):
            yield f"{names[start]}{f'/{number}' * bool(part)}{f'..{names[end]}' * bool(end != start)}"

    def _refuse_others(self, chosen: Flags) -> None:
        building, loose = self.building, self.building.shells(WALL)
        loose[np.concatenate([ints([]), *(pier.shells for pier in self.piers)])] = False
        if loose.any():
            raise InputError(
                f"the wall shells {listing(building.mesh.surfaces.names[loose])} are in no pier; give each wall a Pier "
                "and a PierSection, or the role 'other' to leave it out"
            )
        if (foreign := chosen & building.frames(COLUMN, WALL) & ~building.concrete[0]).any():
            raise InputError(
                f"the columns {listing(building.mesh.members.names[foreign])} are not of concrete, so these rules do "
                "not cover them; give their material a grade, or them the role 'other' to leave them out"
            )

    def _refuse_plain(self, needed: Flags) -> None:
        if not self.upright.any():
            raise InputError("the model has no concrete column or wall to assess; check its materials and roles")
        self.refuse(self.sections[:, 0] == "", "have no section; give each pier a PierSection")
        plain = ~np.isin(self.sections, list(self.capacities.steel)) & needed[:, None]
        sections = listing(dict.fromkeys(self.sections[plain]))
        self.refuse(
            np.asarray(plain.any(axis=1)),
            f"have no reinforcement, or no strength for it; give the sections {sections} "
            "Reinforcement, and their materials a grade or a law",
        )

    def refuse(self, wrong: Flags, message: str) -> None:
        """Raise an error that names the ``wrong`` members, if there are any."""
        if wrong.any():
            raise InputError(f"the members {listing(self.names[wrong])} {message}")

    def having(self, *roles: str) -> Flags:
        return np.isin(self.roles, roles)

    @property
    def upright(self) -> Flags:
        """The columns and walls."""
        return self.having(COLUMN, WALL)

    @cached_property
    def shapes(self) -> dict[str, Prismatic]:
        """The reinforced sections in use, by name."""
        found: dict[str, Any] = {
            name: self.building.model.sections[name] for name in self.sections[self.reinforced].ravel()
        }
        return found

    def by_section(self, values: Mapping[str, ArrayLike]) -> Floats:
        """(members, 2, ...), from a value for each of the :attr:`shapes`; not a number for a plain beam."""
        names, which = np.unique(self.sections, return_inverse=True)
        missing = np.full(np.shape(next(iter(values.values()))), np.nan)
        return floats([np.asarray(values.get(name, missing)) for name in names])[which.reshape(-1, 2)]

    @cached_property
    def turns(self) -> Floats:
        """(members, 2, 2, 2): for each end, from the member's axes 2 and 3 to those of its section."""
        placed = (frame.insertion for frame in self.building.mesh.members.records)
        mirrors = floats([(at.mirror3, at.mirror2) if at else (0, 0) for at in placed], 2)[self.spans.frames]
        of_piers = floats([[pier.turn] * 2 for pier in self.piers], 2, 2, 2)
        return np.concatenate(((1 - 2 * mirrors)[..., None] * np.eye(2), of_piers))

    @cached_property
    def pinned(self) -> Flags:
        """(members, 2, 2): whether each end is released in M2, and in M3."""
        members, own = self.building.mesh.members, self.spans
        free = [[[end.get(force) == 0 for force in ("M2", "M3")] for end in f.releases()] for f in members.records]
        at_face = np.isclose(own.shares, members.faces[own.frames, (0, 1)])
        of_frames = np.array(free, bool).reshape(-1, 2, 2)[own.frames, (0, 1)] & at_face[..., None]
        return np.concatenate((of_frames, np.zeros((len(self.piers), 2, 2), bool)))

    @cached_property
    def lower(self) -> Ints:
        """Which end of each member is the lower."""
        return ints(self.heights.argmin(axis=1))

    @cached_property
    def lines(self) -> Ints:
        """The same number for the columns and walls that stand on each other, and for the storeys of one pier."""
        own = np.flatnonzero(self.upright & ~self.is_pier)
        nodes = len(self.building.mesh.xyz)
        numbers = np.arange(len(self)) + nodes
        numbers[own] = components(self.joints[own], nodes)[self.joints[own, 0]]
        piers = np.unique([pier.name for pier in self.piers], return_inverse=True)[1]
        numbers[self.is_pier] = nodes + len(self) + piers
        return ints(np.unique(numbers, return_inverse=True)[1])

    @cached_property
    def line_extents(self) -> Floats:
        """(members, 2): the lowest and the highest elevation of each one's whole column or wall."""
        low, high = np.full((2, len(self)), [[np.inf], [-np.inf]])
        np.minimum.at(low, self.lines, self.heights.min(axis=1))
        np.maximum.at(high, self.lines, self.heights.max(axis=1))
        return np.column_stack((low, high))[self.lines]

    def crossing(self, storey: int) -> Flags:
        """The columns and walls that carry a storey's shear: those that pass halfway up it."""
        z = self.building.elevations[storey : storey + 2].mean() + self.building.tolerance
        return np.asarray(self.upright & (self.heights.min(axis=1) <= z) & (self.heights.max(axis=1) > z))

    def carrying(self, storey: int, chosen: Flags) -> Flags:
        """Those of :meth:`crossing` that are ``chosen``, or have a chosen part in the storey.

        A landing or a half-height beam cuts a column in two, and either part can fail.
        """
        (under, over), tolerance = self.building.elevations[storey : storey + 2], self.building.tolerance
        within = (self.heights.min(axis=1) + tolerance < over) & (self.heights.max(axis=1) - tolerance > under)
        return self.crossing(storey) & np.isin(self.lines, self.lines[chosen & self.upright & within])

    def shears_along(self, forces: Floats, axis: int) -> Floats:
        """(..., members): the shear along X or Y."""
        return floats((forces[..., SHEARS].mean(axis=-2) * self.axes[:, 1:, axis]).sum(axis=-1))

    def gathered(self, frames: Floats | None, piers: Floats | None, labels: Table | None) -> Floats:
        """(..., members, 2, 6), from values on the rows of ``frame-forces``, and on those of ``pier-forces``."""
        parts = [] if frames is None else [frames[..., self.spans.rows, :]]
        if piers is not None and labels is not None:
            row = {key: at for at, key in enumerate(zip(*(labels[name] for name in labels.columns), strict=True))}
            storeys = self.building.storeys
            rows = [[row[pier.name, storeys[pier.storey], end] for end in ("Bottom", "Top")] for pier in self.piers]
            parts.append(piers[..., ints(rows, 2), :])
        return np.concatenate(parts, axis=-3)

    def forces(self, case: CaseResult) -> Floats:
        """(steps, members, 2, 6). A modal case needs ``element_results``."""
        frames = case.quantity("frame-forces").values if len(self.spans.rows) else None
        if not self.piers:
            return self.gathered(frames, None, None)
        piers = case.quantity("pier-forces")
        return self.gathered(frames, piers.values, piers.layout.rows)

    def signed_forces(self, spectrum: CaseResult, modal: ModalResult, axis: int) -> Floats:
        """Those of a spectrum case, with their signs in the dominant mode when that pushes along +X or +Y."""
        mode, sign = _leading_mode(modal, axis)
        return with_signs(self.forces(spectrum)[0], sign * self.forces(modal)[mode])

    def _in_sections(self, moments: Floats) -> Floats:
        # M3 goes with axis 2, and M2 with axis 3.
        return floats(np.einsum("neij,nej->nei", self.turns, moments[..., ::-1])[..., ::-1])

    def _by_surface(self) -> Iterator[tuple[Flags, Any]]:
        return ((self.sections == name, self.capacities.surface(name)) for name in self.shapes)

    def moment_capacity(self, axial: ArrayLike, moments: ArrayLike) -> Floats:
        """(members, 2): the greatest moment along ``moments`` (M2, M3) under ``axial``; zero if that is too much."""
        own = self._in_sections(np.broadcast_to(floats(moments), (len(self), 2, 2)))
        angles, forces = np.degrees(np.arctan2(own[..., 0], own[..., 1])), np.broadcast_to(axial, (len(self), 2))
        found = np.zeros((len(self), 2))
        for rows, surface in self._by_surface():
            found[rows] = surface.moment_capacity(forces[rows], angles[rows])
        return found

    def ratio_from(self, held: Floats, growing: Floats) -> Floats:
        """(members, 2): the ``growing`` forces over those that can be added to the ``held`` ones, in P, M2 and M3."""
        start, step = (
            np.concatenate((f[..., :1], self._in_sections(f[..., MOMENTS])), axis=2) for f in (held, growing)
        )
        found = np.zeros((len(self), 2))
        for rows, surface in self._by_surface():
            found[rows] = surface.ratio_from(start[rows], step[rows])
        return found

    @cached_property
    def beam_capacities(self) -> Floats:
        """(members, 2, 2): each end's strength under +M3 and under -M3, with no axial force."""
        return np.stack([self.moment_capacity(0.0, (0.0, sign)) for sign in (1, -1)], axis=2)

    def places(self) -> Table:
        """The coordinates of each member's joints, or of the middle of a pier's bottom and top."""
        xyz = np.where(self.is_pier[:, None, None], self.faces, self.building.mesh.xyz[self.joints])
        columns = dict(zip((axis + end for end in "IJ" for axis in "XYZ"), xyz.reshape(-1, 6).T, strict=True))
        return Table({"Member": self.names} | columns, dict.fromkeys(columns, self.building.model.units.length))

    def labels(self) -> dict[str, Any]:
        """The first columns of a table of the members."""
        return {
            "Member": self.names,
            "Role": self.roles,
            "Storey": np.array(self.building.storeys, object)[self.storeys],
        }
