"""A quick solution: the solver's start, and the answer when it has no time for a better one."""

import numpy as np

from ...arrays import Ints, take_first
from ...carts import units_that_fit
from ...zones.problem import Problem
from .instance import Instance


def nearest_stock(problem: Problem, instance: Instance) -> Ints:
    """Units from each source when every SKU is taken nearest the depot."""
    taken = take_first(problem.goods.demand, problem.goods.first_slot, problem.slots.quantity)
    return np.bincount(instance.source_of_slot, taken).astype(np.int64)


def first_fit(instance: Instance, taken: Ints) -> Ints:
    """Aisle by aisle, put these units of each source in the first batch with room."""
    goods = instance.goods
    batches: list[Ints] = []
    loads: list[tuple[float, float]] = []
    sources = np.flatnonzero(taken)
    for source in sources[np.argsort(instance.column[sources], kind="stable")].tolist():
        volume, weight = float(goods.volume[instance.sku[source]]), float(goods.weight[instance.sku[source]])
        left, batch = int(taken[source]), 0
        while left:
            if batch == len(batches):
                batches.append(np.zeros(len(taken), np.int64))
                loads.append((0.0, 0.0))
            held_volume, held_weight = loads[batch]
            units = units_that_fit(held_volume, held_weight, volume, weight, left)
            batches[batch][source] += units
            loads[batch] = held_volume + units * volume, held_weight + units * weight
            left, batch = left - units, batch + 1
    return np.array(batches)
