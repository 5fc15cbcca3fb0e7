"""Pass a large named tuple between compiled functions as one pointer.

numba would pass every field of every array: some 150 words for each call, even of a function that
is then inlined, and most of the time that compiling takes.
"""

import hashlib
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


class StructPointer(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        digest = hashlib.sha256(target.name.encode()).hexdigest()[:8]
        super().__init__(f"{target.instance_class.__name__}_{digest}")


def by_reference(named_tuple: Class) -> Class:
    """Make kernels take this class of named tuple as a pointer.

    They may read its fields by name, but can neither make, unpack nor return one.
    """
    by_value = typeof_impl.dispatch(tuple)
    typeof_impl.register(
        named_tuple, lambda value, context: StructPointer(by_value(value, context))
    )
    return named_tuple


@register_model(StructPointer)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, struct: StructPointer) -> None:
        pointer = manager.lookup(struct.target).get_value_type().as_pointer()
        super().__init__(manager, struct, pointer)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = StructPointer

    def generic_resolve(self, struct: StructPointer, name: str) -> Any:
        return dict(zip(struct.target.fields, struct.target, strict=True)).get(name)


@lower_getattr_generic(StructPointer)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, struct: StructPointer, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, struct.target.fields.index(name))
    return _load_constant(builder, field)


def _load_constant(builder: Any, pointer: Any) -> Any:
    """Load a value word by word, each marked as invariant so that it can stay in a register."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = ir.Constant(kind, ir.Undefined)
    for index in range(len(kind)):
        part = _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, part, index)
    return value


@unbox(StructPointer)  # type: ignore[untyped-decorator]
def _unbox(struct: StructPointer, value: Any, c: Any) -> Any:
    """Store the tuple in the stack frame of the call from Python, and give a pointer to it.

    An empty piece of assembly hides the address from LLVM, so that it cannot move an invariant load
    before this store.
    """
    native = c.unbox(struct.target, value)
    address = cgutils.alloca_once_value(c.builder, native.value)
    identity = ir.FunctionType(address.type, [address.type])
    pointer = c.builder.asm(identity, "", "=r,0,~{memory}", [address], side_effect=True)
    return NativeValue(pointer, native.is_error, native.cleanup)
