"""The elastic part of a nonlinear member, with its second-order terms and its dashpot.

The six basic deformations are followed by the chord's two rotations, whose forces are the P-delta couples.
"""

from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Floats, Ints, ints, unique_rows
from femcore.elements.mapping import combination
from femcore.jit import bare_kernel, inlined
from femcore.linalg.lanes import WIDTH, load, load_six, store, store_six
from femcore.linalg.tiles import lane_of, sum_of


class Core(NamedTuple):
    which: Ints
    tables: Floats
    """(kinds, 12, 8): the rows of the stiffness K, and of G, which a unit tension adds by straightening the member."""
    chord: Floats
    """The length of each element that has P-delta, and 0 for the others."""
    gain: Floats
    """The factor that the dashpot puts on K within a time step."""
    axial: Floats
    """The tension N that G was last taken with."""

    @classmethod
    def of(cls, stiffness: Floats, bowing: Floats, chord: Floats) -> "Core":
        both, count = np.pad(np.concatenate((stiffness, bowing), axis=1), ((0, 0), (0, 0), (0, 2))), len(chord)
        first, which = unique_rows(both.reshape(count, 12 * WIDTH))
        return cls(ints(which), both[first], chord, np.ones(count), np.zeros(count))


@inlined
def _times(tables: Floats, first: int, vector: Any) -> Any:
    factors = (
        lane_of(vector, 0),
        lane_of(vector, 1),
        lane_of(vector, 2),
        lane_of(vector, 3),
        lane_of(vector, 4),
        lane_of(vector, 5),
    )
    return combination(tables, first, factors)


@bare_kernel
def strain(core: Core, start: Floats, v: Floats, held: Floats, q: Floats) -> None:
    """q = start + gain·K·(v − held), where ``held`` is what the hinges have already given."""
    for element in range(len(v)):
        bent = load(v, element) - load_six(held, element)
        store(
            q,
            element,
            load_six(start, element) + core.gain[element] * _times(core.tables, 12 * core.which[element], bent),
        )


@bare_kernel
def drag(
    core: Core, start: Floats, v: Floats, committed: Floats, rates: Floats, factors: Floats, step: float, out: Floats
) -> None:
    """out = start + factor·K·(rates − (v − committed)/step): the dashpot's force that ``gain`` leaves out."""
    for element in range(len(v)):
        lag = load(rates, element) - (1 / step) * (load(v, element) - load_six(committed, element))
        store_six(
            out,
            element,
            load_six(start, element) + factors[element] * _times(core.tables, 12 * core.which[element], lag),
        )


@bare_kernel
def drag_work(
    core: Core, v: Floats, yielded: Floats, committed: Floats, rates: Floats, factors: Floats, step: float, last: Floats
) -> float:
    """The dashpots' work in a step. ``last`` (2, elements, 8) has their forces and stretches, and is renewed."""
    work = 0.0
    for element in range(len(v)):
        now = load_six(yielded, element)
        rate = load(rates, element) - (1 / step) * (now - load_six(committed, element))
        force, stretch = factors[element] * _times(core.tables, 12 * core.which[element], rate), load(v, element) - now
        work += sum_of((force + load(last, element)) * (stretch - load(last, len(v) + element)))
        store(last, element, force)
        store(last, len(v) + element, stretch)
    return work / 2


@bare_kernel
def bow(core: Core, elements: Ints, v: Floats, held: Floats, yielded: Floats, bowed: Floats, q: Floats) -> None:
    """q += N·(G·(v − held) + bowed), with the tension that the last ``yielded`` deformations leave."""
    for element in elements:
        kind, bent = core.which[element], load(v, element) - load_six(held, element)
        relief = core.gain[element] * core.tables[kind, 0, 0] * (yielded[element, 0] - held[element, 0])
        core.axial[element] = axial = q[element, 0] - relief
        store(
            q, element, load(q, element) + axial * (_times(core.tables, 12 * kind + 6, bent) + load_six(bowed, element))
        )


@bare_kernel
def bowing_error(core: Core, elements: Ints, v: Floats, yielded: Floats, bowed: Floats, q: Floats) -> float:
    """The sum of the squares of the moments that G lacks, now that the tension is that in q."""
    error = 0.0
    for element in elements:
        change = q[element, 0] - core.axial[element]
        if change != 0:
            bent = load(v, element) - load_six(yielded, element)
            moments = _times(core.tables, 12 * core.which[element] + 6, bent) + load_six(bowed, element)
            error += change**2 * sum_of(moments * moments)
    return error


@bare_kernel
def stiffen(core: Core, elements: Ints, k: Floats) -> None:
    """k = gain·K + N·G, as if nothing had yielded."""
    for element in elements:
        first, gain, axial = 12 * core.which[element], core.gain[element], core.axial[element]
        for row in range(6):
            store(
                k,
                WIDTH * element + row,
                gain * load(core.tables, first + row) + axial * load(core.tables, first + 6 + row),
            )


@bare_kernel
def lean(chord: Floats, v: Floats, q: Floats) -> None:
    for element in range(len(v)):
        for row in range(6, 8):
            q[element, row] = q[element, 0] * chord[element] * v[element, row]


@bare_kernel
def complete(core: Core, q: Floats, gains: Floats, floor: float, k: Floats, whole: Floats) -> None:
    """whole = gains·k + floor·K, with the chord's terms."""
    for element in range(len(q)):
        for row in range(6):
            least = floor * load(core.tables, 12 * core.which[element] + row)
            store(whole, WIDTH * element + row, gains[element] * load(k, WIDTH * element + row) + least)
        whole[element, 6, 6] = whole[element, 7, 7] = q[element, 0] * core.chord[element]


@bare_kernel
def extrapolate(k: Floats, v: Floats, last_v: Floats, q: Floats) -> None:
    """q += k·(v − last_v), where k is symmetric."""
    for element in range(len(v)):
        store(q, element, load(q, element) + _times(k, WIDTH * element, load(v, element) - load(last_v, element)))
