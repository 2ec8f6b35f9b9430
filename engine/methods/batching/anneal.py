"""Simulated annealing over the orders' carts. A move swaps two items, and overload is allowed at a price."""

from math import inf
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...budget import Halt
from ...jit import halted, inline, kernel
from ...jit.rng import below, bits
from .construct import Assignment
from .fleet import Fleet, added_metres, make_fleet, move, refresh
from .instance import Instance, overload_of
from .parameters import Annealing
from .pool import Batches, Pool, keep, make_pool

_LEEWAYS = 1024
_RATE_RANGE = 1e-2, 1e12
"""The price of overload stays between these multiples of its first value."""


class Schedule(NamedTuple):
    """One run. A sweep gives each order a turn, in which it tries the items until one swap is accepted."""

    sweeps: int
    hot: float
    cold: float
    rate: float
    """The first price of overload, in metres for a whole cartload."""


class Dice(NamedTuple):
    state: Ints
    leeways: Floats
    """Draws of the exponential distribution: by how many temperatures a move may be worse."""


def run(
    instance: Instance,
    start: Ints,
    carts: int,
    schedule: Schedule,
    settings: Annealing,
    rng: np.random.Generator,
    halt: Halt,
) -> tuple[Assignment, Batches]:
    """The best valid plan met, which has infinite metres if there was none, and the batches met."""
    pool, best = make_pool(instance.orders, settings.most_batches), start.copy()
    dice = Dice(rng.integers(2**63, size=1), rng.exponential(size=_LEEWAYS))
    metres = anneal(instance, make_fleet(instance, start, carts), schedule, settings, pool, best, dice, halt)
    return Assignment(best, metres), pool.contents()


@kernel
def anneal(
    instance: Instance,
    fleet: Fleet,
    schedule: Schedule,
    settings: Annealing,
    pool: Pool,
    best: Ints,
    dice: Dice,
    halt: Halt,
) -> float:
    orders, least, rate = len(best), inf, schedule.rate
    for cart in range(len(fleet.overload)):
        refresh(instance, fleet, cart)
    for sweep in range(schedule.sweeps):
        progress = (sweep + 1) / schedule.sweeps
        heat = schedule.hot * (schedule.cold / schedule.hot) ** progress
        heat *= min(1.0, (1 - progress) / settings.quench)
        for order in range(orders):
            if halted(halt):
                return least
            item = _partner(instance, fleet, order, heat, rate, settings.trust, dice)
            if item < 0:
                continue
            here, there = fleet.cart[order], fleet.cart[item]
            move(fleet, order, there)
            if item < orders:
                move(fleet, item, here)
            for cart in (here, there):
                refresh(instance, fleet, cart)
                # The hot start of a long run must not fill the pool.
                if not fleet.overload[cart] and pool.size[0] < progress * settings.most_batches:
                    blank = orders + cart
                    metres, load = fleet.rest_metres[blank], fleet.rest_loads[blank, 0]
                    keep(pool, fleet.rest_keys[blank], metres, load, fleet.members[cart])
            metres, overloaded = _totals(fleet)
            if not overloaded and metres < least:
                least = metres
                for each in range(orders):
                    best[each] = fleet.cart[each]
        rate *= 1 + settings.rate_step * (min(_totals(fleet)[1] / settings.overloaded, 3.0) - 1)
        rate = min(max(rate, _RATE_RANGE[0] * schedule.rate), _RATE_RANGE[1] * schedule.rate)
    return least


@inline
def _totals(fleet: Fleet) -> tuple[float, int]:
    """The metres of all carts, and how many are overloaded."""
    metres, overloaded, carts = 0.0, 0, len(fleet.overload)
    for cart in range(carts):
        metres += fleet.rest_metres[len(fleet.cart) - carts + cart]
        overloaded += fleet.overload[cart] > 0
    return metres, overloaded


@inline
def _partner(
    instance: Instance, fleet: Fleet, order: int, heat: float, rate: float, trust: float, dice: Dice
) -> int:
    """The first item whose swap with the order is accepted, or -1.

    An order seldom adds less to a part of a cart than to all of it, which the cache mostly knows. So most
    swaps are refused before their own tours are measured.
    """
    orders, items, here = len(instance.keys) - 1, len(fleet.cart), fleet.cart[order]
    rest, draw, item = fleet.rest_metres, bits(dice.state), below(dice.state, items)
    saved = rest[orders + here] - rest[order] + rate * fleet.overload[here]
    for turn in range(items):
        item = item + 1 if item + 1 < items else 0
        there, other = fleet.cart[item], min(item, orders)
        overload = overload_of(fleet.rest_loads[order], instance.loads[other])
        overload += overload_of(fleet.rest_loads[item], instance.loads[order])
        allowed = saved + rest[orders + there] - rest[item] + rate * (fleet.overload[there] - overload)
        allowed += heat * dice.leeways[(draw + turn) & (_LEEWAYS - 1)]
        if (there == here) | (allowed < 0):
            continue
        outward = trust * added_metres(instance, fleet, orders + there, order)
        if outward > allowed or outward + trust * added_metres(instance, fleet, orders + here, other) > allowed:
            continue
        allowed -= added_metres(instance, fleet, order, other)
        if outward <= allowed and added_metres(instance, fleet, item, order) <= allowed:
            return item
    return -1
