"""Places each order in one zone if the stock allows it, and otherwise in few.

An order is split only after the last step that gives stock back. So what is left at the end, together with
its own units, never lets one zone serve a split order.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from ..arrays import Ints, run_starts
from ..carts import FULL, count_shares, fill
from .holdings import Holdings
from .lines import Lines

_CANDIDATES = 6
"""Of the zones that could serve an order, so many are priced: those nearest for its rarest SKU."""
_OFF_QUOTA = 0.5
"""An order's walk counts for so much more in a zone whose quotas it passes entirely."""
_MOVES_AN_ORDER, _LEAST_MOVES = 2, 10_000
"""How often, in all, a placed order may be asked to make way for another."""

_Rows = dict[int, int]
"""A SKU's row of the holdings in each zone, nearest first."""
_Wants = list[tuple[_Rows, int]]
"""An order's lines with their units, the SKU that lies in the fewest zones first."""


def place_orders(lines: Lines, holdings: Holdings) -> tuple[Ints, Ints, Ints]:
    """The parts of these lines: the order of each, its row of the holdings, and its units."""
    placement = _Placement(lines, holdings)
    homeless = [order for order in placement.wants if not placement.place(order)]
    if homeless:
        placement.make_way_for(homeless)
    homeless = [order for order in homeless if order not in placement.home and not placement.place(order)]
    parts = [
        (order, rows[zone], units)
        for order, zone in placement.home.items()
        for rows, units in placement.wants[order]
    ]
    for order in homeless:
        parts += placement.split(order)
    orders, rows, units = np.array(parts, np.int64).T
    return orders, rows, units


