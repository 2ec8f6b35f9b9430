"""Putting units into carts."""

from ...carts import fits
from ...jit import Records, inline, step
from .scorers import metres
from .selectors import select
from .state import NONE, State


@inline
def leg_cost(run: Records, one: Records, other: Records) -> float:
    """The metres between two places, and the worth in metres of stopping and of changing aisle."""
    if one.aisle != other.aisle:
        return float(metres(one, other) + run.stop_cost + run.aisle_cost)
    return float(metres(one, other) + run.stop_cost * (one.bay != other.bay))


@inline
def has_room(sku: Records, cart: Records) -> bool:
    return bool(fits(cart.volume + sku.volume, cart.weight + sku.weight))


@inline
def first_listed(state: State) -> int:
    return int(state.skus[len(state.skus) - 1].later)


@step
def add(state: State, sku: int, slot: int, cart: int) -> Records:
    """Take one unit from the slot into the cart, and return the unit."""
    run, goods, load = state.run[0], state.skus[sku], state.carts[cart]
    unit = state.units[run.placed]
    unit.slot, unit.cart, unit.place = slot, cart, state.slots[slot].place
    unit.prior_unit, unit.prior_stop = load.last_unit, load.last_stop
    stop = load.last_stop
    while stop != NONE and state.units[stop].place != unit.place:
        stop = state.units[stop].prior_stop
        run.effort += 1
    if stop == NONE:
        load.last_stop = run.placed
    load.last_unit = run.placed
    load.volume += goods.volume
    load.weight += goods.weight
    run.placed += 1
    state.slots[slot].left -= 1
    goods.left -= 1
    if goods.left == 0:
        state.skus[goods.earlier].later, state.skus[goods.later].earlier = goods.later, goods.earlier
    return unit


@step
def open_cart(state: State, sku: int) -> None:
    """Start a cart with one unit of this SKU."""
    run, depot = state.run[0], len(state.places) - 1
    seed = add(state, sku, select(state, sku, run.carts), run.carts)
    seed.before = seed.after = depot
    state.carts[run.carts].cost = 2 * leg_cost(run, state.places[depot], state.places[seed.place])
    run.carts += 1


@inline
def next_seed(state: State) -> int:
    run = state.run[0]
    while state.skus[state.seeds[run.next_seed]].left == 0:
        run.next_seed += 1
    return int(state.seeds[run.next_seed])
