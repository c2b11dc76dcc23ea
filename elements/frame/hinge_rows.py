"""Lumped hinges as rows, one for each force that can yield, and the laws of those rows.

A hinge is rigid-plastic, so its deformation d is no function of its force s, nor the reverse. Both are functions of
t = d + s/k (Minty's parametrisation), where k is about the member's own stiffness. In t a hinge is an ordinary
uniaxial law with the modulus k, and no stiff spring is needed.
"""

import math
from typing import NamedTuple

from femcore.arrays import Flags, Floats, Ints
from femcore.elements.frame import companion as pair
from femcore.elements.frame.interaction import Vector, backbone_scale, interact, moment_capacity, rotation, utilisation
from femcore.jit import bare_kernel, inlined, shared
from femcore.materials.laws.hysteresis import VIRGIN, multilinear, rigid_range
from femcore.materials.laws.state import read_state, write_state

SINGLE, AXIAL, MOMENT, COMPANION = range(4)
"""A row's role. An interacting hinge is an AXIAL row and two MOMENT rows, with a COMPANION to each or to neither."""
ROLE, PARAMETERS, FIRST_FACET, LAST_FACET = range(4)
REACHED, LOSS = range(2)
"""The state of an AXIAL row."""


class Rows(NamedTuple):
    """What does not change."""

    element: Ints
    """The elements that have hinges..."""
    start: Ints
    """...and where the rows of each start."""
    b: Floats
    """(rows, 6): the force in each row per unit basic force."""
    stiffness: Floats
    ratio2: Floats
    kinds: Ints
    parameters: Floats
    facets: Floats
    steepest: Floats
    """(rows, 3): for an AXIAL row, the largest magnitude of each term among its facets."""


class Committed(NamedTuple):
    states: Floats
    deformation: Floats
    rigid: Floats
    """(rows, 2): the forces between which each row is certainly rigid."""


class Trial(NamedTuple):
    total: Floats
    force: Floats
    deformation: Floats
    tangent: Floats
    """(rows, 3): each row's force per unit t of its hinge's rows. A lone row has only the first."""
    flowing: Flags
    """For each element, whether any row may have left its committed deformation."""
    line: Floats
    """(rows, 2): the force at t = 0, and the slope, of the branch of its law that a lone row was last found on."""
    seen: Floats
    """(rows, 5): an AXIAL row's three forces when they were last set against its facets; its utilisation then, or
    infinity; and one over its scale."""


@inlined
def _three(values: Floats, row: int) -> Vector:
    return values[row], values[row + 1], values[row + 2]


@inlined
def _given(rows: Rows, deformation: Floats, row: int) -> Vector:
    """The rotations of an AXIAL row's companions. After a reversal they hold much of the hinge's."""
    if row + 3 < len(deformation) and rows.kinds[row + 3, ROLE] == COMPANION:
        return 0.0, deformation[row + 3], deformation[row + 4]
    return 0.0, 0.0, 0.0


@inlined
def _surface(rows: Rows, row: int) -> slice:
    return slice(3 * rows.kinds[row, FIRST_FACET], 3 * rows.kinds[row, LAST_FACET])


@inlined
def _scale(rows: Rows, past: Committed, row: int) -> float:
    parameters = rows.parameters[rows.kinds[row, PARAMETERS] :]
    return backbone_scale(parameters, past.states[REACHED, row], 1 - past.states[LOSS, row])[0]


@inlined
def inside_surface(rows: Rows, past: Committed, now: Trial, row: int) -> bool:
    """The facets are searched only if the forces have changed enough, since they last were, to have reached one."""
    forces, seen, steep = _three(now.force, row), now.seen[row], rows.steepest[row]
    bending = steep[1] * abs(forces[1] - seen[1]) + steep[2] * abs(forces[2] - seen[2])
    if seen[3] + steep[0] * abs(forces[0] - seen[0]) + seen[4] * bending <= 1:
        return True
    seen[0], seen[1], seen[2], seen[4] = forces[0], forces[1], forces[2], 1 / _scale(rows, past, row)
    seen[3] = utilisation(rows.facets[_surface(rows, row)], (forces[0], forces[1] * seen[4], forces[2] * seen[4]))
    return bool(seen[3] <= 1)


