"""The linear relaxation of set partitioning over the pool, by HiGHS. Batches enter it as they are needed."""

from typing import NamedTuple

import highspy
import numpy as np

from ...arrays import Floats, Ints
from ...budget import Budget
from .instance import ROUNDING, Instance, carts_for
from .parameters import Partitioning
from .pool import Batches

_TOLERANCE = 1e-6
_PRIMAL_SIMPLEX = 4


class Counts(NamedTuple):
    """A range for the number of carts in a plan."""

    fewest: int
    most: int


class Prices(NamedTuple):
    """Dual values. A plan's metres are the prices of the orders and its carts, plus its reduced costs."""

    order: Floats
    cart: float
    reduced: Floats
    """The reduced cost of each batch of the pool. It is infinite if the batch leaves too much room unused."""
    bound: float
    """No plan of the pool's batches, with a number of carts in the range, is shorter."""


def ranges_around(instance: Instance, carts: int) -> list[Counts]:
    """Ranges that take in every plan. One number of carts alone has a far tighter relaxation."""
    fewest, orders = carts_for(instance.load), instance.orders
    ranges = Counts(carts, carts), Counts(fewest, carts - 1), Counts(carts + 1, orders)
    return [counts for counts in ranges if counts.fewest <= counts.most]


def least(values: Floats, most: int, below: float = np.inf) -> Ints:
    """The indices of at most so many of the least values, in rising order of value."""
    index = np.flatnonzero(values < below)
    if len(index) > most:
        index = index[values[index] <= np.partition(values[index], most - 1)[most - 1]]
    return index[np.argsort(values[index], kind="stable")[:most]]


class Relaxation:
    """It has a row for each order, and one that counts the carts. Breaking a row costs `penalty`."""

    def __init__(self, instance: Instance, counts: Counts, penalty: float, settings: Partitioning) -> None:
        self.counts, self._orders, self._settings = counts, instance.orders, settings
        self._least_load = instance.load - (counts.most - 1) - ROUNDING
        self._entered = np.zeros(0, np.int64)
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        highs.setOptionValue("simplex_iteration_limit", settings.pivots)
        rows, none = self._orders + 1, np.zeros(0, np.int32)
        lower, upper = (np.append(np.ones(self._orders), count) for count in counts)
        highs.addRows(rows, lower, upper, 0, none, none, np.zeros(0))
        self._add(np.full(rows, penalty), np.arange(rows), np.arange(rows))

    def solve(self, pool: Batches, budget: Budget) -> Prices | None:
        """None if the budget ends first, or if HiGHS fails."""
        while (duals := self._duals(budget)) is not None:
            order, cart = duals[:-1], float(duals[-1])
            reduced = np.where(pool.load >= self._least_load, pool.metres - pool.worth(order) - cart, np.inf)
            entering = pool.take(least(reduced, self._settings.entering, -_TOLERANCE))
            if not self.enter(entering):
                each = cart + min(0.0, float(reduced.min()))
                bound = float(order.sum()) + min(each * count for count in self.counts)
                return Prices(order, cart, reduced, bound)
        return None

    def enter(self, batches: Batches) -> bool:
        """Whether any of the batches was of use and new."""
        new = (batches.load >= self._least_load) & ~np.isin(batches.keys, self._entered)
        batches = batches.take(np.flatnonzero(new))
        self._entered = np.append(self._entered, batches.keys)
        starts, orders = batches.lists()
        rows = np.insert(orders, starts[1:], self._orders)
        self._add(batches.metres, starts[:-1] + np.arange(len(batches.keys)), rows)
        return bool(new.any())

    def _add(self, costs: Floats, starts: Ints, rows: Ints) -> None:
        count, entries = len(costs), (starts.astype(np.int32), rows.astype(np.int32), np.ones(len(rows)))
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), len(rows), *entries)

    def _duals(self, budget: Budget) -> Floats | None:
        while budget.remaining():
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return np.array(self._highs.getSolution().row_dual)
            if status != highspy.HighsModelStatus.kIterationLimit:
                break
        return None
