"""A vector of eight numbers for kernels, which LLVM maps to the CPU's SIMD instructions.

`+`, `-` and `*` work lane by lane. A plain number is broadcast to all eight lanes.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin, lower_cast
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, models, register_model

WIDTH = 8
INDEX = ir.IntType(32)

Lanes = Any


class Vector(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Lanes({element})")


FLOATS = Vector(types.float64)


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, WIDTH))


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(INDEX, WIDTH), order))


@lower_cast(types.Number, Vector)  # type: ignore[untyped-decorator]
def _broadcast_number(context: Any, builder: Any, number: Any, vector: Vector, value: Any) -> Any:
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    element = context.cast(builder, value, number, vector.element)
    return _shuffle(builder, builder.insert_element(empty, element, INDEX(0)), empty, [0] * WIDTH)


class _Arithmetic(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        return FLOATS(FLOATS, FLOATS) if FLOATS in arguments else None


for _operator, _name in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    infer_global(_operator)(_Arithmetic)
    lower_builtin(_operator, Vector, Vector)(
        lambda _, builder, __, values, name=_name: getattr(builder, name)(
            *values, flags=["contract"]
        )
    )


def _operation(signature: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Turn a function that builds LLVM code into one that kernels can call.

    `signature` maps the arguments' types to a numba signature. Arrays are passed as pointers.
    """

    def define(build: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
            values = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(kinds.args, values, strict=True)
            ]
            return build(builder, *values) or context.get_dummy_value()

        def typer(_: Any, *arguments: Any) -> Any:
            return signature(*arguments), generate

        typer.__name__ = build.__name__
        typer.__signature__ = inspect.signature(build)  # type: ignore[attr-defined]
        return intrinsic(typer)

    return define


def _block(builder: Any, array: Any, at: Any) -> Any:
    """Give a pointer to the eight elements of the array from `at` on."""
    return builder.bitcast(
        builder.gep(array, [at]), ir.VectorType(array.type.pointee, WIDTH).as_pointer()
    )


@_operation(lambda array, at: Vector(array.dtype)(array, types.int64))
def load(builder: Any, array: Any, at: Any) -> Any:
    return builder.load(_block(builder, array, at), align=4)


@_operation(lambda array, at, lanes: types.none(array, types.int64, Vector(array.dtype)))
def store(builder: Any, array: Any, at: Any, lanes: Any) -> None:
    builder.store(lanes, _block(builder, array, at), align=4)


@_operation(lambda array, base, indices, at: FLOATS(array, types.int64, indices, types.int64))
def gather(builder: Any, array: Any, base: Any, indices: Any, at: Any) -> Any:
    """Load `array.flat[base + index]` for each of the eight indices from `at` on.

    It uses single loads, which are faster than the CPUs' own gather instructions.
    """
    row, first = builder.gep(array, [base]), builder.gep(indices, [at])
    lanes = ir.Constant(ir.VectorType(ir.DoubleType(), WIDTH), ir.Undefined)
    for lane in map(INDEX, range(WIDTH)):
        index = builder.zext(builder.load(builder.gep(first, [lane])), cgutils.intp_t)
        lanes = builder.insert_element(lanes, builder.load(builder.gep(row, [index])), lane)
    return lanes


@_operation(lambda value: FLOATS(FLOATS))
def broadcast(_: Any, value: Any) -> Any:
    return value


@_operation(lambda: FLOATS())
def iota(_: Any) -> Any:
    """Give the lanes' own numbers, 0 to 7."""
    return ir.Constant(ir.VectorType(ir.DoubleType(), WIDTH), list(map(float, range(WIDTH))))


@_operation(lambda before, lanes: lanes(lanes, lanes))
def shifted(builder: Any, before: Any, lanes: Any) -> Any:
    """Move each number up one lane, and fill the first lane with the last of `before`."""
    return _shuffle(builder, before, lanes, list(range(WIDTH - 1, 2 * WIDTH - 1)))


def _select_signature(*arguments: Any) -> Any:
    kind = next((each for each in arguments[2:] if isinstance(each, Vector)), FLOATS)
    return kind(FLOATS, FLOATS, kind, kind)


@_operation(_select_signature)
def select_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Give `then` in the lanes where a < b, and `otherwise` in the others."""
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


@_operation(lambda lanes: types.float64(FLOATS))
def reduce_min(builder: Any, lanes: Any) -> Any:
    for step in (4, 2, 1):
        other = _shuffle(builder, lanes, lanes, [lane ^ step for lane in range(WIDTH)])
        lanes = builder.select(builder.fcmp_ordered("<", lanes, other), lanes, other)
    return builder.extract_element(lanes, INDEX(0))


@_operation(lambda word: word(word))
def count_ones(builder: Any, word: Any) -> Any:
    """Count the set bits of one word. LLVM itself vectorises a loop of these."""
    return builder.ctpop(word)


@_operation(lambda a, b: types.boolean(FLOATS, FLOATS))
def any_less(builder: Any, a: Any, b: Any) -> Any:
    """Say whether a < b in some lane."""
    mask = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


@_operation(lambda a, b: types.uint8(FLOATS, FLOATS))
def at_most(builder: Any, a: Any, b: Any) -> Any:
    """Give a bit for each lane, which is set if a ≤ b there."""
    return builder.bitcast(builder.fcmp_ordered("<=", a, b), ir.IntType(WIDTH))


@_operation(lambda words, _: types.uint8(words, words))
def disjoint(builder: Any, a: Any, b: Any) -> Any:
    """Give a bit for each lane of words, which is set if a and b have no bit in common there."""
    is_zero = builder.icmp_unsigned("==", builder.and_(a, b), a.type(None))
    return builder.bitcast(is_zero, ir.IntType(WIDTH))
