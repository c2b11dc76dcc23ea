"""How kernels reach a law's state."""

from typing import Any, TypeAlias

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

State: TypeAlias = Any
"""A tuple of floats."""
Answer: TypeAlias = tuple[float, float, State]
"""Stress, tangent and trial state."""
Shortcut: TypeAlias = tuple[float, float, bool]
"""The stress and the tangent on a straight part of a law, and whether the strain is on that part."""


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    column = context.cast(builder, arguments[1], signature.args[1], types.intp)
    width = cgutils.unpack_tuple(builder, array.shape)[1]
    rows = (builder.mul(width, width.type(row)) for row in range(len(signature.args[2])))
    return [builder.gep(array.data, [builder.add(row, column)], inbounds=True) for row in rows]


def _read(_: Any, states: Any, column: Any, like: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [builder.load(address) for address in _addresses(context, builder, signature, arguments)]
        return context.make_tuple(builder, like, values)

    return like(states, column, like), emit


def _write(_: Any, states: Any, column: Any, state: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for row, address in enumerate(_addresses(context, builder, signature, arguments)):
            builder.store(
                context.cast(builder, builder.extract_value(arguments[2], row), state[row], types.float64), address
            )
        return context.get_dummy_value()

    return types.none(states, column, state), emit


def _renewed(_: Any, state: Any, head: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        result = arguments[0]
        for row, value in enumerate(cgutils.unpack_tuple(builder, arguments[1])):
            result = builder.insert_value(result, context.cast(builder, value, head[row], types.float64), row)
        return result

    return state(state, head), emit


def _leading(_: Any, values: Any, start: Any, like: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        places = (builder.add(arguments[1], arguments[1].type(offset)) for offset in range(len(like)))
        return context.make_tuple(builder, like, [builder.load(builder.gep(data, [place])) for place in places])

    return like(values, types.intp, like), emit


read_values: Any = intrinsic(_leading)
"""``read_values(values, start, like)``: consecutive values of a contiguous vector, as a tuple as long as ``like``."""
renewed: Any = intrinsic(_renewed)
"""``renewed(state, head)``: the state with its first values replaced."""
read_state: Any = intrinsic(_read)
"""``read_state(states, column, like)``: a column of a C-ordered array, as a tuple as long as ``like``."""
write_state: Any = intrinsic(_write)
"""``write_state(states, column, state)``"""
