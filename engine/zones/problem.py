"""One zone's work as arrays, and what a method makes of it."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, groups_of
from ..floors.grid import Floor, route_distances
from ..model import Layout
from ..options import Objective, Options, Pace

FULL = 1 + 1e-10
"""The most a cart may hold, as a share of its limit. The excess forgives rounding: 3 x 0.1 fits in 0.3."""


class Goods(NamedTuple):
    """The SKUs to pick. Sizes are one unit's share of a cart, from 0 to `FULL`."""

    demand: Ints
    volume: Floats
    weight: Floats
    first_slot: Ints
    """SKU `s` lies in slots `first_slot[s]:first_slot[s + 1]`, nearest the depot first."""


class Slots(NamedTuple):
    """The stock: a slot is one SKU in one bay, and holds at least one unit."""

    sku: Ints
    aisle: Ints
    bay: Ints
    quantity: Ints


class Picks(NamedTuple):
    """Routes: route `r` is `starts[r]:starts[r + 1]`, in walking order. No route or pick is empty."""

    starts: Ints
    slot: Ints
    quantity: Ints


@dataclass(frozen=True)
class Problem:
    """A zone whose demand is at least 1 for every SKU and can be met in full."""

    layout: Layout
    floor: Floor
    goods: Goods
    slots: Slots
    firm_demand: Ints
    """The part of each SKU's demand that no other zone could take over. Bounds may count only this."""

    @property
    def units(self) -> int:
        return int(self.goods.demand.sum())

    def distances(self, picks: Picks) -> Floats:
        """Metres of each route."""
        return route_distances(
            self.floor, picks.starts, self.slots.aisle[picks.slot], self.slots.bay[picks.slot]
        )

    def seconds(self, picks: Picks, pace: Pace) -> Floats:
        """Estimated time of each route."""
        aisle, bay = self.slots.aisle[picks.slot], self.slots.bay[picks.slot]
        enters = aisle != np.roll(aisle, 1)
        enters[picks.starts[:-1]] = True
        stops = enters | (bay != np.roll(bay, 1))
        pauses = np.bincount(groups_of(picks.starts), enters * pace.aisle_seconds + stops * pace.stop_seconds)
        return self.distances(picks) / pace.speed_m_s + pauses + pace.route_seconds

    def costs(self, picks: Picks, options: Options) -> Floats:
        """Each route's metres or seconds, whichever the objective is."""
        timed = options.objective == Objective.TIME
        return self.seconds(picks, options.pace) if timed else self.distances(picks)

    def loads(self, picks: Picks) -> tuple[Floats, Floats]:
        """Each route's share of the cart's usable volume and of its weight limit."""
        route, sku = groups_of(picks.starts), self.slots.sku[picks.slot]
        volume = np.bincount(route, picks.quantity * self.goods.volume[sku])
        weight = np.bincount(route, picks.quantity * self.goods.weight[sku])
        return np.asarray(volume, np.float64), np.asarray(weight, np.float64)


def never() -> bool:
    return False


def ignore(metres: float) -> None:
    """Hears of progress and does nothing."""


@dataclass(frozen=True)
class Budget:
    """What a method may spend on one zone. It returns a whole solution even when that is nothing."""

    deadline: float
    """On the `time.monotonic` clock."""
    threads: int = 1
    should_stop: Callable[[], bool] = never
    report: Callable[[float], None] = ignore
    """Called now and then with the metres of the routes in hand, and last with those returned."""

    def remaining(self) -> float:
        return 0.0 if self.should_stop() else max(0.0, self.deadline - monotonic())


class Outcome(NamedTuple):
    """A method's answer, and a word on why it stopped."""

    picks: Picks
    status: str
    bound_m: float = 0.0
    """Metres that the method proved any plan must walk here, to pick the firm demand."""


@dataclass(frozen=True)
class Solution:
    picks: Picks
    status: str
    lower_bound_m: float
    solve_seconds: float
