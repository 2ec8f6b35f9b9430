"""The phases of the search for one zone: construct, anneal, and put the routes in their final order."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ... import routing
from ...budget import Budget
from ...carts import VOLUME, WEIGHT, number_carts
from ...floors.grid import Grid
from ...jit import Kernel
from ...options import Options, Policy
from ...zones.problem import Outcome, Picks, Problem
from ..annealing.restarts import improve
from .anneal import anneal, anneal_under_policy
from .construct import construct, load_carts
from .context import Context, context_of
from .region import lay_out
from .repair import unload
from .run import UnitSearch, draft_of


def refusal(problem: Problem, options: Options) -> str | None:
    if not isinstance(problem.geometry, Grid):
        return "is no plain grid"
    if problem.orders or not set(problem.binding_limits) <= {VOLUME, WEIGHT}:
        return "has whole orders, or a limit on orders, lines or units"
    return None


def kernels(problem: Problem | None, options: Options) -> list[Kernel[..., Any]]:
    shortest = options.routing == Policy.SHORTEST
    needed: list[Kernel[..., Any]] = [load_carts, number_carts]
    if options.time_limit or not shortest:
        needed += routing.kernels(options.routing)
    if options.time_limit and options.iterations != 0:
        needed += [lay_out, unload, anneal if shortest else anneal_under_policy]
    return needed


def start(problem: Problem, options: Options, budget: Budget) -> Callable[[Budget, float], Outcome]:
    return partial(finish, *first_plan(problem, options, budget))


def first_plan(problem: Problem, options: Options, budget: Budget) -> tuple[Context, Picks]:
    context = context_of(problem, options)
    picks = construct(context, budget)
    budget.report(float(problem.distances(picks).sum()))
    return context, picks


def finish(context: Context, picks: Picks, budget: Budget, bound_m: float) -> Outcome:
    """Improve a plan until the budget ends, or until it meets the bound."""
    problem, options = context.problem, context.options
    (picks, _), status = improve(UnitSearch(context), draft_of(picks), budget, bound_m)
    if options.routing == Policy.SHORTEST and budget.remaining():
        picks = context.cheaper_routes(picks, routing.sequence(problem, picks, Policy.SHORTEST, budget))
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(picks, status)
