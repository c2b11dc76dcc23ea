"""P-delta in shells: the membrane forces pull on each translation as strings would."""

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel


@bare_kernel
def pull(
    elements: Ints,
    nodes: Ints,
    which: Ints,
    strings: Floats,
    membrane: Floats,
    moved: Floats,
    birth: Floats,
    own: Floats,
    total: Floats,
) -> None:
    """Fill ``own`` (elements, corners, 3), and add it to the nodes' ``total``.

    ``strings`` is the stiffness per unit F11, F22 and F12, and ``birth`` where the corners were when they were built.
    """
    corners = nodes.shape[1]
    for element in elements:
        kind, f11, f22, f12 = strings[which[element]], membrane[element, 0], membrane[element, 1], membrane[element, 2]
        for corner in range(corners):
            x = y = z = 0.0
            for other in range(corners):
                spring = f11 * kind[0, corner, other] + f22 * kind[1, corner, other] + f12 * kind[2, corner, other]
                u, start = moved[nodes[element, other]], birth[element, other]
                x, y, z = x + spring * (u[0] - start[0]), y + spring * (u[1] - start[1]), z + spring * (u[2] - start[2])
            for axis, value in enumerate((x, y, z)):
                own[element, corner, axis] = value
                total[nodes[element, corner], axis] += value
