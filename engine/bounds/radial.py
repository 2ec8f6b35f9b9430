"""The radial bound: at each distance from the depot, count the carts that must go beyond it."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints, take_first
from ..carts import SHRINK
from ..floors.geometry import radii
from ..zones.problem import Problem


def plain_sizes(problem: Problem) -> list[Floats]:
    """Each SKU's share of a cart by volume and by weight."""
    return [problem.goods.volume * SHRINK, problem.goods.weight * SHRINK]


def packing_sizes(problem: Problem) -> list[Floats]:
    """The plain sizes, and rounded ones that see that only two units of 0.4 fit in a cart."""
    plain, demand = plain_sizes(problem), problem.firm_demand
    least = 0.8 * max(_total(size, demand) for size in plain)
    rounded = (rounded for size in plain for rounded in _rounded(size, demand))
    return plain + [size for size in rounded if _total(size, demand) > least]


def _rounded(size: Floats, demand: Ints) -> Iterator[Floats]:
    """A cart holds at most `k` whole parts of size 1 / (k + 1), so each may count as 1 / k.

    In bin packing this is known as a dual feasible function.
    """
    typical = (size.max(), _total(size, demand) / demand.sum())
    for k in sorted({1, 2, 3} | {int(1 / unit) for unit in typical if unit > 1e-3}):
        yield np.floor(size * (k + 1)) / k * SHRINK


def _total(size: Floats, demand: Ints) -> float:
    return float((size * demand).sum())


def cart_radii(problem: Problem, sizes: list[Floats]) -> Floats:
    """Falling distances: in any plan, the `k`-th farthest cart picks at least the `k`-th from the depot."""
    slots = problem.slots
    taken = take_first(problem.firm_demand, problem.goods.first_slot, slots.quantity)
    used = np.flatnonzero(taken)
    radius = radii(problem.geometry, slots.aisle[used], slots.bay[used])
    order = np.argsort(-radius, kind="stable")
    sku, units = slots.sku[used[order]], taken[used[order]]
    load = np.max([np.cumsum(units * size[sku]) for size in sizes], axis=0)
    carts = np.maximum(1, np.ceil(load)).astype(np.int64)
    return np.repeat(radius[order], np.diff(carts, prepend=0))
