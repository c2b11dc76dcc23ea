"""Laws of steel."""

from femcore.arrays import Floats
from femcore.jit import inlined
from femcore.materials.laws.elementary import exp, log
from femcore.materials.laws.state import Answer, Shortcut, State

RUPTURE = 0.1
"""A bar loses its strength over this share of its ultimate strain; a sudden loss would have no equilibrium path."""
_NOISE = 1e-4
"""Of the yield strain."""


@inlined
def bilinear(strain: float, parameters: Floats, state: State) -> Answer:
    """Kinematic hardening. The state is the plastic strain."""
    modulus, tension, compression, ratio = parameters[0], parameters[1], parameters[2], parameters[3]
    trial, centre = modulus * (strain - state[0]), ratio * modulus * strain
    stress = min(max(trial, centre - (1 - ratio) * compression), centre + (1 - ratio) * tension)
    return stress, modulus if stress == trial else ratio * modulus, (state[0] + (trial - stress) / modulus,)


@inlined
def _rounded(ratio: float, sharpness: float) -> tuple[float, float]:
    """(1 + x^R)^(-1/R) and 1/(1 + x^R), by logarithms so that no power overflows."""
    power = sharpness * log(ratio)
    small = exp(-abs(power))
    return exp(-(max(power, 0.0) + log(1 + small)) * (1 / sharpness)), (small if power > 0 else 1.0) / (1 + small)


@inlined
def _branch(strain: float, state: State) -> tuple[float, bool, float, float]:
    """The sense of loading, whether it has just turned, and the strain and stress at which it last did."""
    last, last_stress, sense = state[0], state[1], state[2]
    heading = 1.0 if strain > last else -1.0 if strain < last or sense < 0 else 1.0
    turned = heading != sense
    return heading, turned, last if turned else state[3], last_stress if turned else state[4]


@inlined
def _remembered(trial: State, state: State, yielding: float) -> State:
    """Any reversal starts a new curve, so one that is only the solver's noise must leave no trace."""
    return state if (trial[2] != state[2]) & (abs(trial[0] - state[0]) < _NOISE * yielding) else trial


@inlined
def menegotto_pinto(strain: float, parameters: Floats, state: State) -> Answer:
    """Menegotto and Pinto (1973), with the curvature of Filippou, Popov and Bertero (1983)."""
    modulus, strength, ratio = parameters[0], parameters[1], parameters[2]
    heading, _, start, start_stress = _branch(strain, state)
    yielding = strength / modulus
    highest, lowest = max(state[5], start, yielding), min(state[6], start, -yielding)
    corner = heading * yielding + (start - start_stress * (1 / modulus)) * (1 / (1 - ratio))
    excursion = abs((highest if heading > 0 else lowest) - corner) * (1 / yielding)
    sharpness = parameters[3] * (1 - parameters[4] * excursion / (parameters[5] + excursion))
    secant, slope = _rounded(abs(strain - start) / max(abs(corner - start), 1e-30), sharpness)
    stress = start_stress + modulus * (strain - start) * (ratio + (1 - ratio) * secant)
    tangent = modulus * (ratio + (1 - ratio) * secant * slope)
    return (
        stress,
        tangent,
        _remembered((strain, stress, heading, start, start_stress, highest, lowest), state, yielding),
    )


@inlined
def _hardened(strain: float, parameters: Floats) -> tuple[float, float]:
    """The plateau, and the parabola up to the ultimate strength."""
    strength, ultimate, onset, limit = parameters[1], parameters[2], parameters[3], parameters[4]
    left = min(max((limit - strain) / (limit - onset), 0.0), 1.0)
    slope = 2 * (ultimate - strength) * left / (limit - onset) if strain > onset else 0.0
    return ultimate - (ultimate - strength) * left * left, slope


@inlined
def _intact(strain: float, reached: float, limit: float) -> tuple[float, float]:
    """The share of a bar that has not ruptured, and its rate with the strain."""
    share = min(max(1 - (max(abs(strain), reached) / limit - 1) / RUPTURE, 0.0), 1.0)
    tearing = (abs(strain) > max(reached, limit)) & (share > 0)
    return share, (-1.0 if strain > 0 else 1.0) / (RUPTURE * limit) if tearing else 0.0


@inlined
def reinforcing(strain: float, parameters: Floats, state: State) -> Answer:
    """A backbone with a plateau, whose origin for each sense is the largest plastic strain of the other.

    The shift is Chang and Mander's (1994). After yield, a reversal returns to the backbone on Menegotto and Pinto's
    curve, with the usual constants 20, 0.925 and 0.15.
    """
    modulus, yielding = parameters[0], parameters[1] / parameters[0]
    heading, turned, start, start_stress = _branch(strain, state)
    plastic = start - start_stress / modulus
    highest, lowest = max(state[5], plastic), min(state[6], plastic)
    excursion = abs((highest if heading > 0 else lowest) - plastic) / yielding
    curvature = 20 * (1 - 0.925 * excursion / (0.15 + excursion)) if highest - lowest > 1e-6 * yielding else 0.0
    sharpness = curvature if turned else state[7]
    bound, hardening = _hardened(heading * (strain - (lowest if heading > 0 else highest)), parameters)
    elastic, room = modulus * abs(strain - start), max(bound - heading * start_stress, 1e-12 * bound)
    secant, slope = _rounded(elastic / room, max(sharpness, 1.0))
    if sharpness == 0:
        secant, slope = (room / elastic, 0.0) if elastic > room else (1.0, 1.0)
    stress = start_stress + heading * elastic * secant
    tangent = secant * (slope * modulus + (1 - slope) * hardening * elastic / room)
    share, rate = _intact(strain, state[8], parameters[4])
    trial = (strain, stress, heading, start, start_stress, highest, lowest, sharpness, max(state[8], abs(strain)))
    return share * stress, share * tangent + rate * stress, _remembered(trial, state, yielding)


@inlined
def unyielded(strain: float, parameters: Floats, state: State) -> Shortcut:
    """:func:`reinforcing` before it first yields."""
    return parameters[0] * strain, parameters[0], parameters[0] * max(abs(strain), state[8]) < parameters[1]
