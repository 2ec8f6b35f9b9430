"""Finds the insertion that lengthens a route least.

Walking the policy for every candidate is what makes the thesis's insertions take minutes. Here each
candidate gets a cheap detour, and only the `SHORTLIST` best are walked.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...floors.grid import Grid
from ...jit import inline, step
from ...options import Policy
from ...routing.patterns import POLICY_CODES, Scratch, make_scratch, order_stops
from .loading import add, leg_cost
from .selectors import select
from .state import DETOUR, NONE, SHORTLIST, State

_FAR = 1e300
_ABOARD = -1.0
"""The detour to a place where the cart stops already."""
_TIE = 1e-9
_WALK_EFFORT = 30
"""Ordering one stop takes about as long as this many measures."""


class Walker(NamedTuple):
    """The policy, and room for one cart's stops."""

    policy: int
    grid: Grid
    place: Ints
    aisle: Ints
    bay: Ints
    scratch: Scratch


def make_walker(policy: Policy, grid: Grid, most: int) -> Walker:
    place, aisle, bay = np.zeros((3, most), np.int64)
    return Walker(POLICY_CODES[policy], grid, place, aisle, bay, make_scratch(most))


@step
def offer(state: State, sku: int, cart: int) -> bool:
    """Consider a unit of the SKU for the cart. True once no later offer could make the shortlist better."""
    run, listed = state.run[0], state.shortlist
    slot = select(state, sku, cart)
    place = state.slots[slot].place
    detour = _detour(state, cart, place)
    worst = 0
    for entry in range(run.listed):
        if listed[entry].cart == cart and state.slots[listed[entry].slot].place == place:
            return False
        if listed[entry].detour >= listed[worst].detour:
            worst = entry
    if run.listed == SHORTLIST:
        if detour >= listed[worst].detour - _TIE:
            return bool(listed[worst].detour <= _TIE)
        run.listed -= 1
        for entry in range(worst, run.listed):
            listed[entry] = listed[entry + 1]
    new = listed[run.listed]
    new.sku, new.slot, new.cart, new.detour = sku, slot, cart, detour
    run.listed += 1
    return detour == _ABOARD


@inline
def _detour(state: State, cart: int, place: int) -> float:
    """The least that the place adds to a leg that the cart's walk has, or had when a stop joined it."""
    run, memory, here = state.run[0], state.memory[DETOUR, place], state.places[place]
    if memory.cart != cart:
        memory.cart, memory.seen, memory.score = cart, NONE, _FAR
    stop = state.carts[cart].last_stop
    while stop > memory.seen:
        unit = state.units[stop]
        there, before, after = state.places[unit.place], state.places[unit.before], state.places[unit.after]
        arriving = leg_cost(run, before, here) - leg_cost(run, before, there)
        leaving = leg_cost(run, here, after) - leg_cost(run, there, after)
        added = _ABOARD if unit.place == place else leg_cost(run, here, there) + min(arriving, leaving)
        memory.score = min(memory.score, added)
        stop = unit.prior_stop
        run.effort += 5
    memory.seen = state.carts[cart].last_stop
    return float(memory.score)


@step
def insert_best(state: State, walker: Walker) -> None:
    """Make the shortlisted insertion that adds least, the first offered on a tie, and empty the list."""
    best, least, before, after = 0, _FAR, 0, 0
    for index in range(state.run[0].listed):
        entry = state.shortlist[index]
        added, comes_from, goes_to = 0.0, 0, 0
        if entry.detour != _ABOARD:
            cost, comes_from, goes_to = _walk_with(state, walker, entry.cart, state.slots[entry.slot].place)
            added = cost - state.carts[entry.cart].cost
        if added < least - _TIE:
            best, least, before, after = index, added, comes_from, goes_to
    entry = state.shortlist[best]
    unit = add(state, entry.sku, entry.slot, entry.cart)
    unit.before, unit.after = before, after
    state.carts[entry.cart].cost += least
    state.run[0].listed = 0


@inline
def _walk_with(state: State, walker: Walker, cart: int, place: int) -> tuple[float, int, int]:
    """The cost of the cart's walk with one more place, and that place's neighbours in it."""
    count, stop = 1, state.carts[cart].last_stop
    walker.place[0] = place
    while stop != NONE:
        walker.place[count] = state.units[stop].place
        count, stop = count + 1, state.units[stop].prior_stop
    for index in range(count):
        bay = state.places[walker.place[index]]
        walker.aisle[index], walker.bay[index] = bay.aisle, bay.bay
    order_stops(walker.policy, walker.grid, walker.aisle, walker.bay, count, walker.scratch)
    state.run[0].effort += _WALK_EFFORT * count

    depot = len(state.places) - 1
    cost, here, before, after = 0.0, depot, depot, depot
    for index in range(count + 1):
        there = walker.place[walker.scratch.order[index]] if index < count else depot
        cost += leg_cost(state.run[0], state.places[here], state.places[there])
        before, after = here if there == place else before, there if here == place else after
        here = there
    return cost, before, after
