"""Vectors of 16 whole numbers, for writing SIMD code with ordinary operators.

Arithmetic on a `Vector` emits LLVM's vector instructions, which LLVM lowers to whatever the processor has.
A vector also answers `lesser`, `greater` and `where`, so a step that uses only those works on it unchanged.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16

_INT = ir.IntType(32)
_VECTOR = ir.VectorType(_INT, LANES)


class Vector:
    def __init__(self, builder: Any, value: Any) -> None:
        """`value` is a vector in LLVM's IR, one whole number for all lanes, or a list with one for each."""
        self._builder = builder
        if isinstance(value, Vector):
            value = value.value
        elif isinstance(value, int | list):
            value = _VECTOR(value if isinstance(value, list) else [value] * LANES)
        elif isinstance(value.type, ir.IntType):
            first = builder.insert_element(_VECTOR(None), builder.trunc(value, _INT), _INT(0))
            value = builder.shuffle_vector(first, first, _VECTOR([0] * LANES))
        self.value: Any = value

    def __add__(self, other: Any) -> "Vector":
        return self._like(self._builder.add(self.value, self._like(other).value))

    def __sub__(self, other: Any) -> "Vector":
        return self._like(self._builder.sub(self.value, self._like(other).value))

    def __mul__(self, other: Any) -> "Vector":
        return self._like(self._builder.mul(self.value, self._like(other).value))

    def __and__(self, other: Any) -> "Vector":
        return self._like(self._builder.and_(self.value, self._like(other).value))

    def __rshift__(self, other: Any) -> "Vector":
        return self._like(self._builder.ashr(self.value, self._like(other).value))

    def __gt__(self, other: Any) -> "Vector":
        return self._like(self._builder.icmp_signed(">", self.value, self._like(other).value))

    def __abs__(self) -> "Vector":
        return (self > 0).select(self, self._like(0) - self)

    def __array_ufunc__(self, function: Any, method: str, *operands: Any) -> "Vector":
        a, b = map(self._like, operands)
        return (a > b).select(*{"maximum": (a, b), "minimum": (b, a)}[function.__name__])

    def __array_function__(self, function: Any, kinds: Any, operands: Any, keywords: Any) -> Any:
        return self.select(*operands[1:]) if function.__name__ == "where" else NotImplemented

    def select(self, yes: Any, no: Any) -> "Vector":
        """For the result of a comparison: `yes` in the lanes where it holds, and `no` in the others."""
        return self._like(self._builder.select(self.value, self._like(yes).value, self._like(no).value))

    def shifted(self) -> "Vector":
        """Each lane takes the value of the next, and the last lane that of the first."""
        return self._like(
            self._builder.shuffle_vector(self.value, self.value, _VECTOR([*range(1, LANES), 0]))
        )

    def least(self) -> Any:
        """The least of the lanes, as a 64-bit number in LLVM's IR."""
        name, kind = f"llvm.vector.reduce.smin.v{LANES}i32", ir.FunctionType(_INT, [_VECTOR])
        reduce = cgutils.get_or_insert_function(self._builder.module, kind, name)
        return self._builder.sext(self._builder.call(reduce, [self.value]), ir.IntType(64))

    def _like(self, value: Any) -> "Vector":
        return Vector(self._builder, value)


class Rows:
    """A kernel's two-dimensional array of 32-bit numbers, read and written 16 columns at a time."""

    def __init__(self, context: Any, builder: Any, kind: Any, array: Any) -> None:
        self._builder, self._array = builder, context.make_array(kind)(context, builder, array)

    def load(self, row: int, column: Any) -> Vector:
        return Vector(self._builder, self._builder.load(self._address(row, column), align=4, typ=_VECTOR))

    def store(self, row: int, column: Any, vector: Vector) -> None:
        self._builder.store(vector.value, self._address(row, column), align=4)

    def gather(self, row: Vector, column: Vector) -> Vector:
        """Each lane takes the element in its own row and column."""
        builder = self._builder
        offsets = row * builder.extract_value(self._array.shape, 1) + column
        addresses = builder.gep(self._array.data, [offsets.value], source_etype=_INT)
        addresses.type = ir.VectorType(self._array.data.type, LANES)
        every = ir.VectorType(ir.IntType(1), LANES)
        kind = ir.FunctionType(_VECTOR, [addresses.type, _INT, every, _VECTOR])
        gather = cgutils.get_or_insert_function(
            builder.module, kind, f"llvm.masked.gather.v{LANES}i32.v{LANES}p0"
        )
        return Vector(builder, builder.call(gather, [addresses, _INT(4), every([1] * LANES), _VECTOR(None)]))

    def _address(self, row: int, column: Any) -> Any:
        width = self._builder.extract_value(self._array.shape, 1)
        offset = self._builder.add(self._builder.mul(width, width.type(row)), column)
        return self._builder.bitcast(self._builder.gep(self._array.data, [offset]), _VECTOR.as_pointer())


def column_copier(rows: int) -> Any:
    """An intrinsic `(table, to, source)` that copies 16 columns of so many rows. The ranges may overlap."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, to, source = arguments
        cells = Rows(context, builder, signature.args[0], table)
        for row in range(rows):
            cells.store(row, to, cells.load(row, source))
        return context.get_dummy_value()

    def copy_16(_: Any, table: Any, to: Any, source: Any) -> Any:
        return types.void(table, types.int64, types.int64), build

    return intrinsic(copy_16)
