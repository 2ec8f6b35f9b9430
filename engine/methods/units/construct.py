"""The first plan: each SKU from its stock nearest the depot, and carts filled from the far end inward."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, take_first
from ...jit import inline, kernel
from ...zones.problem import FULL, Picks, Problem
from .instance import Records, Terrain, record
from .routes import PADDING, ROUTE, Fleet, cheapest_gap, insert, remeasure, units_that_fit
from .simd import QUANTITY, ROWS, SLOT

_POINT = record(wide="first end next", real="load least_volume least_weight")
_MOST_CANDIDATES, _LEAST_CANDIDATES, _GAPS_A_CHOICE = 1024, 16, 65_536
"""How many of the farthest points a cart chooses among: fewer as its route grows, to bound the work."""
_MOST_PICKS = 8192
"""A cart closes here even with room left, since each further pick costs more to place."""
_SHORTFALL = 0.6
"""The weight of a point's distance short of the cart's first."""
_FOLLOWERS = 0.7
"""In cartloads: a detour also serves the points that it brings on the way."""
_NEARLY_FULL = 0.97


class _Pile(NamedTuple):
    """What is left to load: points from far to near in a linked list, each with its picks, largest first."""

    points: Records
    slot: Ints
    left: Ints
    size: Floats


def construct(problem: Problem, terrain: Terrain) -> Picks:
    goods = problem.goods
    taken = take_first(goods.demand, goods.first_slot, problem.slots.quantity)
    slot = np.flatnonzero(taken)
    sites = terrain.sites[slot]
    by_volume = goods.demand @ goods.volume >= goods.demand @ goods.weight
    size = (goods.volume if by_volume else goods.weight)[sites["sku"]]
    order = np.lexsort((-size, sites["y"], sites["x"], -sites["radius"]))
    slot, sites, size = slot[order], sites[order], size[order]
    first = np.flatnonzero(np.diff(sites["x"], prepend=-1) | np.diff(sites["y"], prepend=-1))
    points = np.zeros(len(first) + 1, _POINT)
    points["first"][1:], points["end"][1:] = first, np.append(first[1:], len(slot))
    points["next"][:-1] = np.arange(1, len(points))

    cart = Fleet(np.zeros(1, ROUTE), np.zeros((ROWS, len(slot) + PADDING), np.int32))
    out = Picks(*(np.zeros(problem.units + 1, np.int64) for _ in range(3)))
    carts = _load_carts(terrain, _Pile(points, slot, taken[slot], size), cart, out)
    return Picks(out.starts[: carts + 1], out.slot[: out.starts[carts]], out.quantity[: out.starts[carts]])


@kernel
def _load_carts(terrain: Terrain, pile: _Pile, cart: Fleet, out: Picks) -> int:
    route, carts = cart.routes[0], 0
    for point in range(1, len(pile.points)):
        _recount(terrain, pile, pile.points[point])
    while pile.points[0].next:
        route.size = 0
        remeasure(terrain, cart.track, route)
        previous = 0
        radius = terrain.sites[pile.slot[pile.points[pile.points[0].next].first]].radius
        while previous >= 0 and route.size < _MOST_PICKS:
            _load_point(terrain, pile, cart, previous)
            previous = _best_point(terrain, pile, cart, radius)
        for position in range(route.size):
            out.slot[out.starts[carts] + position] = cart.track[SLOT, position + 1]
            out.quantity[out.starts[carts] + position] = cart.track[QUANTITY, position + 1]
        out.starts[carts + 1] = out.starts[carts] + route.size
        carts += 1
    return carts


@inline
def _best_point(terrain: Terrain, pile: _Pile, cart: Fleet, radius: int) -> int:
    """The predecessor of the point that wastes least for each cartload it gives, or -1 to close the cart.

    The waste is the detour, and the far walk spent on goods that a shorter route could have carried.
    """
    route = cart.routes[0]
    room = FULL - max(route.volume, route.weight)
    best, least = -1, float(route.cost) if room < 1 - _NEARLY_FULL else np.inf
    previous = 0
    for _ in range(min(_MOST_CANDIDATES, _LEAST_CANDIDATES + _GAPS_A_CHOICE // route.size)):
        if not pile.points[previous].next:
            break
        point = pile.points[pile.points[previous].next]
        site = terrain.sites[pile.slot[point.first]]
        waste = _SHORTFALL * 2 * (radius - site.radius)
        if waste >= least:
            break
        if route.volume + point.least_volume <= FULL and route.weight + point.least_weight <= FULL:
            detour, _ = cheapest_gap(terrain, cart.track, route, site)
            waste += (detour - 1) / (min(room, point.load + _FOLLOWERS) + 1e-9)
            if waste < least:
                best, least = previous, waste
        previous = pile.points[previous].next
    return best


@inline
def _load_point(terrain: Terrain, pile: _Pile, cart: Fleet, previous: int) -> None:
    """Load all that fits of the point after `previous`, and unlink the point once it is bare."""
    route, point = cart.routes[0], pile.points[pile.points[previous].next]
    _, after = cheapest_gap(terrain, cart.track, route, terrain.sites[pile.slot[point.first]])
    for pick in range(point.first, point.end):
        units = units_that_fit(route, terrain.skus[terrain.sites[pile.slot[pick]].sku], pile.left[pick])
        if units:
            insert(terrain, cart.track, route, after, pile.slot[pick], units)
            pile.left[pick] -= units
            after += 1
    _recount(terrain, pile, point)
    if point.least_volume > FULL:
        pile.points[previous].next = point.next


@inline
def _recount(terrain: Terrain, pile: _Pile, point: Records) -> None:
    """Note a point's load, and the size of its smallest unit."""
    point.load, point.least_volume = 0.0, np.inf
    for pick in range(point.first, point.end):
        if pile.left[pick]:
            sku = terrain.skus[terrain.sites[pile.slot[pick]].sku]
            point.load += pile.left[pick] * pile.size[pick]
            point.least_volume, point.least_weight = sku.volume, sku.weight
