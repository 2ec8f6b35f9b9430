"""Cart limits. This module alone says what fits in a cart; only the verifier has a rule of its own.

The solver measures a load in shares of the cart: a `volume` of 1 is its usable volume, and a `weight` of
1 is its weight limit. The steps here work on numbers in kernels and on whole arrays in Python.

A *load vector* has one share for each of `LIMITS`. The share of a limit that the cart lacks is always 0.
"""

from typing import Any

import numpy as np
from msgspec.structs import replace

from .arrays import Bools, Floats, Floats2, Ints
from .jit import greater, inline, kernel, lesser
from .model import Cart

FULL = 1 + 1e-10
"""The most that a cart may hold. The excess forgives rounding, so that 3 x 0.1 fits in 0.3."""
SHRINK = 1 - 1e-8
"""Shrunk by this, the sizes in a cart add up to less than 1, whatever rounding was forgiven."""

LIMITS = VOLUME, WEIGHT, UNITS, LINES, ORDERS = range(5)
FIELDS = ("volume_l", "max_weight_kg", "max_units", "max_lines", "max_orders")
"""The field of a `Cart` that sets each limit."""

Share = Any
"""A number, or an array of them."""


def shares_of(cart: Cart, litres: Floats, kilos: Floats) -> tuple[Floats, Floats]:
    """Sizes as shares of the cart's limits. One that is far too large counts as 2, which cannot overflow."""
    most_kilos = cart.max_weight_kg or np.inf
    return lesser(litres, 2 * cart.usable_l) / cart.usable_l, lesser(kilos, 2 * most_kilos) / most_kilos


def count_shares(cart: Cart) -> tuple[float, float, float]:
    """The share of the cart that one unit takes, and one line, and one order."""
    unit, line, order = (1 / (most or np.inf) for most in (cart.max_units, cart.max_lines, cart.max_orders))
    return unit, line, order


def load_vectors(
    cart: Cart, volume: Floats, weight: Floats, units: Ints, lines: Ints, orders: Ints
) -> Floats2:
    """A load vector in each row, from shares of volume and weight and from counts."""
    counts = (count * share for count, share in zip((units, lines, orders), count_shares(cart), strict=True))
    return np.column_stack((volume, weight, *counts))


def loads_fit(loads: Floats2) -> Bools:
    """For each load vector, whether one cart can carry it."""
    return np.asarray((loads <= FULL).all(axis=-1))


def without_limits(cart: Cart, limits: tuple[int, ...]) -> Cart:
    return replace(cart, **{FIELDS[limit]: None for limit in limits}) if limits else cart


def binding_limits(
    cart: Cart, demand: Ints, volume: Floats, weight: Floats, lines: int, orders: int
) -> tuple[int, ...]:
    """The limits that some load of these goods could pass while it keeps to the limits before them.

    `lines` and `orders` count those of all the goods.
    """
    most, binding = int(demand.sum()), []
    for limit, size in ((VOLUME, volume), (WEIGHT, weight)):
        if (demand * size).sum() > FULL:
            binding.append(limit)
            most = min(most, _most_units(demand, size)) if any(count_shares(cart)) else most
    for limit, count in ((UNITS, most), (LINES, lines), (ORDERS, orders)):
        most, allowed = min(most, count), getattr(cart, FIELDS[limit])
        if allowed is not None and allowed < most:
            binding.append(limit)
            most = allowed
    return tuple(binding)


def _most_units(demand: Ints, size: Floats) -> int:
    """No cart holds more units than that, which is as many of the smallest as fit."""
    order = np.argsort(size)
    return int(np.searchsorted(np.cumsum(np.repeat(size[order] * SHRINK, demand[order])), FULL, "right"))


@inline
def fits(volume: Share, weight: Share) -> Any:
    """Whether one cart can carry this load."""
    return (volume <= FULL) & (weight <= FULL)


@inline
def fill(volume: Share, weight: Share) -> Share:
    """How full a cart is, by whichever limit is nearer."""
    return greater(volume, weight)


@inline
def overload(volume: Share, weight: Share) -> Share:
    """By how much a load passes the limits, added up over them."""
    return greater(0.0, volume - FULL) + greater(0.0, weight - FULL)


@inline
def units_that_fit(volume: float, weight: float, unit_volume: float, unit_weight: float, most: int) -> int:
    """How many of `most` units a cart with this load still has room for."""
    if fits(volume + most * unit_volume, weight + most * unit_weight):
        return most
    if not fits(volume + unit_volume, weight + unit_weight):
        return 0
    by_volume = (FULL - volume) / max(unit_volume, 1e-30)
    by_weight = (FULL - weight) / max(unit_weight, 1e-30)
    return max(1, int(min(by_volume, by_weight, most)))


def next_fit(volume: Floats, weight: Floats) -> Ints:
    """Each unit's cart, when the units are loaded in turn and one that does not fit opens a new cart."""
    cart = np.empty(len(volume), np.int64)
    number_carts(volume, weight, cart)
    return cart


@kernel
def number_carts(volume: Floats, weight: Floats, cart: Ints) -> None:
    current, held_volume, held_weight = 0, 0.0, 0.0
    for unit in range(len(cart)):
        if not fits(held_volume + volume[unit], held_weight + weight[unit]):
            current, held_volume, held_weight = current + 1, 0.0, 0.0
        cart[unit] = current
        held_volume, held_weight = held_volume + volume[unit], held_weight + weight[unit]
