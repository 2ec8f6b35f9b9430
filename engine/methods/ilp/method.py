"""Runs the integer program on one zone."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ... import routing
from ...arrays import Ints
from ...budget import Budget
from ...jit import Kernel
from ...options import Options
from ...zones.problem import Outcome, Problem
from ..refusals import beyond_plain_units
from .first_fit import first_fit, nearest_stock
from .instance import Instance, fewest_batches, instance_of, most_batches, picks_of
from .program import Program, variable_count
from .runner import interruption, make_solver, run

MOST_VARIABLES = 20_000
_SOLVING_SHARE = 0.95
"""The rest of the time puts the routes in order."""
_LEAST_ORDERING_S = 0.02


def refusal(problem: Problem, options: Options) -> str | None:
    """Only a small zone gives a program that can be solved."""
    if reason := beyond_plain_units(problem, "ilp"):
        return reason
    instance = instance_of(problem, options)
    variables = variable_count(instance, fewest_batches(problem.goods))
    if variables <= MOST_VARIABLES:
        variables = variable_count(instance, _first_solution(problem, instance)[1])
    if variables <= MOST_VARIABLES:
        return None
    return (
        f"is too large for the ilp method: {problem.units:,} units of {len(problem.goods.demand):,} SKUs "
        f"in {len(instance.aisles):,} aisles need at least {variables:,} variables, "
        f"and the limit is {MOST_VARIABLES:,}. Use the search method"
    )


def kernels(problem: Problem | None, options: Options) -> list[Kernel[..., Any]]:
    return routing.kernels(options.routing)


def start(problem: Problem, options: Options, budget: Budget) -> Callable[[Budget, float], Outcome]:
    """The program's first solution is quick to make, so it waits for the zone's turn."""
    return partial(solve_zone, problem, options)


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    """The status is `optimal` when no solution has a lower objective. That is an estimate of the metres."""
    instance = instance_of(problem, options)
    units, batches = _first_solution(problem, instance)
    units, status = _optimise(instance, units, batches, options.seed, budget.part(_SOLVING_SHARE))
    # The program leaves a route's picks in no order, so even a stopped run gets a moment to order them.
    ordering = budget if budget.remaining() > _LEAST_ORDERING_S else Budget().part(1, _LEAST_ORDERING_S)
    picks = routing.sequence(problem, picks_of(problem, instance, units), options.routing, ordering)
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(picks, status)


def _first_solution(problem: Problem, instance: Instance) -> tuple[Ints, int]:
    """A solution, and the number of batches that the program needs in order to do better."""
    units = first_fit(instance, nearest_stock(problem, instance))
    if problem.orders:  # They all fit in one batch, which keeps them whole.
        return units, 1
    return units, max(len(units), most_batches(instance, instance.cost(units)))


def _optimise(instance: Instance, first: Ints, batches: int, seed: int, budget: Budget) -> tuple[Ints, str]:
    """The best solution found from `first`, and why the solver stopped."""
    if budget.remaining() <= 0:
        return first, interruption(budget)
    highs = make_solver(seed)
    program = Program(highs, instance, batches)
    found, status = run(highs, program.values_of(first), budget)
    for values in reversed(found):
        if instance.allows(units := program.units_of(values)):
            return units, status
        if status == "optimal":  # but only within the solver's tolerance
            status = "feasible"
    return first, status
