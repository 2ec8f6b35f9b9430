"""The operations that run on 16 picks at once. They read 16 columns, and tables are padded for that."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ...floors.legs import ends_of, grid_leg, network_leg
from ...jit import lesser
from ...jit.vectors import LANES, Rows, Vector, column_copier
from .instance import pause

A, B, C, LABEL, LEG, SLOT, QUANTITY, PART = range(8)
"""The rows of the table that holds routes, with one column a pick. The first three are of its point."""
ROWS = 8


def _cheapest_of_15(*, on_grid: bool, both_ways: bool) -> Any:
    """An intrinsic that finds the cheapest of the first `gaps` gaps after `column`, as `16 * cost + offset`.

    `place` is a point, its three labels, and the two fixed costs. A gap costs one tick more unless it
    follows a pick in the same bay, which keeps a bay's picks together.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, between, column, gaps, place = arguments
        rows, junctions = (
            Rows(context, builder, signature.args[0], table),
            Rows(context, builder, signature.args[1], between),
        )
        numbers = [Vector(builder, number) for number in cgutils.unpack_tuple(builder, place)]
        point, labels, fixed_costs = numbers[:4], numbers[4:7], numbers[7:]
        picks, label = [rows.load(row, column) for row in (A, B, C)], rows.load(LABEL, column)

        def walk(origin: list[Vector], goal: list[Vector]) -> Any:
            ways: Any = [junctions.gather(out, into) for out in ends_of(origin) for into in ends_of(goal)]
            return network_leg(origin, goal, ways)

        going = grid_leg(point, picks) if on_grid else walk(point, picks)
        coming = going if both_ways else walk(picks, point)
        pauses, offsets = pause(label, labels, *fixed_costs), Vector(builder, list(range(LANES)))
        detour = coming + pauses + (going + pauses).shifted() - rows.load(LEG, column)
        detour += lesser(abs(label - labels[0]), 1)
        real = lesser(Vector(builder, gaps), LANES - 1) > offsets
        return real.select(detour * LANES + offsets, 2**31 - 1).least()

    def typed(_: Any, table: Any, between: Any, column: Any, gaps: Any, place: Any) -> Any:
        return types.int64(table, between, types.int64, types.int64, place), build

    return intrinsic(typed)


on_grid = _cheapest_of_15(on_grid=True, both_ways=True)
on_two_way_network = _cheapest_of_15(on_grid=False, both_ways=True)
on_any_network = _cheapest_of_15(on_grid=False, both_ways=False)


copy_16 = column_copier(ROWS)
