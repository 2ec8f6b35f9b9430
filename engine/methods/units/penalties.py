"""Sets each route's soft limits, so that room in a cart costs what it is worth.

Room at distance `r` is worth about `2r` a cartload: that is the walk of the cart that it would save. A
route's penalty is a parabola placed to have that slope at a full cart. So loads can flow between carts
at little cost, and yet stay near their limits.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...zones.problem import Picks
from .context import Zone
from .region import Region

_GAIN = 8.0
_MARGINS = (0.035, 0.015)
"""Slack aimed at among the `n` farthest carts, in cartloads over the root of `n`: first, and last."""
_CHEAPEST, _DEAREST = 0.5, 2.5
_EASING = 0.25
"""Prices may fall only gradually, over this much of the run: a cart lost in haste is hard to get back."""
_DETOUR_SHARE = 0.6
_OWN_STIFFNESS = 0.7


class Prices(NamedTuple):
    soft_volume: Floats
    soft_weight: Floats
    stiffness: Floats
    spare_carts: int
    """How many routes could close without leaving too few for the load."""

    def apply(self, region: Region, members: Ints) -> None:
        region.routes["stiffness"] = self.stiffness.mean()
        for name in ("soft_volume", "soft_weight", "stiffness"):
            region.routes[name][: len(members)] = getattr(self, name)[members]


def prices_for(zone: Zone, picks: Picks, stiffness: float, progress: float, caution: float) -> Prices:
    volume, weight = zone.problem.loads(picks)
    cost = zone.costs(picks) * zone.ticks
    reach = np.maximum.reduceat(zone.terrain.sites["radius"][picks.slot], picks.starts[:-1]).astype(
        np.float64
    )
    toll = max(0, zone.terrain.rules.route_toll)
    worth = _worth_by_reach(reach, np.maximum(volume, weight), progress, caution) + toll
    worth += _DETOUR_SHARE * (cost - 2 * reach - toll)
    steep = stiffness * (_OWN_STIFFNESS * cost + (1 - _OWN_STIFFNESS) * cost.mean())
    shift = np.maximum(0, worth) / (2 * steep)
    spare = int(len(cost) - max(volume.sum(), weight.sum()) + 1e-6)
    return Prices(1 - shift * (volume >= weight), 1 - shift * (volume < weight), steep, max(0, spare))


def _worth_by_reach(reach: Floats, load: Floats, progress: float, caution: float) -> Floats:
    """`2r`, but climbing faster where the carts beyond are overloaded and slower where they have slack."""
    inward = np.argsort(-reach, kind="stable")
    excess = np.cumsum(load[inward] - 1) / np.sqrt(np.arange(1, len(load) + 1))
    margin = caution**0.5 * (_MARGINS[0] + (_MARGINS[1] - _MARGINS[0]) * progress)
    cheapest = 1 - (1 - _CHEAPEST) * min(1.0, progress / _EASING)
    slope = 2 * np.clip(1 + _GAIN * (excess + margin), cheapest, _DEAREST)
    worth = np.empty(len(load))
    worth[inward[::-1]] = np.cumsum((slope * -np.diff(reach[inward], append=0))[::-1])
    return worth
