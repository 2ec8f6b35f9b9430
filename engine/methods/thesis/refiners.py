"""Section 4.2.4: refiners. Each turns carts into carts, and leaves every unit at its place."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, groups_of, starts_of
from ...floors.grid import depot_distances, distances
from ...options import Refiner
from ...routing import sequence
from ...zones.problem import FULL, Picks, Problem
from .batches import Batches, cut_global_route, picks_of
from .job import Job

_PARTNERS = 16
"""Of the carts that would fit, those this near are priced."""
_CALL_EFFORT = 100_000


def big_route(job: Job, batches: Batches) -> Batches:
    """Algorithm 10."""
    if not job.may_spend(_CALL_EFFORT):
        return batches
    return cut_global_route(job, batches.slot)


def merger(job: Job, batches: Batches) -> Batches:
    """Algorithm 9: join carts in pairs, round after round, until no two fit in one."""
    while True:
        joins = _pair_up(job, picks_of(job.problem, batches))
        kept, renumbered = np.unique(joins, return_inverse=True)
        if len(kept) == len(joins):
            return batches
        batches = Batches(renumbered[batches.cart], batches.slot)


def _pair_up(job: Job, picks: Picks) -> Ints:
    """For each cart, the one that it joins, or itself."""
    volume, weight = job.problem.loads(picks)
    joins = np.arange(len(volume))
    free = np.flatnonzero((volume + volume.min() <= FULL) & (weight + weight.min() <= FULL))
    aisle, bay = _farthest_stops(job.problem, picks)
    while len(free) > 1 and job.may_spend(_CALL_EFFORT // 20 + len(free)):
        cart, free = free[0], free[1:]
        partners = free[(volume[free] + volume[cart] <= FULL) & (weight[free] + weight[cart] <= FULL)]
        if len(partners) > _PARTNERS:
            apart = distances(job.problem.floor, aisle[[cart]], bay[[cart]], aisle[partners], bay[partners])
            partners = np.sort(partners[np.argpartition(apart, _PARTNERS)[:_PARTNERS]])
        if len(partners) and job.may_spend(_CALL_EFFORT):
            best = partners[_added_costs(job, picks, cart, partners).argmin()]
            joins[best], free = cart, free[free != best]
    return joins


def _farthest_stops(problem: Problem, picks: Picks) -> tuple[Ints, Ints]:
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    outward = np.lexsort((depot_distances(problem.floor, aisle, bay), groups_of(picks.starts)))
    farthest = outward[picks.starts[1:] - 1]
    return aisle[farthest], bay[farthest]


def _added_costs(job: Job, picks: Picks, cart: int, partners: Ints) -> Floats:
    """What each partner's route would cost more with the cart's picks in it."""
    own = np.arange(picks.starts[cart], picks.starts[cart + 1])
    alone = [np.arange(picks.starts[partner], picks.starts[partner + 1]) for partner in partners]
    routes = alone + [np.concatenate((own, theirs)) for theirs in alone]
    chosen = np.concatenate(routes)
    trials = Picks(starts_of(np.array([*map(len, routes)])), picks.slot[chosen], picks.quantity[chosen])
    costs = job.problem.costs(sequence(job.problem, trials, job.pricing), job.options)
    return costs[len(alone) :] - costs[: len(alone)]


REFINERS: dict[Refiner, Callable[[Job, Batches], Batches]] = {
    Refiner.MERGER: merger,
    Refiner.BIG_ROUTE: big_route,
}
