"""How temperature falls and cart limits harden as a run's progress goes from 0 to 1."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...jit import Records
from .parameters import Cooling

_FORBIDDING = 1e13
"""In mean routes: a charge for overload that no saving can pay."""


@dataclass(frozen=True)
class CoolingSchedule:
    """Every scale comes from the run's first plan, so none depends on the floor's size."""

    parameters: Cooling
    detour: float
    """Ticks a pick that routes walk beyond going out to their picks and back."""
    mean_route: float
    """In ticks."""
    hot: float
    cold: float
    softest: float
    longest: int
    """The longest string that a ruin takes from one route."""

    def temperature(self, progress: float) -> float:
        return _between(self.hot, self.cold, progress)

    def stiffness(self, progress: float) -> float:
        """The soft penalty for an overload of one whole cart, in route costs."""
        return self.softest * _between(1, self.parameters.stiffness_growth, progress)

    def least_overload_rate(self, progress: float) -> float:
        first, last = self.parameters.charges_from, self.parameters.legal_from
        if progress < first:
            return 0.0
        if progress < last:
            rate = _between(*self.parameters.overload_rates, (progress - first) / (last - first))
            return self.mean_route * rate
        return self.mean_route * _FORBIDDING

    def apply(self, settings: Records, progress: float) -> None:
        """Write this point of the schedule into the record from which a kernel reads it."""
        settings["temperature"] = self.temperature(progress)
        settings["least_overload_rate"] = self.least_overload_rate(progress)
        settings["detour"], settings["longest"] = self.detour, self.longest


class Walks(NamedTuple):
    """The routes of a draft, in ticks."""

    starts: Ints
    radius: Floats
    """For each pick."""
    costs: Floats
    route_cost: int
    """What any route costs besides its legs."""


def cooling_for(
    cooling: Cooling, walks: Walks, bay: float, iterations: float, heat: float, stiffening: float
) -> CoolingSchedule:
    """For a run of about so many iterations. The more there are, the softer the limits may start.

    `bay` is a bay's length in ticks.
    """
    sizes, costs, picks = np.diff(walks.starts), walks.costs, len(walks.radius)
    out_and_back = 2 * np.add.reduceat(walks.radius, walks.starts[:-1]) / sizes + walks.route_cost
    detour = max(0.1 * bay, float((costs - out_and_back).sum()) / picks)
    scale, effort = math.sqrt(detour * bay), max(1.0, iterations / picks)
    return CoolingSchedule(
        parameters=cooling,
        detour=detour,
        mean_route=float(costs.mean()),
        hot=cooling.hot * scale * heat,
        cold=cooling.cold * scale,
        softest=stiffening * float(np.clip(6 * (100 / effort) ** 0.25, *cooling.stiffness_range)),
        longest=cooling.string_lengths[effort > cooling.long_run or len(sizes) == 1],
    )


def _between(start: float, end: float, progress: float) -> float:
    return float(start * (end / start) ** progress)
