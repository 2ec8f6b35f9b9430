"""Splits a wave into one array-backed problem a zone, and sets aside what cannot be picked."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, starts_of
from ..floors.grid import depot_distances, floor_of
from ..model import Layout, Reason, Unfilled, Wave
from .allocation import Holding, share_out
from .problem import FULL, Goods, Problem, Slots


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
    """A bound over all zones at once, for waves whose SKUs could be shared out otherwise."""


def split_wave(wave: Wave) -> Split:
    """The wave must have passed `check_wave`."""
    orders = _orders_by_sku(wave)
    products = {product.sku: product for product in wave.products}
    names = [sku for sku in orders if sku in products]
    litres = np.array([products[sku].litres for sku in names], np.float64)
    kilos = np.array([products[sku].weight_kg for sku in names], np.float64)
    ordered = np.array([sum(orders[sku].values()) for sku in names], np.int64)

    holdings: list[Holding] = []
    in_stock, too_large = np.zeros(len(names), np.int64), np.zeros(len(names), np.bool_)
    for layout, rows in _stock_by_zone(wave, names):
        holding, refused = _holding(layout, rows, litres, kilos)
        too_large[refused] = True
        np.add.at(in_stock, holding.slots.sku, holding.slots.quantity)
        if len(holding.slots.sku):
            holdings.append(holding)

    shortages = {sku: (0, Reason.UNKNOWN_PRODUCT) for sku in orders if sku not in products}
    for sku in np.flatnonzero(in_stock < ordered).tolist():
        reason = Reason.EXCEEDS_CART if too_large[sku] else Reason.OUT_OF_STOCK
        shortages[names[sku]] = (int(in_stock[sku]), reason)
    unfilled = _cut_last_orders(orders, shortages)

    demand = np.minimum(ordered, in_stock)
    taken, bound = share_out(holdings, demand)
    zones = [
        _problem(holding, units, in_stock - demand)
        for holding, units in zip(holdings, taken, strict=True)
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


def _holding(layout: Layout, rows: Ints, litres: Floats, kilos: Floats) -> tuple[Holding, Ints]:
    """A zone's slots, and the SKUs that it holds but its cart cannot carry."""
    sku, cart = rows[:, 0], layout.cart
    fits = (litres[sku] <= cart.usable_l * FULL) & (kilos[sku] <= cart.max_weight_kg * FULL)
    refused, rows = sku[~fits], rows[fits]

    floor = floor_of(layout)
    sku, aisle, bay, _ = rows.T
    place = aisle * (layout.bays + 1) + bay
    rows = rows[np.lexsort((place, depot_distances(floor, aisle, bay), sku))]
    first = np.flatnonzero(np.diff(rows[:, :3], axis=0, prepend=-1).any(axis=1))
    sku, aisle, bay, _ = np.ascontiguousarray(rows[first].T)
    slots = Slots(sku, aisle, bay, np.add.reduceat(rows[:, 3], first))
    volume = np.minimum(litres[sku] / cart.usable_l, FULL)
    weight = np.minimum(kilos[sku] / cart.max_weight_kg, FULL)
    return Holding(layout, floor, slots, volume, weight), refused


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


def _problem(holding: Holding, taken: Ints, surplus: Ints) -> tuple[Problem, Ints]:
    """The problem of the SKUs that a zone was given, and their numbers in the wave."""
    keep = np.isin(holding.slots.sku, holding.slots.sku[taken > 0])
    sku, aisle, bay, quantity = (column[keep] for column in holding.slots)
    ids, first, local, counts = np.unique(sku, return_index=True, return_inverse=True, return_counts=True)
    demand = np.add.reduceat(taken[keep], first)
    goods = Goods(demand, holding.volume[keep][first], holding.weight[keep][first], starts_of(counts))
    firm = np.maximum(0, np.add.reduceat(quantity, first) - surplus[ids])
    return Problem(holding.layout, holding.floor, goods, Slots(local, aisle, bay, quantity), firm), ids
