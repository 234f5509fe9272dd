"""Fixed-width integer vectors for compiled code.

Everything here is generic LLVM IR, which becomes AVX-512, AVX2, NEON or plain instructions on the
processor that compiles it. Arithmetic wraps. A scalar on the right of an operator is broadcast.
Loads and stores take a flat offset into a C-contiguous array and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing import templates
from numpy.typing import DTypeLike, NDArray

_CACHE_LINE = 64
_HUGE_PAGE = 2 << 20


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that start on a cache line. Large ones get huge pages: NumPy asks from 4 MB up."""
    size = int(np.dtype(dtype).itemsize)
    for extent in shape:
        size *= extent
    boundary = _HUGE_PAGE if size >= _HUGE_PAGE // 4 else _CACHE_LINE
    raw = np.zeros(size + 2 * boundary, np.uint8)
    start = -raw.ctypes.data % boundary
    return raw[start : start + size].view(dtype).reshape(shape)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        self.bits = 1 if element == types.boolean else element.bitwidth
        self.ir = ir.VectorType(ir.IntType(self.bits), lanes)
        super().__init__(f"Vector({element} x {lanes})")


@extending.register_model(_Vector)
class _VectorModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.ir)


def _intrinsic(typer: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], extending.intrinsic(prefer_literal=True)(typer))


def _shuffle(builder: Any, value: Any, lanes: list[int]) -> Any:
    order = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(value, value, order)


def _operator(symbol: Any, emit: Callable[..., Any], compares: bool = False) -> None:
    """Give vectors a binary operator; ``emit`` takes the builder, the signedness and two values."""

    class Template(templates.AbstractTemplate):  # type: ignore[misc]
        key = symbol

        def generic(self, args: Any, kws: Any) -> Any:
            left, right = args
            if isinstance(left, _Vector) and (right == left or isinstance(right, types.Integer)):
                result = _Vector(types.boolean, left.lanes) if compares else left
                return result(left, right if right == left else left.element)
            return None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector, (left, right) = signature.args[0], args
        if signature.args[1] != vector:
            first = builder.insert_element(vector.ir(None), right, ir.IntType(32)(0))
            right = _shuffle(builder, first, [0] * vector.lanes)
        return emit(builder, vector.element.signed, left, right)

    templates.infer_global(symbol)(Template)
    extending.lower_builtin(symbol, _Vector, _Vector)(lower)
    extending.lower_builtin(symbol, _Vector, types.Integer)(lower)


def _greater(builder: Any, signed: bool, x: Any, y: Any) -> Any:
    return (builder.icmp_signed if signed else builder.icmp_unsigned)(">", x, y)


def minimum(x: Any, y: Any) -> Any:
    return np.minimum(x, y)


def maximum(x: Any, y: Any) -> Any:
    return np.maximum(x, y)


_operator(operator.add, lambda b, signed, x, y: b.add(x, y))
_operator(operator.sub, lambda b, signed, x, y: b.sub(x, y))
_operator(operator.mul, lambda b, signed, x, y: b.mul(x, y))
_operator(operator.and_, lambda b, signed, x, y: b.and_(x, y))
_operator(operator.xor, lambda b, signed, x, y: b.xor(x, y))
_operator(operator.lshift, lambda b, signed, x, y: b.shl(x, y))
_operator(operator.rshift, lambda b, signed, x, y: b.ashr(x, y) if signed else b.lshr(x, y))
_operator(operator.gt, _greater, compares=True)
_operator(minimum, lambda b, signed, x, y: b.select(_greater(b, signed, x, y), y, x))
_operator(maximum, lambda b, signed, x, y: b.select(_greater(b, signed, x, y), x, y))


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, to: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), to.as_pointer())


@_intrinsic
def load(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """The ``lanes`` elements from ``offset`` on; ``lanes`` is a constant."""
    if not isinstance(lanes, types.IntegerLiteral):
        return None
    vector = _Vector(array.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, array, args[0], args[1], vector.ir), align=1)

    return vector(array, types.intp, lanes), emit


