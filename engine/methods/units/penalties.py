"""Sets each route's soft limits, so that room in a cart costs what it is worth.

Room at distance `r` is worth about `2r` a cartload: that is the walk of the cart that it would save. A
route's penalty is a parabola placed to have that slope at a full cart. So loads can flow between carts
at little cost, and yet stay near their limits.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...carts import fill
from ...zones.problem import Picks
from .context import Context
from .parameters import SoftLimits
from .region import Region


class Penalties(NamedTuple):
    soft_volume: Floats
    soft_weight: Floats
    stiffness: Floats
    spare_carts: int
    """How many routes could close without leaving too few for the load."""

    def apply(self, region: Region, members: Ints) -> None:
        region.routes["stiffness"] = self.stiffness.mean()
        for name in ("soft_volume", "soft_weight", "stiffness"):
            region.routes[name][: len(members)] = getattr(self, name)[members]


def penalties_for(
    context: Context, picks: Picks, stiffness: float, progress: float, stiffening: float
) -> Penalties:
    limits = context.parameters.stage.soft_limits
    volume, weight = context.problem.loads(picks)
    cost = context.costs(picks) * context.ticks
    reach = np.maximum.reduceat(context.instance.places["radius"][picks.slot], picks.starts[:-1]).astype(
        np.float64
    )
    route_cost = max(0, context.instance.constants.route_cost)
    worth = _worth_by_reach(limits, reach, fill(volume, weight), progress, stiffening) + route_cost
    worth += limits.detour_share * (cost - 2 * reach - route_cost)
    steep = stiffness * (limits.own_stiffness * cost + (1 - limits.own_stiffness) * cost.mean())
    shift = np.maximum(0, worth) / (2 * steep)
    spare = int(len(cost) - fill(volume.sum(), weight.sum()) + 1e-6)
    return Penalties(1 - shift * (volume >= weight), 1 - shift * (volume < weight), steep, max(0, spare))


def _worth_by_reach(
    limits: SoftLimits, reach: Floats, load: Floats, progress: float, stiffening: float
) -> Floats:
    """`2r`, but climbing faster where the carts beyond are overloaded and slower where they have slack."""
    inward = np.argsort(-reach, kind="stable")
    excess = np.cumsum(load[inward] - 1) / np.sqrt(np.arange(1, len(load) + 1))
    margin = stiffening**0.5 * (limits.margins[0] + (limits.margins[1] - limits.margins[0]) * progress)
    cheapest = 1 - (1 - limits.slopes[0]) * min(1.0, progress / limits.easing)
    slope = 2 * np.clip(1 + limits.gain * (excess + margin), cheapest, limits.slopes[1])
    worth = np.empty(len(load))
    worth[inward[::-1]] = np.cumsum((slope * -np.diff(reach[inward], append=0))[::-1])
    return worth
