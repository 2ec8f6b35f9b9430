"""One level of the beam: turns choices into partial plans, bounds them, and lists their own choices."""

from math import inf, isfinite, log
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Floats2, Ints
from ...budget import Halt
from ...jit import halted, inline, kernel
from .instance import ROUNDING, carts_for
from .pool import holds
from .smoothing import TINY_FRACTION, Indices, Scratch, Table, bound_of, lay_out, reprice_carts, scale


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

    def take(self, index: Ints | slice) -> "Choices":
        return Choices(self.state[index], self.batch[index], self.cost[index], self.score[index])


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
        branch = lay_out(table, batches, factors, price, scratch)
        if not scratch.sizes[branch]:
            continue
        fractions, bound = scratch.fractions[: len(batches)], -inf
        for _ in range(goal.corrections):
            scale(factors, scratch, 1)
            price += reprice_carts(table, batches, factors, fractions, price, fewest, most, load)
            scale(factors, scratch, 2)
            bound = spent + bound_of(factors, fractions, table.cart_cost + price + 1, fewest, most)
            if not bound < goal.ceiling:
                break
        whole &= isfinite(bound)
        if not -inf < bound < goal.ceiling:
            continue
        for at in scratch.rows[branch, : scratch.sizes[branch]]:
            score = bound - log(max(fractions[at], TINY_FRACTION))
            if score + fractions[at] - 1 < goal.ceiling:
                further.state[listed], further.batch[listed] = state, batches[at]
                further.cost[listed], further.score[listed] = cost + table.cost[batches[at]], score
                listed += 1
        origins[state], new.cart_price[state] = choice, price
        new.starts[state + 1] = new.starts[state] + len(batches)
        state += 1
    return state, listed, whole


@inline
def _compatible(table: Table, some: Indices, taken: int, dearest: float, room: float, out: Indices) -> int:
    """List and count the batches that fraction no order with the one taken, and are cheap and full enough."""
    count = 0
    for batch in some:
        shared = 0
        for word in range(table.members.shape[1]):
            shared |= table.members[batch, word] & table.members[taken, word]
        out[np.uint64(count)] = batch
        count += (shared == 0) & (table.cost[batch] < dearest) & (table.room[batch] <= room + ROUNDING)
    return count
