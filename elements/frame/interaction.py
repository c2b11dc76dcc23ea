"""The P-M2-M3 hinge: closest-point return to a convex polytope whose moments scale with the plastic rotation.

Forces are divided by the roots of the hinge's reference stiffnesses, which makes the energy norm Euclidean. A facet
is three values n of ``facets`` with n·(P, M2/ρ, M3/ρ) ≤ 1, where ρ is the backbone's scale.
"""

import math
from typing import TypeAlias

from femcore.arrays import Floats
from femcore.jit import inlined, shared
from femcore.materials.laws.backbone import envelope
from femcore.materials.laws.values import STRAIN

Vector: TypeAlias = tuple[float, float, float]
Active: TypeAlias = tuple[int, int, int]
"""The facets that hold a point; -1 for none."""
LEAST_SCALE = 0.01
"""A failed hinge keeps this share of its moments, so that its surface keeps a volume and the axial force a path."""
_ON_SURFACE = 1 + 1e-12


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _less(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] - factor * b[0], a[1] - factor * b[1], a[2] - factor * b[2]


@inlined
def _times(a: Vector, b: Vector) -> Vector:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@shared
def utilisation(facets: Floats, forces: Vector) -> float:
    """Over 1 outside the surface."""
    most = 0.0
    for facet in range(len(facets) // 3):
        most = max(
            most, facets[3 * facet] * forces[0] + facets[3 * facet + 1] * forces[1] + facets[3 * facet + 2] * forces[2]
        )
    return most


@shared
def moment_capacity(facets: Floats, axial: float, axis: int, sense: float) -> float:
    """About one axis alone, at an axial force."""
    least = 1e300
    for facet in range(len(facets) // 3):
        if sense * facets[3 * facet + axis] > 0:
            least = min(least, (1 - facets[3 * facet] * axial) / (sense * facets[3 * facet + axis]))
    return max(least, 0.0)


@inlined
def _normal(facets: Floats, facet: int, weights: Vector) -> Vector:
    return (
        _times((facets[3 * facet], facets[3 * facet + 1], facets[3 * facet + 2]), weights)
        if facet >= 0
        else (0.0, 0.0, 0.0)
    )


@shared
def _onto(facets: Floats, active: Active, weights: Vector, trial: Vector, level: float) -> tuple[Vector, bool]:
    """The nearest point with n·s = ``level`` on the active facets, by Gram-Schmidt; and whether all of them push."""
    a, b, c = (
        _normal(facets, active[0], weights),
        _normal(facets, active[1], weights),
        _normal(facets, active[2], weights),
    )
    aa = _dot(a, a) + 1e-300
    ba, ca = _dot(b, a) / aa, _dot(c, a) / aa
    u = _less(b, ba, a)
    uu = _dot(u, u) + 1e-300
    cu = _dot(_less(c, ca, a), u) / uu
    w = _less(_less(c, ca, a), cu, u)
    ww = _dot(w, w) + 1e-300
    first = (_dot(a, trial) - level) / aa if active[0] >= 0 else 0.0
    point = _less(trial, first, a)
    second = (_dot(b, point) - level) / uu if active[1] >= 0 else 0.0
    point = _less(point, second, u)
    third = (_dot(c, point) - level) / ww if active[2] >= 0 else 0.0
    on_b = second - cu * third
    pushing = min(third, on_b, first - ba * on_b - ca * third) >= 0
    return _less(point, third, w), pushing and uu > 1e-20 * _dot(b, b) and ww > 1e-20 * _dot(c, c)


@inlined
def _worst(facets: Floats, forces: Vector) -> int:
    worst, most = -1, _ON_SURFACE
    for facet in range(len(facets) // 3):
        used = facets[3 * facet] * forces[0] + facets[3 * facet + 1] * forces[1] + facets[3 * facet + 2] * forces[2]
        if used > most:
            worst, most = facet, used
    return worst


@shared
def _project(facets: Floats, active: Active, weights: Vector, trial: Vector) -> tuple[Vector, Active]:
    """A dual active-set method: each round takes in the worst facet, and keeps the set that is furthest away."""
    point, pushing = _onto(facets, active, weights, trial, 1.0)
    if not pushing:
        point, active = trial, (-1, -1, -1)
    reached, stalls = 0.0, 0
    for _ in range(200):
        new, (a, b, c), furthest = _worst(facets, _times(point, weights)), active, -1.0
        if new < 0 or new == a or new == b or new == c:  # noqa: SIM109
            break
        for one, other in ((-1, -1), (a, -1), (b, -1), (c, -1), (a, b), (a, c), (b, c)):
            candidate, pushing = _onto(facets, (new, one, other), weights, trial, 1.0)
            gap = _less(trial, 1.0, candidate)
            if pushing and _dot(gap, gap) > furthest:
                point, active, furthest = candidate, (new, one, other), _dot(gap, gap)
        # Every round moves further away, until only rounding is left to swap the facets of a shrunken surface.
        reached, stalls = max(reached, furthest), stalls + (furthest <= reached)
        if stalls > 2:
            break
    return point, active


@inlined
def _weights(roots: Vector, scale: float) -> Vector:
    return roots[0], roots[1] / scale, roots[2] / scale


@inlined
def rotation(plastic: Vector, ratio2: float) -> float:
    return math.sqrt((plastic[1] / ratio2) ** 2 + plastic[2] ** 2)


@inlined
def backbone_scale(parameters: Floats, reach: float, kept: float) -> tuple[float, float]:
    """ρ and its slope. The backbone is stored with its rotations moved on by 1, past the packed origin."""
    scale, slope = envelope(parameters, 1.0, STRAIN, 1 + reach)
    return (kept * scale, kept * slope) if kept * scale > LEAST_SCALE else (LEAST_SCALE, 0.0)


@shared
def interact(
    facets: Floats,
    parameters: Floats,
    total: Vector,
    stiffness: Vector,
    plastic: Vector,
    given: Vector,
    history: Vector,
    forces: Floats,
    tangent: Floats,
) -> None:
    """Fill the three forces and their tangent. ``history`` is the rotation reached, the strength kept, and ratio2.

    The rotation that the companions have ``given`` counts towards the backbone too.
    """
    reached, kept, ratio2 = history
    roots = math.sqrt(stiffness[0]), math.sqrt(stiffness[1]), math.sqrt(stiffness[2])
    inverse, trial = (1 / roots[0], 1 / roots[1], 1 / roots[2]), _times(roots, _less(total, 1.0, plastic))
    scale, active = backbone_scale(parameters, reached, kept)[0], (-1, -1, -1)
    point, growth, gradient, divisor = trial, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), 1.0
    for _ in range(50):
        point, active = _project(facets, active, _weights(roots, scale), trial)
        flowed = _less(_less(total, -1.0, given), 1.0, _times(point, inverse))
        reach = rotation(flowed, ratio2)
        wanted, slope = backbone_scale(parameters, max(reach, reached), kept)
        slope = slope / reach if reach > reached and active[0] >= 0 else 0.0
        gradient = (0.0, slope * flowed[1] * inverse[1] / ratio2**2, slope * flowed[2] * inverse[2])
        if slope != 0:
            wider = _less(_onto(facets, active, _weights(roots, scale * (1 + 1e-7)), trial, 1.0)[0], 1.0, point)
            growth = _less((0.0, 0.0, 0.0), -1e7 / scale, wider)
        divisor = max(1 + _dot(gradient, growth), 0.2)
        if abs(wanted - scale) <= 1e-13:
            break
        scale = max(scale + (wanted - scale) / divisor, LEAST_SCALE)
    for column in range(3):
        unit = (1.0 * (column == 0), 1.0 * (column == 1), 1.0 * (column == 2))
        slid = _onto(facets, active, _weights(roots, scale), unit, 0.0)[0]
        rate = _less(slid, -_dot(gradient, _less(unit, 1.0, slid)) / divisor, growth)
        forces[column] = point[column] * roots[column]
        for row in range(3):
            tangent[row, column] = roots[row] * rate[row] * roots[column]
