"""Routes as the kernels hold and edit them.

Each route has a segment of the table: the depot, its picks, the depot again, then room to grow.
A column's `LEG` is the cost to the next column. Positions count from the first depot, so picks are 1 to size.
"""

from typing import Annotated

from ...arrays import Int32s2
from ...carts import units_that_fit
from ...jit import Records, inline, record
from ...jit.vectors import LANES
from .instance import Instance, cost
from .simd import LEG, QUANTITY, SLOT, X, Y, cheapest_of_15, copy_16

Table = Int32s2

ROUTE = record(
    int32="start size room touched reach left right front back",
    int64="cost",
    float64="volume weight soft_volume soft_weight stiffness overload_rate penalty",
)
"""`reach` and the box from `left` to `back` only grow as picks come and go, until `remeasure`."""
PADDING = LANES + 2
"""Columns that a segment has beyond its room for picks."""


Routes = Annotated[Records, ROUTE]


@inline
def cheapest_gap(instance: Instance, table: Table, route: Records, place: Records) -> tuple[int, int]:
    """What the route pays to visit one more slot, and the position after which it goes."""
    at = place.x, place.y, place.front, place.back
    fixed_costs = instance.constants.aisle_cost, instance.constants.stop_cost
    gaps = route.size + 1
    best, best_offset = cheapest_of_15(table, route.start, gaps, at, fixed_costs), 0
    offset = LANES - 1
    while offset < gaps:
        key = cheapest_of_15(table, route.start + offset, gaps - offset, at, fixed_costs)
        best_offset = offset if key < best else best_offset
        best = min(best, key)
        offset += LANES - 1
    return (best >> 4) + (0 if route.size else instance.constants.route_cost), best_offset + (best & 15)


@inline
def copy_columns(table: Table, to: int, source: int, count: int) -> None:
    """Copy leftward or to another segment. Up to 15 columns after the copy are overwritten."""
    for offset in range(0, count, LANES):
        copy_16(table, to + offset, source + offset)


@inline
def leg_cost(instance: Instance, table: Table, a: int, b: int) -> int:
    """Between two columns, either of which may be the depot."""
    if table[SLOT, a] < 0:
        a, b = b, a
    if table[SLOT, a] < 0:
        return 0
    return cost(instance.constants, instance.places[table[SLOT, a]], table[X, b], table[Y, b])


@inline
def put_pick(instance: Instance, table: Table, column: int, slot: int, quantity: int) -> None:
    place = instance.places[slot]
    table[X, column], table[Y, column] = place.x, place.y
    table[SLOT, column], table[QUANTITY, column] = slot, quantity


@inline
def put_depot(instance: Instance, table: Table, column: int) -> None:
    table[X, column], table[Y, column] = instance.constants.depot_x, instance.constants.depot_y
    table[SLOT, column], table[QUANTITY, column], table[LEG, column] = -1, 0, 0


@inline
def add_load(instance: Instance, route: Records, slot: int, quantity: int) -> None:
    sku = instance.skus[instance.places[slot].sku]
    route.volume += quantity * sku.volume
    route.weight += quantity * sku.weight


@inline
def _widen(route: Records, place: Records) -> None:
    route.reach = max(route.reach, place.radius)
    route.left, route.right = min(route.left, place.x), max(route.right, place.x)
    route.front, route.back = min(route.front, place.y), max(route.back, place.y)


@inline
def least_detour(route: Records, place: Records) -> int:
    """A quick lower bound on `cheapest_gap`: out to the slot from the box around the route, and back."""
    across = max(0, route.left - place.x, place.x - route.right)
    along = max(0, route.front - place.y, place.y - route.back)
    ticks: int = 2 * (across + along)
    return ticks


@inline
def remeasure(instance: Instance, table: Table, route: Records) -> None:
    """Close a route whose picks were written anew, and work out its legs, cost and load."""
    put_depot(instance, table, route.start)
    put_depot(instance, table, route.start + route.size + 1)
    route.cost = instance.constants.route_cost if route.size else 0
    route.volume = route.weight = route.reach = 0
    route.left = route.right = instance.constants.depot_x
    route.front = route.back = instance.constants.depot_y
    for column in range(route.start, route.start + route.size + 1):
        table[LEG, column] = leg_cost(instance, table, column, column + 1)
        route.cost += table[LEG, column]
        if column > route.start:
            add_load(instance, route, table[SLOT, column], table[QUANTITY, column])
            _widen(route, instance.places[table[SLOT, column]])


@inline
def insert(instance: Instance, table: Table, route: Records, after: int, slot: int, quantity: int) -> None:
    """Add units after a position, or to the route's pick of that slot if it has one there."""
    place, before = instance.places[slot], route.start + after
    add_load(instance, route, slot, quantity)
    _widen(route, place)
    column = before
    while table[X, column] == place.x and table[Y, column] == place.y and table[SLOT, column] >= 0:
        if table[SLOT, column] == slot:
            table[QUANTITY, column] += quantity
            return
        column += 1
    for offset in range((route.size - after) // LANES * LANES, -1, -LANES):
        copy_16(table, before + 2 + offset, before + 1 + offset)
    put_pick(instance, table, before + 1, slot, quantity)
    coming = cost(instance.constants, place, table[X, before], table[Y, before])
    going = cost(instance.constants, place, table[X, before + 2], table[Y, before + 2])
    route.cost += coming + going - table[LEG, before] + (0 if route.size else instance.constants.route_cost)
    table[LEG, before], table[LEG, before + 1] = coming, going
    route.size += 1


@inline
def remove(instance: Instance, table: Table, route: Records, first: int, count: int) -> None:
    """Drop `count` picks from position `first` on."""
    start = route.start + first
    route.cost -= table[LEG, start - 1]
    for column in range(start, start + count):
        route.cost -= table[LEG, column]
        add_load(instance, route, table[SLOT, column], -table[QUANTITY, column])
    table[LEG, start - 1] = leg_cost(instance, table, start - 1, start + count)
    route.cost += table[LEG, start - 1]
    copy_columns(table, start, start + count, route.size + 2 - first - count)
    route.size -= count
    if route.size == 0:
        route.cost, route.volume, route.weight = 0, 0.0, 0.0


@inline
def drop_unit(instance: Instance, table: Table, route: Records, position: int) -> None:
    if table[QUANTITY, route.start + position] == 1:
        remove(instance, table, route, position, 1)
    else:
        table[QUANTITY, route.start + position] -= 1
        add_load(instance, route, table[SLOT, route.start + position], -1)


@inline
def room_for(route: Records, sku: Records, most: int) -> int:
    """How many of `most` units keep the load legal."""
    return units_that_fit(route.volume, route.weight, sku.volume, sku.weight, most)
