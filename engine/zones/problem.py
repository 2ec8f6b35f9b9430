"""One zone's work as arrays, and what a method makes of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..carts import fits
from ..floors.geometry import Geometry, route_distances
from ..floors.grid import Grid
from ..model import Layout
from ..options import Objective, Options, Pace


class Goods(NamedTuple):
    """The SKUs to pick. Sizes are one unit's share of a cart, and each unit fits."""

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


class Orders(NamedTuple):
    """Who wants the goods: order `o` has lines `starts[o]:starts[o + 1]`, one for each of its SKUs.

    The lines of a SKU add up to its demand. No order or line is empty.
    """

    starts: Ints
    sku: Ints
    quantity: Ints
    whole: bool
    """Whether each order must ride in one cart, unless it fits in none."""


class Picks(NamedTuple):
    """Routes: route `r` is `starts[r]:starts[r + 1]`, in walking order. No route or pick is empty."""

    starts: Ints
    slot: Ints
    quantity: Ints


def joined(parts: list[Picks]) -> Picks:
    """The routes of all the parts, in turn."""
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    _, slots, quantities = zip(*parts, strict=True)
    return Picks(starts_of(sizes), np.concatenate(slots), np.concatenate(quantities))


@dataclass(frozen=True)
class Problem:
    """A zone whose demand is at least 1 for every SKU and can be met in full."""

    layout: Layout
    geometry: Geometry
    goods: Goods
    slots: Slots
    firm_demand: Ints
    """The part of each SKU's demand that no other zone could take over. Bounds may count only this."""
    orders: Orders | None = None
    """`None` if it cannot matter which order gets a unit. Each unit then counts as a line and an order."""

    @property
    def grid(self) -> Grid:
        """For methods that have refused every other geometry."""
        assert isinstance(self.geometry, Grid)
        return self.geometry

    @property
    def units(self) -> int:
        return int(self.goods.demand.sum())

    @property
    def fits_one_cart(self) -> bool:
        goods = self.goods
        return bool(fits(goods.demand @ goods.volume, goods.demand @ goods.weight))

    def distances(self, picks: Picks) -> Floats:
        """Metres of each route."""
        return route_distances(
            self.geometry, picks.starts, self.slots.aisle[picks.slot], self.slots.bay[picks.slot]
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


class Outcome(NamedTuple):
    """A method's answer, and a word on why it stopped."""

    picks: Picks
    status: str
    bound_m: float = 0.0
    """Metres that the method proved any plan must walk here, to pick the firm demand."""
    order: Ints | None = None
    """The order that each pick serves, if the problem has orders. Several picks may then share a slot."""


@dataclass(frozen=True)
class Solution:
    """An outcome with the zone's best bound, and the time that the zone took."""

    picks: Picks
    status: str
    lower_bound_m: float
    solve_seconds: float
    order: Ints | None = None
