"""Set partitioning by beam search: each level gives one more cart to the most promising partial plans.

A beam that never had to pass over a partial plan was a complete branch and bound.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, groups_of
from ...budget import Halt
from .instance import Instance
from .level import Choices, Goal, Scratch, States, Table, expand
from .parameters import Partitioning
from .pool import Batches
from .relaxation import Counts, Prices, least

_DEAREST = 200.0
"""A batch's share counts no higher cost than this, so that it stays above 0."""
_CHOICES_A_STATE = 4
"""Some choices repeat a state or break its bound, so a level gets more of them than it has places."""


class Partition(NamedTuple):
    cart: Ints
    """Each order's cart in a plan under the ceiling, or else in the fullest partial one. -1 is none."""
    exhaustive: bool
    """Whether the batches make no shorter plan than this, or none under the ceiling if this is partial."""


class Beam:
    """`prices` has the reduced costs of `batches`, and `heat` is in metres."""

    def __init__(
        self, instance: Instance, batches: Batches, prices: Prices, counts: Counts, heat: float
    ) -> None:
        self._orders, self._batches, self._heat = instance.orders, batches, heat
        self._base = float(prices.order.sum())
        starts, orders = batches.lists()
        cost = np.append(prices.reduced / heat, 0)
        self._table = Table(
            cost=cost,
            share=np.exp(-np.minimum(cost, _DEAREST)),
            room=np.append(1 - batches.load, 1),
            members=np.pad(batches.members, ((0, 1), (0, 0))),
            starts=np.append(starts, starts[-1]),
            orders=orders.astype(np.uint16),
            order_loads=instance.loads[:-1, 0].copy(),
            cart_cost=prices.cart / heat,
            counts=counts,
        )

    def search(self, below_m: float, width: int, settings: Partitioning, halt: Halt) -> Partition:
        table, orders, count = self._table, self._orders, len(self._batches.keys)
        space = min(width * min(settings.batches_a_state, count), 2**24) + count
        old, new = (_states(width, orders, space) for _ in range(2))
        old.starts[1], old.batches[:count] = count, np.arange(count)
        scratch = Scratch(np.empty(count), np.empty((orders, count), np.uint16), np.empty(orders, np.int64))
        further = Choices(
            np.empty(space, np.int64), np.empty(space, np.int64), np.empty(space), np.empty(space)
        )
        choices = Choices(np.zeros(1, np.int64), np.array([count]), np.zeros(1), np.zeros(1))
        batch_keys, sizes = np.append(self._batches.keys, 0), np.diff(table.starts)
        keys, left, paths = np.zeros(1, np.int64), np.array([orders]), np.zeros((1, 0), np.int64)
        goal = Goal(0, (below_m - self._base) / self._heat, settings.first_corrections)
        origins, exhaustive, found = np.empty(width, np.int64), True, None
        while len(choices.state):
            states, listed, whole = expand(table, old, choices, new, origins, further, goal, scratch, halt)
            exhaustive &= whole
            if not states:
                break
            parent, batch = choices.state[origins[:states]], choices.batch[origins[:states]]
            keys, left = keys[parent] ^ batch_keys[batch], left[parent] - sizes[batch]
            paths, old, new = np.column_stack((paths[parent], batch)), new, old
            choices, taken = Choices(*(field[:listed] for field in further)), goal.taken + 1
            ends = left[choices.state] == sizes[choices.batch]
            totals = np.where(
                ends & (taken >= table.counts.fewest), choices.cost + taken * table.cart_cost, np.inf
            )
            goal = Goal(taken, goal.ceiling, settings.corrections)
            if totals.min(initial=np.inf) < goal.ceiling:
                end = totals.argmin()
                found = np.append(paths[choices.state[end]], choices.batch[end])
                goal = goal._replace(ceiling=float(totals[end]))
            best = least(np.where(ends, np.inf, choices.score), _CHOICES_A_STATE * width)
            exhaustive &= len(best) == listed - ends.sum()
            covered = keys[choices.state[best]] ^ batch_keys[choices.batch[best]]
            choices = _take(choices, best[_cheapest_of_each(covered, choices.cost[best])])
        return Partition(self._carts(paths[0] if found is None else found), exhaustive)

    def _carts(self, path: Ints) -> Ints:
        """The first batch of a path is the empty one."""
        starts, orders = self._batches.take(path[1:]).lists()
        cart = np.full(self._orders, -1)
        cart[orders] = groups_of(starts)
        return cart


def _states(width: int, orders: int, space: int) -> States:
    starts = np.zeros(width + 1, np.int64)
    return States(np.ones((width, orders)), np.zeros(width), starts, np.empty(space, np.uint16))


def _take(choices: Choices, index: Ints) -> Choices:
    return Choices(*(field[index] for field in choices))


def _cheapest_of_each(keys: Ints, costs: Floats) -> Ints:
    """The rising indices of the cheapest element of each key."""
    by_cost = np.argsort(costs, kind="stable")
    return np.sort(by_cost[np.unique(keys[by_cost], return_index=True)[1]])
