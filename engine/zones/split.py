"""Splits a wave into one array-backed problem a zone, and sets aside what cannot be picked."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, starts_of
from ..carts import fits, shares_of
from ..floors.grid import depot_distances, grid_of
from ..model import Layout, Reason, Unfilled, Wave
from .allocation import allocate
from .problem import Goods, Problem, Slots
from .stock_table import ZoneStock


@dataclass(frozen=True)
class Split:
    wave_id: str
    problems: list[Problem]
    """The zones with something to pick."""
    skus: list[list[str]]
    """For each problem, the names of its SKUs."""
    orders: dict[str, dict[str, int]]
    """Units to pick, by SKU and then by order, in the order listed."""
    unfilled: list[Unfilled]
    lower_bound_m: float
    """A bound over all zones at once, for waves whose SKUs could be allocated to zones otherwise."""


def split_wave(wave: Wave) -> Split:
    """The wave must have passed `check_wave`."""
    orders = _orders_by_sku(wave)
    products = {product.sku: product for product in wave.products}
    names = [sku for sku in orders if sku in products]
    litres = np.array([products[sku].litres for sku in names], np.float64)
    kilos = np.array([products[sku].weight_kg for sku in names], np.float64)
    ordered = np.array([sum(orders[sku].values()) for sku in names], np.int64)

    zone_stocks: list[ZoneStock] = []
    in_stock, too_large = np.zeros(len(names), np.int64), np.zeros(len(names), np.bool_)
    for layout, rows in _stock_by_zone(wave, names):
        zone_stock, refused = _zone_stock(layout, rows, litres, kilos)
        too_large[refused] = True
        np.add.at(in_stock, zone_stock.slots.sku, zone_stock.slots.quantity)
        if len(zone_stock.slots.sku):
            zone_stocks.append(zone_stock)

    shortages = {sku: (0, Reason.UNKNOWN_PRODUCT) for sku in orders if sku not in products}
    for sku in np.flatnonzero(in_stock < ordered).tolist():
        reason = Reason.EXCEEDS_CART if too_large[sku] else Reason.OUT_OF_STOCK
        shortages[names[sku]] = (int(in_stock[sku]), reason)
    unfilled = _cut_last_orders(orders, shortages)

    demand = np.minimum(ordered, in_stock)
    taken, bound = allocate(zone_stocks, demand)
    zones = [
        _problem(zone_stock, units, in_stock - demand)
        for zone_stock, units in zip(zone_stocks, taken, strict=True)
        if units.any()
    ]
    skus = [[names[sku] for sku in ids.tolist()] for _, ids in zones]
    return Split(wave.wave_id, [problem for problem, _ in zones], skus, orders, unfilled, bound)


def _orders_by_sku(wave: Wave) -> dict[str, dict[str, int]]:
    orders: dict[str, dict[str, int]] = {}
    for line in wave.orders:
        if line.quantity:
            of_sku = orders.setdefault(line.sku, {})
            of_sku[line.order_id] = of_sku.get(line.order_id, 0) + line.quantity
    return orders


def _stock_by_zone(wave: Wave, names: list[str]) -> list[tuple[Layout, Ints]]:
    """Each zone's stock of the named SKUs, as rows of SKU, aisle, bay and quantity."""
    index = {sku: number for number, sku in enumerate(names)}
    cells: dict[tuple[str, int], list[int]] = {layout.zone: [] for layout in wave.layouts}
    for row in wave.stock:
        sku = index.get(row.sku)
        if sku is not None and row.quantity:
            cells[row.area, row.floor] += (sku, row.aisle, row.bay, row.quantity)
    return [
        (layout, np.array(cells[layout.zone], np.int64).reshape(-1, 4))
        for layout in wave.layouts
        if cells[layout.zone]
    ]


def _zone_stock(layout: Layout, rows: Ints, litres: Floats, kilos: Floats) -> tuple[ZoneStock, Ints]:
    """A zone's slots, and the SKUs that it holds but its cart cannot carry."""
    volume, weight = shares_of(layout.cart, litres[rows[:, 0]], kilos[rows[:, 0]])
    carried = fits(volume, weight)
    refused, rows = rows[~carried, 0], rows[carried]

    grid = grid_of(layout)
    sku, aisle, bay, _ = rows.T
    place = aisle * (layout.bays + 1) + bay
    rows = rows[np.lexsort((place, depot_distances(grid, aisle, bay), sku))]
    first = np.flatnonzero(np.diff(rows[:, :3], axis=0, prepend=-1).any(axis=1))
    sku, aisle, bay, _ = np.ascontiguousarray(rows[first].T)
    slots = Slots(sku, aisle, bay, np.add.reduceat(rows[:, 3], first))
    return ZoneStock(layout, grid, slots, *shares_of(layout.cart, litres[sku], kilos[sku])), refused


def _cut_last_orders(
    orders: dict[str, dict[str, int]], shortages: dict[str, tuple[int, Reason]]
) -> list[Unfilled]:
    """Trim each short SKU's orders to the units there are, and return what was trimmed."""
    unfilled = []
    for sku, (left, reason) in shortages.items():
        kept = {}
        for order_id, quantity in orders[sku].items():
            picked = min(quantity, left)
            left -= picked
            if picked:
                kept[order_id] = picked
            if picked < quantity:
                unfilled.append(Unfilled(order_id, sku, quantity - picked, reason))
        orders[sku] = kept
    return unfilled


def _problem(zone_stock: ZoneStock, taken: Ints, surplus: Ints) -> tuple[Problem, Ints]:
    """The problem of the SKUs that a zone was given, and their numbers in the wave."""
    keep = np.isin(zone_stock.slots.sku, zone_stock.slots.sku[taken > 0])
    sku, aisle, bay, quantity = (column[keep] for column in zone_stock.slots)
    ids, first, local, counts = np.unique(sku, return_index=True, return_inverse=True, return_counts=True)
    demand = np.add.reduceat(taken[keep], first)
    goods = Goods(demand, zone_stock.volume[keep][first], zone_stock.weight[keep][first], starts_of(counts))
    firm = np.maximum(0, np.add.reduceat(quantity, first) - surplus[ids])
    return Problem(zone_stock.layout, zone_stock.grid, goods, Slots(local, aisle, bay, quantity), firm), ids
