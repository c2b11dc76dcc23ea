"""The role of each member, as the regulations name them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, ints, lengths_of, unique_rows, unit
from femcore.assembly.frames.members import end_sections
from femcore.assembly.mesh import Mesh
from femcore.assembly.shells.planar import cross, projections
from femcore.errors import InputError, unknown
from femcore.materials.catalogue import find_grade
from femcore.model.cuts import Spandrel
from femcore.model.groups import Group
from femcore.model.model import Model
from femcore.model.record import Record
from femcore.model.sections import Prismatic, Rectangle
from femcore.results.table import Table

COLUMN, BEAM, COUPLING, BRACE, WALL, BASEMENT_WALL, SLAB, OTHER = ROLES = (
    "column",
    "beam",
    "coupling beam",
    "brace",
    "wall",
    "basement wall",
    "slab",
    "other",
)
_STEEP, PLUMB, PARALLEL = np.cos(np.radians([30, 1, 10]))
_CLIMBS = 0.45
"""A member that rises by this share of its storey's height belongs to the vertical structure."""
_STUBBY = 6
"""The greatest span over depth of a beam that is taken to couple two walls."""
CONCRETE_MODULI = (10e3, 60e3)
"""In MPa, for a material that names no grade."""


def is_concrete(model: Model, name: str | None) -> bool:
    if name is None:
        return False
    material = model.material(name)
    if grade := find_grade(material.grade or name):
        return grade.family == "concrete"
    return CONCRETE_MODULI[0] <= material.settled(model.units).E / model.units.mpa <= CONCRETE_MODULI[1]


