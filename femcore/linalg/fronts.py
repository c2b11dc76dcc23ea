"""How supernodes are stored.

Rows go in strips of eight. A strip holds one vector for each column, as far as its own diagonal tile. A supernode's
own rows are padded to whole strips, and so are those under them. Its *front* has all the columns; its *panel*, which
is its part of the factor, has only its own, with each diagonal entry stored as its reciprocal.
"""

from typing import NamedTuple

from femcore.arrays import Ints
from femcore.jit import inlined
from femcore.linalg.lanes import WIDTH


class Panels(NamedTuple):
    """What a substitution needs."""

    column_start: Ints
    row_start: Ints
    rows: Ints
    """The rows under each diagonal block, ascending, and padded by repeating the last.

    A thread's supernodes refer to its own copy of the trunk's rows, which lies beyond the equations."""
    panel_start: Ints
    widest: int


class Fronts(NamedTuple):
    """What a factorisation needs."""

    column_start: Ints
    row_start: Ints
    height: Ints
    """Without the padding."""
    row_in_parent: Ints
    child_start: Ints
    children: Ints
    panel_start: Ints
    front_start: Ints
    entry_start: Ints
    entry_source: Ints
    """Which of the matrix's stored values go into each front..."""
    entry_target: Ints
    """...and where."""


@inlined
def padded(count: int) -> int:
    return (count + WIDTH - 1) & -WIDTH


@inlined
def strip_start(top: int) -> int:
    """Where the strip that begins with row ``top`` lies in a front, or in a panel's diagonal block."""
    return top * (top + WIDTH) >> 1


@inlined
def block_size(width: int) -> int:
    """Of a panel's diagonal block."""
    return strip_start(padded(width) - WIDTH) + WIDTH * width
