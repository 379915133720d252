"""What Numba makes of `lanes`: LLVM's vectors, which every processor computes alike."""

import operator
from functools import partial
from importlib import import_module
from typing import Any

from llvmlite import ir

from dirspec.support.compile import lanes
from dirspec.support.compile.lanes import WIDTH

types: Any = import_module("numba.types")  # as Any, since this part of Numba is not annotated
extending: Any = import_module("numba.extending")

_LanesType = type("_LanesType", (types.Type,), {})
_LANES = _LanesType("dirspec.lanes")
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ROWS = types.float64[:, ::1]
_LANE = ir.IntType(32)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows = context.make_array(_ROWS)(context, builder, values[0])
    row, at = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 2))
    offset = builder.add(builder.mul(row, builder.extract_value(rows.shape, 1)), at)
    return builder.bitcast(builder.gep(rows.data, [offset]), _VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=8)


def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[3], _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()


def _zeros(*_: Any) -> Any:
    return _VECTOR(None)


def _across(context: Any, builder: Any, _: Any, values: Any) -> Any:
    a, b, c, d = (builder.extract_element(values[0], _LANE(i)) for i in range(WIDTH))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))


def _widen(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, _LANE(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_LANE, WIDTH)(None))


def _define(operation: Any, instruction: str) -> None:
    """The operation on two sets of lanes, or on a number and one."""
    operands = (_LANES, _LANES), (types.float64, _LANES)

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return getattr(builder, instruction)(_widen(builder, values[0]), values[1])

    extending.type_callable(operation)(
        lambda _: lambda a, b: _LANES if (a, b) in operands else None
    )
    for pair in operands:
        extending.lower_builtin(operation, *pair)(lower)


def define_lanes() -> None:
    """Teach Numba the type, its operators, and the functions of `lanes`."""
    extending.register_model(_LanesType)(partial(extending.models.PrimitiveModel, be_type=_VECTOR))
    _define(operator.add, "fadd")
    _define(operator.sub, "fsub")
    _define(operator.mul, "fmul")
    place = _ROWS, types.Integer, types.Integer
    for function, arguments, typer, lower in (
        (lanes.load, place, lambda rows, row, at: _LANES, _load),
        (lanes.store, (*place, _LANES), lambda rows, row, at, lanes: types.void, _store),
        (lanes.zeros, (), lambda: _LANES, _zeros),
        (lanes.across, (_LANES,), lambda lanes: types.float64, _across),
    ):
        extending.type_callable(function)(lambda _, typer=typer: typer)
        extending.lower_builtin(function, *arguments)(lower)