@inlined
def lone_law(rows: Rows, past: Committed, row: int, total: float) -> tuple[float, float]:
    """The force and the tangent of a SINGLE or COMPANION row."""
    stiffness = rows.stiffness[row]
    rigid = stiffness * (total - past.deformation[row])
    if past.rigid[row, 0] <= rigid <= past.rigid[row, 1]:
        return rigid, stiffness
    parameters, state = rows.parameters[rows.kinds[row, PARAMETERS] :], read_state(past.states, row, VIRGIN)
    if rows.kinds[row, ROLE] == SINGLE:
        return multilinear(total, parameters, state)[:2]
    return pair.companion(total, parameters, stiffness, state)[:2]


@shared
def evaluate(rows: Rows, past: Committed, now: Trial, first: int, last: int) -> None:
    """The forces, deformations and tangents of some rows, from their totals."""
    for row in range(first, last):
        if rows.kinds[row, ROLE] == AXIAL:
            values = _three(now.total, row), _three(rows.stiffness, row), _three(past.deformation, row)
            history = past.states[REACHED, row], 1 - past.states[LOSS, row], rows.ratio2[row]
            facets, parameters = rows.facets[_surface(rows, row)], rows.parameters[rows.kinds[row, PARAMETERS] :]
            given, found = _given(rows, past.deformation, row), (now.force[row:], now.tangent[row:])
            interact(facets, parameters, values[0], values[1], values[2], given, history, found[0], found[1])
        elif rows.kinds[row, ROLE] != MOMENT:
            now.force[row], now.tangent[row, 0] = lone_law(rows, past, row, now.total[row])
        now.deformation[row] = now.total[row] - now.force[row] / rows.stiffness[row]


@inlined
def _commit_companion(rows: Rows, past: Committed, now: Trial, row: int) -> None:
    axis = 1 if rows.kinds[row - 1, ROLE] == MOMENT else 2
    axial, parameters = row - 2 - axis, rows.parameters[rows.kinds[row, PARAMETERS] :]
    facets, scale, stiffness = rows.facets[_surface(rows, axial)], _scale(rows, past, axial), rows.stiffness[row]
    capacities = (
        scale * moment_capacity(facets, now.force[axial], axis, 1.0),
        scale * moment_capacity(facets, now.force[axial], axis, -1.0),
    )
    state = pair.companion(now.total[row], parameters, stiffness, read_state(past.states, row, VIRGIN))[2]
    own = now.total[row], now.force[row]
    state = pair.advanced(state, parameters, stiffness, own, now.deformation[row - 2], capacities)
    write_state(past.states, row, state)
    past.states[LOSS, axial] = max(past.states[LOSS, axial], state[pair.LOSS])
    if state[pair.HIGHEST] != state[pair.LOWEST]:
        past.rigid[row, 0], past.rigid[row, 1] = 1.0, -1.0


@bare_kernel
def commit(rows: Rows, past: Committed, now: Trial, extremes: Floats) -> None:
    """A row still within its rigid range keeps its state. ``extremes`` (2, rows) are those of the deformation."""
    for index in range(len(rows.element)):
        for row in range(rows.start[index], rows.start[index + 1] if now.flowing[index] else 0):
            role, parameters = rows.kinds[row, ROLE], rows.parameters[rows.kinds[row, PARAMETERS] :]
            rigid = rows.stiffness[row] * (now.total[row] - past.deformation[row])
            held = past.rigid[row, 0] <= rigid <= past.rigid[row, 1]
            if role == SINGLE and not held:
                state = multilinear(now.total[row], parameters, read_state(past.states, row, VIRGIN))[2]
                write_state(past.states, row, state)
                past.rigid[row, 0], past.rigid[row, 1] = rigid_range(parameters, state)
            elif role == AXIAL:
                own, given = _three(now.deformation, row), _given(rows, now.deformation, row)
                turned = rotation((0.0, own[1] + given[1], own[2] + given[2]), rows.ratio2[row])
                past.states[REACHED, row] = max(past.states[REACHED, row], turned)
            elif role == COMPANION and not (held and now.deformation[row - 2] == 0):
                _commit_companion(rows, past, now, row)
            past.deformation[row] = now.deformation[row]
            extremes[0, row] = max(extremes[0, row], now.deformation[row])
            extremes[1, row] = min(extremes[1, row], now.deformation[row])
        for row in range(rows.start[index], rows.start[index + 1] if now.flowing[index] else 0):
            if rows.kinds[row, ROLE] == AXIAL and now.seen[row, 4] != 1 / _scale(rows, past, row):
                now.seen[row, 3] = math.inf
