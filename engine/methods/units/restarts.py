"""Spends the budget on runs: one run over all threads for a large zone, many short ones for a small zone."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ...zones.problem import Budget, Outcome, Picks, ignore
from .context import Zone
from .run import Annealer

_ROUTES_A_REGION = 24
_REPRODUCIBLE_WIDTH = 4
"""Under an iteration limit the work is always cut this many ways, so that the cores change nothing."""
_AGREEMENT, _MOST_FRUITLESS = 4, 64
_BOLDNESS = (-0.5, 2.5)
"""Later runs start hotter or cooler by 2 to a power in this range."""
_LADDER, _LEAST_STEPS_A_PICK = (0.12, 0.35), 30
_SAME_M = 1e-6


def improve(zone: Zone, first: Picks, budget: Budget, bound: float) -> Outcome:
    """Threads that regions cannot keep busy run chains of their own, and the best chain wins."""
    iterations = zone.options.iterations
    width = budget.threads if iterations is None else _REPRODUCIBLE_WIDTH
    chains = -(-width // max(1, (len(first.starts) - 1) // _ROUTES_A_REGION))

    with ThreadPoolExecutor(budget.threads) as workers, ThreadPoolExecutor(chains) as drivers:

        def chain(number: int) -> Outcome:
            rng = np.random.default_rng([zone.options.seed, number])
            own = replace(budget, report=ignore) if number else budget
            annealer = Annealer(zone, own, (width + number) // chains, workers, rng)
            return _chain(
                annealer, first, bound, None if iterations is None else max(1, iterations // chains)
            )

        return min(drivers.map(chain, range(chains)), key=lambda outcome: zone.cost(outcome.picks))


def _chain(annealer: Annealer, first: Picks, bound: float, steps_left: int | None) -> Outcome:
    """Run after run, until nothing more is to be gained."""
    zone, budget, size = annealer.zone, annealer.budget, len(first.slot)
    best, least = first, zone.cost(first)
    runs = agreed = fruitless = 0
    while least > bound + _SAME_M:
        if fruitless >= _MOST_FRUITLESS or (
            agreed >= _AGREEMENT and 2 * fruitless >= min(2 * size, _MOST_FRUITLESS)
        ):
            return Outcome(best, "converged")
        if steps_left == 0:
            return Outcome(best, "iteration limit")
        if not budget.remaining():
            return Outcome(best, "stopped" if budget.should_stop() else "time limit")
        steps, share = 2000 + 30 * size**2, _share(runs, (steps_left or annealer.affordable_steps()) / size)
        if steps_left is not None:
            steps = min(steps, math.ceil(share * steps_left))
            steps_left -= steps
        boldness = 2 ** annealer.rng.uniform(*_BOLDNESS) if runs > len(_LADDER) else 1.0
        # With few routes, much hangs on their broad shapes, which a run from the best plan would keep.
        afresh = len(first.starts) <= 2 * _ROUTES_A_REGION and (runs <= len(_LADDER) or runs % 2)
        picks = annealer.run(first if afresh else best, steps, share, boldness)
        cost = zone.cost(picks)
        if cost < least - _SAME_M:
            best, least, agreed, fruitless = picks, cost, 0, 0
        runs, agreed, fruitless = runs + 1, agreed + (cost <= least + _SAME_M), fruitless + 1
    return Outcome(best, "optimal")


def _share(runs: int, steps_a_pick: float) -> float:
    """Of the budget left. Shorter runs go first: they bank a gain, and show how well the goods pack."""
    share = _LADDER[runs] if runs < len(_LADDER) else 1.0
    return share if share * steps_a_pick >= _LEAST_STEPS_A_PICK else 1.0
