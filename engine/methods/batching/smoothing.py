"""A lower bound on covering the orders that a partial plan leaves.

It is the Lagrangian relaxation of set partitioning, smoothed by an entropy term. The relaxation then takes a
*fraction* `f = exp(-reduced cost / heat)` of each batch, and iterative scaling (Sinkhorn's algorithm)
corrects the prices until each order's fractions add up to 1. As `-log(f) >= 1 - f`, any prices give a valid
bound. Here all costs are reduced by the linear program's prices, and are measured in units of the heat.
"""

from math import exp, log
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Ints, Ints2
from ...jit import inline, step
from .relaxation import Counts

Indices = NDArray[np.uint16]

TINY_FRACTION, _TINY_FACTOR, _TINY_ROOM = 1e-20, 1e-300, 1e-3
"""These keep divisions and logarithms finite."""
_LONGEST_STEP = 4.0


class Table(NamedTuple):
    """The batches to choose from. The last one is empty, and leads to the first state."""

    cost: Floats
    fraction: Floats
    room: Floats
    """What each leaves unused of the tightest limit."""
    members: Ints2
    starts: Ints
    orders: Indices
    order_loads: Floats
    cart_cost: float
    counts: Counts


class Scratch(NamedTuple):
    fractions: Floats
    rows: Annotated[Indices, 2]
    """For each order, where its batches are among the state's."""
    sizes: Ints


@inline
def lay_out(table: Table, batches: Indices, factors: Floats, cart_price: float, scratch: Scratch) -> int:
    """Work out the fractions, and list each order's batches. Returns the order that has the fewest."""
    sizes, cart_factor = scratch.sizes, exp(cart_price)
    for order in range(len(sizes)):
        sizes[order] = 0
    for at in range(len(batches)):
        batch = batches[at]
        fraction = table.fraction[batch] * cart_factor
        for entry in range(table.starts[batch], table.starts[batch + 1]):
            member = table.orders[np.uint64(entry)]
            fraction *= factors[member]
            scratch.rows[member, np.uint64(sizes[member])] = at
            sizes[member] += 1
        scratch.fractions[at] = fraction
    branch = -1
    for order in range(len(sizes)):
        if factors[order] and (branch < 0 or sizes[order] < sizes[branch]):
            branch = order
    return branch


@step
def scale(factors: Floats, scratch: Scratch, passes: int) -> None:
    """Give each order in turn the price at which its fractions add up to 1."""
    for turn in range(passes * len(factors)):
        order = turn % len(factors)
        if factors[order]:
            row, total = scratch.rows[order, : scratch.sizes[order]], TINY_FRACTION
            for at in row:
                total += scratch.fractions[at]
            factor = 1 / total
            factors[order] = max(factors[order] * factor, _TINY_FACTOR)
            for at in row:
                scratch.fractions[at] *= factor


@inline
def reprice_carts(
    table: Table,
    batches: Indices,
    factors: Floats,
    fractions: Floats,
    price: float,
    fewest: int,
    most: int,
    load: float,
) -> float:
    """One Newton step on the price of a cart. Returns the change.

    The orders' prices move against it by their loads, so that a fraction changes only by the room unused.
    """
    room = square = _TINY_ROOM
    for at in range(len(batches)):
        unused = table.room[batches[at]]
        room, square = room + fractions[at] * unused, square + fractions[at] * unused * unused
    to_fewest = log((max(fewest - load, 0.0) + _TINY_ROOM) / room) * room / square
    to_most = log((max(most - load, 0.0) + _TINY_ROOM) / room) * room / square
    change = min(max(-(table.cart_cost + price + 1), to_fewest), to_most)
    change = min(max(change, -_LONGEST_STEP), _LONGEST_STEP)
    for at in range(len(batches)):
        fractions[at] *= exp(change * table.room[batches[at]])
    for order in range(len(factors)):
        factors[order] *= exp(-change * table.order_loads[order])
    return change


@inline
def bound_of(factors: Floats, fractions: Floats, a_cart: float, fewest: int, most: int) -> float:
    bound = min(fewest * a_cart, most * a_cart)
    for factor in factors:
        bound += log(factor) if factor else 0.0
    for fraction in fractions:
        bound -= fraction
    return bound
