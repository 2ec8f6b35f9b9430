"""Algorithm 2: an initial partition, the refiners, and then the routes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ... import routing
from ...arrays import take_first
from ...budget import Budget
from ...carts import number_carts
from ...jit import Kernel
from ...options import Objective, Options, Partition
from ...zones.problem import Outcome, Problem
from ..refusals import beyond_plain_units
from .batches import Batches, cut_global_route, picks_of
from .context import Context
from .insertion import make_walker
from .partitions import PARTITIONS, advance
from .priorities import ranked
from .refiners import REFINERS
from .selectors import SELECTORS
from .state import State, make_state, scorer_table

COMPLETE, CUT_SHORT = "complete", "cut short"
_SLICE = 2_000_000
"""The effort of one call to the kernel."""


def refusal(problem: Problem, options: Options) -> str | None:
    return beyond_plain_units(problem, "thesis")


def kernels(problem: Problem | None, options: Options) -> list[Kernel[..., Any]]:
    return [advance, number_carts, *routing.kernels(options.routing)]


def start(problem: Problem, options: Options, budget: Budget) -> Callable[[Budget, float], Outcome]:
    """The heuristics have no first plan apart from their last."""
    return partial(solve_zone, problem, options)


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    """Once the budget is spent, the carts made so far stay and the rest is cut from a global route."""
    context = Context(problem, options, budget)
    batches = _initial_partition(context)
    for refiner in options.thesis.refiners:
        batches = REFINERS[refiner](context, batches)
    if problem.orders:  # They all fit in one cart, but a run that is cut short may open a second.
        batches = batches._replace(cart=np.zeros_like(batches.cart))
    picks = context.walk(picks_of(problem, batches))
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(picks, CUT_SHORT if context.cut_short else COMPLETE)


def _initial_partition(context: Context) -> Batches:
    problem, partition = context.problem, context.options.thesis.partition
    state = _first_state(problem, context.options)
    walker = make_walker(context.pricing, problem.grid, len(state.places))
    with context.working.halt() as halt:
        while state.run[0]["placed"] < len(state.units) and context.may_spend(_SLICE):
            advance(PARTITIONS[partition], state, walker, _SLICE, halt)

    placed = state.units[: state.run[0]["placed"]]
    left = state.skus["left"][np.argsort(state.skus["first_slot"][:-1])]
    nearest = take_first(left, problem.goods.first_slot, state.slots["left"])
    unplaced = np.repeat(np.arange(len(nearest)), nearest)
    if partition == Partition.GLOBAL_ROUTE:
        unplaced, placed = np.concatenate((placed["slot"], unplaced)), placed[:0]
    if len(unplaced) == 0:
        return Batches(placed["cart"], placed["slot"])
    cart, slot = cut_global_route(context, unplaced)
    cart = np.concatenate((placed["cart"], cart + state.run[0]["carts"]))
    return Batches(cart, np.concatenate((placed["slot"], slot)))


def _first_state(problem: Problem, options: Options) -> State:
    criteria, random = options.thesis, np.random.default_rng(options.seed)
    seed = int(random.integers(2**62))
    order = ranked(problem, criteria.order_by, random, np.arange(len(problem.goods.demand)))
    seeds = ranked(problem, criteria.seed_by, random, order)
    state = make_state(problem, order, seeds, scorer_table(*SELECTORS[criteria.selector](criteria)), seed)
    if options.objective == Objective.TIME:
        state.run["stop_cost"] = options.pace.stop_seconds * options.pace.speed_m_s
        state.run["aisle_cost"] = options.pace.aisle_seconds * options.pace.speed_m_s
    return state
