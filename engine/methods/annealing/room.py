"""What room in each cart is worth, which sets the penalty for passing a soft limit.

Room at distance `r` is worth about `2r` a cartload: that is the walk of the cart that it would save. A
route's penalty is a parabola placed to have that slope at a full cart. So loads can flow between carts
at little cost, and yet stay near their limits.
"""

import numpy as np

from ...arrays import Floats
from .cooling import Walks
from .parameters import SoftLimits


def stiffness_of(limits: SoftLimits, costs: Floats, stiffness: float) -> Floats:
    """Each route's penalty for passing a soft limit by one whole cart."""
    return stiffness * (limits.own_stiffness * costs + (1 - limits.own_stiffness) * float(costs.mean()))


def worth_of_room(
    limits: SoftLimits, walks: Walks, fill: Floats, progress: float, stiffening: float
) -> Floats:
    """For each route, the ticks that a cartload of room is worth."""
    reach, route_cost = np.maximum.reduceat(walks.radius, walks.starts[:-1]), max(0, walks.route_cost)
    worth = _worth_by_reach(limits, reach, fill, progress, stiffening) + route_cost
    worth += limits.detour_share * (walks.costs - 2 * reach - route_cost)
    return worth.clip(0)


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
