"""What is reported of each hinge."""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.elements.frame.hinge_rows import REACHED, Committed
from femcore.jit import bare_kernel

_POINTS = 4
"""B, C, D and E come first among a row's marks, and then its acceptance limits."""


class Listed(NamedTuple):
    """The rows that are reported."""

    rows: Ints
    leaders: Ints
    """The AXIAL row of each one's interacting hinge, or -1."""
    companions: Ints
    """The row in series with each, or -1."""
    marks: Floats


@bare_kernel
def _fill(listed: Listed, past: Committed, forces: Floats, extremes: Floats, table: Floats) -> None:
    for index, row in enumerate(listed.rows):
        leader, companion, points, limits = listed.leaders[index], listed.companions[index], 0, 0
        turned = past.states[REACHED, leader]
        upper, lower = (turned, turned) if leader >= 0 else (extremes[0, row], -extremes[1, row])
        for mark in range(listed.marks.shape[2] if upper > 0 or lower > 0 else 0):
            passed = upper > listed.marks[row, 0, mark] or lower > listed.marks[row, 1, mark]
            points, limits = points + passed * (mark < _POINTS), limits + passed * (mark >= _POINTS)
        own = table[index]
        own[0], own[1] = forces[row], past.deformation[row] + (past.deformation[companion] if companion >= 0 else 0.0)
        own[2], own[3], own[4] = max(upper, lower) + 0.0, points, limits


def hinge_table(listed: Listed, past: Committed, forces: Floats, extremes: Floats) -> Floats:
    """(listed rows, 5): the force, the plastic deformation, its largest, and the points and limits passed."""
    table = np.empty((len(listed.rows), 5))
    _fill(listed, past, forces, extremes, table)
    return table
