"""Section 4.2.4: refiners. Each turns carts into carts, and leaves every unit at its place."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, groups_of, starts_of
from ...carts import fits
from ...floors.grid import depot_distances, distances
from ...options import Refiner
from ...routing import sequence
from ...zones.problem import Picks, Problem
from .batches import Batches, cut_global_route, picks_of
from .context import Context

_PARTNERS = 16
"""Of the carts that would fit, those this near are priced."""
_CALL_EFFORT = 100_000


def big_route(context: Context, batches: Batches) -> Batches:
    """Algorithm 10."""
    if not context.may_spend(_CALL_EFFORT):
        return batches
    return cut_global_route(context, batches.slot)


def merger(context: Context, batches: Batches) -> Batches:
    """Algorithm 9: join carts in pairs, round after round, until no two fit in one."""
    while True:
        joins = _pair_up(context, picks_of(context.problem, batches))
        kept, renumbered = np.unique(joins, return_inverse=True)
        if len(kept) == len(joins):
            return batches
        batches = Batches(renumbered[batches.cart], batches.slot)


def _pair_up(context: Context, picks: Picks) -> Ints:
    """For each cart, the one that it joins, or itself."""
    volume, weight = context.problem.loads(picks)
    joins = np.arange(len(volume))
    free = np.flatnonzero(fits(volume + volume.min(), weight + weight.min()))
    aisle, bay = _farthest_stops(context.problem, picks)
    while len(free) > 1 and context.may_spend(_CALL_EFFORT // 20 + len(free)):
        cart, free = free[0], free[1:]
        partners = free[fits(volume[free] + volume[cart], weight[free] + weight[cart])]
        if len(partners) > _PARTNERS:
            apart = distances(
                context.problem.grid, aisle[[cart]], bay[[cart]], aisle[partners], bay[partners]
            )
            partners = np.sort(partners[np.argpartition(apart, _PARTNERS)[:_PARTNERS]])
        if len(partners) and context.may_spend(_CALL_EFFORT):
            best = partners[_added_costs(context, picks, cart, partners).argmin()]
            joins[best], free = cart, free[free != best]
    return joins


def _farthest_stops(problem: Problem, picks: Picks) -> tuple[Ints, Ints]:
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    outward = np.lexsort((depot_distances(problem.grid, aisle, bay), groups_of(picks.starts)))
    farthest = outward[picks.starts[1:] - 1]
    return aisle[farthest], bay[farthest]


def _added_costs(context: Context, picks: Picks, cart: int, partners: Ints) -> Floats:
    """What each partner's route would cost more with the cart's picks in it."""
    own = np.arange(picks.starts[cart], picks.starts[cart + 1])
    alone = [np.arange(picks.starts[partner], picks.starts[partner + 1]) for partner in partners]
    routes = alone + [np.concatenate((own, theirs)) for theirs in alone]
    chosen = np.concatenate(routes)
    candidates = Picks(starts_of(np.array([*map(len, routes)])), picks.slot[chosen], picks.quantity[chosen])
    costs = context.problem.costs(sequence(context.problem, candidates, context.pricing), context.options)
    return costs[len(alone) :] - costs[: len(alone)]


REFINERS: dict[Refiner, Callable[[Context, Batches], Batches]] = {
    Refiner.MERGER: merger,
    Refiner.BIG_ROUTE: big_route,
}
