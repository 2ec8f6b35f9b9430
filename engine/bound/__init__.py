"""Proven lower bounds on a zone's metres."""

import numpy as np

from ..arrays import take_first
from ..geometry import depot_distances
from ..problem import Problem


def lower_bound(problem: Problem, seconds: float) -> float:
    """Metres that any plan walks in this zone to pick its firm demand. Takes about `seconds` at most."""
    goods, slots = problem.goods, problem.slots
    taken = take_first(problem.firm_demand, goods.first_slot, slots.quantity)
    radius = depot_distances(problem.floor, slots.aisle, slots.bay)
    used = np.flatnonzero(taken)
    used = used[np.argsort(-radius[used])]
    sku = slots.sku[used]
    load = np.maximum(np.cumsum(taken[used] * goods.volume[sku]), np.cumsum(taken[used] * goods.weight[sku]))
    carts = np.maximum(1, np.ceil(load * (1 - 1e-8)))
    return float(2 * carts @ -np.diff(radius[used], append=0))


def warm_up() -> None:
    """The bound has no kernels to load."""
