"""A head start for a zone that one cart serves, where choosing the bays is most of the problem."""

import numpy as np

from ...arrays import take_first
from ...bounds import best_walk
from ...options import Policy
from ...routing import sequence
from ...zones.problem import Budget, Picks
from .context import Zone

_SHARE, _MOST_SECONDS = 0.5, 2.0
_REPRODUCIBLE_SECONDS = 0.3


def solve_one_cart(zone: Zone, first: Picks, budget: Budget) -> tuple[Picks, float]:
    """The better of `first` and the branch and bound's best walk, and the metres that it proved needed."""
    problem, seconds = zone.problem, min(_SHARE * budget.remaining(), _MOST_SECONDS)
    if zone.options.iterations is not None:
        seconds = min(seconds, _REPRODUCIBLE_SECONDS)
    walk = best_walk(problem, seconds)
    if walk is None or not len(walk.slots):
        return first, walk.bound if walk else 0.0
    held = np.zeros_like(problem.slots.quantity)
    held[walk.slots] = problem.slots.quantity[walk.slots]
    taken = take_first(problem.goods.demand, problem.goods.first_slot, held)
    slot = np.flatnonzero(taken)
    picks = Picks(np.array([0, len(slot)]), slot, taken[slot])
    picks = zone.in_pattern(sequence(problem, picks, Policy.SHORTEST, budget.deadline))
    return min(first, picks, key=zone.cost), walk.bound
