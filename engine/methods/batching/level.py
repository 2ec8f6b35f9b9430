"""One level of the beam: what is left after each partial plan, and a lower bound on covering it.

The bound is the Lagrangian relaxation of set partitioning, smoothed by an entropy term. A batch then has a
*share* of `exp(-reduced cost / heat)`, and iterative scaling (Sinkhorn 1967) corrects the prices until the
shares of each order's batches add up to 1. As `-log(share) >= 1 - share`, any prices give a valid bound.
Here all costs are reduced by the linear program's prices, and are measured in units of the heat.
"""

from math import exp, inf, isfinite, log
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Floats2, Ints, Ints2
from ...budget import Halt
from ...jit import halted, inline, kernel, step
from .instance import ROUNDING, carts_for
from .pool import holds
from .relaxation import Counts

Indices = NDArray[np.uint16]

_TINY_SHARE, _TINY_FACTOR, _TINY_ROOM = 1e-20, 1e-300, 1e-3
"""These keep divisions and logarithms finite."""
_LONGEST_STEP = 4.0


class Table(NamedTuple):
    """The batches to choose from. The last one is empty, and leads to the first state."""

    cost: Floats
    share: Floats
    room: Floats
    """What each leaves unused of the tightest limit."""
    members: Ints2
    starts: Ints
    orders: Indices
    order_loads: Floats
    cart_cost: float
    counts: Counts


class States(NamedTuple):
    """Partial plans with the same number of carts."""

    factors: Floats2
    """`exp` of the correction to each order's price, or 0 for an order that has its cart."""
    cart_price: Floats
    """The correction to the price of a cart."""
    starts: Ints
    batches: Indices
    """State `s` may still take `batches[starts[s]:starts[s + 1]]`."""


class Choices(NamedTuple):
    """States, each with one batch more."""

    state: Ints
    batch: Ints
    cost: Floats
    """The cost of all batches taken."""
    score: Floats
    """A guess at the cost of the best whole plan."""


class Scratch(NamedTuple):
    shares: Floats
    rows: Annotated[Indices, 2]
    """For each order, where its batches are among the state's."""
    sizes: Ints


class Goal(NamedTuple):
    taken: int
    """The carts that the new states have."""
    ceiling: float
    """Only plans that cost less are wanted."""
    corrections: int


@kernel
def expand(
    table: Table,
    old: States,
    choices: Choices,
    new: States,
    origins: Ints,
    further: Choices,
    goal: Goal,
    scratch: Scratch,
    halt: Halt,
) -> tuple[int, int, bool]:
    """Turn choices into states while there is space, and list the choices of each.

    Returns the numbers of states and of further choices, and whether no choice was passed over.
    """
    state, listed, whole = 0, 0, True
    for choice in range(len(choices.state)):
        parent, batch, cost = choices.state[choice], choices.batch[choice], choices.cost[choice]
        inherited = old.batches[old.starts[parent] : old.starts[parent + 1]]
        if state == len(origins) or new.starts[state] + len(inherited) > len(new.batches) or halted(halt):
            return state, listed, False
        factors, load, left = new.factors[state], 0.0, 0
        for order in range(len(factors)):
            factors[order] = 0.0 if holds(table.members[batch], order) else old.factors[parent, order]
            load, left = load + table.order_loads[order] * (factors[order] > 0), left + (factors[order] > 0)
        fewest = max(table.counts.fewest - goal.taken, carts_for(load))
        most = min(table.counts.most - goal.taken, left)
        if fewest > most:
            continue
        spent = cost + goal.taken * table.cart_cost
        dearest = goal.ceiling - spent - min(fewest * table.cart_cost, most * table.cart_cost)
        free = new.batches[new.starts[state] :]
        batches = free[: _compatible(table, inherited, batch, dearest, most - load, free)]
        price = old.cart_price[parent]
        branch = _lay_out(table, batches, factors, price, scratch)
        if not scratch.sizes[branch]:
            continue
        shares, bound = scratch.shares[: len(batches)], -inf
        for _ in range(goal.corrections):
            _scale(factors, scratch, 1)
            price += _reprice_carts(table, batches, factors, shares, price, fewest, most, load)
            _scale(factors, scratch, 2)
            bound = spent + _bound(factors, shares, table.cart_cost + price + 1, fewest, most)
            if not bound < goal.ceiling:
                break
        whole &= isfinite(bound)
        if not -inf < bound < goal.ceiling:
            continue
        for at in scratch.rows[branch, : scratch.sizes[branch]]:
            score = bound - log(max(shares[at], _TINY_SHARE))
            if score + shares[at] - 1 < goal.ceiling:
                further.state[listed], further.batch[listed] = state, batches[at]
                further.cost[listed], further.score[listed] = cost + table.cost[batches[at]], score
                listed += 1
        origins[state], new.cart_price[state] = choice, price
        new.starts[state + 1] = new.starts[state] + len(batches)
        state += 1
    return state, listed, whole


