"""Set partitioning by beam search: each level gives one more cart to the most promising partial plans.

A beam that never had to pass over a partial plan was a complete branch and bound.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints, groups_of
from ...budget import Halt
from .instance import Instance
from .level import Choices, Goal, States, expand
from .parameters import Partitioning
from .pool import Batches
from .relaxation import Counts, Prices, least
from .smoothing import Scratch, Table

_DEAREST = 200.0
"""A batch's fraction counts no higher cost than this, so that it stays above 0."""
_MOST_SPACE = 2**23
"""A level lists no more batches than this, however wide it is."""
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
        self._keys, self._sizes = np.append(batches.keys, 0), np.append(np.diff(starts), 0)
        cost = np.append(prices.reduced / heat, 0)
        self._table = Table(
            cost=cost,
            fraction=np.exp(-np.minimum(cost, _DEAREST)),
            room=np.append(1 - batches.load, 1),
            members=np.pad(batches.members, ((0, 1), (0, 0))),
            starts=np.append(starts, starts[-1]),
            orders=orders.astype(np.uint16),
            order_loads=instance.loads[:-1, 0].copy(),
            cart_cost=prices.cart / heat,
            counts=counts,
        )

    def search(self, below_m: float, width: int, settings: Partitioning, halt: Halt) -> Partition:
        orders, count = self._orders, len(self._batches.keys)
        space = min(width * min(settings.batches_a_state, count), _MOST_SPACE) + count
        old, new, further = _states(width, orders, space), _states(width, orders, space), _choices(space)
        scratch = Scratch(np.empty(count), np.empty((orders, count), np.uint16), np.empty(orders, np.int64))
        # The first state comes from one that has all batches, by the choice of the empty batch.
        old.starts[1], old.batches[:count] = count, np.arange(count)
        choices = _choices(1)._replace(batch=np.array([count]))
        paths, origins = np.zeros((1, 0), np.int64), np.empty(width, np.int64)
        ceiling, exhaustive, found = (below_m - self._base) / self._heat, True, None
        while len(choices.state):
            taken = paths.shape[1]
            goal = Goal(taken, ceiling, settings.corrections if taken else settings.first_corrections)
            states, listed, whole = expand(
                self._table, old, choices, new, origins, further, goal, scratch, halt
            )
            exhaustive &= whole
            if not states:
                break
            made = choices.take(origins[:states])
            paths, old, new = np.column_stack((paths[made.state], made.batch)), new, old
            choices = further.take(slice(listed))
            ends = self._sizes[paths].sum(axis=1)[choices.state] + self._sizes[choices.batch] == orders
            totals = np.where(ends, choices.cost + (taken + 1) * self._table.cart_cost, np.inf)
            if taken + 1 >= self._table.counts.fewest and totals.min(initial=np.inf) < ceiling:
                end = totals.argmin()
                found, ceiling = np.append(paths[choices.state[end]], choices.batch[end]), float(totals[end])
            best = least(np.where(ends, np.inf, choices.score), _CHOICES_A_STATE * width)
            exhaustive &= len(best) == listed - int(ends.sum())
            choices = self._distinct(choices.take(best), paths)
        return Partition(self._carts(paths[0] if found is None else found), exhaustive)

    def _distinct(self, choices: Choices, paths: Ints) -> Choices:
        """Of the choices that cover the same orders, only the cheapest stays."""
        covered = np.bitwise_xor.reduce(self._keys[paths], axis=1)[choices.state] ^ self._keys[choices.batch]
        by_cost = np.argsort(choices.cost, kind="stable")
        return choices.take(np.sort(by_cost[np.unique(covered[by_cost], return_index=True)[1]]))

    def _carts(self, path: Ints) -> Ints:
        """The first batch of a path is the empty one."""
        starts, orders = self._batches.take(path[1:]).lists()
        cart = np.full(self._orders, -1)
        cart[orders] = groups_of(starts)
        return cart


def _states(width: int, orders: int, space: int) -> States:
    starts = np.zeros(width + 1, np.int64)
    return States(np.ones((width, orders)), np.zeros(width), starts, np.empty(space, np.uint16))


def _choices(count: int) -> Choices:
    return Choices(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count), np.zeros(count))
