"""Spends the budget on runs: a few over all threads for a large zone, or many short ones for a small one."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ...budget import Budget, ignore
from ...zones.problem import Outcome, Picks
from .context import Context
from .parameters import Runs
from .run import Annealer

_SAME_M = 1e-6
_SHORTEST_RUN = 4
"""In overheads of a round. A run with less time would do nothing but pass the deadline."""


def improve(context: Context, first: Picks, budget: Budget, bound: float) -> Outcome:
    """A chain is a series of runs. Threads that regions cannot keep busy get chains, and the best wins."""
    iterations, runs = context.options.iterations, context.parameters.runs
    width = budget.threads if iterations is None else runs.reproducible_width
    chains = -(-width // max(1, (len(first.starts) - 1) // runs.routes_a_region))

    with ThreadPoolExecutor(budget.threads) as workers, ThreadPoolExecutor(chains) as drivers:

        def chain(number: int) -> Outcome:
            rng = np.random.default_rng([context.options.seed, number])
            own = replace(budget, report=ignore) if number else budget
            annealer = Annealer(context, own, (width + number) // chains, workers, rng)
            return _chain(
                annealer, first, bound, None if iterations is None else max(1, iterations // chains)
            )

        return min(drivers.map(chain, range(chains)), key=lambda outcome: context.cost(outcome.picks))


def _chain(annealer: Annealer, first: Picks, bound: float, iterations_left: int | None) -> Outcome:
    """Run after run, until nothing more is to be gained."""
    context, budget, size = annealer.context, annealer.budget, len(first.slot)
    runs = context.parameters.runs
    best, least = first, context.cost(first)
    done = agreed = fruitless = 0
    while least > bound + _SAME_M:
        if _converged(runs, size, agreed, fruitless):
            return Outcome(best, "converged")
        if iterations_left == 0:
            return Outcome(best, "iteration limit")
        if budget.remaining() <= _SHORTEST_RUN * annealer.overhead:
            return Outcome(best, "stopped" if budget.should_stop() else "time limit")
        iterations = 2000 + 30 * size**2  # No run gains from more.
        share = _share(runs, done, (iterations_left or annealer.affordable_iterations(budget)) / size)
        if iterations_left is not None:
            iterations = min(iterations, math.ceil(share * iterations_left))
            iterations_left -= iterations
        later = done > len(runs.first_shares)
        heat = 2 ** annealer.rng.uniform(*runs.later_heat) if later else 1.0
        # With few routes, much hangs on their broad shapes, which a run from the best plan would keep.
        afresh = len(first.starts) <= 2 * runs.routes_a_region and (not later or done % 2)
        picks = annealer.run(first if afresh else best, iterations, share, heat)
        cost = context.cost(picks)
        if cost < least - _SAME_M:
            best, least, agreed, fruitless = picks, cost, 0, 0
        done, agreed, fruitless = done + 1, agreed + (cost <= least + _SAME_M), fruitless + 1
    return Outcome(best, "optimal")


def _converged(runs: Runs, picks: int, agreed: int, fruitless: int) -> bool:
    if agreed >= runs.agreeing_runs:
        return fruitless >= min(picks, runs.most_fruitless_runs // 2)
    return fruitless >= runs.most_fruitless_runs


def _share(runs: Runs, done: int, iterations_a_pick: float) -> float:
    """The next run's share of the budget that is left."""
    share = runs.first_shares[done] if done < len(runs.first_shares) else 1.0
    return share if share * iterations_a_pick >= runs.least_iterations_a_pick else 1.0
