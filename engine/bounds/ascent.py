"""Moves the prices, round by round, towards those that prove the most."""

from math import sqrt
from typing import NamedTuple

from ..arrays import Floats, Ints
from ..jit import inline, kernel, step
from .costs import Offer, Tables, cost_sub_aisle, extend_block, join_blocks, least
from .fleet import Fleet, cost_fleet, spread_fleet
from .shapes import Shapes
from .trace import Trip, trace_shape

_STEEPEST = 8.0
"""A price falls at most this many times faster than it can rise."""


class Market(NamedTuple):
    """The SKUs' prices. A slot pays its SKU's price, or less if its stock runs out."""

    sku: Ints
    """Of each slot."""
    demand: Floats
    price: Floats
    stride: Floats
    """The share of a round's pace by which a SKU's price rises if no route picks it."""
    picked: Floats
    """By SKU, and `taken` by slot: the units that this round's routes pick."""
    taken: Floats


class Rounds(NamedTuple):
    """The settings of each round."""

    pace: Floats
    temperature: Floats
    tolls: Floats
    phase: Floats
    """From 0 to 1: it varies the shapes that are sampled."""


@kernel
def ascend(
    shapes: Shapes, offer: Offer, tables: Tables, fleet: Fleet, market: Market, rounds: Rounds
) -> float:
    """The best of the rounds' bounds. The prices are left as the last round set them."""
    best, blocks = 0.0, len(shapes.lines.length)
    for turn in range(len(rounds.pace)):
        for t in range(len(offer.tolls)):
            offer.tolls[t] = rounds.tolls[turn, t]
        for sub in range(len(shapes.shelves.first) - 1):
            cost_sub_aisle(shapes, offer, tables, sub // blocks, sub % blocks)
        for span in range(len(shapes.spans.aisle)):
            for block in range(blocks):
                extend_block(shapes, tables, span, block)
            join_blocks(shapes, offer, tables, span)
        bound = _income(market, offer) + cost_fleet(fleet, tables.net)
        best = bound if bound > best else best

        weight, due = spread_fleet(fleet, tables.net, rounds.temperature[turn]), rounds.phase[turn]
        for shape in range(len(tables.net)):
            due += fleet.share[shape] / weight
            if due >= 1:
                trace_shape(
                    shapes, offer, tables, shape, Trip(tables.toll[shape], int(due) * weight, market.taken)
                )
                due -= int(due)
        _reprice(market, offer, rounds.pace[turn])
    return best


@step
def _income(market: Market, offer: Offer) -> float:
    """The least that the units of any plan are paid in all."""
    total = 0.0
    for sku in range(len(market.price)):
        total += market.demand[sku] * market.price[sku]
    for slot in range(len(market.sku)):
        total -= offer.units[slot] * (market.price[market.sku[slot]] - offer.price[slot])
    return total


@step
def _reprice(market: Market, offer: Offer, pace: float) -> None:
    """What the routes leave gets dearer, and what they take too often gets cheaper."""
    for slot in range(len(market.sku)):
        market.picked[market.sku[slot]] += market.taken[slot]
    calm = _calm(market)
    for sku in range(len(market.price)):
        excess = calm * (market.picked[sku] / market.demand[sku] - 1)
        market.price[sku] = _moved(market.price[sku], excess, pace * market.stride[sku])
        market.picked[sku] = 0.0
    for slot in range(len(market.sku)):
        sku = market.sku[slot]
        price = market.price[sku]
        if offer.units[slot] < market.demand[sku]:
            excess = calm * (market.taken[slot] / offer.units[slot] - 1)
            price = least(price, _moved(offer.price[slot], excess, pace * market.stride[sku]))
        offer.price[slot], market.taken[slot] = price, 0.0


@inline
def _calm(market: Market) -> float:
    """Less than 1 when many carts have rushed to one cheap spot, so that all else does not get dearer."""
    squares, units = 0.0, 0.0
    for sku in range(len(market.price)):
        squares += (market.picked[sku] - market.demand[sku]) ** 2 / market.demand[sku]
        units += market.demand[sku]
    return sqrt(units / squares) if squares > units else 1.0


@inline
def _moved(price: float, excess: float, stride: float) -> float:
    return price - least(price, stride * least(excess, _STEEPEST))
