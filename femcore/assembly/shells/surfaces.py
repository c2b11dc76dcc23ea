"""The geometry of whole shells."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Ints, floats, gather, ints, lengths_of, pointers, spread, sum_by
from femcore.assembly.selection import Selection
from femcore.elements.axes import UPRIGHT
from femcore.elements.shell.geometry import surface_axes
from femcore.model.model import Model
from femcore.model.shells import ShellSection


class Plane(NamedTuple):
    origin: Floats
    axes: Floats

    def local(self, points: Floats) -> Floats:
        return floats((points - self.origin) @ self.axes.T)

    def placed(self, xy: Floats) -> Floats:
        return floats(self.origin + xy[:, :2] @ self.axes[:2])


class Surfaces:
    """Arrays with a row for each shell."""

    def __init__(self, model: Model, selection: Selection) -> None:
        self.model, self.records, self._index = model, list(model.shells.values()), selection.index["joints"]
        self.names, self.xyz = np.array(list(model.shells), object), selection.xyz
        sections = model.named(ShellSection)
        self.sections = [sections[shell.section] for shell in self.records]
        self.behaviour = np.array([section.behaviour for section in self.sections], object)
        self.counts = ints([len(shell.joints) for shell in self.records])
        self.starts, (owner, place) = pointers(self.counts), spread(self.counts)
        corners = ints([self._index[name] for shell in self.records for name in shell.joints])
        self.edges = np.column_stack((corners, corners[self.starts[owner] + (place + 1) % self.counts[owner]]))
        """The joints at the ends of each outline's edges, which ``starts`` points into."""
        self.edge_owner = owner
        spokes = self.xyz[self.edges] - self.xyz[corners[self.starts[owner]], None]
        areas = sum_by(owner, np.cross(spokes[:, 0], spokes[:, 1]) / 2, len(self))
        sides = lengths_of(spokes[:, 1] - spokes[:, 0])
        self.perimeters = sum_by(owner, sides, len(self))
        self.refuse(
            self.any_edge(sides <= 1e-9 * self.perimeters[owner]), "it has collapsed: two corners are at one place"
        )
        self.refuse(
            lengths_of(areas) <= 1e-9 * self.perimeters**2,
            "it has no area, or is twisted; list its joints in order round it",
        )
        self.areas = lengths_of(areas)
        self.angles = floats([shell.angle for shell in self.records])
        self.axes = surface_axes(areas, self.angles)
        self.upright = np.abs(self.axes[:, 2, 2]) < UPRIGHT
        lifts = np.abs(np.einsum("ni,ni->n", spokes[:, 0], self.axes[owner, 2]))
        self.warped = self.any_edge(lifts > selection.tolerance)

    def __len__(self) -> int:
        return len(self.records)

    def any_edge(self, flags: Flags) -> Flags:
        return np.asarray(np.bincount(self.edge_owner[flags], minlength=len(self)) > 0)

    def refuse(self, wrong: Flags, message: str, owners: Ints | None = None) -> None:
        if wrong.any():
            raise self.model.error(self.records[wrong.argmax() if owners is None else owners[wrong.argmax()]], message)

    def corners(self, shells: Ints, count: int) -> Ints:
        """The joints of shells that all have ``count`` corners."""
        return ints(self.edges[gather(self.starts, shells)[1], 0], count)

    def rings(self, shell: int) -> list[Ints]:
        """The joints of the outline, and of each opening."""
        record = self.records[shell]
        return [ints([self._index[name] for name in ring]) for ring in (record.joints, *record.openings)]

    def plane(self, shell: int) -> Plane:
        return Plane(self.xyz[self.edges[self.starts[shell], 0]], self.axes[shell])
