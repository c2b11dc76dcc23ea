"""Where a structure's nodes and elements are, from the mesh that its results hold."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints, unit
from femcore.assembly.frames.members import Members
from femcore.assembly.mesh import Mesh
from femcore.assembly.selection import EVERYTHING, Selection
from femcore.elements.shell.geometry import vector_areas
from femcore.errors import InputError, unknown
from femcore.model.model import Model
from femcore.plots.staging import standing
from femcore.results.results import Results
from femcore.results.table import Table


def rows_of(names: Iterable[Any], index: Mapping[Any, int]) -> Ints:
    return ints([index[name] for name in names])


class Geometry:
    """``bars``, ``faces`` and ``links`` hold rows of ``xyz``. A triangle repeats its last corner."""

    def __init__(self, model: Model, tables: Mapping[str, Table]) -> None:
        self.model, self.selection = model, Selection(model, [])
        self.members = Members(model, self.selection)
        joints, frames = tables["mesh-joints"], tables["mesh-frames"]
        self.index = {name: row for row, name in enumerate(joints["Joint"])}
        self.xyz = floats(np.column_stack([joints[axis] for axis in "XYZ"]))
        self.bars = self._nodes(frames, "I", "J")
        self.member = rows_of(frames["Frame"], self.selection.index["frames"])
        """That of each bar."""
        self.shares = (
            floats(np.column_stack((frames["Start"], frames["End"]))) / self.members.lengths[self.member, None]
        )
        self.shells = tables.get("mesh-shells") or Table({"Shell": [], "Element": []})
        self.faces = self._nodes(self.shells, "Joint1", "Joint2", "Joint3", "Joint4")
        self.shell = rows_of(self.shells["Shell"], self.selection.index["shells"])
        """That of each face."""
        self.stands = np.ones(len(self.members), bool)
        """For each member."""
        self.links = self._nodes(tables.get("mesh-links") or Table({}), "J", "I")

    @classmethod
    def of(cls, source: Model | Results) -> "Geometry":
        if isinstance(source, Results):
            return cls(source.model, source.model_tables)
        if not isinstance(source, Model):
            raise InputError(f"give a model or its results, not {type(source).__name__}")
        return cls(source, Mesh(source).tables())

    @classmethod
    def in_step(cls, results: Results, case: str, step: object) -> "Geometry":
        """Without what has not been built by then, or has been removed."""
        own = cls.of(results)
        if objects := standing(results.model, case, step):
            own.stands, own.links = objects["frames"], own.links[objects["links"]]
            bars, faces = own.stands[own.member], objects["shells"][own.shell]
            own.bars, own.member, own.shares = own.bars[bars], own.member[bars], own.shares[bars]
            own.faces, own.shell, own.shells = own.faces[faces], own.shell[faces], own.shells.take(faces)
        return own

    def _nodes(self, table: Table, *columns: str) -> Ints:
        if not len(table):
            return ints([], len(columns))
        names = [table[column] for column in columns]
        names[-1] = np.where(names[-1] == "", names[-2], names[-1])
        return np.column_stack([rows_of(column, self.index) for column in names])

    @property
    def size(self) -> float:
        return self.selection.size

    @cached_property
    def bay(self) -> float:
        """A usual member's length, by which symbols and diagrams are sized."""
        lengths = self.members.lengths
        return max(float(np.median(lengths)), self.size / 30) if len(lengths) else self.size / 5

    @cached_property
    def pins(self) -> Floats:
        """(bars, ends, 2): 1 where a bar turns freely as it moves along axis 2, and along axis 3."""
        released = [
            [[end.get(moment) == 0 for moment in ("M3", "M2")] for end in frame.releases()]
            for frame in self.members.records
        ]
        at_ends = np.abs(self.shares - (0, 1)) < 1e-9
        return floats(floats(released, 2, 2)[self.member] * at_ends[..., None])

    def _unshared_edges(self, part: Ints) -> Ints:
        """(edges, 2): those that no two faces of one part share."""
        edges = np.sort(np.stack((self.faces, np.roll(self.faces, -1, axis=1)), axis=2).reshape(-1, 2), axis=1)
        keys = (np.repeat(part, 4) * len(self.xyz) + edges[:, 0]) * len(self.xyz) + edges[:, 1]
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        once = edges[first[counts == 1]]
        return ints(once[once[:, 0] != once[:, 1]], 2)

    @cached_property
    def outlines(self) -> Ints:
        """The edges that bound each shell and its openings."""
        return self._unshared_edges(self.shell)

    def creases(self) -> Ints:
        """The edges that bound each plane of shells."""
        normals = unit(vector_areas(self.xyz[self.faces]))
        normals *= np.sign(normals @ (1, np.e, np.pi))[:, None]
        return self._unshared_edges(np.unique(normals.round(2) + 0.0, axis=0, return_inverse=True)[1].ravel())

    def shells_in(self, name: str | None) -> Ints:
        """Those that a shell's, a group's or a storey's name stands for; with none, all."""
        index, groups = self.selection.index["shells"], self.selection.groups
        if name in index:
            return ints([index[name]])
        if name is not None and name not in groups:
            raise InputError(unknown("shell or group", name, [*index, *sorted(groups)]))
        return self.selection.members("shells", name or EVERYTHING)

    def along(self, member: Ints, shares: Floats) -> Floats:
        """The points at these shares of members' lengths."""
        ends = self.members.ends[member]
        return floats(ends[:, 0] + shares[:, None] * (ends[:, 1] - ends[:, 0]))

    def stations(self, rows: Table) -> tuple[Ints, Floats]:
        """The member of each row of a result, and the share of its length."""
        member = rows_of(rows["Frame"], self.selection.index["frames"])
        return member, floats(rows["Station"] / self.members.lengths[member])
