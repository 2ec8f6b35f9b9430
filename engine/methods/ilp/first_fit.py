"""A quick solution: the solver's start, and the answer when it has no time for a better one."""

import numpy as np

from ...arrays import Ints, take_first
from ...zones.problem import FULL, Problem
from .instance import Instance

_ROOM = (1 + FULL) / 2


def nearest_stock(problem: Problem, instance: Instance) -> Ints:
    """Units from each source when every SKU is taken nearest the depot."""
    taken = take_first(problem.goods.demand, problem.goods.first_slot, problem.slots.quantity)
    return np.bincount(instance.source_of_slot, taken).astype(np.int64)


def first_fit(instance: Instance, taken: Ints) -> Ints:
    """Aisle by aisle, put these units of each source in the first batch with room."""
    goods = instance.goods
    batches: list[Ints] = []
    room: list[tuple[float, float]] = []
    sources = np.flatnonzero(taken)
    for source in sources[np.argsort(instance.column[sources], kind="stable")].tolist():
        volume, weight = float(goods.volume[instance.sku[source]]), float(goods.weight[instance.sku[source]])
        left, batch = int(taken[source]), 0
        while left:
            fresh = batch == len(batches)
            if fresh:
                batches.append(np.zeros(len(taken), np.int64))
                room.append((_ROOM, _ROOM))
            free_volume, free_weight = room[batch]
            fitting = min(
                left, free_volume / volume if volume else left, free_weight / weight if weight else left
            )
            units = max(int(fitting), int(fresh))
            batches[batch][source] += units
            room[batch] = free_volume - units * volume, free_weight - units * weight
            left, batch = left - units, batch + 1
    return np.array(batches)
