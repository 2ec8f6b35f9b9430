"""The model of the thesis's section 3.1, tightened. Numbers in comments are its equations."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Floats, Ints
from ...carts import FULL, fill
from .instance import Instance, fewest_batches

_CART = 1000.0
"""A full cart in the capacity rows; large, so that the solver's absolute tolerance is a small share of it."""

_Term = tuple[Ints, ArrayLike]


def variable_count(instance: Instance, batches: int) -> int:
    return batches * (len(instance.sku) + 3 * len(instance.aisles) + 1)


class Program:
    """The variables are tables of column numbers, with a row for each batch.

    `x`: units from each source. `y`: the batch is used. `v`: it enters the aisle. `left`, `right`: it
    enters this aisle or one to that side of it.
    """

    def __init__(self, highs: highspy.Highs, instance: Instance, batches: int) -> None:
        self._highs, self._instance = highs, instance
        columns = np.arange(variable_count(instance, batches)).reshape(batches, -1)
        self.x, self.y = columns[:, : len(instance.sku)], columns[:, -1:]
        self.v, self.left, self.right = np.split(columns[:, len(instance.sku) : -1], 3, axis=1)
        self._size = fill(instance.goods.volume, instance.goods.weight)[instance.sku]
        self._most = np.minimum(instance.stock, np.floor(FULL / np.maximum(self._size, 1e-9)))
        self._add_variables(columns.size)
        self._limit_carts_and_stock()
        self._link_aisles()
        self._break_symmetry()

    def values_of(self, units: Ints) -> Floats:
        """A solution as the value of every variable."""
        units = units[np.argsort(-(units @ self._size), kind="stable")]
        values = np.zeros(self.y[-1, 0] + 1)
        batch, source = np.nonzero(units)
        values[self.x[batch, source]] = units[batch, source]
        values[self.y[batch]] = values[self.v[batch, self._instance.column[source]]] = 1
        values[self.left] = np.maximum.accumulate(values[self.v], axis=1)
        values[self.right[:, ::-1]] = np.maximum.accumulate(values[self.v[:, ::-1]], axis=1)
        return values

    def units_of(self, values: ArrayLike) -> Ints:
        units: Ints = np.rint(np.asarray(values)[self.x]).astype(np.int64)
        return units

    def _add_variables(self, count: int) -> None:
        """3.1 and 3.10 to 3.14. An aisle in a batch's span costs `L + R - Y`, so an unused batch costs 0.

        Aisles without stock have no variables: each shares the L on its left and the R on its right.
        """
        aisles, (route, aisle, width) = self._instance.aisles, self._instance.costs
        cost, lower, upper = np.zeros(count), np.zeros(count), np.ones(count)
        cost[self.y] = route - width * (aisles[-1] - aisles[0] + 1)
        cost[self.v] = aisle
        cost[self.left] = width * np.diff(aisles, append=aisles[-1] + 1)
        cost[self.right] = width * np.diff(aisles, prepend=aisles[0] - 1)
        lower[self.y[: fewest_batches(self._instance.goods)]] = 1
        upper[self.x] = self._most
        every = np.arange(count, dtype=np.int32)
        self._highs.addVars(count, lower, upper)
        self._highs.changeColsCost(count, every, cost)
        self._highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))

    def _limit_carts_and_stock(self) -> None:
        instance, goods = self._instance, self._instance.goods
        for size in (goods.volume, goods.weight):  # 3.2 and 3.3
            self._add_rows(
                np.hstack((self.x, self.y)),
                np.append(size[instance.sku], -1) * _CART,
                upper=(FULL - 1) * _CART,
            )
        self._add_rows(self.x.T, 1, upper=instance.stock)  # 3.4
        for sku, sources in enumerate(np.split(self.x, np.flatnonzero(np.diff(instance.sku)) + 1, axis=1)):
            self._add_rows(sources.reshape(1, -1), 1, goods.demand[sku], goods.demand[sku])  # 3.5

    def _link_aisles(self) -> None:
        """3.6 to 3.9, one source at a time, in place of the thesis's sums over the count of all items."""
        v, left, right, y = self.v, self.left, self.right, self.y
        self._at_most_zero((self.x, 1), (v[:, self._instance.column], -self._most))
        self._at_most_zero((v, 1), (y, 1), (left, -1), (right, -1))
        self._at_most_zero((y, 1), (left[:, :-1], -1), (right[:, 1:], -1))
        self._at_most_zero((left[:, :-1], 1), (left[:, 1:], -1))
        self._at_most_zero((right[:, 1:], 1), (right[:, :-1], -1))
        self._at_most_zero((left[:, -1:], 1), (y, -1))
        self._at_most_zero((right[:, :1], 1), (y, -1))

    def _break_symmetry(self) -> None:
        """Used batches come first, the fullest first."""
        self._at_most_zero((self.y[1:], 1), (self.y[:-1], -1))
        self._add_rows(np.hstack((self.x[1:], self.x[:-1])), np.append(self._size, -self._size), upper=0)

    def _at_most_zero(self, *terms: _Term) -> None:
        """A row for each cell of the terms' tables."""
        tables = np.broadcast_arrays(*(table for table, _ in terms))
        factors = [np.broadcast_to(factor, tables[0].shape) for _, factor in terms]
        self._add_rows(_side_by_side(tables), _side_by_side(factors), upper=0)

    def _add_rows(
        self, columns: Ints, factors: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        rows, length = columns.shape
        self._highs.addRows(
            rows,
            np.full(rows, lower, np.float64),
            np.full(rows, upper, np.float64),
            columns.size,
            np.arange(rows, dtype=np.int32) * length,
            columns.astype(np.int32).ravel(),
            np.full(columns.shape, factors, np.float64).ravel(),
        )


def _side_by_side(tables: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return np.column_stack([table.ravel() for table in tables])
