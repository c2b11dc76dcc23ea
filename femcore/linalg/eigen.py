"""The lowest roots of K·φ = λ·M·φ, with a proof that none was missed.

With M = W·Wᵀ the problem is the standard one (Wᵀ·K⁻¹·W)·y = y/λ, whose size is the rank of M, so massless degrees of
freedom need no special care.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from femcore.arrays import Floats, Sparse, floats
from femcore.errors import AnalysisError
from femcore.jit import single_threaded_blas
from femcore.linalg import slabs
from femcore.linalg.lanczos import largest_by_blocks
from femcore.linalg.lanes import WIDTH

REPEATED = 1e-7
"""Eigenvalues this close, relatively, are one repeated root."""
_RESOLVABLE = 1e-13
"""The ratio of the lowest eigenvalue to the highest that double precision can tell from a rigid direction."""
_DENSE_UP_TO = 200


@dataclass(frozen=True)
class Pencil:
    """What the eigensolvers need to know of K and M."""

    solve: Callable[[Floats], Floats]
    mass_root: Sparse
    count_below: Callable[[float], int]
    """The number of eigenvalues under a shift, from the inertia of K − shift·M."""
    reduced: Callable[[Floats], Floats] | None = None
    """Wᵀ·K⁻¹·W times slabs, where there is a quicker way than by ``solve``."""

    @property
    def rank(self) -> int:
        return int(self.mass_root.shape[1])

    def flexibility(self, vectors: Floats) -> Floats:
        return floats(self.mass_root.T @ self.solve(self.mass_root @ vectors))

    def on_slabs(self, block: Floats) -> Floats:
        if self.reduced:
            return self.reduced(block)
        return slabs.of_columns(self.flexibility(slabs.as_columns(block, WIDTH * len(block))))


def _dense(pencil: Pencil) -> tuple[Floats, Floats]:
    flexibility = slabs.as_columns(pencil.on_slabs(slabs.of_columns(np.eye(pencil.rank))), pencil.rank)
    values, vectors = np.linalg.eigh(flexibility)
    return values[::-1], vectors[:, ::-1]


def _largest(pencil: Pencil, count: int, wanted: int, attempt: int) -> tuple[Floats, Floats]:
    """At least ``count`` flexibility roots. Later attempts use wider blocks, which find more repeats of a root."""
    found = None
    if pencil.rank > max(_DENSE_UP_TO, 4 * count):
        found = largest_by_blocks(pencil.on_slabs, pencil.rank, count, wanted, 2**attempt)
    values, vectors = found or _dense(pencil)
    kept = np.count_nonzero(values > _RESOLVABLE * values[0])
    return values[:kept], vectors[:, :kept]


def _shift_above(roots: Floats, count: int) -> float:
    """A shift beyond the first ``count`` roots that lies well clear of every root found."""
    last = min(count, len(roots)) - 1
    gaps = roots[last + 1 :] / roots[last:-1]
    if len(gaps) and gaps.max() > 1.001:
        return float(roots[last + gaps.argmax()] * np.sqrt(gaps.max()))
    return float(roots[-1] * 1.001)


def lowest_modes(pencil: Pencil, count: int) -> tuple[Floats, Floats]:
    """The lowest ``count`` eigenvalues, and their shapes as columns with unit modal mass.

    Fewer come back if fewer exist, and more if the last root is repeated, so that all its shapes are there.
    """
    sought = count + 2
    for attempt in range(6):
        with single_threaded_blas():
            values, vectors = _largest(pencil, sought, sought if attempt else count, attempt)
        roots = 1 / values
        shift = _shift_above(roots, count)
        found = int(np.count_nonzero(roots < shift))
        exist = found if len(roots) == pencil.rank else pencil.count_below(shift)
        if exist == found:
            kept = np.count_nonzero(roots <= roots[:count][-1] * (1 + REPEATED))
            return roots[:kept], pencil.solve(pencil.mass_root @ (vectors[:, :kept] * roots[:kept]))
        sought = max(sought, exist + 2)
    raise AnalysisError(
        f"the eigensolver found {found} modes with periods over {2 * np.pi / np.sqrt(shift):.4g} s, but the inertia "
        f"count says {exist}; the stiffness is too ill-conditioned, so replace very stiff members by constraints"
    )
