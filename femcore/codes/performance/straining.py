"""Section forces as sparse matrices, for an elastic structure in which hinges are given plastic deformations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from femcore.arrays import Floats, Ints, Sparse, floats, ints
from femcore.assembly.cuts import Cut
from femcore.assembly.family import Family, Matrices, Response
from femcore.assembly.frames.bowing import chord_rows, mean_axial
from femcore.assembly.frames.family import Frames
from femcore.assembly.structure import Structure
from femcore.assembly.ties import rigid_motions
from femcore.elements.frame.basic import M2, M3, P, interpolation

_YIELDING = (P, M2, M3)


class Straining(NamedTuple):
    """Elements have the forces ``stiffness``·(``deformations``·u − ``at_hinges``ᵀ·p), for u on the free equations.

    From those, ``at_hinges`` gives each hinge's P, M2 and M3, and ``at_sections`` all six forces elsewhere.
    """

    stiffness: Sparse
    deformations: Sparse
    at_hinges: Sparse
    at_sections: Sparse

    @classmethod
    def joined(cls, parts: Sequence["Straining"]) -> "Straining":
        """Of different elements."""
        stiffness, deformations, *forces = zip(*parts, strict=True)
        at_hinges, at_sections = (sp.block_diag(own, format="csr") for own in forces)
        return cls(
            sp.block_diag(stiffness, format="csr"), sp.vstack(deformations, format="csr"), at_hinges, at_sections
        )


def _blocks(values: Floats, columns: Ints, width: int, rows: Ints | None = None, height: int = 0) -> Sparse:
    """Each of the ``values`` goes in the sixes of its ``columns``, and in its block of ``rows`` or the next one."""
    count, size = values.shape[:2]
    rows, height = (np.arange(count), count) if rows is None else (rows, height)
    across = (6 * columns[..., None] + np.arange(6)).reshape(count, 1, values.shape[2])
    down, across = np.broadcast_arrays(size * rows[:, None, None] + np.arange(size)[:, None], across)
    return sp.csr_array((values.ravel(), (down.ravel(), across.ravel())), (size * height, 6 * width))


def _on_equations(structure: Structure, values: Floats, nodes: Ints) -> Sparse:
    equations = structure.equations
    return (_blocks(values, nodes, len(structure.mesh.xyz)) @ equations.weights[:, : equations.free]).tocsr()


def in_frames(structure: Structure, hinges: tuple[Ints, Floats], sections: tuple[Ints, Floats]) -> Straining:
    """Places are elements, and distances along them."""
    frames = next(family for family in structure.families if isinstance(family, Frames))
    elastic, count = frames.elastic, len(frames.nodes)

    def forces(element: Ints, x: Floats, components: Sequence[int]) -> Sparse:
        lengths = elastic.lengths[element]
        return _blocks(interpolation(x / lengths, lengths)[:, components], element, count)

    stiffness = _blocks(elastic.stiffness, np.arange(count), count)
    deformations = _on_equations(structure, elastic.transforms, frames.nodes)
    return Straining(stiffness, deformations, forces(*hinges, _YIELDING), forces(*sections, range(6)))


def in_cuts(structure: Structure, cuts: Sequence[Cut], hinged: Ints) -> Straining:
    """A hinge in a cut moves the cut corners of its elements as one plane. ``hinged`` numbers those cuts."""
    stiffness, deformations, forces = [], [], []
    origins, axes, signs = (floats([cut[part] for cut in cuts]) for part in (1, 2, 3))
    turns = signs[:, :, None] * np.kron(np.eye(2), axes)
    for index, family in enumerate(structure.families):
        element, corner = (np.concatenate([cut.ends[index][part] for cut in cuts]) for part in range(2))
        if not len(element):
            continue
        cut = np.repeat(np.arange(len(cuts)), [len(own.ends[index][0]) for own in cuts])
        visited, place = np.unique(element, return_inverse=True)
        nodes, matrices = family.nodes[visited], family.stiffness()
        stiffness.append(
            _blocks(matrices.values[matrices.which[visited]], np.arange(nodes.size).reshape(nodes.shape), nodes.size)
        )
        deformations.append(_on_equations(structure, np.tile(np.eye(6), (nodes.size, 1, 1)), nodes.ravel()))
        about = rigid_motions(structure.mesh.xyz[family.nodes[element, corner]] - origins[cut]).swapaxes(1, 2)
        forces.append(_blocks(turns[cut] @ about, ints(place * nodes.shape[1] + corner), nodes.size, cut, len(cuts)))
    whole = sp.hstack(forces, format="csr")
    at_hinges = whole[(6 * hinged[:, None] + _YIELDING).ravel()]
    return Straining(sp.block_diag(stiffness, format="csr"), sp.vstack(deformations, format="csr"), at_hinges, whole)


def leaning_stiffness(structure: Structure, gravity: Response) -> Sparse:
    """The stiffness with the sway's P-delta. That of a member's curvature would take a hinge's rotation for bowing."""

    def geometric(family: Family) -> Matrices | None:
        if not isinstance(family, Frames):
            return family.geometric_stiffness(gravity)
        chords, elastic = chord_rows(family.elastic), family.elastic
        axial = family.basic_forces(gravity)[0, :, 0]
        for factors, loading in gravity.acting(elastic.loading):
            axial += factors[0, 0] * mean_axial(elastic, loading)
        return Matrices.each((axial * elastic.lengths)[:, None, None] * (chords.swapaxes(1, 2) @ chords))

    return structure.sparsity.matrix(
        structure.stiffness.values + structure.sparsity.summed(map(geometric, structure.families))
    )
