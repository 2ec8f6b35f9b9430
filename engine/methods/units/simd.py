"""The two operations that run on 16 picks at once.

Routes are too short for LLVM to vectorise a loop over them, so these emit vector instructions themselves.
Both read a whole 16 columns, and the table of routes is padded for that.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ...jit import lesser
from ...jit.vectors import LANES, Rows, Vector, column_copier
from .instance import leg_ticks

X, Y, LEG, SLOT, QUANTITY = range(5)
"""The rows of the table that holds routes, with one column a pick."""
ROWS = 5


@intrinsic  # type: ignore[untyped-decorator]
def cheapest_of_15(_: Any, table: Any, column: Any, gaps: Any, place: Any, fixed_costs: Any) -> Any:
    """The cheapest of the first `gaps` gaps after `column` for a place, as `16 * cost + offset`.

    A gap costs one tick more unless it follows a pick at the same place, which keeps a bay's picks together.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, column, gaps, place, fixed_costs = arguments
        rows, offsets = Rows(context, builder, signature.args[0], table), Vector(builder, list(range(LANES)))
        x, y, front, back = (Vector(builder, part) for part in cgutils.unpack_tuple(builder, place))
        aisle_cost, stop_cost = cgutils.unpack_tuple(builder, fixed_costs)
        across = abs(rows.load(X, column) - x)
        before = leg_ticks(across, y, rows.load(Y, column), front, back, aisle_cost, stop_cost)
        detour = before + before.shifted() - rows.load(LEG, column) + lesser(before, 1)
        real = lesser(Vector(builder, gaps), LANES - 1) > offsets
        return real.select(detour * LANES + offsets, 2**31 - 1).least()

    return types.int64(table, types.int64, types.int64, place, fixed_costs), build


copy_16 = column_copier(ROWS)
