"""The quick ways with hinges: finding the elements in which any flows, and solving those where only lone rows do.

A lone row is one whose law is its own, as opposed to the three of a yield surface.
"""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints
from femcore.elements.frame.hinge_rows import AXIAL, MOMENT, ROLE, Committed, Rows, Trial, inside_surface, lone_law
from femcore.jit import bare_kernel, inlined
from femcore.linalg.dense import solve_augmented
from femcore.linalg.lanes import WIDTH, load, load_six, store, store_six

TOLERANCE = 1e-11
_STEPS = 4


class Reach(NamedTuple):
    """Each row's force is in one of the basic forces, or in two that are next to each other."""

    column: Ints
    factors: Floats
    """(rows, 2)"""
    surface_start: Ints
    """Where each element's are in..."""
    surfaces: Ints
    """...the list of AXIAL rows."""


class Active(NamedTuple):
    """Room for the rows of one element that may be flowing."""

    rows: Ints
    relief: Floats
    """k·bᵀ, a row each."""
    coupling: Floats
    """b·k·bᵀ"""
    system: Floats
    demand: Floats

    @classmethod
    def sized(cls, rows: int) -> "Active":
        shapes = (rows, WIDTH), (rows, rows), (rows, rows + 1), (rows,)
        return cls(np.zeros(rows, np.int64), *(np.zeros(shape) for shape in shapes))


@inlined
def _along(reach: Reach, row: int, basic: Floats) -> float:
    column = reach.column[row]
    return float(reach.factors[row, 0] * basic[column] + reach.factors[row, 1] * basic[column + np.uint8(1)])


@inlined
def _inside_surfaces(rows: Rows, reach: Reach, past: Committed, now: Trial, index: int) -> bool:
    inside = True
    for place in range(reach.surface_start[index], reach.surface_start[index + 1]):
        inside &= inside_surface(rows, past, now, reach.surfaces[place])
    return inside


@bare_kernel
def search(rows: Rows, reach: Reach, past: Committed, now: Trial, carried: Floats, q: Floats, found: Ints) -> int:
    """Fill the forces as if every hinge held. List the elements in which one does not, and count them."""
    count = 0
    for index, element in enumerate(rows.element):
        first, last, basic, within = np.uint64(rows.start[index]), np.uint64(rows.start[index + 1]), q[element], True
        for row in range(first, last):
            now.force[row] = force = carried[row] + _along(reach, row, basic)
            within &= (past.rigid[row, 0] <= force) & (force <= past.rigid[row, 1])
        if now.flowing[index]:
            for row in range(first, last):
                now.deformation[row] = past.deformation[row]
        now.flowing[index] = not (within and _inside_surfaces(rows, reach, past, now, index))
        found[count] = index
        count += now.flowing[index]
    return count


@inlined
def _activate(reach: Reach, past: Committed, now: Trial, room: Active, span: range, element: int, k: Floats) -> int:
    """List the rows that are outside their rigid range, with how they relieve each other."""
    count = 0
    for row in span:
        if not past.rigid[row, 0] <= now.force[row] <= past.rigid[row, 1]:
            line = WIDTH * element + reach.column[row]
            store(room.relief, count, reach.factors[row, 0] * load(k, line) + reach.factors[row, 1] * load(k, line + 1))
            room.rows[count], room.demand[count] = row, now.force[row]
            count += 1
    for i in range(count):
        for j in range(count):
            room.coupling[i, j] = _along(reach, room.rows[i], room.relief[j])
    return count


