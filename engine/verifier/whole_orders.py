"""Checks that no order is in more carts or zones than it must be, and the plan's `split_orders`."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress

from ..model import Cart, Layout, Pick, Plan, Product, Wave, Zone
from .loads import carries, load_of
from .measure import can_share_a_route
from .units import Line


@dataclass
class _Part:
    """What one zone picks for one order."""

    route_ids: dict[str, None] = field(default_factory=dict)
    units: Counter[Line] = field(default_factory=Counter)
    picks: dict[tuple[int, int, str | None], Pick] = field(default_factory=dict)
    """One at each place."""


_Parts = dict[str, dict[Zone, _Part]]
"""By order and then by zone."""


def whole_order_faults(wave: Wave, plan: Plan, products: dict[str, Product]) -> Iterator[str]:
    if not (wave.whole_orders or plan.split_orders):
        return
    parts, carts = _split_orders(plan), {layout.zone: layout.cart for layout in wave.layouts}
    yield from _listing(plan, parts, complete=wave.whole_orders)
    if wave.whole_orders:
        yield from _torn(parts, wave.layouts, products)
        spread = {order: zones for order, zones in parts.items() if len(zones) > 1}
        yield from _needless_zones(wave, plan, spread, carts, products)


def _split_orders(plan: Plan) -> _Parts:
    """The parts of each order that is in several routes."""
    rides = Counter(
        order
        for route in plan.routes
        for order in dict.fromkeys(share.order_id for pick in route.picks for share in pick.orders)
    )
    parts: _Parts = {order: defaultdict(_Part) for order, count in rides.items() if count > 1}
    for route in plan.routes if parts else ():
        for pick in route.picks:
            for share in pick.orders:
                if share.order_id in parts:
                    part = parts[share.order_id][route.area, route.floor]
                    part.route_ids[route.route_id] = None
                    part.units[share.order_id, pick.sku] += share.quantity
                    part.picks[pick.aisle, pick.bay, pick.location] = pick
    return parts


def _listing(plan: Plan, parts: _Parts, complete: bool) -> Iterator[str]:
    listed = Counter(entry.order_id for entry in plan.split_orders)
    for row, entry in enumerate(plan.split_orders):
        name = f"split_orders[{row}]: order {entry.order_id!r}"
        true = [route_id for part in parts.get(entry.order_id, {}).values() for route_id in part.route_ids]
        if not true:
            yield f"{name} is not in several routes"
        elif sorted(entry.route_ids) != sorted(true):
            yield f"{name} is in {_routes(true)}, not in {_routes(entry.route_ids)}"
        elif listed[entry.order_id] > 1:
            yield f"{name} is listed {listed[entry.order_id]} times"
    for order in parts if complete else ():
        if order not in listed:
            yield f"order {order!r} is in several routes, but not among the split_orders"


def _torn(parts: _Parts, layouts: list[Layout], products: dict[str, Product]) -> Iterator[str]:
    in_several: dict[Zone, dict[str, _Part]] = defaultdict(dict)
    for order, zones in parts.items():
        for zone, part in zones.items():
            if len(part.route_ids) > 1:
                in_several[zone][order] = part
    for layout in layouts:
        loads = ((order, load_of(part.units, products)) for order, part in in_several[layout.zone].items())
        torn = [order for order, load in loads if load and load.surely_fits(layout.cart)]
        places = [list(parts[order][layout.zone].picks.values()) for order in torn]
        for order in compress(torn, can_share_a_route(layout, places)):
            routes = _routes(list(parts[order][layout.zone].route_ids))
            yield f"order {order!r} is torn over {routes}, but fits in one cart"


def _needless_zones(
    wave: Wave, plan: Plan, spread: _Parts, carts: dict[Zone, Cart], products: dict[str, Product]
) -> Iterator[str]:
    """An order is spread needlessly if one zone could serve it from what all other orders leave there."""
    skus = {sku for zones in spread.values() for part in zones.values() for _, sku in part.units}
    left = _left_over(wave, plan, skus)
    for order, zones in spread.items():
        wanted = sum((part.units for part in zones.values()), Counter[Line]())
        if not wanted or any(sku not in products for _, sku in wanted):
            continue
        for zone in min((left[sku] for _, sku in wanted), key=len):
            own = zones[zone].units if zone in zones else Counter()
            if zone in carts and all(
                left[line[1]][zone] + own[line] >= units and carries(carts[zone], products[line[1]])
                for line, units in wanted.items()
            ):
                where = f"area {zone[0]!r}, floor {zone[1]}"
                yield f"order {order!r} uses {len(zones)} zones, but {where} has stock left for all of it"
                break


def _left_over(wave: Wave, plan: Plan, skus: set[str]) -> dict[str, Counter[Zone]]:
    """The units of these SKUs that stay in each zone."""
    left: dict[str, Counter[Zone]] = {sku: Counter() for sku in skus}
    for row in wave.stock if skus else ():
        if row.sku in left:
            left[row.sku][row.area, row.floor] += row.quantity
    for route in plan.routes:
        for pick in route.picks:
            if pick.sku in left:
                left[pick.sku][route.area, route.floor] -= pick.quantity
    return left


def _routes(route_ids: list[str], most: int = 5) -> str:
    more = f" and {len(route_ids) - most} more" if len(route_ids) > most else ""
    return f"routes {route_ids[:most]}{more}"
