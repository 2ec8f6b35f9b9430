"""The state of a partition in the making. A unit is one ordered item; a place is one bay."""

from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import Ints
from ...floors.grid import Grid
from ...jit import Records, record
from ...zones.problem import Problem

NONE = -1
SHORTLIST = 8
"""How many insertions are priced by walking the policy, for each unit placed."""
FIRST_SCORE, SECOND_SCORE, DETOUR = range(3)

_RUN = record(int64="placed carts listed next_seed effort random", float64="stop_cost aisle_cost")
_SCORER = record(int64="measure fold")
_SKU = record(int64="left first_slot end_slot earlier later", float64="volume weight")
_SLOT = record(int64="place left")
_PLACE = record(int64="aisle bay block", float64="x y front back")
_UNIT = record(int64="slot cart place prior_unit prior_stop before after")
_CART = record(int64="last_unit last_stop", float64="volume weight cost")
_SCORE = record(int64="cart seen", float64="score")
_INSERTION = record(int64="sku slot cart", float64="detour")


class State(NamedTuple):
    run: Annotated[Records, _RUN]
    """One row: counters, the random state, and what a stop and an aisle cost in metres."""
    scorers: Annotated[Records, _SCORER]
    """The selector's first and second scorer."""
    skus: Annotated[Records, _SKU]
    """Numbered in the order of the list. Those with units left form a ring through one extra, last row."""
    seeds: Ints
    slots: Annotated[Records, _SLOT]
    places: Annotated[Records, _PLACE]
    """The depot is the last."""
    units: Annotated[Records, _UNIT]
    """Those placed so far, each linked to the one before it in its cart. A stop is a place's first unit."""
    carts: Annotated[Records, _CART]
    memory: Annotated[Records, _SCORE, 2]
    """For each kind of score and each place, the score against a cart's units up to `seen`."""
    shortlist: Annotated[Records, _INSERTION]


def make_state(problem: Problem, order: Ints, seeds: Ints, scorers: Records, random: int) -> State:
    """`order` and `seeds` list all SKUs, first things first."""
    run = np.zeros(1, _RUN)
    run["random"] = random
    width = problem.layout.bays + 1
    keys, place = np.unique(problem.slots.aisle * width + problem.slots.bay, return_inverse=True)
    slots = np.zeros(len(place), _SLOT)
    slots["place"], slots["left"] = place, problem.slots.quantity
    places = _places(problem.grid, *np.divmod(keys, width))
    units = np.zeros(problem.units, _UNIT)
    carts = np.zeros(problem.units, _CART)
    memory = np.zeros((3, len(keys)), _SCORE)
    carts["last_unit"] = carts["last_stop"] = memory["cart"] = NONE
    shortlist = np.zeros(SHORTLIST, _INSERTION)
    seeds = np.argsort(order)[seeds]
    return State(run, scorers, _skus(problem, order), seeds, slots, places, units, carts, memory, shortlist)


def scorer_table(first: tuple[int, int], second: tuple[int, int]) -> Records:
    table = np.zeros(2, _SCORER)
    table[0], table[1] = first, second
    return table


def _skus(problem: Problem, order: Ints) -> Records:
    goods, count = problem.goods, len(order)
    skus = np.zeros(count + 1, _SKU)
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


def _places(grid: Grid, aisle: Ints, bay: Ints) -> Records:
    places = np.zeros(len(aisle) + 1, _PLACE)
    bays, depot = places[:-1], places[-1:]
    row = (bay - 1) // 2
    block = grid.row_block[row]
    bays["aisle"], bays["bay"], bays["block"] = aisle, bay, block
    bays["x"], bays["y"] = aisle * grid.aisle_spacing, grid.row_y[row]
    bays["front"], bays["back"] = grid.cross_y[block], grid.cross_y[block + 1]
    depot["aisle"] = depot["block"] = NONE
    depot["x"] = grid.depot_aisle * grid.aisle_spacing
    depot["y"] = depot["front"] = depot["back"] = grid.cross_y[grid.depot_cross]
    return places
