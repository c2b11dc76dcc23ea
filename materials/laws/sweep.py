"""The kernel that sums fibres into their sections. Each law gets its own, with the law inlined in the fibre loop."""

import functools
from collections.abc import Callable, Hashable
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError

from femcore.arrays import Floats, Ints
from femcore.jit import bare_kernel, inlined
from femcore.materials.laws import concrete, hysteresis, plasticity, springs, steel
from femcore.materials.laws.state import State, read_state, read_values, write_state

_BUILT_IN: dict[Hashable, tuple[Any, int]] = {
    "elastic": (springs.elastic, 1),
    "wen": (springs.wen, 2),
    "bilinear": (steel.bilinear, 1),
    "menegotto-pinto": (steel.menegotto_pinto, 7),
    "reinforcing": (steel.reinforcing, 9),
    "kent-park": (concrete.kent_park, 4),
    "mander": (concrete.mander, 4),
    "cracked kent-park": (concrete.cracked_kent_park, 2),
    "cracked mander": (concrete.cracked_mander, 3),
    "multilinear": (hysteresis.multilinear, plasticity.STATES),
}
"""Each law's function, and the length of its state."""
_SHORTCUTS = {steel.reinforcing: steel.unyielded, concrete.cracked_mander: concrete.unloaded_mander}
"""Most patches of a building are on a straight line of their law, and can do without its logarithms."""
SECTION, PARAMETERS, FIBRES, COUNT, STATE = range(5)
"""The columns of a patch, which is a run of fibres of one law in one section: its section, where its parameters
start, where its geometry starts, its number of fibres, and where its state starts."""
SPARE_PARAMETERS = 8
"""The most that a built-in law has, unless it is multilinear. The last law's must be followed by as many."""
_FIXED = (0.0,) * SPARE_PARAMETERS
Sums = tuple[float, ...]
_NO_SUMS: Sums = (0.0,) * 9
Sweep = Callable[[Ints, Floats, Floats, Floats, Floats, Floats, bool], None]


@inlined
def _read(states: Floats, column: int, like: State) -> State:
    return read_state(states, column, like)


@inlined
def _write(states: Floats, column: int, state: State) -> None:
    write_state(states, column, state)


@inlined
def _in_registers(parameters: Floats, start: int) -> Any:
    """Reading an array under a condition would turn into a slow gather in the vector loop."""
    return read_values(parameters, start, _FIXED)


@inlined
def _added(total: Sums, stress: float, tangent: float, y: float, z: float, area: float) -> Sums:
    p, m2, m3, k, k2, k3, k22, k23, k33 = total
    force, spring = stress * area, tangent * area
    p, m2, m3 = p + force, m2 - force * z, m3 - force * y
    k, k2, k3 = k + spring, k2 - spring * z, k3 - spring * y
    return p, m2, m3, k, k2, k3, k22 + spring * z * z, k23 + spring * z * y, k33 + spring * y * y


def _sweep_of(law: Any, virgin: State, read: Any, write: Any, take: Any = None, shortcut: Any = None) -> Sweep:
    def sweep(
        patches: Ints, parameters: Floats, fibres: Floats, states: Floats, strains: Floats, sums: Floats, commit: bool
    ) -> None:
        for patch in range(len(patches)):
            section, start = patches[patch, SECTION], patches[patch, PARAMETERS]
            values = take(parameters, start) if take is not None else parameters[start:]
            first, state = np.uint64(patches[patch, FIBRES]), np.uint64(patches[patch, STATE])
            axial, about2, about3 = strains[section, 0], strains[section, 1], strains[section, 2]
            if commit:
                for fibre in range(np.uint64(patches[patch, COUNT])):
                    strain = axial - fibres[1, first + fibre] * about2 - fibres[0, first + fibre] * about3
                    write(states, state + fibre, law(strain, values, read(states, state + fibre, virgin))[2])
                continue
            total, count, missed = _NO_SUMS, np.uint64(patches[patch, COUNT]), 0
            if shortcut is not None:
                for fibre in range(count):
                    y, z, area = fibres[0, first + fibre], fibres[1, first + fibre], fibres[2, first + fibre]
                    strain = axial - z * about2 - y * about3
                    stress, tangent, holds = shortcut(strain, values, read(states, state + fibre, virgin))
                    total, missed = _added(total, stress, tangent, y, z, area), missed + (not holds)
            if shortcut is None or missed:
                total = _NO_SUMS
                for fibre in range(count):
                    y, z, area = fibres[0, first + fibre], fibres[1, first + fibre], fibres[2, first + fibre]
                    strain = axial - z * about2 - y * about3
                    stress, tangent, _ = law(strain, values, read(states, state + fibre, virgin))
                    total = _added(total, stress, tangent, y, z, area)
            for index, value in enumerate(total):
                sums[section, index] += value

    return sweep


def _builtin_sweep(function: Any, states: int) -> Sweep:
    take = None if function is hysteresis.multilinear else _in_registers
    sweep = _sweep_of(function, (0.0,) * states, _read, _write, take, _SHORTCUTS.get(function))
    # numba names a cache file after the function.
    sweep.__qualname__ = f"sweep_{function.__name__}"
    return bare_kernel(sweep)


def _users_sweep(function: Any, states: int) -> Sweep:
    """Compiled if numba can, and else plain Python."""
    virgin, function = (0.0,) * states, getattr(function, "py_func", function)

    def write(array: Floats, column: int, state: State) -> None:
        array[:, column] = state

    plain = _sweep_of(function, virgin, lambda array, column, _: tuple(array[:, column]), write)
    try:
        law = numba.njit(error_model="numpy", boundscheck=True)(function)
        law.compile((numba.float64, numba.float64[::1], numba.typeof(virgin)))
        if len(law.nopython_signatures[0].return_type[2]) != len(virgin):
            return plain
        compiled = numba.njit(nogil=True, error_model="numpy")(_sweep_of(law, virgin, _read, _write))
        matrix = numba.float64[:, ::1]
        compiled.compile((numba.int64[:, ::1], numba.float64[::1], matrix, matrix, matrix, matrix, numba.boolean))
    except (NumbaError, TypeError, IndexError):
        return plain
    return compiled  # type: ignore[no-any-return]


@functools.cache
def sweep_of(kind: Any) -> tuple[Sweep, int]:
    """``sweep(patches, parameters, fibres, states, strains, sums, commit)``, and the length of a fibre's state.

    ``fibres`` has rows of y, z and area, and ``strains`` a row of ε, κ2 and κ3 for each section. It adds P, M2, M3 and
    the upper triangle of their tangent to each section's row of ``sums``; or, to commit, only advances ``states``.
    """
    function, states = _BUILT_IN.get(kind, kind)
    return (_builtin_sweep if kind in _BUILT_IN else _users_sweep)(function, states), states
