"""The unit search as the annealing drives it."""

from dataclasses import dataclass
from functools import partial
from time import monotonic

import numpy as np

from ...arrays import Ints
from ...budget import Budget
from ...options import Options, Policy
from ...routing import sequence
from ...zones.problem import Picks
from ..annealing.cooling import CoolingSchedule, cooling_for
from ..annealing.search import Annealed, Bundled, Effort, Regions, Round
from .anneal import anneal, anneal_under_policy
from .bundles import bundles_of
from .context import Context, context_of
from .decomposition import Part, decompose, join
from .parameters import Parameters
from .penalties import Penalties, penalties_for
from .policy import policy_order_for
from .region import Draft, close_region, open_region
from .repair import make_legal


def draft_of(picks: Picks) -> Draft:
    return Draft(picks, np.zeros(len(picks.starts) - 1))


@dataclass(frozen=True)
class UnitSearch:
    context: Context

    @property
    def options(self) -> Options:
        return self.context.options

    @property
    def settings(self) -> Parameters:
        return self.context.parameters

    def sizes(self, draft: Draft) -> Ints:
        return np.diff(draft.picks.starts)

    def cost(self, draft: Draft) -> float:
        return self.context.cost(draft.picks)

    def metres(self, draft: Draft) -> float:
        return float(self.context.problem.distances(draft.picks).sum())

    def is_legal(self, draft: Draft) -> bool:
        return not self.context.overloaded(draft.picks)

    def make_legal(self, draft: Draft, budget: Budget) -> Draft:
        return make_legal(self.context, draft, budget)

    def begin(
        self, draft: Draft, iterations: float, heat: float, stiffening: float
    ) -> tuple[Draft, CoolingSchedule]:
        context, cooling = self.context, self.settings.stage.cooling
        bay = max(1.0, context.problem.layout.bay_length_m * context.ticks)
        return draft_of(draft.picks), cooling_for(
            cooling, context.walks(draft.picks), bay, iterations, heat, stiffening
        )

    def regions(self, draft: Draft, this: Round, count: int, rng: np.random.Generator) -> Regions[Draft]:
        stiffness = this.cooling.stiffness(this.progress)
        penalties = penalties_for(self.context, draft.picks, stiffness, this.progress, this.stiffening)
        parts = decompose(self.context, draft.picks, count, rng)
        return Regions(
            [partial(self._anneal, draft, this, penalties, part) for part in parts], penalties.spare_carts
        )

    def join(self, drafts: list[Draft]) -> Draft:
        return join(drafts)

    def bundled(self, draft: Draft, iterations: float) -> Bundled[Draft] | None:
        context, parameters = self.context, self.settings
        if not (bundles := bundles_of(context, draft.picks, iterations)):
            return None

        def opened(routes: Draft, budget: Budget) -> Draft:
            return draft_of(
                sequence(context.problem, bundles.opened(routes.picks), self.options.routing, budget)
            )

        coarse = context_of(bundles.problem, self.options, parameters._replace(stage=parameters.coarse))
        fine = context.at_stage(parameters.fine)
        return Bundled(UnitSearch(coarse), draft_of(bundles.routes), opened, UnitSearch(fine))

    def _anneal(
        self, draft: Draft, this: Round, penalties: Penalties, part: Part, effort: Effort
    ) -> Annealed[Draft]:
        instance, policy, (members, free) = self.context.instance, self.options.routing, part
        region = open_region(instance, draft, members, free, effort.seed, self.settings.runs.spare_routes)
        penalties.apply(region, members)
        this.cooling.apply(region.round, this.progress)
        region.log["closable"] = effort.closable
        started = monotonic()
        if policy == Policy.SHORTEST:
            done = anneal(instance, region, effort.iterations, effort.halt)
        else:
            order = policy_order_for(self.context.problem, policy, region)
            done = anneal_under_policy(instance, region, order, effort.iterations, effort.halt)
        seconds = monotonic() - started
        return Annealed(close_region(region), done, seconds)
