"""What every part of the search needs to know of the zone in hand, and how it scores a plan."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Int32s, groups_of
from ...carts import fits
from ...options import Objective, Options, Policy
from ...routing import sequence
from ...zones.problem import Picks, Problem
from ..annealing.cooling import Walks
from .instance import Instance, instance_of, moves_record
from .parameters import DEFAULTS, Parameters, Stage


@dataclass(frozen=True)
class Context:
    problem: Problem
    options: Options
    parameters: Parameters
    instance: Instance
    ticks: float
    """The instance's ticks to a metre."""

    def at_stage(self, stage: Stage) -> "Context":
        instance = self.instance._replace(moves=moves_record(stage.moves))
        return replace(self, parameters=self.parameters._replace(stage=stage), instance=instance)

    def costs(self, picks: Picks) -> Floats:
        """Each route's cost in metres; under the time objective, those that would take as long to walk."""
        speed = self.options.pace.speed_m_s if self.options.objective == Objective.TIME else 1.0
        return self.problem.costs(picks, self.options) * speed

    def cost(self, picks: Picks) -> float:
        return float(self.costs(picks).sum())

    def walks(self, picks: Picks) -> Walks:
        radius = self.instance.places["radius"][picks.slot].astype(np.float64)
        return Walks(picks.starts, radius, self.costs(picks) * self.ticks, self.instance.constants.route_cost)

    def cheaper_routes(self, one: Picks, other: Picks) -> Picks:
        """Of two orders of the same routes, each route in its cheaper one."""
        better = (self.costs(other) <= self.costs(one))[groups_of(one.starts)]
        slot, quantity = (
            np.where(better, other.slot, one.slot),
            np.where(better, other.quantity, one.quantity),
        )
        return Picks(one.starts, slot, quantity)

    def overloaded(self, picks: Picks) -> int:
        """How many routes are overloaded."""
        return int((~fits(*self.problem.loads(picks))).sum())

    def free_stock(self, picks: Picks) -> Int32s:
        held = self.problem.slots.quantity
        left = held - np.bincount(picks.slot, picks.quantity, len(held))
        free: Int32s = np.minimum(left, self.problem.units).astype(np.int32)
        return free

    def in_policy_order(self, picks: Picks) -> Picks:
        """The picks in the order of a regular policy; under `shortest`, as they are."""
        policy = self.options.routing
        return picks if policy == Policy.SHORTEST else sequence(self.problem, picks, policy)


def context_of(problem: Problem, options: Options, parameters: Parameters = DEFAULTS) -> Context:
    return Context(problem, options, parameters, *instance_of(problem, options, parameters.stage.moves))
