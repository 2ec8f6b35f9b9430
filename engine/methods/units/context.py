"""What every part of the search needs to know of the zone in hand, and how it scores a plan."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, groups_of
from ...options import Objective, Options, Policy
from ...routing import sequence
from ...zones.problem import FULL, Picks, Problem
from .instance import Terrain, survey


@dataclass(frozen=True)
class Zone:
    problem: Problem
    options: Options
    terrain: Terrain
    ticks: float
    """To a metre."""

    def costs(self, picks: Picks) -> Floats:
        """Each route's cost in metres; under the time objective, those that would take as long to walk."""
        speed = self.options.pace.speed_m_s if self.options.objective == Objective.TIME else 1.0
        return self.problem.costs(picks, self.options) * speed

    def cost(self, picks: Picks) -> float:
        return float(self.costs(picks).sum())

    def cheaper_routes(self, one: Picks, other: Picks) -> Picks:
        """Of two orders of the same routes, each route in its cheaper one."""
        better = (self.costs(other) <= self.costs(one))[groups_of(one.starts)]
        slot, quantity = (
            np.where(better, other.slot, one.slot),
            np.where(better, other.quantity, one.quantity),
        )
        return Picks(one.starts, slot, quantity)

    def overloaded(self, picks: Picks) -> int:
        return int((np.maximum(*self.problem.loads(picks)) > FULL).sum())

    def free_stock(self, picks: Picks) -> NDArray[np.int32]:
        held = self.problem.slots.quantity
        left = held - np.bincount(picks.slot, picks.quantity, len(held))
        free: NDArray[np.int32] = np.minimum(left, self.problem.units).astype(np.int32)
        return free

    def in_pattern(self, picks: Picks) -> Picks:
        """The picks in the order of a regular policy; under `shortest`, as they are."""
        policy = self.options.routing
        return picks if policy == Policy.SHORTEST else sequence(self.problem, picks, policy)


def zone_of(problem: Problem, options: Options) -> Zone:
    return Zone(problem, options, *survey(problem, options))
