"""The default method."""

import numpy as np

from ..arrays import take_first
from ..options import Options
from ..problem import FULL, Budget, Outcome, Picks, Problem


def warm_up() -> None:
    """The sweep has no kernels to load."""


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    """Take each SKU nearest the depot and fill carts aisle by aisle."""
    goods, slots = problem.goods, problem.slots
    taken = take_first(goods.demand, goods.first_slot, slots.quantity)
    starts = [0]
    slot: list[int] = []
    quantity: list[int] = []
    volume = weight = 0.0
    for s in np.lexsort((slots.bay, slots.aisle)).tolist():
        v, w = goods.volume[slots.sku[s]], goods.weight[slots.sku[s]]
        for _ in range(taken[s]):
            if volume + v > FULL or weight + w > FULL:
                starts.append(len(slot))
                volume = weight = 0.0
            volume, weight = volume + v, weight + w
            if len(slot) > starts[-1] and slot[-1] == s:
                quantity[-1] += 1
            else:
                slot.append(s)
                quantity.append(1)
    return Outcome(Picks(np.array([*starts, len(slot)]), np.array(slot), np.array(quantity)), "constructed")