class _Placement:
    def __init__(self, lines: Lines, holdings: Holdings) -> None:
        self.wants = _wants(lines, holdings)
        self.home: dict[int, int] = {}
        self._held, self._left = holdings.held.tolist(), holdings.held.tolist()
        self._spare = (holdings.held - holdings.quota).tolist()
        self._sizes = np.column_stack((holdings.volume, holdings.weight, holdings.radius)).tolist()
        self._counts = [count_shares(cart) for cart in holdings.carts]
        only_here = holdings.quota_by_zone(~holdings.shared()[holdings.sku]) > 0
        cartloads = fill(holdings.quota_by_zone(holdings.volume), holdings.quota_by_zone(holdings.weight))
        self._has_carts = (only_here | (cartloads >= 1)).tolist()
        self._moves_left = _LEAST_MOVES + _MOVES_AN_ORDER * len(self.wants)

    def place(self, order: int, but: int = -1) -> bool:
        """Put the order in the best zone that has all of it left, if there is one."""
        wants = self.wants[order]
        zones = [*islice((zone for zone in _zones_with(wants, self._left) if zone != but), _CANDIDATES)]
        if zones:
            self._enter(
                order, min(zones, key=lambda zone: self._cost(wants, zone)) if zones[1:] else zones[0]
            )
        return bool(zones)

    def make_way_for(self, homeless: list[int]) -> None:
        """Place these orders where they can be given the stock of others that have a second zone."""
        takers = defaultdict(list)
        for order, zone in self.home.items():
            for rows, _ in self.wants[order]:
                takers[rows[zone]].append(order)
        for order in homeless:
            for zone in islice(_zones_with(self.wants[order], self._held), _CANDIDATES):
                if self._move_in(order, zone, takers):
                    break

    def split(self, order: int) -> list[tuple[int, int, int]]:
        """Take the order from few zones, and each line from one of them if possible."""
        zones, parts = self._cover(self.wants[order]), []
        for rows, units in self.wants[order]:
            own = [rows[zone] for zone in zones if zone in rows]
            if self._left[own[0]] < units:
                own.sort(key=self._left.__getitem__, reverse=True)
            for row in own:
                if taken := min(units, self._left[row]):
                    self._left[row] -= taken
                    units -= taken
                    parts.append((order, row, taken))
        return parts

    def _enter(self, order: int, zone: int) -> None:
        self.home[order], self._has_carts[zone] = zone, True
        for rows, units in self.wants[order]:
            self._left[rows[zone]] -= units

    def _leave(self, order: int, zone: int) -> None:
        for rows, units in self.wants[order]:
            self._left[rows[zone]] += units

    def _cost(self, wants: _Wants, zone: int) -> tuple[bool, float]:
        """Whether the order is too much for one cart there, and its share of a walk to its farthest line."""
        volume = weight = reach = 0.0
        count = beyond_quota = 0
        for rows, units in wants:
            row = rows[zone]
            unit_volume, unit_weight, radius = self._sizes[row]
            volume, weight, count = volume + units * unit_volume, weight + units * unit_weight, count + units
            reach = max(reach, radius)
            beyond_quota += units * (self._left[row] - units < self._spare[row])
        a_unit, a_line, an_order = self._counts[zone]
        load = max(volume, weight, count * a_unit, len(wants) * a_line, an_order)
        carts = load if self._has_carts[zone] else max(load, 1.0)
        return load > FULL, reach * carts * (1 + _OFF_QUOTA * beyond_quota / count)

    def _move_in(self, order: int, zone: int, takers: dict[int, list[int]]) -> bool:
        """Move others out of the zone until it can serve the order. If that fails, they all come back."""
        moved = []
        for rows, units in self.wants[order]:
            for other in takers[rows[zone]]:
                if self._left[rows[zone]] >= units or not self._moves_left:
                    break
                self._moves_left -= 1
                if self.home[other] == zone and self.place(other, but=zone):
                    self._leave(other, zone)
                    moved.append(other)
            if self._left[rows[zone]] < units:
                for other in moved:
                    self._leave(other, self.home[other])
                    self._enter(other, zone)
                return False
        self._enter(order, zone)
        return True

    def _cover(self, wants: _Wants) -> list[int]:
        """Zones that have the order between them, and none to spare. This is greedy set cover."""
        forced = [*{zone: None for rows, _ in wants if len(rows) == 1 for zone in rows}]
        lacking = beyond_forced = self._lacking([want for want in wants if len(want[0]) > 1], forced)
        chosen: list[int] = []
        while lacking:
            offers: dict[int, int] = {}
            for rows, units in lacking:
                for zone in rows.keys() - forced - set(chosen):
                    offers[zone] = offers.get(zone, 0) + min(units, self._left[rows[zone]])
            chosen.append(max(offers, key=offers.__getitem__))
            lacking = self._lacking(lacking, chosen[-1:])
        for zone in chosen[:-1]:
            if not self._lacking(beyond_forced, others := [other for other in chosen if other != zone]):
                chosen = others
        return forced + chosen

    def _lacking(self, wants: _Wants, zones: list[int]) -> _Wants:
        """What these zones cannot give."""
        lacking = []
        for rows, units in wants:
            for zone in zones:
                if zone in rows:
                    units -= self._left[rows[zone]]
            if units > 0:
                lacking.append((rows, units))
        return lacking


def _zones_with(wants: _Wants, stock: list[int]) -> Iterator[int]:
    """The zones that have every line, by this count of the units in each row."""
    for zone in wants[0][0]:
        for rows, units in wants:
            if zone not in rows or stock[rows[zone]] < units:
                break
        else:
            yield zone


def _wants(lines: Lines, holdings: Holdings) -> dict[int, _Wants]:
    """By order. Those with the least choice come first, and otherwise they are as listed."""
    rows_of: dict[int, _Rows] = defaultdict(dict)
    used = np.flatnonzero(np.isin(holdings.sku, lines.sku))
    used = used[np.argsort(holdings.radius[used], kind="stable")]
    for row, sku, zone in zip(
        used.tolist(), holdings.sku[used].tolist(), holdings.zone[used].tolist(), strict=True
    ):
        rows_of[sku][zone] = row
    lines = lines.only(np.lexsort((np.bincount(holdings.sku)[lines.sku], lines.order)))
    wants = list(zip(map(rows_of.__getitem__, lines.sku.tolist()), lines.quantity.tolist(), strict=True))
    orders, spans = lines.order.tolist(), pairwise(run_starts(lines.order).tolist())
    return {
        orders[start]: wants[start:end]
        for start, end in sorted(spans, key=lambda span: len(wants[span[0]][0]))
    }
