"""A numba type for sixteen single-precision numbers that are worked on as one.

Code on lanes reads as if it were on scalars, and compiles to the processor's vector instructions
whatever its loops look like. A plain number stands for itself in every lane. The functions here are
written in NumPy, which says what they do, and each has its instructions beside it.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, imputils
from numba.core.typeconv import Conversion
from numba.core.typing import templates
from numba.np.arrayobj import populate_array

from lifemart.support.arrays import FloatArray
from lifemart.support.jit import Function, inline

WIDTH = 16

Lanes: TypeAlias = Any
#: An array whose elements are Lanes.
LaneArray: TypeAlias = Any
#: The numbers of the components. Its length is part of its type, so a kernel is compiled for it.
Components: TypeAlias = tuple[int, ...]

_REALS, _WHOLES = ir.VectorType(ir.FloatType(), WIDTH), ir.VectorType(ir.IntType(32), WIDTH)
_BYTES = 4 * WIDTH


class _LanesType(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


_LANES = _LanesType("lanes")
extending.register_model(_LanesType)(partial(extending.models.PrimitiveModel, be_type=_REALS))


def zeros(*shape: int) -> FloatArray:
    """An array with lanes as a further axis, each vector in a cache line of its own."""
    size = math.prod(shape) * WIDTH
    memory = np.zeros(size + WIDTH, np.float32)
    first = -memory.ctypes.data % _BYTES // 4
    return memory[first : first + size].reshape(*shape, WIDTH)


def _broadcast(context: Any, builder: Any, given: Any, _: Any, value: Any) -> Any:
    single = context.cast(builder, value, given, types.float32)
    first = builder.insert_element(_REALS(None), single, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WHOLES(None))


for _number in (types.Float, types.Integer):
    imputils.lower_cast(_number, _LanesType)(_broadcast)


def _compiled_as(build: Callable[..., Any], result: Any = _LANES) -> Callable[[Function], Function]:
    """On lanes, the function becomes the instructions that `build` writes."""

    def register(function: Function) -> Function:
        def generic(self: Any, arguments: tuple[Any, ...], _: Any) -> Any:
            return result(*[_LANES] * len(arguments)) if _LANES in arguments else None

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return build(builder, *values)

        members = {"key": staticmethod(function), "generic": generic}
        template = type("Template", (templates.AbstractTemplate,), members)
        templates.infer_global(function, types.Function(template))
        extending.lower_builtin(function, _LanesType, types.VarArg(_LanesType))(lower)
        return function

    return register


# Products may be fused with sums. Nothing is reordered, since the digits are few.
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _operator in (_name, f"i{_name}"):
        _build = partial(getattr(ir.IRBuilder, _instruction), flags=["contract"])
        _compiled_as(_build)(getattr(operator, _operator))
_compiled_as(ir.IRBuilder.fneg)(operator.neg)


def _bits(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, _WHOLES)


def _all(value: int) -> Any:
    return _WHOLES([value] * WIDTH)


def _sum(builder: Any, x: Any) -> Any:
    for shift in (8, 4, 2, 1):
        turned = builder.shuffle_vector(x, x, _WHOLES([(i + shift) % WIDTH for i in range(WIDTH)]))
        x = builder.fadd(x, turned, flags=["contract"])
    return builder.fpext(builder.extract_element(x, ir.IntType(32)(0)), ir.DoubleType())


@_compiled_as(_sum, types.float64)
def total(x: Lanes) -> float:
    return float(np.sum(x))


@_compiled_as(lambda b, x, y, then, otherwise: b.select(b.fcmp_ordered("<", x, y), then, otherwise))
def if_less(x: Lanes, y: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(x < y, then, otherwise)


@_compiled_as(lambda b, x: b.uitofp(_bits(b, x), _REALS))
def bits_as_number(x: Lanes) -> Lanes:
    return x.view(np.uint32).astype(np.float32)


@_compiled_as(lambda b, x: b.bitcast(b.shl(_bits(b, x), _all(23)), _REALS))
def low_bits_as_exponent(x: Lanes) -> Lanes:
    return (x.view(np.uint32) << 23).view(np.float32)


@_compiled_as(lambda b, x: b.sitofp(b.ashr(b.sub(_bits(b, x), _all(0x3F3504F3)), _all(23)), _REALS))
def nearest_log2(x: Lanes) -> Lanes:
    return ((x.view(np.int32) - 0x3F3504F3) >> 23).astype(np.float32)


def _inverse_root(builder: Any, x: Any) -> Any:
    kind = ir.FunctionType(_REALS, [_REALS])
    root = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f32")
    # These flags allow the processor's estimate and a Newton step, which is several times faster.
    root = builder.call(root, [x], fastmath=["fast"])
    return builder.fdiv(_REALS([1.0] * WIDTH), root, flags=["fast"])


@_compiled_as(_inverse_root)
def inverse_root(x: Lanes) -> Lanes:
    """For a positive, finite argument."""
    return 1 / np.sqrt(x)


def _on_bits(instruction: str) -> Callable[..., Any]:
    return lambda b, x, y: b.bitcast(getattr(b, instruction)(_bits(b, x), _bits(b, y)), _REALS)


@_compiled_as(_on_bits("add"))
def add_bits(x: Lanes, y: Lanes) -> Lanes:
    return (x.view(np.uint32) + y.view(np.uint32)).view(np.float32)


@_compiled_as(_on_bits("xor"))
def xor_bits(x: Lanes, y: Lanes) -> Lanes:
    return (x.view(np.uint32) ^ y.view(np.uint32)).view(np.float32)


def shifting(left: int, turn: bool = False) -> Callable[[Lanes], Lanes]:
    """A function that shifts bits to the left, and with `turn` brings those that leave back in."""

    def build(builder: Any, x: Any) -> Any:
        bits = _bits(builder, x)
        back = builder.lshr(bits, _all(32 - left)) if turn else _all(0)
        return builder.bitcast(builder.or_(builder.shl(bits, _all(left)), back), _REALS)

    def shift(x: Lanes) -> Lanes:
        bits = x.view(np.uint32)
        return (bits << left | (bits >> 32 - left) * turn).view(np.float32)

    return _compiled_as(build)(shift)


def _array(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any], owner: Any) -> Any:
    strides = [cgutils.intp_t(_BYTES)]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    populate_array(array, builder.bitcast(data, array.data.type), shape, strides, _BYTES, owner)
    return array._getvalue()


def _view(_: Any, array: Any, last: Any) -> Any:
    if array.layout != "C" or array.dtype.bitwidth != 32:
        return None
    kind = types.Array(_LANES, array.ndim - 1, "C", aligned=False)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(array)(context, builder, values[0])
        shape = cgutils.unpack_tuple(builder, given.shape)[:-1]
        shape[len(shape) - len(last) :] = cgutils.unpack_tuple(builder, values[1], len(last))
        return _array(context, builder, kind, given.data, shape, None)

    return kind(array, last), build


def _scratch(_: Any, rows: Any, columns: Any) -> Any:
    kind = types.Array(_LANES, 2, "C", aligned=False)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = builder.alloca(_REALS, builder.mul(*values))
        return _array(context, builder, kind, data, list(values), None)

    return kind(types.intp, types.intp), build


def _prefetch(_: Any, array: Any, place: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # To be read, into the second-level cache, as data.
        builder.call(function, [address, *map(cgutils.int32_t, (0, 2, 1))])

    return types.void(array, types.intp), build


_fetch: Callable[[LaneArray, int], None] = extending.intrinsic(_prefetch)


@inline
def prefetch(array: LaneArray, first: int, count: int) -> None:
    """Start to load vectors from `first` places after the array's start, even past its end.

    A large pool outgrows the cache, and would otherwise spend most of its time waiting for memory.
    """
    for place in range(count):
        _fetch(array, first + place)


#: In a kernel: an argument whose last axis is the lane, as a LaneArray. The tuple repeats the
#: lengths of its last axes, so that loops over them can be unrolled.
of: Callable[[Any, tuple[int, ...]], LaneArray] = extending.intrinsic(_view)
#: In a kernel, and outside its loops: a LaneArray of rows and columns on the stack.
scratch: Callable[[int, int], LaneArray] = extending.intrinsic(_scratch)
