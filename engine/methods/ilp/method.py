"""Runs the integer program on one zone."""

from time import monotonic

from ...arrays import Ints
from ...model import InputError
from ...options import Options
from ...routing import sequence
from ...zones.problem import Budget, Outcome, Problem
from .first_fit import first_fit, nearest_stock
from .instance import Instance, fewest_batches, instance_of, most_batches, picks_of
from .program import Program, variable_count
from .runner import interruption, make_solver, run

MOST_VARIABLES = 20_000
_LEAST_SEQUENCING_SECONDS = 0.02


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    """The status is `optimal` when no solution has a lower objective. That is an estimate of the metres."""
    instance = instance_of(problem, options)
    _refuse_if_large(problem, instance, fewest_batches(problem.goods))
    units = first_fit(instance, nearest_stock(problem, instance))
    batches = max(len(units), most_batches(instance, instance.cost(units)))
    _refuse_if_large(problem, instance, batches)
    units, status = _optimise(instance, units, batches, options.seed, budget)
    deadline = max(budget.deadline, monotonic() + _LEAST_SEQUENCING_SECONDS)
    picks = sequence(problem, picks_of(problem, instance, units), options.routing, deadline)
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(picks, status)


def _refuse_if_large(problem: Problem, instance: Instance, batches: int) -> None:
    variables = variable_count(instance, batches)
    if variables > MOST_VARIABLES:
        raise InputError(
            f"area {problem.layout.area!r}, floor {problem.layout.floor} is too large for the ilp method: "
            f"{problem.units:,} units of {len(problem.goods.demand):,} SKUs "
            f"in {len(instance.aisles):,} aisles need at least {variables:,} variables, "
            f"and the limit is {MOST_VARIABLES:,}. Use the search method"
        )


def _optimise(instance: Instance, start: Ints, batches: int, seed: int, budget: Budget) -> tuple[Ints, str]:
    """The best solution found from `start`, and why the solver stopped."""
    if budget.remaining() <= 0:
        return start, interruption(budget)
    highs = make_solver(seed)
    program = Program(highs, instance, batches)
    found, status = run(highs, program.values_of(start), budget)
    for values in reversed(found):
        if instance.fits(units := program.units_of(values)):
            return units, status
        if status == "optimal":  # but only within the solver's tolerance
            status = "feasible"
    return start, status
