"""The two operations that run on 16 picks at once.

Routes are too short for LLVM to vectorise a loop over them, so these are written in its vector IR,
which it lowers to whatever the processor has. Both read a whole 16 columns: rows are padded for that.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
X, Y, LEG, SLOT, QUANTITY = range(5)
"""The rows of a track, the array that holds routes with one column a pick."""
ROWS = 5

_INT = ir.IntType(32)
_VECTOR = ir.VectorType(_INT, LANES)


class _Lanes:
    """Builds vector instructions over one track."""

    def __init__(self, context: Any, builder: Any, kind: Any, track: Any) -> None:
        self.ir = builder
        self._track = context.make_array(kind)(context, builder, track)

    def address(self, row: int, column: Any) -> Any:
        width = self.ir.extract_value(self._track.shape, 1)
        offset = self.ir.add(self.ir.mul(width, width.type(row)), column)
        return self.ir.bitcast(self.ir.gep(self._track.data, [offset]), _VECTOR.as_pointer())

    def load(self, row: int, column: Any) -> Any:
        return self.ir.load(self.address(row, column), align=4, typ=_VECTOR)

    def shuffle(self, vector: Any, order: list[int]) -> Any:
        return self.ir.shuffle_vector(vector, vector, _VECTOR(order))

    def spread(self, number: Any) -> Any:
        narrow = self.ir.trunc(number, _INT)
        return self.shuffle(self.ir.insert_element(_VECTOR(None), narrow, _INT(0)), [0] * LANES)

    def less(self, a: Any, b: Any) -> Any:
        return self.ir.icmp_signed("<", a, b)

    def lesser(self, a: Any, b: Any) -> Any:
        return self.ir.select(self.less(a, b), a, b)

    def apart(self, a: Any, b: Any) -> Any:
        difference = self.ir.sub(a, b)
        return self.ir.select(self.less(difference, _VECTOR(None)), self.ir.neg(difference), difference)

    def least(self, vector: Any) -> Any:
        kind = ir.FunctionType(_INT, [_VECTOR])
        reduce = cgutils.get_or_insert_function(self.ir.module, kind, f"llvm.vector.reduce.smin.v{LANES}i32")
        return self.ir.call(reduce, [vector])

    def costs(self, column: Any, place: list[Any], tolls: list[Any]) -> Any:
        """`terrain.cost` from one place to 16 picks."""
        op, zero = self.ir, _VECTOR(None)
        x, y, front, back = (self.spread(number) for number in place)
        aisle_toll, stop_toll = (self.spread(number) for number in tolls)
        ys = self.load(Y, column)
        across, along = self.apart(self.load(X, column), x), self.apart(ys, y)
        turns = self.less(zero, across)
        both = op.add(ys, y)
        around = self.lesser(op.sub(both, op.add(front, front)), op.sub(op.add(back, back), both))
        changing = op.add(op.select(self.less(along, around), around, along), aisle_toll)
        walk = op.add(across, op.select(turns, changing, along))
        return op.add(walk, op.select(self.less(zero, walk), stop_toll, zero))


@intrinsic  # type: ignore[untyped-decorator]
def cheapest_of_15(_: Any, track: Any, column: Any, gaps: Any, place: Any, tolls: Any) -> Any:
    """The cheapest of the first `gaps` gaps after `column` for a place, as `16 * cost + offset`.

    A gap costs one tick more unless it follows a pick at the same place, which keeps a bay's picks together.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        track, column, gaps, place, tolls = arguments
        lanes, op = _Lanes(context, builder, signature.args[0], track), builder
        offsets = _VECTOR(list(range(LANES)))
        before = lanes.costs(column, cgutils.unpack_tuple(op, place), cgutils.unpack_tuple(op, tolls))
        after = lanes.shuffle(before, [*range(1, LANES), 0])
        detour = op.sub(op.add(before, after), lanes.load(LEG, column))
        detour = op.add(detour, lanes.lesser(before, _VECTOR([1] * LANES)))
        keys = op.add(op.mul(detour, _VECTOR([LANES] * LANES)), offsets)
        real = lanes.less(offsets, lanes.lesser(lanes.spread(gaps), _VECTOR([LANES - 1] * LANES)))
        return op.sext(lanes.least(op.select(real, keys, _VECTOR([2**31 - 1] * LANES))), ir.IntType(64))

    return types.int64(track, types.int64, types.int64, place, tolls), build


@intrinsic  # type: ignore[untyped-decorator]
def copy_16(_: Any, track: Any, to: Any, source: Any) -> Any:
    """Copy 16 columns of a track; the two ranges may overlap."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        track, to, source = arguments
        lanes = _Lanes(context, builder, signature.args[0], track)
        for row in range(ROWS):
            builder.store(lanes.load(row, source), lanes.address(row, to), align=4)
        return context.get_dummy_value()

    return types.void(track, types.int64, types.int64), build
