"""Condensing lumped hinges into their members.

With no hinge deformation an element has the basic forces q and the stiffness k. The deformations d leave
q − k·bᵀ·d, and each row's law must then give the force b·q + sp that equilibrium asks of it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.elements.frame.hinge_rows import AXIAL, MOMENT, ROLE, Committed, Rows, Trial, evaluate
from femcore.elements.frame.hinge_search import TOLERANCE
from femcore.jit import bare_kernel, inlined, shared
from femcore.linalg.dense import solve_augmented

_AT_WORST = 1e-8
_ROUNDS, _NEWTON_STEPS, _CREEPING_STEPS = 6, 40, 60
_LEAST_DAMPING = 1e-10
"""Keeps the equations regular where two hinges in series are both perfectly plastic."""


class Scratch(NamedTuple):
    """Room for the rows of one element."""

    relief: Floats
    """k·bᵀ, a row each."""
    coupling: Floats
    """b·k·bᵀ"""
    demand: Floats
    residual: Floats
    base: Floats
    system: Floats

    @classmethod
    def sized(cls, rows: int) -> "Scratch":
        return cls(*(np.zeros(shape) for shape in ((rows, 6), (rows, rows), rows, rows, rows, (rows, rows + 6))))


@inlined
def _dot(a: Floats, b: Any) -> float:
    return float(a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


@inlined
def _block(rows: Rows, row: int) -> tuple[int, int]:
    """The first row and the number of rows of the law that a row belongs to."""
    if rows.kinds[row, ROLE] == MOMENT:
        return row - 1 if rows.kinds[row - 1, ROLE] == AXIAL else row - 2, 3
    return row, 3 if rows.kinds[row, ROLE] == AXIAL else 1


@shared
def _imbalance(rows: Rows, past: Committed, now: Trial, room: Scratch, first: int, count: int) -> float:
    """Evaluate the laws, and give the residual's energy norm."""
    evaluate(rows, past, now, first, first + count)
    size = 0.0
    for i in range(count):
        residual = room.demand[i] - now.force[first + i]
        for j in range(count):
            residual -= room.coupling[i, j] * (now.deformation[first + j] - past.deformation[first + j])
        room.residual[i] = residual
        size += residual**2 / rows.stiffness[first + i]
    return math.sqrt(size)


@inlined
def _jacobian(rows: Rows, now: Trial, room: Scratch, first: int, count: int, damping: float) -> None:
    """∂s/∂t + A·∂d/∂t, with ∂d/∂t = I − ∂s/∂t / k."""
    for i in range(count):
        for j in range(count):
            room.system[i, j] = room.coupling[i, j] + (damping * rows.stiffness[first + i] if i == j else 0.0)
    for m in range(count):
        leader, size = _block(rows, first + m)
        for offset in range(size):
            slope, j = now.tangent[first + m, offset], leader - first + offset
            room.system[m, j] += slope
            for i in range(count):
                room.system[i, j] -= room.coupling[i, m] * slope / rows.stiffness[first + m]


@inlined
def _move(rows: Rows, now: Trial, room: Scratch, first: int, count: int, damping: float, longest: float) -> None:
    """Take a damped Newton step of limited length, and keep where it started."""
    _jacobian(rows, now, room, first, count, damping)
    for i in range(count):
        room.system[i, count], room.base[i] = room.residual[i], now.total[first + i]
    solve_augmented(room.system, count, 1)
    length = 1e-300
    for i in range(count):
        length += rows.stiffness[first + i] * room.system[i, count] ** 2
    for i in range(count):
        now.total[first + i] += min(longest / math.sqrt(length), 1.0) * room.system[i, count]


