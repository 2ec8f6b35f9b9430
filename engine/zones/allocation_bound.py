"""A lower bound that holds however the SKUs are allocated to zones. docs/bound.md has the proofs."""

import numpy as np

from ..arrays import Ints
from .stock_table import StockTable


def allocation_bound(stock: StockTable, taken: Ints) -> float:
    """`taken` is any good allocation: it guides the choice of a proof, and no proof relies on it."""
    return max(_by_radial_costs(stock, taken), _as_one_zone(stock))


def _by_radial_costs(stock: StockTable, taken: Ints) -> float:
    """Each unit pays its share of a cart, except on the stretch that a zone's last cart walks anyway."""
    size = stock.binding_size(taken)
    firm_reach = stock.reach(stock.firm)
    crowded = np.minimum(firm_reach, stock.reach(np.floor(stock.beyond(taken * size))))
    free = np.clip(stock.radius, crowded[stock.zone], firm_reach[stock.zone]) - crowded[stock.zone]
    radial_cost = 2 * size * (stock.radius - free)
    return float((radial_cost * stock.take_cheapest(radial_cost)).sum() + 2 * (firm_reach - crowded).sum())


def _as_one_zone(stock: StockTable) -> float:
    """The radial bound, as if all zones lay round one depot and each SKU rode in its roomiest cart."""
    taken = stock.take_cheapest(stock.radius)
    rows = np.flatnonzero(taken)
    rows = rows[np.argsort(-stock.radius[rows])]
    carts = np.ones(len(rows))
    for size in stock.sizes:
        least = np.ones(len(stock.demand))
        np.minimum.at(least, stock.sku, size)
        carts = np.maximum(carts, np.ceil(np.cumsum(taken[rows] * least[stock.sku[rows]])))
    return float(2 * (np.diff(carts, prepend=0) * stock.radius[rows]).sum())
