"""Laws of concrete. Here shortening and pressure are positive, until the answer is given.

The parameters start with the modulus, the strength, the strain at the peak, the ultimate strain, the tensile strength
and the strain at which a crack carries nothing.
"""

from femcore.arrays import Floats
from femcore.jit import inlined
from femcore.materials.laws.elementary import exp, log
from femcore.materials.laws.state import Answer, Shortcut, State


@inlined
def _unloading(shortening: float, pressure: float, parameters: Floats) -> tuple[float, float]:
    """The strain left at no stress by Karsan and Jirsa (1969), and the slope to it, at most the initial one."""
    modulus, peak, ultimate = parameters[0], parameters[2], parameters[3]
    ratio = min(shortening, ultimate) / peak
    left = peak * (ratio * (0.145 * ratio + 0.13) if ratio < 2 else 0.707 * (ratio - 2) + 0.834)
    recovered = max(shortening - left, pressure / modulus)
    return shortening - recovered, pressure / max(recovered, 1e-300)


@inlined
def _tension(opening: float, damage: float, parameters: Floats) -> tuple[float, float, float]:
    """Linear softening, and secant unloading. Gives the stress, the tangent and the share of the modulus lost."""
    modulus, strength, open_at = parameters[0], parameters[4], parameters[5]
    softening, secant = strength / max(open_at - strength / modulus, 1e-300), modulus * (1 - damage)
    bound = max(softening * (open_at - opening), 0.0)
    if secant * opening < bound:
        return secant * opening, secant, damage
    return bound, -softening if bound > 0 else 0.0, max(1 - bound / (modulus * max(opening, 1e-300)), damage)


@inlined
def _cyclic(shortening: float, pressure: float, slope: float, parameters: Floats, state: State) -> Answer:
    """``pressure`` and ``slope`` are the envelope's."""
    reached, left, unloading, damage = state
    crushing, opening = shortening >= reached, left - shortening
    stress, tangent, new_damage = _tension(opening, damage, parameters)
    stress, tangent = (unloading * opening, unloading) if opening < 0 else (stress, tangent)
    new_left, new_unloading = _unloading(shortening, pressure, parameters)
    trial = (
        max(shortening, reached),
        new_left if crushing else left,
        new_unloading if crushing else unloading,
        new_damage if opening > 0 else damage,
    )
    return -pressure if crushing else stress, slope if crushing else tangent, trial


@inlined
def _without_tension(shortening: float, pressure: float, slope: float, parameters: Floats, state: State) -> Answer:
    """As :func:`_cyclic`, in half the state: the strain left at no stress, and what unloading lacks of the modulus.

    The unloading line is under the envelope up to the furthest point reached, and over it beyond.
    """
    unloading = parameters[0] - state[1]
    line = unloading * (shortening - state[0])
    crushing = (line >= pressure) & (shortening >= state[0])
    left, new_unloading = _unloading(shortening, pressure, parameters)
    stress, tangent = (-pressure, slope) if crushing else (-max(line, 0.0), unloading if line > 0 else 0.0)
    renewed = crushing & (shortening > 0)
    return stress, tangent, (left if renewed else state[0], parameters[0] - new_unloading if renewed else state[1])


@inlined
def _kent_park(strain: float, parameters: Floats) -> tuple[float, float]:
    """Kent and Park (1971): a parabola, a straight fall to the residual strength, and a plateau."""
    modulus, strength, peak, ultimate = parameters[0], parameters[1], parameters[2], parameters[3]
    ratio, fall = -strain * (1 / peak), (parameters[6] - strength) / (ultimate - peak)
    pressure = strength * ratio * (2 - ratio) if ratio < 1 else strength + fall * (min(-strain, ultimate) - peak)
    return pressure, modulus * (1 - ratio) if ratio < 1 else fall if -strain < ultimate else 0.0


@inlined
def _mander(strain: float, parameters: Floats) -> tuple[float, float]:
    """Mander, Priestley and Park (1988) up to the ultimate strain, and then a straight fall to nothing."""
    modulus, strength, peak, ultimate = parameters[0], parameters[1], parameters[2], parameters[3]
    power, spalled = modulus / (modulus - strength / peak), parameters[6]
    ratio = min(max(-strain, 0.0), ultimate) * (1 / peak)
    raised = exp(power * log(ratio))
    inverse = 1 / (power - 1 + raised)
    pressure = strength * ratio * power * inverse
    rising = strength / peak * power * (power - 1) * (1 - raised) * inverse * inverse
    share = min(max((spalled + strain) / (spalled - ultimate), 0.0), 1.0)
    return share * pressure, rising if -strain <= ultimate else -pressure / (spalled - ultimate) if share > 0 else 0.0


@inlined
def kent_park(strain: float, parameters: Floats, state: State) -> Answer:
    pressure, slope = _kent_park(strain, parameters)
    return _cyclic(-strain, pressure, slope, parameters, state)


@inlined
def cracked_kent_park(strain: float, parameters: Floats, state: State) -> Answer:
    pressure, slope = _kent_park(strain, parameters)
    return _without_tension(-strain, pressure, slope, parameters, state)


@inlined
def mander(strain: float, parameters: Floats, state: State) -> Answer:
    pressure, slope = _mander(strain, parameters)
    return _cyclic(-strain, pressure, slope, parameters, state)


@inlined
def cracked_mander(strain: float, parameters: Floats, state: State) -> Answer:
    """The state ends with the largest shortening so far."""
    pressure, slope = _mander(strain, parameters)
    stress, tangent, (left, lacking) = _without_tension(-strain, pressure, slope, parameters, state)
    return stress, tangent, (left, lacking, max(state[2], -strain))


@inlined
def unloaded_mander(strain: float, parameters: Floats, state: State) -> Shortcut:
    """:func:`cracked_mander` away from its envelope."""
    unloading = parameters[0] - state[1]
    line = unloading * (-strain - state[0])
    return -max(line, 0.0), unloading if line > 0 else 0.0, -strain < state[2]
