"""What the parts of one run share: the zone, the options, the price of a route and the clock."""

from dataclasses import dataclass, replace
from math import inf

from ...budget import Budget
from ...options import Options, Policy
from ...routing import sequence
from ...zones.problem import Picks, Problem

_GRACE = 48_000_000
"""Effort spent under a time limit of 0: a fraction of a second, and enough for the default criteria."""
_FINISH_SECONDS = 2e-6
"""Kept back for each unit, to place and walk what is left."""
_MOST_SECONDS = 20.0
"""For all the routes. Poor partitions make wide routes, and proving those shortest could take minutes."""


@dataclass
class Context:
    problem: Problem
    options: Options
    budget: Budget
    effort: int = 0
    cut_short: bool = False

    def may_spend(self, effort: int) -> bool:
        """Whether to do this much more work, counted in measures between places."""
        self.effort += effort
        late = not self.working.remaining() or (not self.options.time_limit and self.effort > _GRACE)
        self.cut_short |= late
        return not late

    @property
    def working(self) -> Budget:
        """The budget for choosing places and carts. Under a time limit of 0, the grace ends that instead."""
        finish = _FINISH_SECONDS * self.problem.units
        return replace(
            self.budget, deadline=self.budget.deadline - finish if self.options.time_limit else inf
        )

    @property
    def pricing(self) -> Policy:
        """Exact routes are too slow to price every candidate: the combined policy stands in for them."""
        return Policy.COMBINED if self.options.routing == Policy.SHORTEST else self.options.routing

    def walk(self, picks: Picks, share: float = 1.0) -> Picks:
        """The routes in the policy's order. The shortest order may take this share of the time left."""
        picks = sequence(self.problem, picks, self.pricing)
        if self.options.routing != Policy.SHORTEST:
            return picks
        budget = self.budget.part(share, _MOST_SECONDS)
        picks = sequence(self.problem, picks, Policy.SHORTEST, budget)
        self.cut_short |= not budget.remaining()
        return picks
