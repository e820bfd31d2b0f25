"""What numba needs to call the C interface: symbols, addresses, and self-freeing handles."""

import ctypes
from types import ModuleType
from typing import Any

import numpy as np

from .._core.backend import c_api
from .._core.optional import optional_module
from .header import HEADER

optional_module("numba", "lmcore.numba_api")

from llvmlite import binding, ir  # noqa: E402
from numba import types  # noqa: E402
from numba.core import cgutils, errors  # noqa: E402
from numba.extending import intrinsic, overload  # noqa: E402
from numba.np.arrayobj import populate_array  # noqa: E402

_SCALARS = {
    "int": types.intc,
    "double": types.float64,
    "uint64_t": types.uint64,
    "size_t": types.uintp,
    "void": types.void,
}
_PREFIX = f"lmcore_{HEADER.version[0]}_"


class _Table(ctypes.Structure):
    _fields_ = (("version", ctypes.c_int * 2), *((f, ctypes.c_void_p) for f in HEADER.functions))


def _link() -> Any:
    """Link by name, not by address, so that numba can cache the code that calls them."""
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer_in = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))
    table = _Table.from_address(pointer_in(c_api(*HEADER.version), b"lmcore.c_api"))
    # numba resolves a module's attributes as it compiles. A pickle would swap this one for any
    # imported module of the same name.
    linked = ModuleType(f"{__name__}.functions")
    for name, function in HEADER.functions.items():
        kinds = function.result, *function.parameters.values()
        result, *parameters = (types.uintp if "*" in kind else _SCALARS[kind] for kind in kinds)
        binding.add_symbol(_PREFIX + name, getattr(table, name))
        setattr(linked, name, types.ExternalFunction(_PREFIX + name, result(*parameters)))
    return linked


functions = _link()


def doubles(array: Any) -> Any:
    """Give an input as C-contiguous float64, without a copy if it is that."""
    return np.ascontiguousarray(array, np.float64)


@overload(doubles)  # type: ignore[untyped-decorator]
def _compiled_doubles(array: Any) -> Any:
    real = (types.Float, types.Integer, types.Boolean)
    if not (isinstance(array, types.Array) and isinstance(array.dtype, real)):
        raise errors.TypingError(f"lmcore needs an array of real numbers; got {array}.")

    def in_order(array: Any) -> Any:
        return np.ascontiguousarray(array)

    def converted(array: Any) -> Any:
        return np.ascontiguousarray(array).astype(np.float64)

    return in_order if array.dtype == types.float64 else converted


@intrinsic  # type: ignore[untyped-decorator]
def held(typing_context: Any, status: Any, arrays: Any) -> Any:
    """Pass a status on. numba frees an array after its last use, and an address is no use of it."""
    return status(status, arrays), lambda context, builder, signature, arguments: arguments[0]


def _address(array: Any, writes: bool) -> Any:
    fits = isinstance(array, types.Array) and (array.dtype, array.layout) == (types.float64, "C")
    if not fits or (writes and not array.mutable):
        raise errors.TypingError(
            f"lmcore needs a {'writable, ' * writes}C-contiguous float64 array; got {array}. "
            "Use np.ascontiguousarray."
        )

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.ptrtoint(data, context.get_value_type(types.uintp))

    return types.uintp(array), generate


@intrinsic  # type: ignore[untyped-decorator]
def source(typing_context: Any, array: Any) -> Any:
    """Give the address of an input."""
    return _address(array, False)


@intrinsic  # type: ignore[untyped-decorator]
def target(typing_context: Any, array: Any) -> Any:
    """Give the address of an output."""
    return _address(array, True)


def handle_maker(free: str) -> Any:
    """Return a function that makes an array of one null pointer, which it frees when it dies."""
    array_type = types.Array(types.uintp, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = context.get_value_type(types.uintp)
        size = word(context.get_abi_sizeof(word))
        memory = context.nrt.meminfo_alloc_dtor(
            builder, size, _destructor(builder.module, free, word)
        )
        data = builder.bitcast(context.nrt.meminfo_data(builder, memory), word.as_pointer())
        builder.store(word(0), data)
        array = context.make_array(array_type)(context, builder)
        populate_array(array, data, [word(1)], [size], size, memory)
        return array._getvalue()

    return intrinsic(lambda typing_context: (array_type(), generate))


def _destructor(module: Any, free: str, word: Any) -> Any:
    prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, cgutils.voidptr_t])
    function = cgutils.get_or_insert_function(module, prototype, f"{_PREFIX}{free}_held")
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        builder = ir.IRBuilder(function.append_basic_block())
        release = cgutils.get_or_insert_function(
            module, ir.FunctionType(ir.VoidType(), [word]), _PREFIX + free
        )
        builder.call(release, [builder.load(builder.bitcast(function.args[0], word.as_pointer()))])
        builder.ret_void()
    return function
