"""The arithmetic of one time step, in kernels: on a small model numpy would take longer to call than to do it."""

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel

X, V, A = range(3)
"""The rows of a state."""


@bare_kernel
def hold_still(state: Floats, step: float, gamma: float, beta: float, still: Floats) -> None:
    """The state at the end of a step in which nothing moved (Newmark 1959)."""
    for row in range(state.shape[1]):
        velocity, acceleration = state[V, row], state[A, row]
        later = -velocity / (beta * step) - (0.5 / beta - 1) * acceleration
        still[X, row], still[A, row] = state[X, row], later
        still[V, row] = velocity + step * ((1 - gamma) * acceleration + gamma * later)


@bare_kernel
def move(still: Floats, z: Floats, to_velocity: float, to_acceleration: float, state: Floats) -> None:
    """The state after the free equations have moved by z, whose last entry is none of theirs."""
    for row in range(still.shape[1]):
        moved = z[row] if row < len(z) - 1 else 0.0
        state[X, row] = still[X, row] + moved
        state[V, row], state[A, row] = still[V, row] + to_velocity * moved, still[A, row] + to_acceleration * moved


@bare_kernel
def unbalanced(
    mass: tuple[Ints, Ints, Floats],
    state: Floats,
    damping: float,
    alpha: float,
    last: Floats,
    net: Floats,
    drag: Floats,
    residual: Floats,
) -> None:
    """Add the mass-proportional forces to ``drag``, and take all of that from ``net``; then fill the residual.

    ``last`` is the net force of the step before, which the method of Hilber, Hughes and Taylor blends in.
    """
    starts, columns, values = mass
    for row in range(len(residual)):
        momentum = inertia = 0.0
        for entry in range(starts[row], starts[row + 1]):
            momentum += values[entry] * state[V, columns[entry]]
            inertia += values[entry] * state[A, columns[entry]]
        drag[row] += damping * momentum
        net[row] -= drag[row]
        residual[row] = net[row] - (alpha * last[row] + inertia) / (1 + alpha)


@bare_kernel
def add_work(x: Floats, loads: Floats, unbalance: Floats, drag: Floats, free: int, last: Floats, work: Floats) -> None:
    """That of the outer, viscous and inner forces, by the trapezoidal rule. It renews ``last``: x and those."""
    outside = viscous = inside = 0.0
    for row in range(len(x)):
        inner, half = loads[row] - unbalance[row], (x[row] - last[0, row]) / 2
        outer = loads[row] if row < free else inner + drag[row]
        outside += (outer + last[1, row]) * half
        viscous += (drag[row] + last[2, row]) * half
        inside += (inner + last[3, row]) * half
        last[0, row], last[1, row], last[2, row], last[3, row] = x[row], outer, drag[row], inner
    work[0], work[1], work[2] = work[0] + outside, work[1] + viscous, work[2] + inside
