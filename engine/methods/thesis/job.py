"""What the steps of one run share: the zone, the options, the price of a route and the clock."""

from dataclasses import dataclass
from time import monotonic

import numpy as np

from ...options import Options, Policy
from ...routing import sequence
from ...zones.problem import Budget, Picks, Problem

_GRACE = 48_000_000
"""Effort spent whatever the time limit: a fraction of a second, and enough for the default criteria."""
_FINISH_SECONDS = 2e-6
"""Kept back for each unit, to place and walk what is left."""
_ROUTES_A_CALL, _SECONDS_A_CALL = 16, 3.0
"""Sequencing hears no request to stop, so it gets a few routes and a few seconds at a time."""
_MOST_SECONDS = 20.0
"""For all the routes. Poor partitions make wide routes, and proving those shortest could take minutes."""


@dataclass
class Job:
    problem: Problem
    options: Options
    budget: Budget
    effort: int = 0
    cut_short: bool = False

    def may_spend(self, effort: int) -> bool:
        """Whether to do this much more work, counted in measures between places."""
        self.effort += effort
        late = self.effort > _GRACE and self.budget.remaining() <= _FINISH_SECONDS * self.problem.units
        if late or self.budget.should_stop():
            self.cut_short = True
            return False
        return True

    @property
    def pricing(self) -> Policy:
        """Exact routes are too slow to price every trial: the combined policy stands in for them."""
        return Policy.COMBINED if self.options.routing == Policy.SHORTEST else self.options.routing

    def walk(self, picks: Picks, share: float = 1.0) -> Picks:
        """The routes in the policy's order. The shortest order may take this share of the time left."""
        picks = sequence(self.problem, picks, self.pricing)
        if self.options.routing != Policy.SHORTEST:
            return picks
        deadline = monotonic() + share * min(self.budget.remaining(), _MOST_SECONDS)
        parts = []
        for first in range(0, len(picks.starts) - 1, _ROUTES_A_CALL):
            starts = picks.starts[first : first + _ROUTES_A_CALL + 1]
            span = slice(starts[0], starts[-1])
            part = Picks(starts - starts[0], picks.slot[span], picks.quantity[span])
            until = 0.0 if self.budget.should_stop() else min(deadline, monotonic() + _SECONDS_A_CALL)
            parts.append(sequence(self.problem, part, Policy.SHORTEST, until))
            self.cut_short |= monotonic() > until
        _, slots, quantities = zip(*parts, strict=True)
        return Picks(picks.starts, np.concatenate(slots), np.concatenate(quantities))
