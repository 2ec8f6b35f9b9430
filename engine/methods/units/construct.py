"""The first plan: each SKU from its stock nearest the depot, and carts filled from the far end inward.

This is a seed algorithm of order batching. A point is where a picker stands, between two facing bays.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import Floats, Ints, starts_of, take_first
from ...budget import Budget, Halt
from ...carts import FULL, fill, fits, next_fit
from ...jit import Records, halted, inline, kernel, record, record_like
from ...zones.problem import Picks, Problem, joined
from .context import Context
from .instance import Instance
from .parameters import Construction
from .routes import PADDING, ROUTE, Routes, Table, cheapest_gap, insert, remeasure, room_for
from .simd import QUANTITY, ROWS, SLOT

_POINT = record(int64="first end next", float64="load least_volume least_weight")
_CONSTRUCTION = record_like(Construction)


class _Loading(NamedTuple):
    """What is left to load, and the cart in hand."""

    parameters: Annotated[Records, _CONSTRUCTION]
    points: Annotated[Records, _POINT]
    """A linked list from far to near, headed by point 0. A point's picks come largest first."""
    slot: Ints
    left: Ints
    size: Floats
    route: Routes
    table: Table


def construct(context: Context, budget: Budget) -> Picks:
    """If the budget ends first, the units that are left fill carts aisle by aisle, which is far quicker."""
    loading = _loading_of(context)
    out = Picks(*(np.zeros(context.problem.units + 1, np.int64) for _ in range(3)))
    with budget.halt() as halt:
        carts = load_carts(context.instance, loading, out, halt)
    picks = Picks(out.starts[: carts + 1], out.slot[: out.starts[carts]], out.quantity[: out.starts[carts]])
    if loading.left.any():
        picks = joined([picks, _by_aisle(context.problem, loading.slot, loading.left)])
    return context.in_policy_order(picks)


def _loading_of(context: Context) -> _Loading:
    goods = context.problem.goods
    taken = take_first(goods.demand, goods.first_slot, context.problem.slots.quantity)
    slot = np.flatnonzero(taken)
    places = context.instance.places[slot]
    by_volume = goods.demand @ goods.volume >= goods.demand @ goods.weight
    size = (goods.volume if by_volume else goods.weight)[places["sku"]]
    order = np.lexsort((-size, places["y"], places["x"], -places["radius"]))
    slot, places, size = slot[order], places[order], size[order]
    first = np.flatnonzero(np.diff(places["x"], prepend=-1) | np.diff(places["y"], prepend=-1))
    points = np.zeros(len(first) + 1, _POINT)
    points["first"][1:], points["end"][1:] = first, np.append(first[1:], len(slot))
    points["next"][:-1] = np.arange(1, len(points))
    parameters = np.array([context.parameters.construction], _CONSTRUCTION)
    table = np.zeros((ROWS, len(slot) + PADDING), np.int32)
    return _Loading(parameters, points, slot, taken[slot], size, np.zeros(1, ROUTE), table)


def _by_aisle(problem: Problem, slot: Ints, quantity: Ints) -> Picks:
    """Routes cut from one walk that goes up and down the aisles, from the last aisle to the first."""
    aisle, bay = problem.slots.aisle[slot], problem.slots.bay[slot]
    order = np.lexsort((np.where(aisle % 2, bay, -bay), -aisle))
    units = np.repeat(slot[order], quantity[order])
    sku = problem.slots.sku[units]
    cart = next_fit(problem.goods.volume[sku], problem.goods.weight[sku])
    first = np.flatnonzero(np.diff(cart, prepend=-1) | np.diff(units, prepend=-1))
    return Picks(starts_of(np.bincount(cart[first])), units[first], np.diff(first, append=len(units)))


@kernel
def load_carts(instance: Instance, loading: _Loading, out: Picks, halt: Halt) -> int:
    """Fill `out` with routes until all is loaded or the flag is raised, and count them."""
    route, points, carts = loading.route[0], loading.points, 0
    for point in range(1, len(points)):
        _recount(instance, loading, points[point])
    while points[0].next and not halted(halt):
        route.size = 0
        remeasure(instance, loading.table, route)
        previous = 0
        radius = instance.places[loading.slot[points[points[0].next].first]].radius
        while previous >= 0 and route.size < loading.parameters[0].most_picks:
            _load_point(instance, loading, previous)
            previous = -1 if halted(halt) else _best_point(instance, loading, radius)
        for position in range(route.size):
            out.slot[out.starts[carts] + position] = loading.table[SLOT, position + 1]
            out.quantity[out.starts[carts] + position] = loading.table[QUANTITY, position + 1]
        out.starts[carts + 1] = out.starts[carts] + route.size
        carts += 1
    return carts


@inline
def _best_point(instance: Instance, loading: _Loading, radius: int) -> int:
    """The predecessor of the point that wastes least for each cartload it gives, or -1 to close the cart.

    The waste is the detour, and the far walk spent on goods that a shorter route could have carried.
    """
    route, points, parameters = loading.route[0], loading.points, loading.parameters[0]
    room = FULL - fill(route.volume, route.weight)
    best, least = -1, float(route.cost) if room < 1 - parameters.nearly_full else np.inf
    previous, candidates = 0, parameters.least_candidates + parameters.gaps_a_choice // route.size
    for _ in range(min(parameters.most_candidates, candidates)):
        if not points[previous].next:
            break
        point = points[points[previous].next]
        place = instance.places[loading.slot[point.first]]
        waste = parameters.shortfall_weight * 2 * (radius - place.radius)
        if waste >= least:
            break
        if fits(route.volume + point.least_volume, route.weight + point.least_weight):
            detour, _ = cheapest_gap(instance, loading.table, route, place)
            waste += (detour - 1) / (min(room, point.load + parameters.followers) + 1e-9)
            if waste < least:
                best, least = previous, waste
        previous = points[previous].next
    return best


@inline
def _load_point(instance: Instance, loading: _Loading, previous: int) -> None:
    """Load all that fits of the point after `previous`, and unlink the point once it is bare."""
    route, point = loading.route[0], loading.points[loading.points[previous].next]
    _, after = cheapest_gap(instance, loading.table, route, instance.places[loading.slot[point.first]])
    for pick in range(point.first, point.end):
        units = room_for(route, instance.skus[instance.places[loading.slot[pick]].sku], loading.left[pick])
        if units:
            insert(instance, loading.table, route, after, loading.slot[pick], units)
            loading.left[pick] -= units
            after += 1
    _recount(instance, loading, point)
    if point.least_volume == np.inf:
        loading.points[previous].next = point.next


@inline
def _recount(instance: Instance, loading: _Loading, point: Records) -> None:
    """Note a point's load, and the size of its smallest unit."""
    point.load, point.least_volume = 0.0, np.inf
    for pick in range(point.first, point.end):
        if loading.left[pick]:
            sku = instance.skus[instance.places[loading.slot[pick]].sku]
            point.load += loading.left[pick] * loading.size[pick]
            point.least_volume, point.least_weight = sku.volume, sku.weight