@inlined
def _balance(rows: Rows, past: Committed, now: Trial, room: Scratch, first: int, count: int) -> bool:
    """Newton's method, damped as Levenberg's wherever a step does not help.

    Softening can leave a false minimum of the residual. A spell of heavy damping then creeps on to a stable solution.
    """
    scale = 0.0
    for i in range(count):
        stiffness = rows.stiffness[first + i]
        now.total[first + i] = past.deformation[first + i] + room.demand[i] / stiffness
        scale += room.demand[i] ** 2 / stiffness + 1e-6 * stiffness * now.total[first + i] ** 2
    size, damping, scale = _imbalance(rows, past, now, room, first, count), _LEAST_DAMPING, math.sqrt(scale)
    for iteration in range(_ROUNDS * (_NEWTON_STEPS + _CREEPING_STEPS)):
        if not size > TOLERANCE * scale:
            return size == size
        creeping = iteration % (_NEWTON_STEPS + _CREEPING_STEPS) >= _NEWTON_STEPS
        _move(rows, now, room, first, count, 0.3 if creeping else damping, 3 * scale)
        new_size = _imbalance(rows, past, now, room, first, count)
        if creeping or new_size <= size * (1 + 1e-6) or damping >= 1:
            size, damping = new_size, max(damping / (4 if new_size > size / 2 else 100), _LEAST_DAMPING)
        else:
            for i in range(count):
                now.total[first + i] = room.base[i]
            size, damping = _imbalance(rows, past, now, room, first, count), damping * (100 if damping < 1e-4 else 8)
    return size < _AT_WORST * scale


@inlined
def _soften(rows: Rows, now: Trial, room: Scratch, first: int, count: int, k: Floats) -> None:
    """k −= k·bᵀ·(∂d/∂t)·J⁻¹·b·k, made symmetric."""
    _jacobian(rows, now, room, first, count, _LEAST_DAMPING)
    for i in range(count):
        for column in range(6):
            room.system[i, count + column] = room.relief[i, column]
    solve_augmented(room.system, count, 6)
    for i in range(count):
        leader, size = _block(rows, first + i)
        for column in range(6):
            rate = room.system[i, count + column]
            for offset in range(size):
                slope = now.tangent[first + i, offset] / rows.stiffness[first + i]
                rate -= slope * room.system[leader - first + offset, count + column]
            for row in range(6):
                k[row, column] -= room.relief[i, row] * rate / 2
                k[column, row] -= room.relief[i, row] * rate / 2


@inlined
def _couple(rows: Rows, room: Scratch, first: int, count: int, k: Floats) -> None:
    for i in range(count):
        line = _six(rows.b[first + i])
        for column in range(6):
            room.relief[i, column] = _dot(k[column], line)
        for j in range(count):
            room.coupling[j, i] = _dot(rows.b[first + j], room.relief[i])


@inlined
def _flow(rows: Rows, past: Committed, now: Trial, room: Scratch, index: int, q: Floats, k: Floats, v: Floats) -> bool:
    first, count = rows.start[index], rows.start[index + 1] - rows.start[index]
    _couple(rows, room, first, count, k)
    balanced = _balance(rows, past, now, room, first, count)
    for i in range(count):
        flow = now.deformation[first + i] - past.deformation[first + i]
        for column in range(6):
            q[column] -= room.relief[i, column] * flow
            v[column] += rows.b[first + i, column] * flow
    return balanced


@inlined
def _six(values: Floats) -> Any:
    return values[0], values[1], values[2], values[3], values[4], values[5]


@bare_kernel
def condense(
    rows: Rows,
    past: Committed,
    now: Trial,
    room: Scratch,
    found: Ints,
    carried: Floats,
    q: Floats,
    k: Floats,
    inelastic: Floats,
) -> int:
    """Relieve q in the elements ``found``, and add to their hinges' deformations. Gives one that failed, or -1."""
    failed = -1
    for index in found:
        element, first = rows.element[index], rows.start[index]
        for row in range(first, rows.start[index + 1]):
            room.demand[row - first] = carried[row] + _dot(rows.b[row], q[element])
        if not _flow(rows, past, now, room, index, q[element], k[element], inelastic[element]):
            failed = element
        for row in range(first, rows.start[index + 1]):
            now.line[row, 0], now.line[row, 1] = (
                now.force[row] - now.tangent[row, 0] * now.total[row],
                now.tangent[row, 0],
            )
    return failed


@bare_kernel
def soften(rows: Rows, now: Trial, room: Scratch, k: Floats) -> None:
    """Turn k into the tangent of the last condensation. Most iterations never need it."""
    for index, element in enumerate(rows.element):
        if now.flowing[index]:
            first, count = rows.start[index], rows.start[index + 1] - rows.start[index]
            _couple(rows, room, first, count, k[element])
            _soften(rows, now, room, first, count, k[element])
