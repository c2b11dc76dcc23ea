"""From the nodes' motion to the frames' deformations and back, with small rotations or large."""

import numpy as np

from femcore.arrays import Flags, Floats, floats, matrix_products
from femcore.assembly.family import Mapped, Matrices, Tangent
from femcore.assembly.frames.bowing import chord_rows
from femcore.assembly.frames.elastic import ElasticFrames
from femcore.elements import mapping
from femcore.elements.frame.corotational import Corotated, Pose, turning_stiffness
from femcore.elements.mapping import Mapping
from femcore.errors import UnsupportedError


class SmallRotations:
    """``rows`` (elements, 8, 12) give the six basic deformations and the chord's rotations."""

    overshoot: Floats | None = None
    """(elements, 6): by how much the last deformations differ from those that the ones before predicted."""

    def __init__(self, frames: ElasticFrames, start: Floats, kept: Flags, previous: "SmallRotations | None") -> None:
        """The ``kept`` elements go on from the last leg, and the others are free of strain at the ``start``."""
        self._frames, self._nodes = frames, frames.elements.nodes
        self.rows = floats(np.concatenate((frames.transforms, chord_rows(frames)), axis=1))
        self.birth = start[self._nodes].reshape(-1, 12)
        if previous is not None:
            self.birth[kept] = previous.birth[kept]
        self._unstrained, self.mapping = matrix_products(self.rows, self.birth), Mapping.of(self.rows, self._nodes)

    def deform(self, displacements: Floats, deformations: Floats) -> None:
        mapping.deform(self.mapping, displacements, deformations, self._unstrained)

    def rates(self, velocities: Floats, rates: Floats) -> None:
        mapping.deform(self.mapping, velocities, rates)

    def stiffness(self, k: Floats, q: Floats) -> Floats:
        return floats(self.rows.swapaxes(1, 2) @ (k @ self.rows))

    def tangent(self, k: Floats, q: Floats) -> Tangent:
        return Mapped(self.mapping, np.arange(len(k)), k)

    def commit(self, displacements: Floats) -> None:
        pass


class LargeRotations(SmallRotations):
    """A node's rotations are the sums of its increments, each of which is a rotation vector."""

    def __init__(self, frames: ElasticFrames, start: Floats, kept: Flags, previous: SmallRotations | None) -> None:
        super().__init__(frames, start, kept, previous)
        count, self._last = len(self.rows), start[self._nodes]
        rest = Pose(np.zeros((count, 2, 3)), np.tile(np.eye(3), (count, 2, 1, 1)))
        self._committed: Pose = rest.moved(self._last - self.birth.reshape(-1, 2, 6))
        if isinstance(previous, LargeRotations):
            self._committed.turns[kept] = previous._committed.turns[kept]
        self._pose, self._at_rest = self._committed, (frames.elements.axes, frames.elements.arms, frames.lengths)
        self.rows[:, 6:] = 0
        self._tried: tuple[Floats, Floats] | None = None

    def deform(self, displacements: Floats, deformations: Floats) -> None:
        ends = displacements[self._nodes]
        self._pose = self._committed.moved(ends - self._last)
        turned = Corotated(*self._at_rest, self._pose)
        deformations[:, :6] = turned.deformations()
        before, strained = self._tried or (ends, deformations[:, :6])
        self.overshoot = (
            deformations[:, :6] - strained - matrix_products(self.rows[:, :6], (ends - before).reshape(-1, 12))
        )
        self.rows[:, :6], self._tried = turned.transforms(), (ends, deformations[:, :6].copy())
        self.mapping = Mapping.of(self.rows, self._nodes, np.arange(len(self.rows)))

    def stiffness(self, k: Floats, q: Floats) -> Floats:
        """A straight step stretches a turning member far beyond its final force, so the geometric terms take the
        predicted forces (Magisano, Leonetti and Garcea 2017)."""
        forces = q[:, :6] if self.overshoot is None else q[:, :6] - matrix_products(k[:, :6, :6], self.overshoot)
        return floats(super().stiffness(k, q) + turning_stiffness(*self._at_rest, self._pose, forces))

    def tangent(self, k: Floats, q: Floats) -> Tangent:
        return Matrices.each(self.stiffness(k, q))

    def commit(self, displacements: Floats) -> None:
        self._committed, self._last = self._pose, displacements[self._nodes]


def frame_geometry(
    large: bool, frames: ElasticFrames, start: Floats, kept: Flags, previous: SmallRotations | None
) -> SmallRotations:
    if isinstance(previous, LargeRotations) and not large:
        raise UnsupportedError("it comes after a case with large rotations, so its geometry must be 'large' too")
    return (LargeRotations if large else SmallRotations)(frames, start, kept, previous)
