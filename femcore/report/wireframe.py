"""The points and straight lines by which the 3D view draws a mesh. Long bars get points between their ends."""

import numpy as np

from femcore.arrays import Floats, Ints, floats, ints
from femcore.plots.bending import straight
from femcore.plots.geometry import Geometry
from femcore.plots.grades import INSET
from femcore.results.table import Table

_LONG = 0.07
"""Beside the structure's size. The bending of a shorter bar would hardly show."""
_FEW_BARS, _MOST_BARS = 150, 1000


class Wireframe:
    """``lines`` hold rows of ``points``, of which the mesh's nodes come first. Each line lies in a ``member``."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, bars, shares = geometry, geometry.bars, geometry.shares
        long = np.diff(shares)[:, 0] * geometry.members.lengths[geometry.member] > _LONG * geometry.size
        self._long = long = long & (long.sum() <= _MOST_BARS)
        self._pieces = pieces = 8 if long.sum() <= _FEW_BARS else 4
        self.points = self.spread(geometry.xyz, geometry.xyz[bars])
        inner = len(geometry.xyz) + np.arange(long.sum() * (pieces - 1)).reshape(-1, pieces - 1)
        chains = np.column_stack((bars[long, 0], inner, bars[long, 1]))
        stops = np.linspace(shares[long, 0], shares[long, 1], pieces + 1, axis=1)
        self.lines = ints(np.vstack((bars[~long], _pairs(chains))), 2)
        self.member = ints(np.r_[geometry.member[~long], np.repeat(geometry.member[long], pieces)])
        self._shares = np.vstack((shares[~long], _pairs(stops)))

    def spread(self, at_nodes: Floats, along_bars: Floats) -> Floats:
        """Values at every point, from those at the nodes and at the ends of the bars or at even steps along them."""
        along = along_bars[self._long]
        along = straight(along, self._pieces + 1) if along.shape[1] == 2 else along
        stride = (along.shape[1] - 1) // self._pieces
        return floats(np.vstack((at_nodes, along[:, stride:-1:stride].reshape(-1, 3))))

    def places(self, rows: Table) -> list[tuple[int, float]]:
        """For rows with a frame and a station: the line, and the share of the way along it."""
        member, share = self.geometry.stations(rows)
        share, order = np.clip(share, INSET, 1 - INSET), np.argsort(starts := 2 * self.member + self._shares[:, 0])
        line = order[np.searchsorted(starts[order], 2 * member + share) - 1]
        within = (share - self._shares[line, 0]) / np.diff(self._shares)[line, 0]
        return list(zip(line.tolist(), within.round(3).tolist(), strict=True))


def _pairs(chains: Floats | Ints) -> Floats:
    return floats(np.stack((chains[:, :-1], chains[:, 1:]), axis=2), 2)
