"""The carts of a plan while it is annealed.

Each order has a *seat* in its cart. Each cart also has one blank seat, so that moving an order is a swap
too. The orders' seats are numbered first, and then the blank one of each cart.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Floats2, Ints, Ints2
from ...jit import inline, step
from .instance import Instance, overload_of
from .pool import flip
from .tours import Marks, Marks2, tour_metres

_CACHE_SIZE = 1 << 15


class Cache(NamedTuple):
    """The metres of recent batches. A batch has one place here, and takes it from any other."""

    keys: Ints
    metres: Floats


class Fleet(NamedTuple):
    cart: Ints
    """The cart of each seat."""
    following: Ints
    """The next seat of the same cart, in a ring."""
    rest_marks: Marks2
    """For each seat, the marks of its cart without it. The next three are likewise."""
    rest_loads: Floats2
    rest_keys: Ints
    rest_metres: Floats
    overload: Floats
    """For each cart, the shares by which it passes its limits."""
    members: Ints2
    scratch: Marks2
    cache: Cache


def make_fleet(instance: Instance, cart: Ints, carts: int) -> Fleet:
    """A fleet with each order in the given cart. `refresh` must see each cart before it is used."""
    cart = np.append(cart, np.arange(carts))
    seats, words, following = len(cart), instance.marks.shape[1], np.arange(len(cart))
    for order in range(instance.orders):
        blank = instance.orders + cart[order]
        following[order], following[blank] = following[blank], order
    return Fleet(
        cart=cart,
        following=following,
        rest_marks=np.zeros((seats, words), np.uint16),
        rest_loads=np.zeros((seats, instance.loads.shape[1])),
        rest_keys=np.zeros(seats, np.int64),
        rest_metres=np.zeros(seats),
        overload=np.zeros(carts),
        members=np.zeros((carts, -(-instance.orders // 64)), np.int64),
        scratch=np.zeros((1, words), np.uint16),
        cache=Cache(np.zeros(_CACHE_SIZE, np.int64), np.zeros(_CACHE_SIZE)),
    )


@inline
def cached_metres(instance: Instance, cache: Cache, key: int, some: Marks, others: Marks) -> float:
    at = key & (_CACHE_SIZE - 1)
    if cache.keys[at] != key:
        cache.keys[at], cache.metres[at] = key, tour_metres(instance.block, some, others)
    return cache.metres[at]  # type: ignore[no-any-return]


@inline
def added_metres(instance: Instance, fleet: Fleet, seat: int, order: int) -> float:
    """What an order adds to the tour of the seat's cart without the seat."""
    key = fleet.rest_keys[seat] ^ instance.keys[order]
    metres = cached_metres(instance, fleet.cache, key, fleet.rest_marks[seat], instance.marks[order])
    return float(metres - fleet.rest_metres[seat])


@inline
def move(fleet: Fleet, order: int, cart: int) -> None:
    following, blank = fleet.following, len(fleet.cart) - len(fleet.overload) + cart
    before = order
    while following[before] != order:
        before = following[before]
    following[before] = following[order]
    following[order], following[blank], fleet.cart[order] = following[blank], order, cart


@step
def refresh(instance: Instance, fleet: Fleet, cart: int) -> None:
    """Work out all that follows from a cart's orders."""
    orders = len(instance.keys) - 1
    blank, key = orders + cart, 0
    marks, shared, load = fleet.rest_marks[blank], fleet.scratch[0], fleet.rest_loads[blank]
    for word in range(len(marks)):
        marks[word] = shared[word] = 0
    for limit in range(len(load)):
        load[limit] = 0.0
    for word in range(fleet.members.shape[1]):
        fleet.members[cart, word] = 0
    order = fleet.following[blank]
    while order != blank:
        for word in range(len(marks)):
            shared[word] |= marks[word] & instance.marks[order, word]
            marks[word] |= instance.marks[order, word]
        for limit in range(len(load)):
            load[limit] += instance.loads[order, limit]
        flip(fleet.members[cart], order)
        key, order = key ^ instance.keys[order], fleet.following[order]
    fleet.overload[cart] = overload_of(load, instance.loads[orders])
    seat = blank
    while True:
        order, rest = min(seat, orders), fleet.rest_marks[seat]
        for word in range(len(marks)):
            rest[word] = marks[word] & (shared[word] | ~instance.marks[order, word])
        for limit in range(len(load)):
            fleet.rest_loads[seat, limit] = load[limit] - instance.loads[order, limit]
        fleet.rest_keys[seat] = key ^ instance.keys[order]
        fleet.rest_metres[seat] = cached_metres(instance, fleet.cache, fleet.rest_keys[seat], rest, rest)
        seat = fleet.following[seat]
        if seat == blank:
            return
