"""Resultants of the forces that pass through cuts in the structure."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Flags, Floats, Ints, floats
from femcore.assembly.family import Family, Response
from femcore.assembly.mesh import Mesh
from femcore.elements.axes import about_origin, to_local


class Cut(NamedTuple):
    """The forces that some nodes apply to some elements, summed about ``origin`` in ``axes``, times ``signs``."""

    ends: Sequence[tuple[Ints, Ints]]
    """For each family: the elements, and which of its nodes each is cut at."""
    origin: Floats
    axes: Floats
    signs: Floats


def ends_among(
    families: Sequence[Family], chosen: Sequence[Ints], on: Callable[[Ints], Flags]
) -> list[tuple[Ints, Ints]]:
    """The ends ``on`` a cut of those of each family's chosen elements that also have other nodes."""
    found = [np.nonzero(parted(on(family.nodes[rows]))) for family, rows in zip(families, chosen, strict=True)]
    return [(rows[element], corner) for rows, (element, corner) in zip(chosen, found, strict=True)]


def parted(at: Flags) -> Flags:
    """Of flags for each element's nodes, those of the elements that also have unflagged ones."""
    return np.asarray(at & ~at.all(axis=1, keepdims=True))


class Cuts:
    """Recovers many cuts at once, visiting each element once."""

    def __init__(self, mesh: Mesh, families: Sequence[Family], cuts: Sequence[Cut]) -> None:
        self._origins, self._axes = floats([cut.origin for cut in cuts], 3), floats([cut.axes for cut in cuts], 3, 3)
        self._signs, self._parts = floats([cut.signs for cut in cuts], 6), []
        for index, family in enumerate(families):
            element, corner = (np.concatenate([cut.ends[index][part] for cut in cuts]) for part in range(2))
            if len(element):
                row = np.repeat(np.arange(len(cuts)), [len(cut.ends[index][0]) for cut in cuts])
                visited, place = np.unique(element, return_inverse=True)
                nodes = family.nodes[visited]
                sums = sp.csr_array(
                    (np.ones(len(row)), (row, place * nodes.shape[1] + corner)), (len(cuts), nodes.size)
                )
                self._parts.append((family, visited, mesh.xyz[nodes.ravel()], sums))

    def recover(self, response: Response) -> Floats:
        totals = np.zeros((len(response), len(self._origins), 6))
        for family, elements, points, sums in self._parts:
            forces = about_origin(points, family.nodal_forces(response, elements).reshape(len(response), -1, 6))
            totals += (
                (sums @ forces.swapaxes(0, 1).reshape(len(points), -1)).reshape(-1, len(response), 6).swapaxes(0, 1)
            )
        return floats(to_local(self._axes, about_origin(-self._origins, totals)) * self._signs)
