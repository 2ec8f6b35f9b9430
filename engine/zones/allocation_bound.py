"""A lower bound that holds however the SKUs are shared out. docs/bound.md has the proofs."""

import numpy as np

from ..arrays import Ints
from .stock_table import Pool


def share_bound(pool: Pool, taken: Ints) -> float:
    """`taken` is any good share-out: it guides the choice of a proof, and no proof relies on it."""
    return max(_by_fares(pool, taken), _as_one_zone(pool))


def _by_fares(pool: Pool, taken: Ints) -> float:
    """Each unit pays its share of a cart, except on the stretch that a zone's last cart walks anyway."""
    size = pool.binding_size(taken)
    firm_reach = pool.reach(pool.firm)
    crowded = np.minimum(firm_reach, pool.reach(np.floor(pool.beyond(taken * size))))
    free = np.clip(pool.radius, crowded[pool.zone], firm_reach[pool.zone]) - crowded[pool.zone]
    fare = 2 * size * (pool.radius - free)
    return float((fare * pool.take_cheapest(fare)).sum() + 2 * (firm_reach - crowded).sum())


def _as_one_zone(pool: Pool) -> float:
    """The radial bound, as if all zones lay round one depot and each SKU rode in its roomiest cart."""
    taken = pool.take_cheapest(pool.radius)
    rows = np.flatnonzero(taken)
    rows = rows[np.argsort(-pool.radius[rows])]
    carts = np.ones(len(rows))
    for size in (pool.volume, pool.weight):
        least = np.ones(len(pool.demand))
        np.minimum.at(least, pool.sku, size)
        carts = np.maximum(carts, np.ceil(np.cumsum(taken[rows] * least[pool.sku[rows]])))
    return float(2 * (np.diff(carts, prepend=0) * pool.radius[rows]).sum())
