"""Splits a wave into one array-backed problem a zone, and sets aside what cannot be picked."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, run_starts, starts_of, sums_by
from ..model import Unfilled, Wave
from .allocation import allocate
from .holdings import holdings_of
from .lines import Lines, Ordered, Supply, fill_lines, ordered_in
from .order_allocation import allocate_lines
from .problem import Goods, Problem, Slots
from .stock import ZoneStock, stock_by_zone, zone_stock
from .zone_orders import Settled, settled_in, with_orders


class Legend(NamedTuple):
    """What the numbers of one problem stand for. A method needs none of it."""

    sku: Ints
    """Each SKU's number in the wave."""
    lines: Lines
    """What the zone picks for whom, with each SKU's lines as they are listed."""
    location: Ints
    """Each slot's index into `codes`."""
    codes: list[str | None]


@dataclass(frozen=True)
class Split:
    wave_id: str
    whole_orders: bool
    problems: list[Problem]
    """The zones with something to pick."""
    legends: list[Legend]
    """One for each problem."""
    ordered: Ordered
    litres: Floats
    """Of one unit of each SKU in `ordered`, as is `kilos`."""
    kilos: Floats
    unfilled: list[Unfilled]
    lower_bound_m: float
    """A bound over all zones at once, for waves whose SKUs could be allocated to zones otherwise."""

    @property
    def skus(self) -> list[list[str]]:
        """For each problem, the names of its SKUs."""
        return [[self.ordered.skus[sku] for sku in legend.sku.tolist()] for legend in self.legends]


def split_wave(wave: Wave) -> Split:
    """The wave must have passed `check_wave`."""
    ordered = ordered_in(wave)
    known, litres, kilos = _products(wave, ordered.skus)
    stocks, supply = _stock(wave, ordered.skus, known, litres, kilos)
    lines, unfilled = fill_lines(ordered, supply, wave.complete_orders)

    zones: list[tuple[Problem, Legend]] = []
    bound = 0.0
    if len(lines.sku):
        demand = sums_by(lines.sku, lines.quantity, len(known))
        taken, bound = allocate(stocks, lines)
        holdings, surplus = holdings_of(stocks, taken), supply.units - demand
        settled = settled_in(lines, holdings.shared(len(known)))
        zone, parts = allocate_lines(lines, holdings, wave.whole_orders)
        by_zone = np.argsort(zone, kind="stable")
        for start, end in pairwise(run_starts(zone[by_zone]).tolist()):
            stock, own = stocks[zone[by_zone[start]]], parts.only(by_zone[start:end])
            zones.append(_zone(stock, own, surplus, wave.whole_orders, settled))
    problems, legends = [problem for problem, _ in zones], [legend for _, legend in zones]
    return Split(wave.wave_id, wave.whole_orders, problems, legends, ordered, litres, kilos, unfilled, bound)


def _products(wave: Wave, skus: list[str]) -> tuple[Bools, Floats, Floats]:
    """Whether each SKU is among the products, and its litres and kilos."""
    by_sku = {product.sku: product for product in wave.products}
    products = [by_sku.get(sku) for sku in skus]
    return (
        np.array([product is not None for product in products], np.bool_),
        np.array([product.litres if product else 0.0 for product in products], np.float64),
        np.array([product.kilos if product else 0.0 for product in products], np.float64),
    )


def _stock(
    wave: Wave, skus: list[str], known: Bools, litres: Floats, kilos: Floats
) -> tuple[list[ZoneStock], Supply]:
    numbers = {skus[sku]: sku for sku in np.flatnonzero(known).tolist()}
    stocks, supply = [], Supply(np.zeros(len(skus), np.int64), known, np.zeros(len(skus), np.bool_))
    for layout, rows in stock_by_zone(wave, numbers):
        stock, refused = zone_stock(layout, rows, numbers, litres, kilos)
        supply.too_large[refused] = True
        np.add.at(supply.units, stock.slots.sku, stock.slots.quantity)
        if len(stock.slots.sku):
            stocks.append(stock)
    return stocks, supply


def _zone(
    stock: ZoneStock, lines: Lines, surplus: Ints, whole_orders: bool, settled: Settled
) -> tuple[Problem, Legend]:
    """The problem of the lines that a zone was given."""
    skus, line_sku = np.unique(lines.sku, return_inverse=True)
    keep = np.flatnonzero(np.isin(stock.slots.sku, skus))
    sku, aisle, bay, quantity = (column[keep] for column in stock.slots)
    slots = Slots(np.searchsorted(skus, sku), aisle, bay, quantity)
    starts = starts_of(np.bincount(slots.sku))
    first = keep[starts[:-1]]
    goods = Goods(sums_by(line_sku, lines.quantity), stock.volume[first], stock.weight[first], starts)
    firm = np.maximum(0, np.add.reduceat(quantity, starts[:-1]) - surplus[skus])
    problem = Problem(stock.layout, stock.geometry, goods, slots, firm)
    legend = Legend(skus, lines, stock.location[keep], stock.codes)
    return with_orders(problem, skus, lines, whole_orders, settled), legend
