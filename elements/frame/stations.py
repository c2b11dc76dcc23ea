"""Section forces along nonlinear members. An array that has one step holds for all steps."""

from femcore.arrays import Floats, Ints
from femcore.elements.frame.basic import M2, M3, V2, V3, P, T
from femcore.jit import bare_kernel


@bare_kernel
def station_forces(q: Floats, element: Ints, x: Floats, lengths: Floats, carried: Floats, forces: Floats) -> None:
    """b·q, with the shears of the chord's couples, and what ``carried`` the span loads."""
    for step in range(len(q)):
        loads = carried[min(step, len(carried) - 1)]
        for point in range(len(x)):
            basic, own, load, inverse = (
                q[step, element[point]],
                forces[step, point],
                loads[point],
                1 / lengths[element[point]],
            )
            share = x[point] * inverse
            own[P], own[T] = load[P] + basic[0], load[T] + basic[1]
            own[V2] = load[V2] + (basic[2] - basic[3] + basic[6]) * inverse
            own[V3] = load[V3] + (basic[4] - basic[5] + basic[7]) * inverse
            own[M3] = load[M3] + (1 - share) * basic[2] + share * basic[3]
            own[M2] = load[M2] + (1 - share) * basic[4] + share * basic[5]


@bare_kernel
def add_bowing(
    points: Ints, element: Ints, bows: Floats, bent: Floats, axial: Floats, sag: Floats, forces: Floats
) -> None:
    """The moments of the axial force on the deflection from the chord, which is bows·bent + sag."""
    for step in range(len(bent)):
        for point in points:
            for plane in range(2):
                deflection = sag[min(step, len(sag) - 1), point, plane]
                for column in range(6):
                    deflection += bows[point, plane, column] * bent[step, element[point], column]
                forces[step, point, M3 - plane] += axial[min(step, len(axial) - 1), element[point]] * deflection
