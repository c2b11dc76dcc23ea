"""Vector instructions for kernels, on tiles: eight vectors of eight floats that stay in registers.

Places are offsets into flat arrays, and are not checked. LLVM splits the vectors where registers are narrower.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from femcore.arrays import Floats
from femcore.jit import REGISTER_WIDTH
from femcore.linalg.lanes import _LANES, _VECTOR, WIDTH, _repeated

AREA = WIDTH * WIDTH
_TILE = types.UniTuple(_LANES, WIDTH)
_INDEX, _WORD = ir.IntType(64), ir.IntType(32)
_ZERO = _VECTOR([0.0] * WIDTH)
_FUSED = ["contract"]
_AHEAD = 2048 // 8
"""How far ahead of a pass through the factor, in floats, memory is asked for."""
_HELD = REGISTER_WIDTH
"""How many vectors of a tile the registers hold, with room to work."""


def aligned(count: int) -> Floats:
    """Room for floats that starts on a cache line."""
    room = np.empty(count + WIDTH)
    start = -(room.__array_interface__["data"][0] // 8) % WIDTH
    return room[start : start + count]


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make ``emit(builder, *arguments)`` callable in kernels. Arrays arrive as pointers, and tiles as lists."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            def plain(kind: Any, value: Any) -> Any:
                if isinstance(kind, types.Array):
                    return context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Integer):
                    return context.cast(builder, value, kind, types.int64)
                return cgutils.unpack_tuple(builder, value) if kind == _TILE else value

            value = emit(builder, *map(plain, signature.args, arguments))
            if result == types.none:
                return context.get_dummy_value()
            return context.make_tuple(builder, _TILE, value) if result == _TILE else value

        def typed(_: Any, *kinds: Any) -> Any:
            return result(*map(types.unliteral, kinds)), generate

        typed.__signature__ = inspect.signature(emit)  # type: ignore[attr-defined]
        typed.__name__, typed.__doc__ = emit.__name__, emit.__doc__
        return intrinsic(typed)

    return define


def _pointer(builder: Any, array: Any, at: Any, step: int = 0) -> Any:
    return builder.gep(array, [builder.add(at, _INDEX(step))])


def _read(builder: Any, array: Any, at: Any, step: int = 0) -> Any:
    return builder.load(builder.bitcast(_pointer(builder, array, at, step), _VECTOR.as_pointer()), align=8)


def _write(builder: Any, vector: Any, array: Any, at: Any, step: int = 0) -> None:
    builder.store(vector, builder.bitcast(_pointer(builder, array, at, step), _VECTOR.as_pointer()), align=8)


def _less(builder: Any, total: Any, left: Any, right: Any) -> Any:
    return builder.fsub(total, builder.fmul(left, right, flags=_FUSED), flags=_FUSED)


def _eight(builder: Any, array: Any, at: Any) -> list[Any]:
    return [builder.load(_pointer(builder, array, at, lane)) for lane in range(WIDTH)]


def _rows(builder: Any, rows: Any, at: Any) -> list[Any]:
    return [builder.zext(row, _INDEX) for row in _eight(builder, rows, at)]


def _numbered(builder: Any, comparison: str, number: Any) -> Any:
    """Flags for the lanes whose number compares so with ``number``."""
    numbers = ir.VectorType(_INDEX, WIDTH)
    first = builder.insert_element(numbers(ir.Undefined), number, _WORD(0))
    repeated = builder.shuffle_vector(first, first, ir.VectorType(_WORD, WIDTH)([0] * WIDTH))
    return builder.icmp_signed(comparison, numbers(list(range(WIDTH))), repeated)


def _prefetch(builder: Any, array: Any, at: Any, step: int) -> None:
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _WORD, _WORD, _WORD])
    address = builder.bitcast(_pointer(builder, array, at, step), cgutils.voidptr_t)
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, _WORD(0), _WORD(3), _WORD(1)])


@_instruction(types.none)
def fetch_after(builder: Any, array: Any, at: Any) -> None:
    """Ask for what an ascending pass will soon read."""
    _prefetch(builder, array, at, _AHEAD)


@_instruction(types.none)
def fetch_before(builder: Any, array: Any, at: Any) -> None:
    _prefetch(builder, array, at, -_AHEAD)


@_instruction(_LANES)
def zeros(_: Any) -> Any:
    return _ZERO


@_instruction(_LANES)
def read(builder: Any, array: Any, at: Any) -> Any:
    return _read(builder, array, at)


@_instruction(types.none)
def write(builder: Any, array: Any, at: Any, vector: Any) -> None:
    _write(builder, vector, array, at)


@_instruction(types.none)
def add_to(builder: Any, array: Any, at: Any, vector: Any) -> None:
    _write(builder, builder.fadd(_read(builder, array, at), vector), array, at)


@_instruction(_LANES)
def less_product(builder: Any, total: Any, left: Any, right: Any) -> Any:
    """total − left·right, lane by lane."""
    return _less(builder, total, left, right)


@_instruction(types.float64)
def lane_of(builder: Any, vector: Any, lane: Any) -> Any:
    return builder.extract_element(vector, lane)


@_instruction(_LANES)
def with_lane(builder: Any, vector: Any, lane: Any, value: Any) -> Any:
    return builder.select(_numbered(builder, "==", lane), _repeated(builder, value), vector)


@_instruction(_LANES)
def only_lanes(builder: Any, vector: Any, start: Any, stop: Any) -> Any:
    """Zero outside ``range(start, stop)``."""
    return builder.select(builder.and_(_numbered(builder, ">=", start), _numbered(builder, "<", stop)), vector, _ZERO)


@_instruction(types.float64)
def sum_of(builder: Any, vector: Any) -> Any:
    kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _VECTOR])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{WIDTH}f64")
    return builder.call(function, [ir.DoubleType()(-0.0), vector], fastmath=["reassoc"])


@_instruction(_LANES)
def gathered(builder: Any, array: Any, rows: Any, at: Any) -> Any:
    """``array[rows[at : at + 8]]``"""
    vector = _ZERO
    for lane, row in enumerate(_rows(builder, rows, at)):
        vector = builder.insert_element(vector, builder.load(_pointer(builder, array, row)), _WORD(lane))
    return vector


@_instruction(types.none)
def scatter(builder: Any, array: Any, rows: Any, at: Any, vector: Any) -> None:
    """Add to ``array[rows[at : at + 8]]``. Rows may repeat."""
    for lane, row in enumerate(_rows(builder, rows, at)):
        place = _pointer(builder, array, row)
        builder.store(builder.fadd(builder.load(place), builder.extract_element(vector, _WORD(lane))), place)


@_instruction(_TILE)
def zero_tile(_: Any) -> Any:
    return [_ZERO] * WIDTH


@_instruction(_TILE)
def read_tile(builder: Any, array: Any, at: Any) -> Any:
    return [_read(builder, array, at, WIDTH * index) for index in range(WIDTH)]


@_instruction(types.none)
def write_tile(builder: Any, array: Any, at: Any, tile: Any) -> None:
    for index, vector in enumerate(tile):
        _write(builder, vector, array, at, WIDTH * index)


@_instruction(_TILE)
def gathered_tile(builder: Any, array: Any, rows: Any, at: Any) -> Any:
    """As :func:`gathered`, from an array with a vector in each row."""
    return [_read(builder, array, builder.mul(row, _INDEX(WIDTH))) for row in _rows(builder, rows, at)]


@_instruction(types.none)
def scatter_tile(builder: Any, array: Any, rows: Any, at: Any, tile: Any) -> None:
    for row, vector in zip(_rows(builder, rows, at), tile, strict=True):
        place = builder.mul(row, _INDEX(WIDTH))
        _write(builder, builder.fadd(_read(builder, array, place), vector), array, place)


@_instruction(_TILE)
def less_outer(builder: Any, tile: Any, vector: Any, array: Any, at: Any) -> Any:
    """Each tile[j] − array[at + j]·vector."""
    factors = _eight(builder, array, at)
    return [_less(builder, own, _repeated(builder, f), vector) for own, f in zip(tile, factors, strict=True)]


@_instruction(_TILE)
def less_outers(builder: Any, tile: Any, vectors: Any, start: Any, array: Any, at: Any, count: Any) -> Any:
    """:func:`less_outer` for ``count`` successive vectors, and as many successive eights of ``array``."""
    totals = [cgutils.alloca_once_value(builder, _ZERO) for _ in tile]
    for first in range(0, WIDTH, _HELD):
        with cgutils.for_range(builder, count) as loop:
            step = builder.mul(loop.index, _INDEX(WIDTH))
            vector, place = _read(builder, vectors, builder.add(start, step)), builder.add(at, step)
            _prefetch(builder, array, place, _AHEAD)
            for total, factor in list(zip(totals, _eight(builder, array, place), strict=True))[first : first + _HELD]:
                builder.store(_less(builder, builder.load(total), _repeated(builder, factor), vector), total)
    return [builder.fadd(own, builder.load(total)) for own, total in zip(tile, totals, strict=True)]


@_instruction(_LANES)
def less_inner(builder: Any, vector: Any, tile: Any, array: Any, at: Any) -> Any:
    """vector − Σ array[at + j]·tile[j]. The first term comes last, as it is often the last to be known."""
    for own, factor in reversed(list(zip(tile, _eight(builder, array, at), strict=True))):
        vector = _less(builder, vector, _repeated(builder, factor), own)
    return vector


@_instruction(_TILE)
def popped(_: Any, tile: Any) -> Any:
    """Without its first vector. A loop that shifts its tile needs no index into registers."""
    return [*tile[1:], _ZERO]


@_instruction(_TILE)
def pushed(_: Any, tile: Any, vector: Any) -> Any:
    """With a new first vector."""
    return [vector, *tile[:-1]]


def _extreme(builder: Any, comparison: str, tile: Any, vector: Any) -> Any:
    vectors = [*tile, vector]
    while len(vectors) > 1:
        first, second, *rest = vectors
        vectors = [*rest, builder.select(builder.fcmp_ordered(comparison, first, second), first, second)]
    return vectors[0]


@_instruction(_LANES)
def highest(builder: Any, tile: Any, vector: Any) -> Any:
    """Of a tile's vectors and one more, lane by lane."""
    return _extreme(builder, ">", tile, vector)


@_instruction(_LANES)
def lowest(builder: Any, tile: Any, vector: Any) -> Any:
    return _extreme(builder, "<", tile, vector)


@_instruction(types.boolean)
def any_above(builder: Any, vector: Any, limit: Any) -> Any:
    flags = builder.bitcast(builder.fcmp_ordered(">", vector, limit), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", flags, ir.IntType(WIDTH)(0))
