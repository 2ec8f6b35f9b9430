"""A zone as the integer program sees it: stock by aisle, and a price for each route, aisle and step aside."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ...arrays import Ints, starts_of, take_first
from ...carts import SHRINK, fill, fits
from ...options import Objective, Options
from ...zones.problem import Goods, Picks, Problem


class Costs(NamedTuple):
    """In metres: the thesis's G, AisleLength and AisleWidth."""

    route: float
    aisle: float
    width: float


class Instance(NamedTuple):
    """A source is one SKU in one aisle; they are listed by SKU and then by aisle.

    A solution is a table of units by batch and source.
    """

    goods: Goods
    costs: Costs
    aisles: Ints
    """Those that hold any stock, rising."""
    sku: Ints
    column: Ints
    """The source's place in `aisles`."""
    stock: Ints
    source_of_slot: Ints

    def cost(self, units: Ints) -> float:
        """The objective's value."""
        batches = [np.unique(self.aisles[self.column[row > 0]]) for row in units if row.any()]
        route, aisle, width = self.costs
        return float(sum(route + aisle * len(used) + width * (used[-1] - used[0] + 1) for used in batches))

    def allows(self, units: Ints) -> bool:
        """Whether this solution keeps to the demand, the stock and the carts, with no solver's tolerance."""
        goods, taken = self.goods, units.sum(axis=0)
        carried = fits(units @ goods.volume[self.sku], units @ goods.weight[self.sku])
        served = np.array_equal(np.bincount(self.sku, taken), goods.demand)
        return served and bool((taken <= self.stock).all() and carried.all())


def instance_of(problem: Problem, options: Options) -> Instance:
    slots = problem.slots
    aisles, column = np.unique(slots.aisle, return_inverse=True)
    sources, source_of_slot = np.unique(slots.sku * len(aisles) + column, return_inverse=True)
    sku, column = np.divmod(sources, len(aisles))
    stock = np.minimum(np.bincount(source_of_slot, slots.quantity), problem.goods.demand[sku]).astype(
        np.int64
    )
    return Instance(problem.goods, _costs(problem, options), aisles, sku, column, stock, source_of_slot)


def _costs(problem: Problem, options: Options) -> Costs:
    """A route costs the mean walk from the depot to an aisle and back."""
    grid, pace = problem.grid, options.pace
    aside = float(np.abs(np.arange(1, grid.aisles + 1) - grid.depot_aisle).mean()) * grid.aisle_spacing
    route, aisle = 2 * (aside + grid.depot_offset), float(grid.cross_y[-1])
    if options.objective == Objective.TIME:
        route += pace.route_seconds * pace.speed_m_s
        aisle += pace.aisle_seconds * pace.speed_m_s
    return Costs(route, aisle, grid.aisle_spacing)


def fewest_batches(goods: Goods) -> int:
    return max(1, ceil(fill(goods.demand @ goods.volume, goods.demand @ goods.weight) * SHRINK))


def most_batches(instance: Instance, known_cost: float) -> int:
    """A count of batches that some optimal solution keeps within, given the cost of any solution.

    Merging two batches saves a route and costs at most the aisles between them. So in an optimal solution
    with the fewest batches, any two either overfill a cart together or lie far apart.
    """
    goods, (route, aisle, width) = instance.goods, instance.costs
    far_apart = 1 + int(instance.aisles[-1] - instance.aisles[0]) // (int(route / width) + 2)
    half_carts = ceil(2 * float(goods.demand @ fill(goods.volume, goods.weight))) - 1
    by_size = max(1, half_carts) if far_apart == 1 else max(0, half_carts) + far_apart
    if far_apart == 1 and fits(goods.demand @ goods.volume, goods.demand @ goods.weight):
        by_size = 1
    by_cost = int(known_cost / (route + aisle + width) + 1e-9)
    return min(int(goods.demand.sum()), by_size, by_cost)


def picks_of(problem: Problem, instance: Instance, units: Ints) -> Picks:
    """A route for each batch that is used. In an aisle, the bays nearest the depot are emptied first."""
    by_source = np.argsort(instance.source_of_slot, kind="stable")
    starts, held = starts_of(np.bincount(instance.source_of_slot)), problem.slots.quantity[by_source]
    so_far = np.array(
        [take_first(wanted, starts, held) for wanted in np.cumsum(units[units.any(axis=1)], axis=0)]
    )
    taken = np.diff(so_far, axis=0, prepend=0)
    route, place = np.nonzero(taken)
    return Picks(starts_of(np.bincount(route)), by_source[place], taken[route, place])