@inlined
def _meet_lines(rows: Rows, past: Committed, now: Trial, room: Active, count: int) -> None:
    """Set the totals at which the rows would balance if each stayed on its line."""
    system = room.system
    for i in range(count):
        system[i, count] = room.demand[i] - now.line[room.rows[i], 0]
    for j in range(count):
        row = room.rows[j]
        give, start = 1 - now.line[row, 1] / rows.stiffness[row], now.line[row, 0] / rows.stiffness[row]
        for i in range(count):
            system[i, j] = room.coupling[i, j] * give
            system[i, count] += room.coupling[i, j] * (start + past.deformation[row])
        system[j, j] += now.line[row, 1]
    if count == 1:
        now.total[room.rows[0]] = system[0, 1] / system[0, 0]
    elif count == 2:
        inverse = 1 / (system[0, 0] * system[1, 1] - system[0, 1] * system[1, 0])
        now.total[room.rows[0]] = (system[1, 1] * system[0, 2] - system[0, 1] * system[1, 2]) * inverse
        now.total[room.rows[1]] = (system[0, 0] * system[1, 2] - system[1, 0] * system[0, 2]) * inverse
    else:
        solve_augmented(system, count, 1)
        for i in range(count):
            now.total[room.rows[i]] = system[i, count]


@inlined
def _settle(rows: Rows, past: Committed, now: Trial, room: Active, count: int) -> bool:
    """Newton's method from the last branches, which mostly hold. It gives up at falling strength or a mechanism."""
    for _ in range(_STEPS):
        _meet_lines(rows, past, now, room, count)
        for i in range(count):
            row = room.rows[i]
            force, slope = lone_law(rows, past, row, now.total[row])
            if not (slope >= 0 and force != 0 and abs(now.total[row]) < 1e3):
                return False
            now.line[row, 0], now.line[row, 1] = force - slope * now.total[row], slope
            now.force[row], now.deformation[row] = force, now.total[row] - force / rows.stiffness[row]
        settled = True
        for i in range(count):
            residual = room.demand[i] - now.force[room.rows[i]]
            for j in range(count):
                residual -= room.coupling[i, j] * (now.deformation[room.rows[j]] - past.deformation[room.rows[j]])
            settled &= abs(residual) <= TOLERANCE * (abs(room.demand[i]) + abs(now.force[room.rows[i]]))
        if settled:
            return True
    return False


@inlined
def _others_hold(rows: Rows, reach: Reach, past: Committed, now: Trial, room: Active, span: range, count: int) -> bool:
    """Give the rows that were not active their forces after the relief, and see that they are still rigid."""
    place, hold = 0, True
    for row in span:
        if place < count and room.rows[place] == row:
            now.tangent[row, 0], place = now.line[row, 1], place + 1
            continue
        for j in range(count):
            flow = now.deformation[room.rows[j]] - past.deformation[room.rows[j]]
            now.force[row] -= _along(reach, row, room.relief[j]) * flow
        hold &= (past.rigid[row, 0] <= now.force[row]) & (now.force[row] <= past.rigid[row, 1])
        own = 0 if rows.kinds[row, ROLE] != MOMENT else 1 if rows.kinds[row - 1, ROLE] == AXIAL else 2
        now.total[row] = past.deformation[row] + now.force[row] / rows.stiffness[row]
        for column in range(3):
            now.tangent[row, column] = rows.stiffness[row] * (column == own)
    return hold


@bare_kernel
def slide(
    rows: Rows,
    reach: Reach,
    past: Committed,
    now: Trial,
    room: Active,
    found: Ints,
    q: Floats,
    k: Floats,
    inelastic: Floats,
) -> int:
    """Relieve q in the elements that were found, and add to their hinges' basic deformations.

    Those that need the general method are left as they were, moved to the start of ``found``, and counted.
    """
    left = 0
    for index in found:
        element, span = rows.element[index], range(rows.start[index], rows.start[index + 1])
        count = _activate(reach, past, now, room, span, element, k)
        done = count > 0 and _settle(rows, past, now, room, count)
        done = done and _others_hold(rows, reach, past, now, room, span, count)
        if not (done and _inside_surfaces(rows, reach, past, now, index)):
            found[left] = index
            left += 1
            continue
        for i in range(count):
            flow = now.deformation[room.rows[i]] - past.deformation[room.rows[i]]
            store(q, element, load(q, element) - flow * load(room.relief, i))
            store_six(inelastic, element, load_six(inelastic, element) + flow * load_six(rows.b, room.rows[i]))
    return left
