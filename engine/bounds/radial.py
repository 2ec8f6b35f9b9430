"""The radial bound: at each distance from the depot, count the carts that must go beyond it.

Each function returns falling radii: in any plan, the `k`-th longest route is at least twice the `k`-th.
"""

import numpy as np

from ..arrays import Floats, Ints, groups_of, take_first
from ..carts import SHRINK, load_vectors
from ..floors.geometry import radii
from ..zones.problem import FirmOrders, Problem
from .order_radii import line_radii, span_radii
from .sizes import order_loads, with_rounded


def cart_radii(problem: Problem, sizes: list[Floats]) -> Floats:
    """The `k`-th farthest cart picks at the `k`-th radius or beyond, be its units of any orders."""
    radius, sku, units = _nearest(problem, problem.firm_demand)
    return _count_carts(radius, units, [size[sku] for size in sizes])


def order_cart_radii(problem: Problem, firm: FirmOrders, most_pairs: int = 0) -> Floats:
    """The same for the limits on lines and orders, and with each whole order as far out as its farthest line.

    With `most_pairs` it measures `span_radii` too. The radii then say how long routes are, not how far out.
    """
    goods, larger, (vectors, whole, loose) = problem.goods, firm.larger, order_loads(problem, firm)
    by_line = line_radii(problem, larger)
    by_order = np.maximum.reduceat(by_line, larger.starts[:-1])
    if most_pairs and whole.any():
        by_order = np.maximum(by_order, whole * span_radii(problem, larger, by_line, most_pairs))
    by_unit, sku, units = _nearest(problem, loose)
    by_single, _, singles = _nearest(problem, firm.singles)

    def part(radius: Floats, count: Ints | int, *load: Floats | int) -> tuple[Floats, Ints, Floats]:
        """So many things at each radius, each with this volume, weight, units, lines and orders."""
        counts, *columns = np.broadcast_arrays(radius, count, *load)[1:]
        return radius, counts, load_vectors(problem.cart, *columns)

    parts = [
        (by_order[whole], np.ones(whole.sum(), np.int64), vectors[whole]),
        part(by_unit, units, goods.volume[sku], goods.weight[sku], 1, 0, 0),
        part(by_single, singles, 0, 0, 0, 1, 1),
        part(by_line[~whole[groups_of(larger.starts)]], 1, 0, 0, 0, 1, 0),
        part(by_order[~whole], 1, 0, 0, 0, 0, 1),
    ]
    radius, count, loads = (np.concatenate(column) for column in zip(*parts, strict=True))
    sizes = [size * SHRINK for size in loads.T if size.any()] or [loads[:, 0]]
    return _count_carts(radius, count, with_rounded(sizes, count))


def farthest(one: Floats, other: Floats) -> Floats:
    """Cart by cart, the greater of two lists of radii."""
    carts = max(len(one), len(other))
    return np.maximum(*(np.pad(each, (0, carts - len(each))) for each in (one, other)))


def _nearest(problem: Problem, demand: Ints) -> tuple[Floats, Ints, Ints]:
    """The radius, SKU and units of each slot that is used when the demand comes from nearest the depot."""
    slots = problem.slots
    taken = take_first(demand, problem.goods.first_slot, slots.quantity)
    used = np.flatnonzero(taken)
    return radii(problem.geometry, slots.aisle[used], slots.bay[used]), slots.sku[used], taken[used]


def _count_carts(radius: Floats, count: Ints, sizes: list[Floats]) -> Floats:
    order = np.argsort(-radius, kind="stable")
    load = np.max([np.cumsum((count * size)[order]) for size in sizes], axis=0)
    carts = np.maximum(1, np.ceil(load)).astype(np.int64)
    return np.repeat(radius[order], np.diff(carts, prepend=0))