class Building:
    """A model's storeys and members. ``roles`` lists the objects or groups whose role is not the one found.

    An upright rectangle is a wall from ``wall_aspect``. ``basement`` and ``roof`` name levels.
    """

    def __init__(
        self,
        model: Model,
        roles: Mapping[str, Sequence[str]] | None = None,
        *,
        wall_aspect: float = 6,
        basement: str | None = None,
        roof: str | None = None,
    ) -> None:
        self.model, self.mesh, self.levels = model, Mesh(model), model.levels()
        if len(self.levels) < 2:
            raise InputError(
                "the regulations work storey by storey; add Storeys, or a Storey for the base and the roof"
            )
        self.tolerance, self.wall_aspect = self.mesh.tolerance, wall_aspect
        self.elevations = floats([level.elevation for level in self.levels])
        self.storeys = [level.name for level in self.levels[1:]]
        """From the bottom up."""
        self.base = 0 if basement is None else self.level(basement)
        """The level from which the regulations measure heights..."""
        self.roof = len(self.storeys) if roof in (None, self.storeys[-1]) else self.level(str(roof))
        """...and that up to which they do."""
        if self.roof <= self.base:
            raise InputError(f"the roof '{roof}' is not above the basement '{basement}'; correct one")
        self.frame_roles, self.shell_roles = self._frame_roles(), self._shell_roles()
        given = {role: self.objects(names, Group(f"roles: {role}")) for role, names in (roles or {}).items()}
        self._override(given)
        self.shell_roles[self._outer_basement_walls()] = BASEMENT_WALL
        self.frame_roles[self._couplers()] = COUPLING
        self._override(given)

    def level(self, name: str) -> int:
        """The number of a level that has storeys both under and over it."""
        if name not in self.storeys[:-1]:
            raise InputError(unknown("level between the base and the roof", name, self.storeys[:-1]))
        return self.storeys.index(name) + 1

    @property
    def height(self) -> float:
        """HN, in metres."""
        return float(self.elevations[self.roof] - self.elevations[self.base]) / self.model.units.metre

    @property
    def has_flat_roof(self) -> bool:
        """Whether no beam, bar or slab slopes in the top storey, or lies above it."""
        lying = ~self.frames(COLUMN, WALL, BRACE), ~self.shells(WALL, BASEMENT_WALL, COUPLING, OTHER)
        z = np.concatenate((self.mesh.members.ends[lying[0], :, 2], self.shell_extents[0][lying[1]]))
        under, top = self.elevations[-2:] + self.tolerance
        return not ((z.max(axis=1) > top) | ((z.max(axis=1) > under) & (np.ptp(z, axis=1) > self.tolerance))).any()

    def objects(self, names: Sequence[str], owner: Record) -> tuple[Ints, Ints]:
        """The frames and the shells that these names of objects and groups stand for."""
        selection, found = self.mesh.selection, []
        for table, other in (("frames", "shells"), ("shells", "frames")):
            own = [name for name in names if name in selection.index[table] or name not in selection.index[other]]
            found.append(selection.find(table, own, owner, may_be_empty=True))
        return found[0], found[1]

    def _override(self, given: Mapping[str, tuple[Ints, Ints]]) -> None:
        for role, (frames, shells) in given.items():
            if role not in ROLES:
                raise InputError(unknown("role", role, ROLES))
            self.frame_roles[frames], self.shell_roles[shells] = role, role

    def frames(self, *roles: str) -> Flags:
        return np.isin(self.frame_roles, roles)

    def shells(self, *roles: str) -> Flags:
        return np.isin(self.shell_roles, roles)

    def storey_of(self, z: Floats) -> Ints:
        """The number, from 0, of the storey that each elevation is in or at the top of."""
        return ints(np.clip(np.searchsorted(self.elevations, z - self.tolerance), 1, len(self.storeys)) - 1)

    @cached_property
    def sections(self) -> list[Prismatic]:
        """Each frame's, at its I end."""
        known = {name: end_sections(self.model, name)[0] for name in {f.section for f in self.mesh.members.records}}
        return [known[frame.section] for frame in self.mesh.members.records]

    @cached_property
    def frame_sizes(self) -> Floats:
        """(frames, 3): area, depth and width."""
        shapes = {name: section.shape for name, section in {s.name: s for s in self.sections}.items()}
        sizes = {n: (s.area, s.bounds.top - s.bounds.bottom, s.bounds.right - s.bounds.left) for n, s in shapes.items()}
        return floats([sizes[section.name] for section in self.sections], 3)

    @cached_property
    def concrete(self) -> tuple[Flags, Flags]:
        """Which frames, and which shells, are of concrete."""
        names: list[list[str | None]] = [
            [s.material for s in self.sections],
            [s.material for s in self.mesh.surfaces.sections],
        ]
        known = {name: is_concrete(self.model, name) for name in {*names[0], *names[1]}}
        return np.array([known[name] for name in names[0]], bool), np.array([known[name] for name in names[1]], bool)

    def _frame_roles(self) -> Any:
        members = self.mesh.members
        z, upright = members.ends[:, :, 2], np.abs(members.axes[:, 0, 2])
        climbs = np.ptp(z, axis=1) >= _CLIMBS * np.diff(self.elevations)[self.storey_of(z.max(axis=1))]
        pinned = np.array([all(end.get("M3") == 0 for end in f.releases()) for f in members.records], bool)
        roles = np.where(climbs, BRACE, BEAM).astype(object)
        roles[upright >= _STEEP] = OTHER
        roles[(upright >= _STEEP) & pinned & climbs] = BRACE
        roles[((upright >= _STEEP) & ~pinned) | ((upright >= PLUMB) & climbs)] = COLUMN
        sides, solid = self.frame_sizes[:, 1:], np.array([isinstance(s, Rectangle) for s in self.sections], bool)
        slender = sides.max(axis=1) >= self.wall_aspect * sides.min(axis=1) * (1 - 1e-9)
        roles[(roles == COLUMN) & solid & slender] = WALL
        return roles

    def _shell_roles(self) -> Any:
        surfaces = self.mesh.surfaces
        roles = np.where(np.abs(surfaces.axes[:, 2, 2]) < 0.5, WALL, SLAB).astype(object)
        for spandrel in self.model.all(Spandrel):
            listed = [*spandrel.shells, *spandrel.frames, *spandrel.links]
            roles[self.objects(spandrel.shells if listed else [spandrel.name], spandrel)[1]] = COUPLING
        roles[surfaces.behaviour == "load-only"] = OTHER
        return roles

    @cached_property
    def shell_extents(self) -> tuple[Floats, Floats]:
        """Each shell's lowest and highest elevation, and the (2, 2) line that it covers in plan if it is upright."""
        surfaces = self.mesh.surfaces
        if not len(surfaces):
            return floats([], 2), floats([], 2, 2)
        corners, starts, normal = surfaces.xyz[surfaces.edges[:, 0]], surfaces.starts[:-1], surfaces.axes[:, 2]
        angle = np.arctan2(normal[:, 0], -normal[:, 1])
        along, origin = np.column_stack((np.cos(angle), np.sin(angle))), corners[starts, :2]
        reach = ((corners[:, :2] - origin[surfaces.edge_owner]) * along[surfaces.edge_owner]).sum(axis=1)
        heights, ends = (
            np.column_stack((np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)))
            for values in (corners[:, 2], reach)
        )
        return heights, origin[:, None] + ends[:, :, None] * along[:, None]

    def on_walls(self, points: Floats, *, from_below: bool = False) -> tuple[Ints, Ints]:
        """Every pair of a point and a wall shell that it lies on, or that reaches it ``from_below``."""
        (heights, lines), walls = self.shell_extents, np.flatnonzero(self.shells(WALL, BASEMENT_WALL))
        pairs, (first, band) = [ints([], 2)], unique_rows(heights[walls])
        for index, (low, high) in enumerate(heights[walls[first]]):
            low += self.tolerance if from_below else -self.tolerance
            near = np.flatnonzero((points[:, 2] >= low) & (points[:, 2] <= high + self.tolerance))
            own = walls[band == index]
            point, wall = np.nonzero(projections(points[near, None, :2], lines[own])[1] <= self.tolerance)
            pairs.append(np.column_stack((near[point], own[wall])))
        found = np.concatenate(pairs)
        return found[:, 0], found[:, 1]

    def _couplers(self) -> Ints:
        """Short beams that run in the plane of a wall at each end."""
        members, lines = self.mesh.members, self.shell_extents[1]
        beams = np.flatnonzero(self.frames(BEAM) & (members.lengths <= _STUBBY * self.frame_sizes[:, 1]))
        chosen = np.ones(len(beams), bool)
        for share, wanted in ((0.0, True), (1.0, True), (0.5, False)):
            beam, wall = self.on_walls((1 - share) * members.ends[beams, 0] + share * members.ends[beams, 1])
            aligned = np.abs((unit(lines[wall, 1] - lines[wall, 0]) * members.axes[beams[beam], 0, :2]).sum(axis=1))
            chosen &= np.isin(np.arange(len(beams)), beam[aligned >= PARALLEL]) == wanted
        return ints(beams[chosen])

    def outward(self, walls: Ints) -> Floats:
        """For basement walls: the horizontal normal on whose side the basement has nothing more, or else zeros."""
        mesh, top = self.mesh, self.elevations[self.base] + self.tolerance
        edges = np.concatenate((mesh.members.ends, mesh.surfaces.xyz[mesh.surfaces.edges]))
        edges = edges[edges[:, :, 2].max(axis=1) <= top, :, :2]
        edges, found = edges[unique_rows(edges.reshape(-1, 4))[0]], np.zeros((len(walls), 2))
        for row, line in enumerate(self.shell_extents[1][walls]):
            along, offsets = unit(line[1] - line[0]), edges - line.mean(axis=0)
            places, gaps = offsets @ along, cross(along, offsets)
            facing = (places.min(axis=1) <= 0) & (places.max(axis=1) >= 0)
            for sign in (1, -1):
                if (sign * gaps[facing]).max(initial=0) <= 0.5 * self.model.units.metre:
                    found[row] = -sign * along[1], sign * along[0]
        return found

    def _outer_basement_walls(self) -> Ints:
        under = self.shell_extents[0][:, 1] <= self.elevations[self.base] + self.tolerance
        walls = np.flatnonzero(self.shells(WALL) & under & bool(self.base))
        return ints(walls[lengths_of(self.outward(walls)) > 0])

    def group(self, name: str, frames: Flags | Ints, shells: Flags | Ints) -> Group:
        return Group(name, frames=list(self.mesh.members.names[frames]), shells=list(self.mesh.surfaces.names[shells]))

    def table(self) -> Table:
        """How many members have each role."""
        frames, shells = self.concrete
        counts = [
            (role, own.sum(), surfaces.sum(), (own & frames).sum() + (surfaces & shells).sum())
            for role in ROLES
            if (own := self.frames(role)).any() | (surfaces := self.shells(role)).any()
        ]
        return Table.of_rows(("Role", "Frames", "Shells", "OfConcrete"), counts)
