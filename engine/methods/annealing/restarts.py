"""Spends the budget on runs: a few over all threads for a large zone, or many short ones for a small one."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ...budget import Budget, ignore
from ...options import Objective
from .parameters import Runs
from .run import Annealer
from .search import D, Search

_SAME_M = 1e-6
_SHORTEST_RUN = 4
"""In overheads of a round. A run with less time would do nothing but pass the deadline."""


def improve(search: Search[D], first: D, budget: Budget, bound_m: float) -> tuple[D, str]:
    """The best draft found within the budget, and a word on why the search ended.

    The last part of the budget is left for putting the routes in their final order.
    """
    if not budget.remaining() or search.options.iterations == 0:
        return first, "constructed"
    timing, seconds = search.settings.timing, budget.remaining()
    # A late repair eats into the time for ordering, so under a short limit that time is made longer.
    most_seconds = max(seconds - timing.repair_grace_seconds, 0.75 * seconds)
    bound = bound_m if search.options.objective == Objective.DISTANCE else 0.0
    return _best_chain(search, first, budget.part(1 - timing.sequencing_share, most_seconds), bound)


def _best_chain(search: Search[D], first: D, budget: Budget, bound: float) -> tuple[D, str]:
    """A chain is a series of runs. Threads that regions cannot keep busy get chains, and the best wins."""
    iterations, runs = search.options.iterations, search.settings.runs
    width = budget.threads if iterations is None else runs.reproducible_width
    chains = -(-width // max(1, len(search.sizes(first)) // runs.routes_a_region))

    with ThreadPoolExecutor(budget.threads) as workers, ThreadPoolExecutor(chains) as drivers:

        def chain(number: int) -> tuple[D, str]:
            rng = np.random.default_rng([search.options.seed, number])
            own = replace(budget, report=ignore) if number else budget
            annealer = Annealer(search, own, (width + number) // chains, workers, rng)
            return _chain(
                annealer, first, bound, None if iterations is None else max(1, iterations // chains)
            )

        return min(drivers.map(chain, range(chains)), key=lambda outcome: search.cost(outcome[0]))


def _chain(annealer: Annealer[D], first: D, bound: float, iterations_left: int | None) -> tuple[D, str]:
    """Run after run, until nothing more is to be gained."""
    search, budget, sizes = annealer.search, annealer.budget, annealer.search.sizes(first)
    runs, size = search.settings.runs, int(sizes.sum())
    best, least = first, search.cost(first)
    done = agreed = fruitless = 0
    while least > bound + _SAME_M:
        if _converged(runs, size, agreed, fruitless):
            return best, "converged"
        if iterations_left == 0:
            return best, "iteration limit"
        if budget.remaining() <= _SHORTEST_RUN * annealer.overhead:
            return best, "stopped" if budget.should_stop() else "time limit"
        iterations = 2000 + 30 * size**2  # No run gains from more.
        share = _share(runs, done, (iterations_left or annealer.affordable_iterations(budget)) / size)
        if iterations_left is not None:
            iterations = min(iterations, math.ceil(share * iterations_left))
            iterations_left -= iterations
        later = done > len(runs.first_shares)
        heat = 2 ** annealer.rng.uniform(*runs.later_heat) if later else 1.0
        # With few routes, much hangs on their broad shapes, which a run from the best plan would keep.
        afresh = len(sizes) < 2 * runs.routes_a_region and (not later or done % 2)
        draft = annealer.run(first if afresh else best, iterations, share, heat)
        cost = search.cost(draft)
        if cost < least - _SAME_M:
            best, least, agreed, fruitless = draft, cost, 0, 0
        done, agreed, fruitless = done + 1, agreed + (cost <= least + _SAME_M), fruitless + 1
    return best, "optimal"


def _converged(runs: Runs, picks: int, agreed: int, fruitless: int) -> bool:
    if agreed >= runs.agreeing_runs:
        return fruitless >= min(picks, runs.most_fruitless_runs // 2)
    return fruitless >= runs.most_fruitless_runs


def _share(runs: Runs, done: int, iterations_a_pick: float) -> float:
    """The next run's share of the budget that is left."""
    share = runs.first_shares[done] if done < len(runs.first_shares) else 1.0
    return share if share * iterations_a_pick >= runs.least_iterations_a_pick else 1.0
