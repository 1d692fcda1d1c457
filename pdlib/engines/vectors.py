"""A numba type for one number in each of 64 lanes, with arithmetic on all lanes at once.

It maps to LLVM's portable vectors, so the compiler picks AVX-512, AVX2, SSE or NEON. The numbers
are signed integers or floats, and mixed ones take the wider type. A comparison gives the byte -1
(all bits set) where it holds and 0 elsewhere. A plain number stands for itself in every lane.
Nothing here knows about the game.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike, NDArray

LANES = 64
HALF = LANES // 2
CACHE_LINE, HUGE_PAGE = 64, 2**21
_BYTE, _SHORT, _INT = ir.IntType(8), ir.IntType(16), ir.IntType(32)
_WHOLE, _PACKED = ir.VectorType(_BYTE, LANES), ir.VectorType(_BYTE, HALF)


class Vector(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(f"lanes of {number}")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        number = manager.lookup(kind.number).get_value_type()
        super().__init__(manager, kind, ir.VectorType(number, LANES))


vector = Vector(types.int8)


def aligned_rows(length: int, width: int, dtype: DTypeLike = np.int8) -> NDArray[Any]:
    """Allocate a table of zeros whose rows do not straddle cache lines."""
    size = length * width * np.dtype(dtype).itemsize
    # numpy asks for huge pages from 4 MB up. On them, a table spreads evenly over the cache.
    alignment = HUGE_PAGE if size > HUGE_PAGE // 8 else CACHE_LINE
    memory = np.zeros(size + 2 * alignment, np.int8)
    start = -memory.ctypes.data % alignment
    return memory[start : start + size].view(dtype).reshape(length, width)


def _row(context: Any, builder: Any, signature: Any, args: Any, row_type: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, args[0])
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    first = builder.bitcast(table.data, row_type.as_pointer())
    return builder.gep(first, [index], source_etype=row_type)


def _pick(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(lanes))(list(lanes)))


@intrinsic
def load(_: Any, table: Any, row: Any) -> Any:
    """Read a row of 64 numbers."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = context.get_value_type(signature.return_type)
        return builder.load(_row(context, builder, signature, args, whole), align=1, typ=whole)

    return Vector(table.dtype)(table, row), emit


@intrinsic
def store(_: Any, table: Any, row: Any, value: Any) -> Any:
    """Write a row of 64 numbers."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row(context, builder, signature, args, args[2].type), align=1)

    return types.void(table, row, Vector(table.dtype)), emit


@intrinsic
def load_packed(_: Any, table: Any, row: Any) -> Any:
    """Read a row of 32 bytes, whose byte i holds lanes i (low four bits) and i + 32 (high)."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low = builder.load(_row(context, builder, signature, args, _PACKED), align=1, typ=_PACKED)
        both = _pick(builder, low, builder.lshr(low, _PACKED(4)), range(LANES))
        return builder.and_(both, _WHOLE(15))

    return vector(table, row), emit


@intrinsic
def add_packed(_: Any, table: Any, row: Any, value: Any) -> Any:
    """Add to a packed row. Every lane has to stay within 0 to 15."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        low = _pick(builder, args[2], args[2], range(HALF))
        high = _pick(builder, args[2], args[2], range(HALF, LANES))
        packed = builder.add(low, builder.shl(high, _PACKED(4)))
        address = _row(context, builder, signature, args, _PACKED)
        before = builder.load(address, align=1, typ=_PACKED)
        builder.store(builder.add(before, packed), address, align=1)

    return types.void(table, row, vector), emit


def _prefetch(row_type: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        row = builder.bitcast(_row(context, builder, signature, args, row_type), _BYTE.as_pointer())
        prototype = ir.FunctionType(ir.VoidType(), [row.type, _INT, _INT, _INT])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=prototype)
        for start in range(0, row_type.count, CACHE_LINE):
            line = builder.gep(row, [_INT(start)])
            builder.call(function, [line, _INT(0), _INT(3), _INT(1)])  # read, keep, data

    return emit


@intrinsic
def prefetch_packed(_: Any, table: Any, row: Any) -> Any:
    """Start to bring a packed row into the cache."""
    return types.void(table, row), _prefetch(_PACKED)


@intrinsic
def prefetch(_: Any, table: Any, row: Any) -> Any:
    """Start to bring a row of 64 numbers into the cache, or one item of a flat array."""
    size = table.dtype.bitwidth // 8 * (LANES if table.ndim > 1 else 1)
    return types.void(table, row), _prefetch(ir.ArrayType(_BYTE, size))


@intrinsic
def store_places(_: Any, places: Any, slot: Any, rows: Any) -> Any:
    """Note in a row of `places` where each lane finds its own entry in these `rows` of a table."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        ints = ir.VectorType(_INT, LANES)
        starts = builder.mul(builder.zext(args[2], ints), ints(LANES))
        each = builder.add(starts, ints(list(range(LANES))))
        builder.store(each, _row(context, builder, signature, args, ints), align=1)

    return types.void(places, slot, Vector(types.int16)), emit


