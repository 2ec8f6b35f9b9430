"""The search for a zone that one cart serves, where choosing the bays is most of the problem.

Branch and bound goes first, and usually proves its walk optimal. If not, annealing goes on from there.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ... import bounds
from ...arrays import Ints, take_first
from ...budget import Budget
from ...floors.grid import Grid
from ...jit import Kernel
from ...options import Options, Policy
from ...routing import kernels as routing_kernels
from ...routing import sequence
from ...zones.problem import Outcome, Picks, Problem
from . import search
from .context import Context


def refusal(problem: Problem, options: Options) -> str | None:
    if not isinstance(problem.geometry, Grid):
        return "is no plain grid"
    if not options.time_limit or options.iterations == 0:
        return "has no time for branch and bound"
    return None if problem.fits_one_cart else "needs more than one cart"


def kernels(problem: Problem | None, options: Options) -> list[Kernel[..., Any]]:
    return [*search.kernels(problem, options), *routing_kernels(Policy.SHORTEST), *bounds.kernels(None)]


def start(problem: Problem, options: Options, budget: Budget) -> Callable[[Budget, float], Outcome]:
    return partial(_finish, *search.first_plan(problem, options, budget))


def _finish(context: Context, picks: Picks, budget: Budget, bound_m: float) -> Outcome:
    problem, timing, proven = context.problem, context.parameters.timing, 0.0
    branching = budget.part(timing.one_cart_share, timing.one_cart_seconds)
    seconds = branching.remaining()
    if context.options.iterations is not None:
        seconds = min(seconds, timing.reproducible_one_cart_seconds)
    if seconds and (walk := bounds.best_walk(problem, seconds, branching)):
        proven = walk.bound
        if len(walk.slots):
            found = sequence(problem, _picks_at(problem, walk.slots), Policy.SHORTEST, budget.part(0.25))
            picks = min(picks, context.in_policy_order(found), key=context.cost)
    picks, status, *_ = search.finish(context, picks, budget, max(bound_m, proven))
    # The proof is for the whole demand, and a plan's bound may count only the firm part.
    return Outcome(
        picks, status, proven if np.array_equal(problem.firm_demand, problem.goods.demand) else 0.0
    )


def _picks_at(problem: Problem, slots: Ints) -> Picks:
    """One route that takes the demand from these slots, in no walking order."""
    held = np.zeros_like(problem.slots.quantity)
    held[slots] = problem.slots.quantity[slots]
    taken = take_first(problem.goods.demand, problem.goods.first_slot, held)
    slot = np.flatnonzero(taken)
    return Picks(np.array([0, len(slot)]), slot, taken[slot])
