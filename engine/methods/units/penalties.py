"""Sets each route's soft limits on volume and weight, so that room in a cart costs what it is worth."""

from typing import NamedTuple

from ...arrays import Floats, Ints
from ...carts import fill
from ...zones.problem import Picks
from ..annealing.room import stiffness_of, worth_of_room
from .context import Context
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
    walks = context.walks(picks)
    steep = stiffness_of(limits, walks.costs, stiffness)
    shift = worth_of_room(limits, walks, fill(volume, weight), progress, stiffening) / (2 * steep)
    spare = int(len(steep) - fill(volume.sum(), weight.sum()) + 1e-6)
    return Penalties(1 - shift * (volume >= weight), 1 - shift * (volume < weight), steep, max(0, spare))
