"""Block Lanczos iteration for the largest eigenvalues of a symmetric positive definite operator.

A sparse solve is bound by memory, so a block of vectors costs little more than one, and a block also finds repeated
roots (Grimes, Lewis and Simon, SIAM J. Matrix Anal. 15, 1994).
"""

from collections.abc import Callable

import numpy as np

from femcore.arrays import Floats
from femcore.linalg import slabs
from femcore.linalg.lanes import WIDTH

_RESIDUAL = 1e-7
"""Relative to each eigenvalue. The error of the eigenvalue itself is about the square of this."""
_ROUGH, _APART = 1e-3, 0.98
"""The residual of a spare root, which only shows where the wanted ones end, if it is under this share of them."""


def _orthonormal_to(basis: Floats, block: Floats, random: np.random.Generator) -> Floats:
    """Orthonormal columns that span ``block`` outside ``basis``, with random ones where the block has collapsed."""
    for attempt in range(6):
        weights, directions = np.linalg.eigh(slabs.inner(block, block))
        block = slabs.combined(block, directions / np.sqrt(np.maximum(weights, 1e-15 * weights[-1] + 1e-300)))
        for collapsed in np.flatnonzero(weights <= 1e-28 * weights[-1]):
            block[collapsed // WIDTH, :, collapsed % WIDTH] = random.standard_normal(block.shape[1])
        if attempt and np.abs(weights - 1).max() < 0.1:
            break
        slabs.subtract(block, basis, slabs.inner(basis, block))
    return block


def _ritz_pairs(projected: Floats, rest: Floats, count: int, wanted: int) -> tuple[Floats, Floats, int]:
    """The largest eigenvalues of the projection, their vectors, and how many have yet to converge."""
    values, vectors = np.linalg.eigh(projected)
    values, vectors = values[: -count - 1 : -1], vectors[:, : -count - 1 : -1]
    last = vectors[-len(rest) :]
    allowed = np.where(values < _APART * values[wanted - 1], _ROUGH, _RESIDUAL) * values + 1e-16 * values[0]
    return values, vectors, count - int(np.count_nonzero((last * (rest @ last)).sum(axis=0) <= allowed**2))


def largest_by_blocks(
    apply: Callable[[Floats], Floats], size: int, count: int, wanted: int, width: int
) -> tuple[Floats, Floats] | None:
    """The ``count`` largest eigenvalues, descending, and their vectors as columns; None if the space runs out first.

    ``apply`` takes and gives slabs, ``width`` at a time. Roots well beyond the first ``wanted`` are only rough.
    """
    random, columns = np.random.default_rng(0), WIDTH * width
    basis = slabs.empty(min(size, 5 * count + 12 * columns) // WIDTH, size)
    block, used, next_check = random.uniform(-1, 1, (width, size, WIDTH)), 0, 2 * count + columns
    bands = []
    while WIDTH * (used + width) <= size:
        if used + width > len(basis):
            basis, filled = slabs.empty(min(2 * used, size // WIDTH), size), basis[:used]
            basis[:used] = filled
        basis[used : used + width] = _orthonormal_to(basis[:used], block, random)
        block = apply(basis[used : used + width])
        used += width
        # The recurrence holds only the last two blocks; rounding error along the others goes in the next step.
        recent = basis[max(used - 2 * width, 0) : used]
        bands.append(slabs.inner(recent, block))
        slabs.subtract(block, recent, bands[-1])
        if WIDTH * used >= next_check:
            values, vectors, missing = _ritz_pairs(_lower(bands), slabs.inner(block, block), count, wanted)
            if not missing:
                return values, slabs.as_columns(slabs.combined(basis[:used], vectors), count)
            # A root takes about two more vectors, and a check of a large projection costs many solves.
            next_check = WIDTH * used + max(2 * missing - columns, WIDTH * used // 20)
    return None


def _lower(bands: list[Floats]) -> Floats:
    """The lower triangle of the projection, from each block's products with itself and the one before."""
    columns = bands[0].shape[1]
    projected = np.zeros((columns * len(bands),) * 2)
    for number, band in enumerate(bands, 1):
        end = columns * number
        projected[end - columns : end, end - len(band) : end] = band.T
    return projected
