"""Eight floats in one vector register, for kernels. numba does not vectorise across unrolled statements by itself."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_SIX = ir.VectorType(ir.DoubleType(), 6)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanes")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(_Lanes)(_Model)
_LANES = _Lanes()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return builder.bitcast(builder.gep(data, [builder.mul(row, ir.IntType(64)(WIDTH))]), _VECTOR.as_pointer())


def _repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


def _load(_: Any, array: Any, row: Any) -> Any:
    return _LANES(array, row), lambda *call: call[1].load(_address(*call), align=8)


def _store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, row, lanes), emit


def _less(_: Any, total: Any, factor: Any, lanes: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        product = builder.fmul(_repeated(builder, arguments[1]), arguments[2], flags=["contract"])
        return builder.fsub(arguments[0], product, flags=["contract"])

    return _LANES(total, types.float64, lanes), emit


def _scaled(_: Any, lanes: Any, factor: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.fmul(arguments[0], _repeated(builder, arguments[1]))

    return _LANES(lanes, types.float64), emit


def _six_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return builder.bitcast(builder.gep(data, [builder.mul(row, ir.IntType(64)(6))]), _SIX.as_pointer())


def _load_six(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        six = builder.load(_six_address(context, builder, signature, arguments), align=8)
        return builder.shuffle_vector(six, _SIX([0.0] * 6), ir.VectorType(ir.IntType(32), WIDTH)(list(range(WIDTH))))

    return _LANES(array, row), emit


def _store_six(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        six = builder.shuffle_vector(arguments[2], arguments[2], ir.VectorType(ir.IntType(32), 6)(list(range(6))))
        builder.store(six, _six_address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, row, lanes), emit


def _define(operation: Any, instruction: str) -> None:
    """Lane by lane, between two vectors, or between a float on the left and a vector."""

    def result(left: Any, right: Any) -> Any:
        return _LANES if right == _LANES and left in (_LANES, types.float64) else None

    def emit(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left = arguments[0] if signature.args[0] == _LANES else _repeated(builder, arguments[0])
        return getattr(builder, instruction)(left, arguments[1], flags=["contract"])

    type_callable(operation)(lambda _: result)
    for kind in (_LANES, types.float64):
        lower_builtin(operation, kind, _LANES)(emit)


for _operation, _name in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _define(_operation, _name)

load_six: Any = intrinsic(_load_six)
"""``load_six(array, row)``: as :func:`load`, where rows have six values. The last two lanes are zero."""
store_six: Any = intrinsic(_store_six)
load: Any = intrinsic(_load)
"""``load(array, row)``: one row of a flat array that has ``WIDTH`` values a row. The row is not checked."""
store: Any = intrinsic(_store)
"""``store(array, row, lanes)``"""
less: Any = intrinsic(_less)
"""``less(total, factor, lanes)``: total − factor·lanes."""
scaled: Any = intrinsic(_scaled)
"""``scaled(lanes, factor)``"""
