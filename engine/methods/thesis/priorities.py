"""Section 4.2.2: which orders come first. A criterion gives each SKU a key, and the lowest goes first."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ...arrays import Floats, Ints
from ...floors.grid import depot_distances
from ...options import Priority
from ...zones.problem import Problem

Key = Callable[[Problem, Generator], Ints | Floats]


def _locations(problem: Problem, rng: Generator) -> Ints:
    return np.diff(problem.goods.first_slot)


def _aisles(problem: Problem, rng: Generator) -> Ints:
    width = problem.layout.aisles + 1
    return np.bincount(np.unique(problem.slots.sku * width + problem.slots.aisle) // width)


def _stock(problem: Problem, rng: Generator) -> Ints:
    return np.add.reduceat(problem.slots.quantity, problem.goods.first_slot[:-1])


def _exit_distance(problem: Problem, rng: Generator) -> Floats:
    nearest = problem.goods.first_slot[:-1]
    return depot_distances(problem.grid, problem.slots.aisle[nearest], problem.slots.bay[nearest])


def _volume(problem: Problem, rng: Generator) -> Floats:
    return problem.goods.volume


def _chance(problem: Problem, rng: Generator) -> Floats:
    return rng.random(len(problem.goods.demand))


def _most(key: Key) -> Key:
    return lambda problem, rng: -key(problem, rng)


PRIORITIES: dict[Priority, Key] = {
    Priority.FEWER_LOCATIONS: _locations,
    Priority.FEWER_AISLES: _aisles,
    Priority.MORE_LOCATIONS: _most(_locations),
    Priority.MORE_AISLES: _most(_aisles),
    Priority.MINIMUM_STOCK: _stock,
    Priority.MAXIMUM_STOCK: _most(_stock),
    Priority.NEAREST_TO_EXIT: _exit_distance,
    Priority.MINIMUM_VOLUME: _volume,
    Priority.MAXIMUM_VOLUME: _most(_volume),
    Priority.RANDOM: _chance,
}


def ranked(problem: Problem, priority: Priority, rng: Generator, listed: Ints) -> Ints:
    """The `listed` SKUs by the criterion. Ties keep their order."""
    return listed[np.argsort(PRIORITIES[priority](problem, rng)[listed], kind="stable")]
