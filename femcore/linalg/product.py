"""A sparse matrix times a vector, without the checks that take scipy longer than a small product does."""

import math

import numpy as np

from femcore.arrays import Floats, Ints, Sparse, floats
from femcore.jit import bare_kernel

_NOTHING = np.zeros(0)


@bare_kernel
def _multiply(
    starts: Ints, columns: Ints, values: Floats, vector: Floats, base: Floats, sign: float, result: Floats
) -> None:
    for row in range(len(result)):
        total = 0.0
        for entry in range(starts[row], starts[row + 1]):
            total += values[entry] * vector[columns[entry]]
        result[row] = base[row] + sign * total if len(base) else total


@bare_kernel
def _multiply_two(starts: Ints, columns: Ints, values: Floats, one: Floats, other: Floats, result: Floats) -> None:
    for row in range(result.shape[1]):
        first = second = 0.0
        for entry in range(starts[row], starts[row + 1]):
            first += values[entry] * one[columns[entry]]
            second += values[entry] * other[columns[entry]]
        result[0, row], result[1, row] = first, second


class Product:
    def __init__(self, matrix: Sparse) -> None:
        rows = matrix.tocsr()
        self.arrays = rows.indptr.astype(np.uint64), rows.indices.astype(np.uint32), floats(rows.data)
        self._rows, self._columns = rows.shape

    def added(self, base: Floats, sign: float, vector: Floats) -> Floats:
        """base + sign·A·vector, for flat arrays."""
        assert len(vector) == self._columns
        result = np.empty(self._rows)
        _multiply(*self.arrays, vector, base, sign, result)
        return result

    def __matmul__(self, vector: Floats) -> Floats:
        return self.added(_NOTHING, 1.0, vector)

    def of_two(self, one: Floats, other: Floats) -> Floats:
        """Of two vectors at once, in one pass through the matrix."""
        assert len(one) == len(other) == self._columns
        result = np.empty((2, self._rows))
        _multiply_two(*self.arrays, one, other, result)
        return result


@bare_kernel
def scaled_norm(values: Floats, scales: Floats, start: int) -> float:
    """Of the values from ``start`` on."""
    total = 0.0
    for row in range(np.uint64(start), np.uint64(len(values))):
        total += (values[row] * scales[row]) ** 2
    return math.sqrt(total)
