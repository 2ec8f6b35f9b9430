"""Subgradient ascent: moves the prices, round by round, towards those that prove the most."""

from math import sqrt
from typing import NamedTuple

from ..arrays import Floats, Floats2, Ints
from ..budget import Halt
from ..jit import halted, inline, kernel, lesser, step
from .costs import Prizes, Tables, cost_sub_aisle, extend_block, join_blocks
from .fleet import Fleet, cost_fleet, spread_fleet
from .shapes import Shapes
from .trace import Tracing, trace_shape

_STEEPEST = 8.0
"""A price falls at most this many times faster than it can rise."""


class Prices(NamedTuple):
    """The SKUs' prices. A slot pays its SKU's price, or less if its stock runs out."""

    sku: Ints
    """Of each slot."""
    demand: Floats
    price: Floats
    stride: Floats
    """The share of a round's step size by which a SKU's price rises if no route picks it."""
    picked: Floats
    """By SKU, and `taken` by slot: the units that this round's routes pick."""
    taken: Floats


class Rounds(NamedTuple):
    """The settings of each round."""

    step_size: Floats
    temperature: Floats
    multipliers: Floats2
    phase: Floats
    """From 0 to 1: it varies the shapes that are sampled."""


@kernel
def ascend(
    shapes: Shapes, prizes: Prizes, tables: Tables, fleet: Fleet, prices: Prices, rounds: Rounds, halt: Halt
) -> float:
    """The best of the rounds' bounds. The prices are left as the last round set them."""
    best, blocks = 0.0, len(shapes.lines.length)
    for turn in range(len(rounds.step_size)):
        if halted(halt):
            break
        for t in range(len(prizes.multipliers)):
            prizes.multipliers[t] = rounds.multipliers[turn, t]
        for sub in range(len(shapes.sub_aisles.first) - 1):
            cost_sub_aisle(shapes, prizes, tables, sub // blocks, sub % blocks)
        for span in range(len(shapes.spans.aisle)):
            for block in range(blocks):
                extend_block(shapes, tables, span, block)
            join_blocks(shapes, prizes, tables, span)
        bound = _income(prices, prizes) + cost_fleet(fleet, tables.net)
        best = bound if bound > best else best

        weight, due = spread_fleet(fleet, tables.net, rounds.temperature[turn]), rounds.phase[turn]
        for shape in range(len(tables.net)):
            due += fleet.share[shape] / weight
            if due >= 1:
                trace_shape(
                    shapes,
                    prizes,
                    tables,
                    shape,
                    Tracing(tables.multiplier[shape], int(due) * weight, prices.taken),
                )
                due -= int(due)
        _reprice(prices, prizes, rounds.step_size[turn])
    return best


@step
def _income(prices: Prices, prizes: Prizes) -> float:
    """The least that the units of any plan are paid in all."""
    total = 0.0
    for sku in range(len(prices.price)):
        total += prices.demand[sku] * prices.price[sku]
    for slot in range(len(prices.sku)):
        total -= prizes.units[slot] * (prices.price[prices.sku[slot]] - prizes.price[slot])
    return total


@step
def _reprice(prices: Prices, prizes: Prizes, step_size: float) -> None:
    """What the routes leave gets dearer, and what they take too often gets cheaper."""
    for slot in range(len(prices.sku)):
        prices.picked[prices.sku[slot]] += prices.taken[slot]
    damping = _damping(prices)
    for sku in range(len(prices.price)):
        excess = damping * (prices.picked[sku] / prices.demand[sku] - 1)
        prices.price[sku] = _moved(prices.price[sku], excess, step_size * prices.stride[sku])
        prices.picked[sku] = 0.0
    for slot in range(len(prices.sku)):
        sku = prices.sku[slot]
        price = prices.price[sku]
        if prizes.units[slot] < prices.demand[sku]:
            excess = damping * (prices.taken[slot] / prizes.units[slot] - 1)
            price = lesser(price, _moved(prizes.price[slot], excess, step_size * prices.stride[sku]))
        prizes.price[slot], prices.taken[slot] = price, 0.0


@inline
def _damping(prices: Prices) -> float:
    """Less than 1 when many carts have rushed to one cheap spot, so that all else does not get dearer."""
    squares, units = 0.0, 0.0
    for sku in range(len(prices.price)):
        squares += (prices.picked[sku] - prices.demand[sku]) ** 2 / prices.demand[sku]
        units += prices.demand[sku]
    return sqrt(units / squares) if squares > units else 1.0


@inline
def _moved(price: float, excess: float, stride: float) -> float:
    return price - lesser(price, stride * lesser(excess, _STEEPEST))
