"""What the steps of one run share: the zone, the options, the price of a route and the clock."""

from dataclasses import dataclass

from ..arrays import Floats
from ..options import Objective, Options, Policy
from ..problem import Budget, Picks, Problem

_GRACE = 48_000_000
"""Effort that is spent whatever the budget: a fraction of a second, and enough for the default criteria."""
_FINISH_SECONDS = 2e-6
"""Kept back for each unit, to place and walk what is left."""


@dataclass
class Job:
    problem: Problem
    options: Options
    budget: Budget
    effort: int = 0
    cut_short: bool = False

    def may_spend(self, effort: int) -> bool:
        """Whether to do this much more work, counted in measures between places. A no is final."""
        self.effort += effort
        if self.effort > _GRACE and self.budget.remaining() <= _FINISH_SECONDS * self.problem.units:
            self.cut_short = True
        return not self.cut_short

    @property
    def pricing(self) -> Policy:
        """Exact routes are too slow to price every trial: the combined policy stands in for them."""
        return Policy.COMBINED if self.options.routing == Policy.SHORTEST else self.options.routing

    @property
    def deadline(self) -> float:
        """For exact sequencing."""
        return 0.0 if self.budget.should_stop() else self.budget.deadline


def route_costs(problem: Problem, picks: Picks, options: Options) -> Floats:
    """Each route's metres or seconds, whichever the objective is."""
    if options.objective == Objective.TIME:
        return problem.seconds(picks, options.pace)
    return problem.distances(picks)
