"""One annealing run, from a legal plan to a legal plan, in rounds that threads share by region."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from time import monotonic
from typing import NamedTuple

import numpy as np

from ...budget import Budget, Halt, with_grace
from ...options import Policy
from ...routing import sequence
from ...zones.problem import Picks
from .anneal import anneal, anneal_under_policy
from .bundles import Bundles, bundles_of
from .context import Context, context_of
from .cooling import CoolingSchedule, cooling_for
from .decomposition import Part, decompose, join
from .penalties import Penalties, penalties_for
from .policy import policy_order_for
from .region import Draft, close_region, open_region
from .repair import make_legal
from .run_clock import RunClock


class _Round(NamedTuple):
    context: Context
    draft: Draft
    cooling: CoolingSchedule
    progress: float
    penalties: Penalties
    iterations: int
    halt: Halt


class _Annealed(NamedTuple):
    draft: Draft
    iterations: int
    seconds: float
    """The time spent in the kernel."""


@dataclass
class Annealer:
    context: Context
    budget: Budget
    regions: int
    pool: Executor
    rng: np.random.Generator
    stiffening: float = 1.0
    """It grows when a run loses ground while its loads are made legal, as goods that pack badly do."""
    overhead: float = 0.0
    """The seconds that the latest round spent outside the kernels."""

    def affordable_iterations(self, budget: Budget) -> float:
        return budget.remaining() * self.regions * self.context.parameters.runs.iterations_a_second

    def run(self, start: Picks, iterations: int, share: float, heat: float) -> Picks:
        """Cool over so many iterations, or over this share of the time left if that ends first.

        If there is no time to make the loads legal in the end, the result is `start` itself.
        """
        context, budget, runs = self.context, self.budget, self.context.parameters.runs
        if not self._reproducible:
            budget = budget.part(share)
        picks, bundling = start, context.parameters.bundling
        if bundles := bundles_of(context, start, self._expected(iterations, budget)):
            picks = self._cool_bundles(bundles, iterations, budget, heat)
            context = context.at_stage(bundling.fine)
            iterations = math.ceil((1 - bundling.share) * iterations)
        draft, soft = self._cool(context, picks, iterations, budget, heat)
        picks = make_legal(context, draft, self._repairing).picks
        if context.cost(picks) > (1 + runs.costly_finish) * context.cost(soft):
            self.stiffening = min(runs.most_stiffening, runs.stiffening_step * self.stiffening)
        return start if context.overloaded(picks) else picks

    @property
    def _reproducible(self) -> bool:
        """Whether iterations pace the run, rather than the clock."""
        return self.context.options.iterations is not None

    def _expected(self, iterations: int, budget: Budget) -> float:
        return iterations if self._reproducible else min(iterations, self.affordable_iterations(budget))

    def _cool_bundles(self, bundles: Bundles, iterations: int, budget: Budget, heat: float) -> Picks:
        """The routes that annealing makes of the bundles, opened and put in order. They may be overloaded."""
        context, bundling = self.context, self.context.parameters.bundling
        # After a stop, all of the time to wind down goes to the picks.
        timing = context.parameters.timing._replace(wind_down_seconds=0.0)
        parameters = context.parameters._replace(stage=bundling.coarse, timing=timing)
        coarse = context_of(bundles.problem, context.options, parameters)
        iterations = math.ceil(bundling.share * iterations) * bundling.speed_up
        own = budget if self._reproducible else budget.part(bundling.share)
        draft, _ = self._cool(coarse, bundles.routes, iterations, own, heat)
        picks = bundles.opened(draft.picks)
        return sequence(context.problem, picks, context.options.routing, budget.part(0.25))

    def _cool(
        self, context: Context, start: Picks, iterations: int, budget: Budget, heat: float
    ) -> tuple[Draft, Picks]:
        """The draft at the end of one cooling, and its routes before any overload was charged for."""
        stages = context.parameters.stage.cooling
        clock = RunClock(context.parameters, budget, iterations, reproducible=self._reproducible)
        cooling = cooling_for(context, start, self._expected(iterations, budget), heat, self.stiffening)
        draft, soft = Draft(start, np.zeros(len(start.starts) - 1)), start
        while clock.progress < 1:
            if clock.progress < stages.charges_from:
                soft = draft.picks
            elif clock.progress >= stages.legal_from:
                draft = make_legal(context, draft, self._repairing)
            draft = self._round(context, draft, cooling, clock)
        return draft, soft

    @cached_property
    def _repairing(self) -> Budget:
        """A whole run hangs on its repair, so that may go on a little past the deadline or a stop."""
        grace = self.context.parameters.timing.repair_grace_seconds
        return Budget(
            self.budget.deadline + grace, should_stop=with_grace(self.budget.should_stop, 3 * grace)
        )

    def _round(self, context: Context, draft: Draft, cooling: CoolingSchedule, clock: RunClock) -> Draft:
        progress, started = clock.progress, monotonic()
        penalties = penalties_for(
            context, draft.picks, cooling.stiffness(progress), progress, self.stiffening
        )
        parts = decompose(context, draft.picks, self.regions, self.rng)
        iterations = max(1, clock.round_iterations() // len(parts))
        seeds = self.rng.integers(2**63, size=len(parts)).tolist()
        closable = self.rng.multinomial(penalties.spare_carts, [1 / len(parts)] * len(parts)).tolist()
        with clock.round_budget().halt() as halt:
            anneal_part = partial(
                self._anneal, _Round(context, draft, cooling, progress, penalties, iterations, halt)
            )
            results = list(self.pool.map(anneal_part, parts, seeds, closable))
        draft = join([result.draft for result in results])
        self.budget.report(float(context.problem.distances(draft.picks).sum()))
        self.overhead = monotonic() - started - max(result.seconds for result in results)
        clock.advance(sum(result.iterations for result in results), self.overhead)
        return draft

    def _anneal(self, this: _Round, part: Part, seed: int, closable: int) -> _Annealed:
        context, cooling, (members, free) = this.context, this.cooling, part
        spares, policy = context.parameters.runs.spare_routes, context.options.routing
        region = open_region(context.instance, this.draft, members, free, seed, spares)
        this.penalties.apply(region, members)
        region.round["temperature"] = cooling.temperature(this.progress)
        region.round["least_overload_rate"] = cooling.least_overload_rate(this.progress)
        region.round["detour"], region.round["longest"] = cooling.detour, cooling.longest
        region.log["closable"] = closable
        started = monotonic()
        if policy == Policy.SHORTEST:
            done = anneal(context.instance, region, this.iterations, this.halt)
        else:
            order = policy_order_for(context.problem, policy, region)
            done = anneal_under_policy(context.instance, region, order, this.iterations, this.halt)
        seconds = monotonic() - started
        return _Annealed(close_region(region), done, seconds)
