"""The move log: edits to a region that add up their cost, and are then kept or undone in place."""

from ...carts import overload
from ...jit import Records, inline
from .instance import Instance
from .region import Region, note_visit
from .routes import copy_columns, drop_unit, insert, remove
from .simd import QUANTITY, SLOT


@inline
def penalty(route: Records, volume: float, weight: float) -> float:
    """What a load costs a route: a parabola beyond its soft limits, and a charge beyond the real ones."""
    bulky, heavy = max(0.0, volume - route.soft_volume), max(0.0, weight - route.soft_weight)
    ticks: float = route.stiffness * (bulky * bulky + heavy * heavy) + route.overload_rate * overload(
        volume, weight
    )
    return ticks


@inline
def reprice(region: Region, route: Records, cost_before: int) -> None:
    """Count a route's change in the move's cost."""
    now = penalty(route, route.volume, route.weight)
    region.log[0].delta += route.cost - cost_before + now - route.penalty
    route.penalty = now


@inline
def touch(region: Region, number: int) -> None:
    """Save a route before the move first changes it."""
    log, route = region.log[0], region.routes[number]
    if not route.touched:
        region.touched[log.touched] = number
        region.saved[log.touched] = route
        log.touched += 1
        route.touched = 1
        copy_columns(region.table, saved_start(region, route), route.start, route.size + 2)


@inline
def saved_start(region: Region, route: Records) -> int:
    column: int = route.start + region.table.shape[1] // 2
    return column


@inline
def put_units(instance: Instance, region: Region, number: int, after: int, slot: int, units: int) -> None:
    touch(region, number)
    route = region.routes[number]
    before = route.cost
    insert(instance, region.table, route, after, slot, units)
    reprice(region, route, before)
    _take_stock(region, slot, units, number)


@inline
def take_unit(instance: Instance, region: Region, number: int, position: int) -> None:
    """Put one unit of a pick back in stock."""
    touch(region, number)
    route = region.routes[number]
    before = route.cost
    _take_stock(region, region.table[SLOT, route.start + position], -1, number)
    drop_unit(instance, region.table, route, position)
    reprice(region, route, before)


@inline
def remove_picks(instance: Instance, region: Region, number: int, first: int, count: int) -> None:
    """Put consecutive picks back in stock, and list them as removed."""
    touch(region, number)
    route, table, log = region.routes[number], region.table, region.log[0]
    for column in range(route.start + first, route.start + first + count):
        removed = region.removed[log.removed]
        removed.slot, removed.quantity = table[SLOT, column], table[QUANTITY, column]
        log.removed += 1
        _take_stock(region, removed.slot, -removed.quantity, number)
    before = route.cost
    remove(instance, table, route, first, count)
    reprice(region, route, before)


@inline
def _take_stock(region: Region, slot: int, quantity: int, number: int) -> None:
    log = region.log[0]
    change = region.changes[log.changes]
    change.slot, change.quantity, change.route = slot, quantity, number
    log.changes += 1
    region.free[slot] -= quantity


@inline
def carts_closed(region: Region) -> int:
    """Routes that the move emptied, less those that it opened."""
    closed = 0
    for index in range(region.log[0].touched):
        closed += (region.routes[region.touched[index]].size == 0) - (region.saved[index].size == 0)
    return closed


@inline
def keep(instance: Instance, region: Region) -> None:
    log = region.log[0]
    log.closable -= carts_closed(region)
    for index in range(log.touched):
        route = region.routes[region.touched[index]]
        route.touched = 0
        if route.size == 0:
            log.spare = region.touched[index]
    if region.routes[log.spare].size:
        log.spare = len(region.routes) - 1
    for index in range(log.changes):
        if region.changes[index].quantity > 0:
            note_visit(instance, region, region.changes[index].slot, region.changes[index].route)
    log.touched = log.changes = log.removed = log.delta = 0


@inline
def undo(region: Region) -> None:
    log = region.log[0]
    for index in range(log.touched):
        route = region.saved[index]
        region.routes[region.touched[index]] = route
        copy_columns(region.table, route.start, saved_start(region, route), route.size + 2)
    for index in range(log.changes):
        region.free[region.changes[index].slot] += region.changes[index].quantity
    log.touched = log.changes = log.removed = log.delta = 0
