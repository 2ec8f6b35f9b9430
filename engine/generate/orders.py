"""Groups a generated wave's units into orders."""

import numpy as np

from ..arrays import Ints, first_seen, groups_of, starts_of
from ..model import OrderLine

_EVENNESS = 0.8
"""The shape of the gamma distribution behind the orders' sizes. The lower, the longer the tail."""
_SAME_LINE = 0.3
"""The odds that a SKU's next unit is wanted along with the one before it."""


def order_lines(
    random: np.random.Generator, skus: list[str], sku: Ints, order_size: float
) -> list[OrderLine]:
    """Orders with that mean size. `sku` has each unit's index into `skus`, in rising order.

    Each order has one unit, and a negative binomial number more: most are small, and a few are large.
    """
    units, orders = len(sku), max(1, round(len(sku) / order_size))
    if orders >= units:
        shuffled = sku[random.permutation(units)].tolist()
        return [OrderLine(f"O{number:06d}", skus[unit]) for number, unit in enumerate(shuffled)]
    line = np.cumsum((np.diff(sku, prepend=-1) != 0) | (random.random(units) >= _SAME_LINE))
    sku = sku[np.argsort(random.permutation(units + 1)[line], kind="stable")]
    sizes = 1 + random.multinomial(units - orders, random.dirichlet(np.full(orders, _EVENNESS)))
    order = groups_of(starts_of(sizes))
    first, line = first_seen(order * len(skus) + sku)
    rows = zip(order[first].tolist(), sku[first].tolist(), np.bincount(line).tolist(), strict=True)
    return [OrderLine(f"O{number:06d}", skus[index], quantity) for number, index, quantity in rows]
