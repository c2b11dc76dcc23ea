"""Finding the points in each of many boxes, by a tree of bounds over the points in Morton's order."""

import numpy as np

from femcore.arrays import Floats, Ints, floats
from femcore.jit import bare_kernel, inlined

_LEAF, _BITS = 8, 20


def _morton_order(points: Floats) -> Ints:
    """Interleaving the bits of the coordinates keeps neighbours together."""
    offsets = points - points.min(axis=0)
    cells = (offsets * ((2**_BITS - 1) / (offsets.max() or 1.0))).astype(np.int64)
    for shift, mask in ((32, 0x1F00000000FFFF), (16, 0x1F0000FF0000FF), (8, 0x100F00F00F00F00F)):
        cells = (cells | cells << shift) & mask
    for shift, mask in ((4, 0x10C30C30C30C30C3), (2, 0x1249249249249249)):
        cells = (cells | cells << shift) & mask
    return np.argsort(cells @ (1, 2, 4))


def _bounds(ordered: Floats) -> Floats:
    """The low and high corners of a binary tree's nodes, as a heap whose root is row 1."""
    leaves = 1 << int(np.ceil(np.log2(-(-len(ordered) // _LEAF))))
    bounds, starts = np.tile(np.repeat((np.inf, -np.inf), 3), (2 * leaves, 1)), np.arange(0, len(ordered), _LEAF)
    bounds[leaves : leaves + len(starts), :3] = np.minimum.reduceat(ordered, starts)
    bounds[leaves : leaves + len(starts), 3:] = np.maximum.reduceat(ordered, starts)
    while leaves > 1:
        left, right, above = bounds[leaves : 2 * leaves : 2], bounds[leaves + 1 : 2 * leaves : 2], leaves // 2
        bounds[above:leaves, :3] = np.minimum(left[:, :3], right[:, :3])
        bounds[above:leaves, 3:] = np.maximum(left[:, 3:], right[:, 3:])
        leaves = above
    return bounds


@inlined
def _overlap(low: Floats, high: Floats, box: int, others: Floats, row: int, far: int) -> bool:
    """Whether a box meets the one whose corners start at columns 0 and ``far`` of a row."""
    meets = True
    for axis in range(3):
        meets &= (low[box, axis] <= others[row, far + axis]) & (high[box, axis] >= others[row, axis])
    return meets


@bare_kernel
def _search(ordered: Floats, bounds: Floats, low: Floats, high: Floats, pairs: Ints) -> int:
    """Give the count of pairs, and write as many as there is room for."""
    count, leaves = 0, len(bounds) // 2
    for box in range(len(low)):
        node = 1
        while node:
            if _overlap(low, high, box, bounds, node, 3):
                if node < leaves:
                    node *= 2
                    continue
                for point in range((node - leaves) * _LEAF, min((node - leaves + 1) * _LEAF, len(ordered))):
                    if _overlap(low, high, box, ordered, point, 0):
                        if count < len(pairs):
                            pairs[count, 0], pairs[count, 1] = box, point
                        count += 1
            while node & 1:
                node >>= 1
            node += node > 0
    return count


def in_boxes(points: Floats, low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Every pair of a box and a point in it or on it, by box. The points have two or three coordinates."""
    if not (len(points) and len(low)):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    points, low, high = (floats(part if part.shape[1] == 3 else part[:, (0, 1, 1)]) for part in (points, low, high))
    order = _morton_order(points)
    ordered, pairs = points[order], np.empty((6 * len(low), 2), np.int64)
    bounds = _bounds(ordered)
    while (count := _search(ordered, bounds, low, high, pairs)) > len(pairs):
        pairs = np.empty((count, 2), np.int64)
    return pairs[:count, 0].copy(), order[pairs[:count, 1]]
