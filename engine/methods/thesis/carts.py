"""Putting units into carts."""

from ...jit import inline, step
from ...zones.problem import FULL
from .scorers import metres
from .selectors import select
from .work import NONE, Row, Work


@inline
def leg_cost(run: Row, one: Row, other: Row) -> float:
    """The metres between two places, and the worth in metres of stopping and of changing aisle."""
    if one.aisle != other.aisle:
        return float(metres(one, other) + run.stop_cost + run.aisle_cost)
    return float(abs(one.y - other.y) + run.stop_cost * (one.bay != other.bay))


@inline
def fits(sku: Row, cart: Row) -> bool:
    return bool(cart.volume + sku.volume <= FULL and cart.weight + sku.weight <= FULL)


@inline
def first_listed(work: Work) -> int:
    return int(work.skus[len(work.skus) - 1].later)


@step
def add(work: Work, sku: int, slot: int, cart: int) -> Row:
    """Take one unit from the slot into the cart, and return the unit."""
    run, goods, load = work.run[0], work.skus[sku], work.carts[cart]
    unit = work.units[run.placed]
    unit.slot, unit.cart, unit.place = slot, cart, work.slots[slot].place
    unit.prior_unit, unit.prior_stop = load.last_unit, load.last_stop
    stop = load.last_stop
    while stop != NONE and work.units[stop].place != unit.place:
        stop = work.units[stop].prior_stop
        run.effort += 1
    if stop == NONE:
        load.last_stop = run.placed
    load.last_unit = run.placed
    load.volume += goods.volume
    load.weight += goods.weight
    run.placed += 1
    work.slots[slot].left -= 1
    goods.left -= 1
    if goods.left == 0:
        work.skus[goods.earlier].later, work.skus[goods.later].earlier = goods.later, goods.earlier
    return unit


@step
def open_cart(work: Work, sku: int) -> None:
    """Start a cart with one unit of this SKU."""
    run, depot = work.run[0], len(work.places) - 1
    seed = add(work, sku, select(work, sku, run.carts), run.carts)
    seed.before = seed.after = depot
    work.carts[run.carts].cost = 2 * leg_cost(run, work.places[depot], work.places[seed.place])
    run.carts += 1


@inline
def next_seed(work: Work) -> int:
    run = work.run[0]
    while work.skus[work.seeds[run.next_seed]].left == 0:
        run.next_seed += 1
    return int(work.seeds[run.next_seed])