@_intrinsic
def store(typing: Any, array: Any, offset: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(
            args[2], _pointer(context, builder, array, args[0], args[1], vector.ir), align=1
        )

    return types.void(array, types.intp, vector), emit


@_intrinsic
def prefetch(typing: Any, array: Any, offset: Any) -> Any:
    """Start to bring an element into the cache."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address, flag = (
            _pointer(context, builder, array, args[0], args[1], ir.IntType(8)),
            ir.IntType(32),
        )
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # read, keep, data

    return types.void(array, types.intp), emit


@_intrinsic
def reinterpret(typing: Any, vector: Any, element: Any) -> Any:
    """The same bits as lanes of another integer type."""
    result = _Vector(element.dtype, vector.lanes * vector.bits // element.dtype.bitwidth)
    return result(vector, element), lambda c, builder, s, args: builder.bitcast(args[0], result.ir)


@_intrinsic
def rotate(typing: Any, vector: Any, by: Any) -> Any:
    """Lane i takes lane i + by, around the end; ``by`` is constant."""
    if not isinstance(by, types.IntegerLiteral):
        return None
    lanes = [(i + by.literal_value) % vector.lanes for i in range(vector.lanes)]
    return vector(vector, by), lambda c, builder, s, args: _shuffle(builder, args[0], lanes)


@_intrinsic
def where(typing: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    return chosen(condition, chosen, chosen), lambda c, builder, s, args: builder.select(*args)


@_intrinsic
def bitmask(typing: Any, condition: Any) -> Any:
    """A word whose bit i is lane i of a comparison of at most 64 lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(condition.lanes)), ir.IntType(64))

    return types.uint64(condition), emit


@_intrinsic
def take(typing: Any, vector: Any, lanes: Any) -> Any:
    """Lane i takes lane ``lanes[i]``."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        taken, wide = vector.ir(None), builder.zext(args[1], vector.ir)
        for i in map(ir.IntType(32), range(vector.lanes)):
            value = builder.extract_element(args[0], builder.extract_element(wide, i))
            taken = builder.insert_element(taken, value, i)
        return taken

    return vector(vector, lanes), emit


@_intrinsic
def join(typing: Any, first: Any, second: Any) -> Any:
    """The lanes of one vector, and then those of another."""
    result = _Vector(first.element, 2 * first.lanes)
    order = ir.Constant(ir.VectorType(ir.IntType(32), result.lanes), list(range(result.lanes)))
    return result(first, first), lambda c, builder, s, args: builder.shuffle_vector(*args, order)


@_intrinsic
def half_totals(typing: Any, vector: Any) -> Any:
    """Of eight lanes, the sum of the first four and that of the last four."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        (sums,) = args
        for orders in (([0, 4, 2, 6], [1, 5, 3, 7]), ([0, 1], [2, 3])):  # the cheapest shuffles
            sums = builder.add(*(_shuffle(builder, sums, order) for order in orders))
        return sums

    return _Vector(vector.element, 2)(vector), emit


@_intrinsic
def narrow(typing: Any, vector: Any, element: Any) -> Any:
    """The low bits of each lane, as a shorter integer type."""
    result = _Vector(element.dtype, vector.lanes)
    return result(vector, element), lambda c, builder, s, args: builder.trunc(args[0], result.ir)


def _dot_products(builder: Any, x: Any, y: Any) -> list[Any]:
    """Of each two 16-bit lanes, as runs of 16 and perhaps a last one of 8.

    LLVM finds the multiply-and-add instruction only in vectors of a power of two lanes.
    """
    runs = []
    for start in range(0, x.type.count, 32):
        lanes = list(range(start, min(start + 32, x.type.count)))
        wide = ir.VectorType(ir.IntType(32), len(lanes))
        products = builder.mul(*(builder.sext(_shuffle(builder, v, lanes), wide) for v in (x, y)))
        halves = (_shuffle(builder, products, list(range(i, len(lanes), 2))) for i in (0, 1))
        runs.append(builder.add(*halves))
    return runs


@_intrinsic
def dot(typing: Any, points: Any, others: Any) -> Any:
    """The dot product of each point with the other, in 32 bits. A point is two 16-bit lanes."""
    result = _Vector(types.int32, points.lanes // 2)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole, size = result.ir(None), result.lanes
        for n, run in enumerate(_dot_products(builder, *args)):
            spread = _shuffle(builder, run, [i % run.type.count for i in range(size)])
            order = [size + i % 16 if i // 16 == n else i for i in range(size)]
            whole = builder.shuffle_vector(whole, spread, result.ir(order))
        return whole

    return result(points, others), emit


@_intrinsic
def all_within(typing: Any, points: Any, bound: Any) -> Any:
    """Whether re^2 + im^2 is at most a constant for each interleaved pair of 16-bit lanes."""
    if not isinstance(bound, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        greatest, *others = (
            _shuffle(builder, run, list(range(start, start + 8)))
            for run in _dot_products(builder, args[0], args[0])
            for start in range(0, run.type.count, 8)
        )
        for norms in others:
            greatest = builder.select(_greater(builder, True, norms, greatest), norms, greatest)
        over = _greater(builder, True, greatest, greatest.type([bound.literal_value] * 8))
        return builder.icmp_unsigned("==", builder.bitcast(over, ir.IntType(8)), ir.IntType(8)(0))

    return types.boolean(points, bound), emit


@_intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """The place of the lowest set bit of a word that is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.uint64(types.uint64), emit


@_intrinsic
def bit_count(typing: Any, word: Any) -> Any:
    return types.uint64(types.uint64), lambda c, builder, s, args: builder.ctpop(args[0])