@inline
def _compatible(table: Table, some: Indices, taken: int, dearest: float, room: float, out: Indices) -> int:
    """List and count the batches that share no order with the one taken, and are cheap and full enough."""
    count = 0
    for batch in some:
        shared = 0
        for word in range(table.members.shape[1]):
            shared |= table.members[batch, word] & table.members[taken, word]
        out[np.uint64(count)] = batch
        count += (shared == 0) & (table.cost[batch] < dearest) & (table.room[batch] <= room + ROUNDING)
    return count


@inline
def _lay_out(table: Table, batches: Indices, factors: Floats, cart_price: float, scratch: Scratch) -> int:
    """Work out the shares, and list each order's batches. Returns the order that has the fewest."""
    sizes, cart_factor = scratch.sizes, exp(cart_price)
    for order in range(len(sizes)):
        sizes[order] = 0
    for at in range(len(batches)):
        batch = batches[at]
        share = table.share[batch] * cart_factor
        for entry in range(table.starts[batch], table.starts[batch + 1]):
            member = table.orders[np.uint64(entry)]
            share *= factors[member]
            scratch.rows[member, np.uint64(sizes[member])] = at
            sizes[member] += 1
        scratch.shares[at] = share
    branch = -1
    for order in range(len(sizes)):
        if factors[order] and (branch < 0 or sizes[order] < sizes[branch]):
            branch = order
    return branch


@step
def _scale(factors: Floats, scratch: Scratch, passes: int) -> None:
    """Give each order in turn the price at which its shares add up to 1."""
    for turn in range(passes * len(factors)):
        order = turn % len(factors)
        if factors[order]:
            row, total = scratch.rows[order, : scratch.sizes[order]], _TINY_SHARE
            for at in row:
                total += scratch.shares[at]
            factor = 1 / total
            factors[order] = max(factors[order] * factor, _TINY_FACTOR)
            for at in row:
                scratch.shares[at] *= factor


@inline
def _reprice_carts(
    table: Table,
    batches: Indices,
    factors: Floats,
    shares: Floats,
    price: float,
    fewest: int,
    most: int,
    load: float,
) -> float:
    """One Newton step on the price of a cart, which it returns.

    The orders' prices move against it by their loads, so that a share changes only by the room unused.
    """
    room = square = _TINY_ROOM
    for at in range(len(batches)):
        unused = table.room[batches[at]]
        room, square = room + shares[at] * unused, square + shares[at] * unused * unused
    to_fewest = log((max(fewest - load, 0.0) + _TINY_ROOM) / room) * room / square
    to_most = log((max(most - load, 0.0) + _TINY_ROOM) / room) * room / square
    change = min(max(-(table.cart_cost + price + 1), to_fewest), to_most)
    change = min(max(change, -_LONGEST_STEP), _LONGEST_STEP)
    for at in range(len(batches)):
        shares[at] *= exp(change * table.room[batches[at]])
    for order in range(len(factors)):
        factors[order] *= exp(-change * table.order_loads[order])
    return change


@inline
def _bound(factors: Floats, shares: Floats, a_cart: float, fewest: int, most: int) -> float:
    bound = min(fewest * a_cart, most * a_cart)
    for factor in factors:
        bound += log(factor) if factor else 0.0
    for share in shares:
        bound -= share
    return bound
