"""Checks a route on arrival, cuts it down to its open picks, and shares a pick among its orders."""

from math import isfinite

import numpy as np
from msgspec.structs import replace

from ..engine.floors.grid import grid_of, route_distances
from ..engine.model import InputError, Layout, OrderShare, Route
from ..engine.validate import check_layouts
from ..schemas.progress import ConfirmedPick


def checked(route: Route) -> Route:
    """Refuse a route that no station can walk, and drop a layout that no map can be drawn from."""
    if not (route.route_id and route.area and route.picks):
        raise InputError("a route needs a route_id, an area and at least one pick")
    for name in ("distance_m", "volume_l", "weight_kg", "estimated_seconds"):
        if not isfinite(getattr(route, name)):
            raise InputError(f"{name} is not a finite number")
    for index, pick in enumerate(route.picks):
        if pick.quantity < 0 or any(share.quantity < 0 for share in pick.orders):
            raise InputError(f"picks[{index}] has a negative quantity")
    return route if route.layout is None or _fits(route, route.layout) else replace(route, layout=None)


def _fits(route: Route, layout: Layout) -> bool:
    try:
        check_layouts([layout])
    except InputError:
        return False
    aisles, bays = layout.aisles, layout.bays
    return all(1 <= pick.aisle <= aisles and 1 <= pick.bay <= bays for pick in route.picks)


def remainder(route: Route, indexes: list[int]) -> Route:
    """Return the route with only these picks. Its distance is measured anew if it has a layout."""
    if len(indexes) == len(route.picks):
        return route
    picks = [route.picks[index] for index in indexes]
    if route.layout is None:
        return replace(route, picks=picks)
    aisle, bay = np.array([(pick.aisle, pick.bay) for pick in picks]).T
    metres = route_distances(grid_of(route.layout), np.array([0, len(picks)]), aisle, bay)
    return replace(route, picks=picks, distance_m=round(float(metres[0]), 6))


def confirmed(route: Route, index: int, quantity: int) -> ConfirmedPick:
    """Confirm `quantity` units of a pick. A shortage falls on the orders listed last."""
    pick = route.picks[index]
    left = quantity
    filled, unfilled = [], []
    for share in pick.orders:
        units = min(share.quantity, left)
        left -= units
        if units:
            filled.append(OrderShare(share.order_id, units))
        if units < share.quantity:
            unfilled.append(OrderShare(share.order_id, share.quantity - units))
    return ConfirmedPick(index, pick.sku, pick.aisle, pick.bay, pick.quantity, quantity, filled, unfilled)
