"""The state of a partition in the making. A unit is one ordered item; a place is one bay."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Ints
from ...floors.grid import Floor
from ...zones.problem import Problem

Table = NDArray[Any]
"""An array of records."""
Row = Any
"""One record of a table. Writing to it writes to the table."""

NONE = -1
SHORTLIST = 8
"""How many insertions are priced by walking the policy, at each step."""
FIRST_SCORE, SECOND_SCORE, DETOUR = range(3)


class Work(NamedTuple):
    run: Table
    """One row: counters, the random state, and what a stop and an aisle cost in metres."""
    scorers: Table
    """The selector's first and second scorer."""
    skus: Table
    """Numbered in the order of the list. Those with units left form a ring through one extra, last row."""
    seeds: Ints
    slots: Table
    places: Table
    """The depot is the last."""
    units: Table
    """Those placed so far, each linked to the one before it in its cart. A stop is a place's first unit."""
    carts: Table
    memory: Table
    """For each kind of score and each place, the score against a cart's units up to `seen`."""
    shortlist: Table


def make_work(problem: Problem, order: Ints, seeds: Ints, scorers: Table, random: int) -> Work:
    """`order` and `seeds` list all SKUs, first things first."""
    run = _table(1, "placed carts listed next_seed effort random", "stop_cost aisle_cost")
    run["random"] = random
    width = problem.layout.bays + 1
    keys, place = np.unique(problem.slots.aisle * width + problem.slots.bay, return_inverse=True)
    slots = _table(len(place), "place left")
    slots["place"], slots["left"] = place, problem.slots.quantity
    places = _places(problem.floor, *np.divmod(keys, width))
    units = _table(problem.units, "slot cart place prior_unit prior_stop before after")
    carts = _table(problem.units, "last_unit last_stop", "volume weight cost")
    memory = _table((3, len(keys)), "cart seen", "score")
    carts["last_unit"] = carts["last_stop"] = memory["cart"] = NONE
    shortlist = _table(SHORTLIST, "sku slot cart", "detour")
    seeds = np.argsort(order)[seeds]
    return Work(run, scorers, _skus(problem, order), seeds, slots, places, units, carts, memory, shortlist)


def scorer_table(first: tuple[int, int], second: tuple[int, int]) -> Table:
    table = _table(2, "measure fold")
    table[0], table[1] = first, second
    return table


def _skus(problem: Problem, order: Ints) -> Table:
    goods, count = problem.goods, len(order)
    skus = _table(count + 1, "left first_slot end_slot earlier later", "volume weight")
    real = skus[:count]
    real["left"], real["volume"], real["weight"] = (
        goods.demand[order],
        goods.volume[order],
        goods.weight[order],
    )
    real["first_slot"], real["end_slot"] = goods.first_slot[order], goods.first_slot[order + 1]
    ring = np.arange(count + 1)
    skus["earlier"], skus["later"] = np.roll(ring, 1), np.roll(ring, -1)
    return skus


def _places(floor: Floor, aisle: Ints, bay: Ints) -> Table:
    places = _table(len(aisle) + 1, "aisle bay block", "x y front back")
    bays, depot = places[:-1], places[-1:]
    row = (bay - 1) // 2
    block = floor.row_block[row]
    bays["aisle"], bays["bay"], bays["block"] = aisle, bay, block
    bays["x"], bays["y"] = aisle * floor.aisle_spacing, floor.row_y[row]
    bays["front"], bays["back"] = floor.cross_y[block], floor.cross_y[block + 1]
    depot["aisle"] = depot["block"] = NONE
    depot["x"], depot["y"] = floor.depot_aisle * floor.aisle_spacing, floor.cross_y[floor.depot_cross]
    return places


def _table(shape: int | tuple[int, int], whole: str, real: str = "") -> Table:
    """Zeroed records with these integer and float fields."""
    return np.zeros(shape, _record(whole, real))


@cache
def _record(whole: str, real: str) -> np.dtype[Any]:
    fields = [(name, np.int64) for name in whole.split()], [(name, np.float64) for name in real.split()]
    return np.dtype((np.record, [*fields[0], *fields[1]]))
