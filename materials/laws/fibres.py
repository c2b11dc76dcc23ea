"""Sections of fibres with their state. A spring is a section of one fibre."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, floats, gather, ints, pointers
from femcore.jit import REGISTER_WIDTH, in_threads, thread_count
from femcore.materials.laws.sweep import COUNT, SECTION, SPARE_PARAMETERS, sweep_of
from femcore.materials.laws.values import Uniaxial

TANGENT = np.array([[3, 4, 5], [4, 6, 7], [5, 7, 8]])
"""Where each term of a section's tangent is in its row of sums."""
_FIBRES_FOR_A_THREAD = 40_000


class Patch(NamedTuple):
    """Fibres of one law, at ``y`` along local axis 2 and ``z`` along 3. Their strain is ε − z·κ2 − y·κ3."""

    law: Uniaxial
    y: Floats
    z: Floats
    area: Floats

    @classmethod
    def single(cls, law: Uniaxial) -> "Patch":
        return cls(law, np.zeros(1), np.zeros(1), np.ones(1))


def _padded(patch: Patch) -> Patch:
    """With fibres of no area to fill the last vector, which is quicker than a scalar remainder."""
    missing = -len(patch.area) % REGISTER_WIDTH
    if len(patch.area) == 1:
        return patch
    y, z = np.pad((patch.y, patch.z), ((0, 0), (0, missing)), "edge")
    return Patch(patch.law, y, z, np.pad(patch.area, (0, missing)))


class _Batch:
    """All the patches of one kind of law."""

    def __init__(self, kind: Hashable, layouts: Sequence[Sequence[Patch]], which: Ints) -> None:
        own = [[_padded(patch) for patch in layout if patch.law.kind == kind] for layout in layouts]
        patches = [patch for layout in own for patch in layout]
        counts = ints([len(patch.area) for patch in patches])
        starts = pointers([len(patch.law.parameters) for patch in patches])
        section, row = gather(pointers([len(layout) for layout in own]), which)
        states = pointers(counts[row])
        self.patches = ints(np.column_stack((section, starts[row], pointers(counts)[row], counts[row], states[:-1])))
        self.parameters = floats(
            [value for patch in patches for value in patch.law.parameters] + [0.0] * SPARE_PARAMETERS
        )
        self.fibres = floats(np.concatenate([patch[1:] for patch in patches], axis=1))
        self.sweep, length = sweep_of(kind)
        self.states = np.zeros((length, states[-1]))


class Fibres:
    """Many sections at once. Section ``i`` has the patches ``layouts[which[i]]``."""

    def __init__(self, layouts: Sequence[Sequence[Patch]], which: Ints) -> None:
        kinds = dict.fromkeys(patch.law.kind for layout in layouts for patch in layout)
        self._batches = [_Batch(kind, layouts, ints(which)) for kind in kinds]
        self.sums = np.zeros((len(which), 9))
        """For each section P, M2, M3, and the terms of the tangent."""
        self.states = {
            kind: (batch.states, np.repeat(batch.patches[:, SECTION], batch.patches[:, COUNT]))
            for kind, batch in zip(kinds, self._batches, strict=True)
        }
        """For each kind of law: the committed state, with a column for each fibre, and each fibre's section."""
        self.count = sum(len(sections) for _, sections in self.states.values())
        shares = max(1, min(thread_count(), self.count // _FIBRES_FOR_A_THREAD))
        limits = np.linspace(0, len(which), shares + 1)[1:-1]
        parts = [np.split(b.patches, np.searchsorted(b.patches[:, SECTION], limits)) for b in self._batches]
        self._shares = [[part[share] for part in parts] for share in range(shares)]

    def _sweep(self, strains: Floats, commit: bool) -> None:
        def work(share: list[Ints]) -> None:
            for batch, patches in zip(self._batches, share, strict=True):
                batch.sweep(patches, batch.parameters, batch.fibres, batch.states, strains, self.sums, commit)

        in_threads(work, self._shares)

    def respond(self, strains: Floats) -> Floats:
        """Fill :attr:`sums` for rows of ε, κ2 and κ3, reached straight from the committed state."""
        self.sums.fill(0.0)
        self._sweep(strains, False)
        return self.sums

    def commit(self, strains: Floats) -> None:
        self._sweep(strains, True)


def drive(law: Uniaxial, history: Floats) -> tuple[Floats, Floats]:
    """The stress and tangent of one law along a history of strains."""
    spring, strains, answers = Fibres([[Patch.single(law)]], ints([0])), np.zeros((1, 3)), np.zeros((len(history), 9))
    for step, strain in enumerate(history):
        strains[0, 0] = strain
        answers[step] = spring.respond(strains)[0]
        spring.commit(strains)
    return answers[:, 0], answers[:, TANGENT[0, 0]]
