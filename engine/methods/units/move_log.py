"""A trial: edits to a region that add up their cost, and are then kept or undone in place."""

from ...jit import inline
from ...zones.problem import FULL
from .instance import Records, Terrain
from .region import Region, note_visit
from .routes import copy_columns, drop_unit, insert, remove
from .simd import QUANTITY, SLOT


@inline
def overload(volume: float, weight: float) -> float:
    return max(0.0, volume - FULL) + max(0.0, weight - FULL)


@inline
def penalty(route: Records, volume: float, weight: float) -> float:
    """What a load costs a route: a parabola beyond its soft limits, and a fine beyond the real ones."""
    bulky, heavy = max(0.0, volume - route.soft_volume), max(0.0, weight - route.soft_weight)
    ticks: float = route.stiffness * (bulky * bulky + heavy * heavy) + route.fine * overload(volume, weight)
    return ticks


@inline
def reprice(region: Region, route: Records, cost_before: int) -> None:
    """Count a route's change in the trial's cost."""
    now = penalty(route, route.volume, route.weight)
    region.trial[0].delta += route.cost - cost_before + now - route.penalty
    route.penalty = now


@inline
def touch(region: Region, number: int) -> None:
    """Save a route before the trial first changes it."""
    trial, route = region.trial[0], region.routes[number]
    if not route.touched:
        region.touched[trial.touched] = number
        region.saved[trial.touched] = route
        trial.touched += 1
        route.touched = 1
        copy_columns(region.track, saved_start(region, route), route.start, route.size + 2)


@inline
def saved_start(region: Region, route: Records) -> int:
    column: int = route.start + region.track.shape[1] // 2
    return column


@inline
def put_units(terrain: Terrain, region: Region, number: int, after: int, slot: int, units: int) -> None:
    touch(region, number)
    route = region.routes[number]
    before = route.cost
    insert(terrain, region.track, route, after, slot, units)
    reprice(region, route, before)
    _take_stock(region, slot, units, number)


@inline
def take_unit(terrain: Terrain, region: Region, number: int, position: int) -> None:
    """Put one unit of a pick back in stock."""
    touch(region, number)
    route = region.routes[number]
    before = route.cost
    _take_stock(region, region.track[SLOT, route.start + position], -1, number)
    drop_unit(terrain, region.track, route, position)
    reprice(region, route, before)


@inline
def loosen(terrain: Terrain, region: Region, number: int, first: int, count: int) -> None:
    """Put consecutive picks back in stock, and list them as loose."""
    touch(region, number)
    route, track, trial = region.routes[number], region.track, region.trial[0]
    for column in range(route.start + first, route.start + first + count):
        loose = region.loose[trial.loose]
        loose.slot, loose.quantity = track[SLOT, column], track[QUANTITY, column]
        trial.loose += 1
        _take_stock(region, loose.slot, -loose.quantity, number)
    before = route.cost
    remove(terrain, track, route, first, count)
    reprice(region, route, before)


@inline
def _take_stock(region: Region, slot: int, quantity: int, number: int) -> None:
    trial = region.trial[0]
    change = region.changes[trial.changes]
    change.slot, change.quantity, change.route = slot, quantity, number
    trial.changes += 1
    region.free[slot] -= quantity


@inline
def carts_closed(region: Region) -> int:
    """Routes that the trial emptied, less those that it opened."""
    closed = 0
    for index in range(region.trial[0].touched):
        closed += (region.routes[region.touched[index]].size == 0) - (region.saved[index].size == 0)
    return closed


@inline
def keep(terrain: Terrain, region: Region) -> None:
    trial = region.trial[0]
    trial.closable -= carts_closed(region)
    for index in range(trial.touched):
        route = region.routes[region.touched[index]]
        route.touched = 0
        if route.size == 0:
            trial.spare = region.touched[index]
    if region.routes[trial.spare].size:
        trial.spare = len(region.routes) - 1
    for index in range(trial.changes):
        if region.changes[index].quantity > 0:
            note_visit(terrain, region, region.changes[index].slot, region.changes[index].route)
    trial.touched = trial.changes = trial.loose = trial.delta = 0


@inline
def undo(region: Region) -> None:
    trial = region.trial[0]
    for index in range(trial.touched):
        route = region.saved[index]
        region.routes[region.touched[index]] = route
        copy_columns(region.track, route.start, saved_start(region, route), route.size + 2)
    for index in range(trial.changes):
        region.free[region.changes[index].slot] += region.changes[index].quantity
    trial.touched = trial.changes = trial.loose = trial.delta = 0