@intrinsic
def compare_each(_: Any, table: Any, first: Any, places: Any, value: Any) -> Any:
    """Let each lane read an int16 at its place, counted from the row `first`, and compare it.

    The result is 1 where that is above `value`, -1 where it is below, and else 0. Reading the
    `places` from memory one by one is as fast as a hardware gather.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shorts = ir.VectorType(_SHORT, LANES)
        places = context.make_array(signature.args[2])(context, builder, args[2]).data
        start = builder.bitcast(
            _row(context, builder, signature, args, shorts), _SHORT.as_pointer()
        )
        found = shorts(None)
        for lane in map(_INT, range(LANES)):
            # Atomic, or LLVM would see through the store and go back to registers.
            place = builder.load_atomic(builder.gep(places, [lane]), "monotonic", 4)
            entry = builder.load(builder.gep(start, [builder.zext(place, ir.IntType(64))]))
            found = builder.insert_element(found, entry, lane)
        value = _converted(context, builder, args[3], types.int64, Vector(types.int16))
        above, below = (
            builder.zext(builder.icmp_signed(way, found, value), _WHOLE) for way in "><"
        )
        return builder.sub(above, below)

    return vector(table, first, places, types.int64), emit


@intrinsic
def as_bits(_: Any, condition: Any) -> Any:
    """Return a word whose bit i says whether a comparison holds in lane i."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(builder.icmp_signed("<", args[0], _WHOLE(0)), ir.IntType(LANES))

    return types.uint64(vector), emit


@intrinsic
def as_lanes(_: Any, bits: Any) -> Any:
    """Undo `as_bits`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(builder.bitcast(args[0], ir.VectorType(ir.IntType(1), LANES)), _WHOLE)

    return vector(types.uint64), emit


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """Return the number of the lowest bit that is set."""
    signature = types.uint64(types.uint64)
    return signature, lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(0))


def _widest(*kinds: Any) -> Vector:
    vectors = [kind for kind in kinds if isinstance(kind, Vector)] or [vector]
    return max(vectors, key=lambda kind: (kind.number in types.real_domain, kind.number.bitwidth))


def _converted(context: Any, builder: Any, value: Any, kind: Any, wanted: Vector) -> Any:
    whole = context.get_value_type(wanted)
    if not isinstance(kind, Vector):
        number = context.cast(builder, value, kind, wanted.number)
        first = builder.insert_element(whole(None), number, _INT(0))
        return _pick(builder, first, first, [0] * LANES)
    widen = builder.sitofp if wanted.number in types.real_domain else builder.sext
    return value if kind == wanted else widen(value, whole)


def _alike(context: Any, builder: Any, values: Any, kinds: Any) -> list[Any]:
    pairs = zip(values, kinds, strict=True)
    return [_converted(context, builder, value, kind, _widest(*kinds)) for value, kind in pairs]


@intrinsic
def every_lane(_: Any, value: Any) -> Any:
    """Repeat a number in all lanes: an integer as a byte, and a float in single precision."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _converted(context, builder, args[0], value, signature.return_type)

    return (Vector(types.float32) if value in types.real_domain else vector)(value), emit


@intrinsic
def widened(_: Any, value: Any) -> Any:
    """Turn each lane's byte into an int16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _converted(context, builder, args[0], vector, signature.return_type)

    return Vector(types.int16)(vector), emit


@intrinsic
def where(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Choose without a branch: lane by lane for a vector condition, and else once."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        yes, no = _alike(context, builder, args[1:], signature.args[1:])
        return builder.select(builder.icmp_signed("<", args[0], _WHOLE(0)), yes, no)

    if condition == vector:
        return _widest(if_true, if_false)(vector, if_true, if_false), emit
    scalar = types.int64(types.boolean, types.int64, types.int64)
    return scalar, lambda context, builder, signature, args: builder.select(*args)


def _define(python_operator: Any, on_integers: str, on_floats: str = "") -> None:
    """Give an operator its instructions, or the symbol of its comparison."""
    is_comparison = not on_integers.isidentifier()

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        is_float = _widest(left, right).number in types.real_domain

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            operands = _alike(context, builder, args, signature.args)
            if is_comparison:
                compare = builder.fcmp_ordered if is_float else builder.icmp_signed
                return builder.sext(compare(on_integers, *operands), _WHOLE)
            if is_float:  # a product and a sum may share one rounding
                return getattr(builder, on_floats)(*operands, flags=["contract"])
            return getattr(builder, on_integers)(*operands)

        return (vector if is_comparison else _widest(left, right))(left, right), emit

    @overload(python_operator)
    def for_vectors(left: Any, right: Any) -> Any:
        def lanewise(left: Any, right: Any) -> Any:
            return apply(left, right)

        return lanewise if isinstance(left, Vector) or isinstance(right, Vector) else None


_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.truediv, "sdiv", "fdiv")
_define(operator.and_, "and_")
_define(operator.ne, "!=")
_define(operator.ge, ">=")
_define(operator.eq, "==")
_define(operator.gt, ">")
