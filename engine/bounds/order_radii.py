"""How far out a cart must go for an order, whichever slots it is picked from."""

import numpy as np

from ..arrays import Floats, Ints, groups_of, run_starts, starts_of
from ..floors.geometry import radii, route_distances
from ..zones.problem import Orders, Problem

_MOST_PAIRS = 100
"""Of slots, for two lines. Goods that lie in more places are seldom far apart."""


def line_radii(problem: Problem, orders: Orders) -> Floats:
    """For each line, the radius within which the stock first covers it."""
    slots = problem.slots
    before = starts_of(slots.quantity)
    last = np.searchsorted(before, before[problem.goods.first_slot[orders.sku]] + orders.quantity) - 1
    return radii(problem.geometry, slots.aisle[last], slots.bay[last])


def span_radii(problem: Problem, orders: Orders, by_line: Floats, most_pairs: int) -> Floats:
    """For each order, half the metres that a route must walk to pick all of it."""
    spans = _by_pairs(problem, orders, by_line, most_pairs)
    return np.maximum(spans, _by_sub_aisles(problem, orders)) if problem.layout.is_plain_grid else spans


def _by_sub_aisles(problem: Problem, orders: Orders) -> Floats:
    """Counts the lines that have one slot: the walk across to their aisles, and that in each sub-aisle."""
    grid, first_slot, count = problem.grid, problem.goods.first_slot, len(orders.starts) - 1
    fixed = np.diff(first_slot)[orders.sku] == 1
    if not fixed.any():
        return np.zeros(count)
    order, slot = groups_of(orders.starts)[fixed], first_slot[orders.sku[fixed]]
    aisle, row = problem.slots.aisle[slot], (problem.slots.bay[slot] - 1) // 2
    order, aisle, row = np.array((order, aisle, row))[:, np.lexsort((row, aisle, order))]
    y, block = grid.row_y[row], grid.row_block[row]
    starts = run_starts(order, aisle, block)
    first, last = starts[:-1], starts[1:] - 1
    front, back = grid.cross_y[block[first]], grid.cross_y[block[first] + 1]
    gaps = np.diff(y, prepend=0)
    gaps[first] = y[first] - front
    largest_gap = np.maximum(np.maximum.reduceat(gaps, first), back - y[last])
    along = np.bincount(order[first], np.minimum(back - front, 2 * (back - front - largest_gap)), count)

    left, right = np.full((2, count), grid.depot_aisle)
    np.minimum.at(left, order, aisle)
    np.maximum.at(right, order, aisle)
    halves: Floats = along / 2 + (right - left) * grid.aisle_spacing + grid.depot_offset
    return halves


def _by_pairs(problem: Problem, orders: Orders, by_line: Floats, most_pairs: int) -> Floats:
    """Half the metres of a route that picks an order's farthest line and any one other.

    It measures at most so many pairs of slots, and is 0 for the orders that it does not get to.
    """
    order, first_slot = groups_of(orders.starts), problem.goods.first_slot
    farthest = np.lexsort((by_line, order))[orders.starts[1:] - 1][order]
    one, other, places = orders.sku, orders.sku[farthest], np.diff(first_slot)
    pairs = places[one] * places[other]
    lines = np.flatnonzero((one != other) & (pairs <= _MOST_PAIRS))
    lines = lines[np.argsort(pairs[lines], kind="stable")]
    lines = lines[np.cumsum(pairs[lines]) <= most_pairs]
    spans = np.zeros(len(orders.starts) - 1)
    if len(lines):
        starts = starts_of(pairs[lines])
        pair = groups_of(starts)
        line = lines[pair]
        here, there = np.divmod(np.arange(starts[-1]) - starts[pair], places[other[line]])
        here, there = here + first_slot[one[line]], there + first_slot[other[line]]
        metres = _through(problem, here, there)
        if not problem.layout.is_plain_grid:
            metres = np.minimum(metres, _through(problem, there, here))
        np.maximum.at(spans, order[lines], np.minimum.reduceat(metres, starts[:-1]) / 2)
    return spans


def _through(problem: Problem, first: Ints, second: Ints) -> Floats:
    slot = np.column_stack((first, second)).ravel()
    starts = np.arange(0, len(slot) + 1, 2)
    return route_distances(problem.geometry, starts, problem.slots.aisle[slot], problem.slots.bay[slot])
