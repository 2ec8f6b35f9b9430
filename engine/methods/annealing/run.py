"""One annealing run, from a legal plan to a legal plan, in rounds that threads share by region."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from time import monotonic
from typing import Generic

import numpy as np

from ...budget import Budget, with_grace
from .cooling import CoolingSchedule
from .parameters import Timing
from .run_clock import RunClock
from .search import Bundled, D, Effort, Round, Search


@dataclass
class Annealer(Generic[D]):
    search: Search[D]
    budget: Budget
    regions: int
    pool: Executor
    rng: np.random.Generator
    stiffening: float = 1.0
    """It grows when a run loses ground while its loads are made legal, as goods that pack badly do."""
    overhead: float = 0.0
    """The seconds that the latest round spent outside the kernels."""

    def affordable_iterations(self, budget: Budget) -> float:
        return budget.remaining() * self.regions * self.search.settings.runs.iterations_a_second

    def run(self, start: D, iterations: int, share: float, heat: float) -> D:
        """Cool over so many iterations, or over this share of the time left if that ends first.

        If there is no time to make the loads legal in the end, the result is `start` itself.
        """
        search, budget, settings = self.search, self.budget, self.search.settings
        if not self._reproducible:
            budget = budget.part(share)
        draft = start
        if bundled := search.bundled(start, self._expected(iterations, budget)):
            search, draft = bundled.fine, self._cool_bundles(bundled, iterations, budget, heat)
            iterations = math.ceil((1 - settings.bundling.share) * iterations)
        draft, soft = self._cool(search, draft, iterations, budget, heat, settings.timing)
        draft = search.make_legal(draft, self._repairing)
        if search.cost(draft) > (1 + settings.runs.costly_finish) * search.cost(soft):
            self.stiffening = min(
                settings.runs.most_stiffening, settings.runs.stiffening_step * self.stiffening
            )
        return draft if search.is_legal(draft) else start

    @property
    def _reproducible(self) -> bool:
        """Whether iterations pace the run, rather than the clock."""
        return self.search.options.iterations is not None

    def _expected(self, iterations: int, budget: Budget) -> float:
        return iterations if self._reproducible else min(iterations, self.affordable_iterations(budget))

    def _cool_bundles(self, bundled: Bundled[D], iterations: int, budget: Budget, heat: float) -> D:
        """The routes that annealing makes of the bundles, opened and put in order. They may be overloaded."""
        bundling = self.search.settings.bundling
        # After a stop, all of the time to wind down goes to the picks.
        timing = self.search.settings.timing._replace(wind_down_seconds=0.0)
        iterations = math.ceil(bundling.share * iterations) * bundling.speed_up
        own = budget if self._reproducible else budget.part(bundling.share)
        draft, _ = self._cool(bundled.coarse, bundled.draft, iterations, own, heat, timing)
        return bundled.opened(draft, budget.part(0.25))

    def _cool(
        self, search: Search[D], start: D, iterations: int, budget: Budget, heat: float, timing: Timing
    ) -> tuple[D, D]:
        """The draft at the end of one cooling, and as it was before any overload was charged for."""
        draft, cooling = search.begin(start, self._expected(iterations, budget), heat, self.stiffening)
        stages, rounds, soft = cooling.parameters, search.settings.runs.rounds, draft
        clock = RunClock(
            timing, rounds, stages.charges_from, budget, iterations, reproducible=self._reproducible
        )
        while clock.progress < 1:
            if clock.progress < stages.charges_from:
                soft = draft
            elif clock.progress >= stages.legal_from:
                draft = search.make_legal(draft, self._repairing)
            draft = self._round(search, draft, cooling, clock)
        return draft, soft

    @cached_property
    def _repairing(self) -> Budget:
        """A whole run hangs on its repair, so that may go on a little past the deadline or a stop."""
        grace = self.search.settings.timing.repair_grace_seconds
        return Budget(
            self.budget.deadline + grace, should_stop=with_grace(self.budget.should_stop, 3 * grace)
        )

    def _round(self, search: Search[D], draft: D, cooling: CoolingSchedule, clock: RunClock) -> D:
        started, this = monotonic(), Round(cooling, clock.progress, self.stiffening)
        annealers, spare_carts = search.regions(draft, this, self.regions, self.rng)
        count = len(annealers)
        iterations = max(1, clock.round_iterations() // count)
        seeds = self.rng.integers(2**63, size=count).tolist()
        closable = self.rng.multinomial(spare_carts, [1 / count] * count).tolist()
        with clock.round_budget().halt() as halt:
            running = [
                self.pool.submit(anneal, Effort(iterations, seed, own, halt))
                for anneal, seed, own in zip(annealers, seeds, closable, strict=True)
            ]
            results = [future.result() for future in running]
        draft = search.join([result.draft for result in results])
        self.budget.report(search.metres(draft))
        self.overhead = monotonic() - started - max(result.seconds for result in results)
        clock.advance(sum(result.iterations for result in results), self.overhead)
        return draft
