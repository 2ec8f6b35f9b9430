"""One annealing run, from a legal plan to a legal plan, in rounds that threads share by region."""

from concurrent.futures import Executor, wait
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...zones.problem import Budget, Picks
from .anneal import anneal
from .clock import Clock
from .context import Zone
from .cooling import FINES_FROM, LEGAL_FROM, Cooling, cooling_for
from .decomposition import Share, join, partition
from .penalties import Prices, prices_for
from .policy import pattern_for
from .region import Draft, close_region, open_region
from .repair import make_legal

_STEPS_A_SECOND = 400_000
"""A rough rate for one thread. It only tells a short run from a long one."""
_ROUND_S_A_SLOT = 5e-7
"""Keeps a round several times longer than laying its regions out."""
_SPARE_ROUTES = 2
_STRAIN, _WARIER, _MOST_CAUTION = 0.004, 4.0, 16.0


class _Round(NamedTuple):
    draft: Draft
    cooling: Cooling
    progress: float
    prices: Prices
    steps: int
    halt: Ints


@dataclass
class Annealer:
    zone: Zone
    budget: Budget
    regions: int
    pool: Executor
    rng: np.random.Generator
    caution: float = 1.0
    """Grows when a run loses ground while its loads are made legal, as goods that pack badly do."""

    def affordable_steps(self) -> float:
        return self.budget.remaining() * self.regions * _STEPS_A_SECOND

    def run(self, start: Picks, steps: int, share: float, boldness: float) -> Picks:
        """Cool over `steps` steps, or over this share of the time left if that ends first."""
        zone, budget, expected = self.zone, self.budget, float(steps)
        reproducible = zone.options.iterations is not None
        if not reproducible:
            expected = min(expected, share * self.affordable_steps())
            budget = replace(budget, deadline=budget.deadline - (1 - share) * budget.remaining())
        shortest_round = 0.01 + _ROUND_S_A_SLOT * len(zone.terrain.sites)
        clock = Clock(budget, steps, shortest_round, reproducible=reproducible)
        cooling = cooling_for(zone, start, expected, boldness, self.caution)
        draft, soft = Draft(start, np.zeros(len(start.starts) - 1)), start
        while clock.progress < 1:
            if clock.progress < FINES_FROM:
                soft = draft.picks
            elif clock.progress >= LEGAL_FROM:
                draft = make_legal(zone, draft)
            draft = self._round(draft, cooling, clock)
            budget.report(float(zone.problem.distances(draft.picks).sum()))
        picks = make_legal(zone, draft).picks
        if zone.cost(picks) > (1 + _STRAIN) * zone.cost(soft):
            self.caution = min(_MOST_CAUTION, _WARIER * self.caution)
        return picks

    def _round(self, draft: Draft, cooling: Cooling, clock: Clock) -> Draft:
        prices = prices_for(
            self.zone, draft.picks, cooling.stiffness(clock.progress), clock.progress, self.caution
        )
        shares = partition(self.zone, draft.picks, self.regions, self.rng)
        steps = max(1, clock.round_steps() // len(shares))
        work = _Round(draft, cooling, clock.progress, prices, steps, np.zeros(1, np.int64))
        seeds = self.rng.integers(2**63, size=len(shares)).tolist()
        closable = self.rng.multinomial(prices.spare_carts, [1 / len(shares)] * len(shares)).tolist()
        jobs = [
            self.pool.submit(self._anneal, work, *job) for job in zip(shares, seeds, closable, strict=True)
        ]
        while wait(jobs, clock.round_seconds()).not_done and not clock.round_is_over():
            pass
        work.halt[0] = 1
        results = [job.result() for job in jobs]
        clock.advance(sum(taken for _, taken in results))
        return join([part for part, _ in results])

    def _anneal(self, work: _Round, share: Share, seed: int, closable: int) -> tuple[Draft, int]:
        zone, cooling, (members, free) = self.zone, work.cooling, share
        region = open_region(zone.terrain, work.draft, members, free, seed, _SPARE_ROUTES)
        work.prices.apply(region, members)
        trial = region.trial
        trial["mean_temperature"] = cooling.temperature(work.progress)
        trial["least_fine"] = cooling.least_fine(work.progress)
        trial["roaming"], trial["longest"], trial["closable"] = cooling.roaming, cooling.longest, closable
        pattern = pattern_for(zone.problem, zone.options.routing, region)
        taken = anneal(zone.terrain, region, pattern, work.steps, work.halt)
        return close_region(region), taken
