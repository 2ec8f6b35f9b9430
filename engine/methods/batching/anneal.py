"""Simulated annealing over the orders' carts. A move swaps two seats, and overload is allowed at a price."""

from math import exp, inf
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
_MOST_EXCESS = 2.0
"""The price of overload rises at most so many times as fast as it falls."""
_RATE_RANGE = 1e-2, 1e12
"""It stays between these multiples of its first value."""


class Schedule(NamedTuple):
    """One run. A sweep gives each order a turn, in which it tries the seats until one swap is accepted."""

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
            seat = _partner(instance, fleet, order, heat, rate, settings.trust, dice)
            if seat < 0:
                continue
            here, there = fleet.cart[order], fleet.cart[seat]
            move(fleet, order, there)
            if seat < orders:
                move(fleet, seat, here)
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
        excess = min(_totals(fleet)[1] / settings.overloaded - 1, _MOST_EXCESS)
        rate *= exp(excess * max(settings.rate_step, settings.rate_reach / schedule.sweeps))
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
    """The first seat whose swap with the order is accepted, or -1.

    An order seldom adds less to a part of a cart than to all of it, which the cache mostly knows. So most
    swaps are refused before their own tours are measured.
    """
    orders, seats, here = len(instance.keys) - 1, len(fleet.cart), fleet.cart[order]
    rest, draw, seat = fleet.rest_metres, bits(dice.state), below(dice.state, seats)
    saved = rest[orders + here] - rest[order] + rate * fleet.overload[here]
    for turn in range(seats):
        seat = seat + 1 if seat + 1 < seats else 0
        there, other = fleet.cart[seat], min(seat, orders)
        overload = overload_of(fleet.rest_loads[order], instance.loads[other])
        overload += overload_of(fleet.rest_loads[seat], instance.loads[order])
        allowed = saved + rest[orders + there] - rest[seat] + rate * (fleet.overload[there] - overload)
        allowed += heat * dice.leeways[(draw + turn) & (_LEEWAYS - 1)]
        if (there == here) | (allowed < 0):
            continue
        outward = trust * added_metres(instance, fleet, orders + there, order)
        if (
            outward > allowed
            or outward + trust * added_metres(instance, fleet, orders + here, other) > allowed
        ):
            continue
        allowed -= added_metres(instance, fleet, order, other)
        if outward <= allowed and added_metres(instance, fleet, seat, order) <= allowed:
            return seat
    return -1
