"""How temperature falls and capacity hardens as a run's progress goes from 0 to 1."""

import math
from dataclasses import dataclass

import numpy as np

from ...zones.problem import Picks
from .context import Zone

FINES_FROM = 0.52
LEGAL_FROM = 0.93
_HOT, _COLD = 1.3, 0.26
_STIFFENING = 4.5
_FINES = (0.1, 50.0)
_FORBIDDING = 1e13
_PATIENT = 3000
"""Steps a pick beyond which longer strings pay."""


@dataclass(frozen=True)
class Cooling:
    """Every scale comes from the first plan, so none depends on the floor's size."""

    roaming: float
    """Ticks a pick that routes walk beyond going out to their picks and back."""
    trip: float
    """Ticks of a mean route."""
    hot: float
    cold: float
    softest: float
    longest: int
    """The longest string that a ruin takes from one route."""

    def temperature(self, progress: float) -> float:
        return _between(self.hot, self.cold, progress)

    def stiffness(self, progress: float) -> float:
        """In route costs for an overload of one whole cart."""
        return self.softest * _between(1, _STIFFENING, progress)

    def least_fine(self, progress: float) -> float:
        if progress < FINES_FROM:
            return 0.0
        if progress < LEGAL_FROM:
            return self.trip * _between(*_FINES, (progress - FINES_FROM) / (LEGAL_FROM - FINES_FROM))
        return self.trip * _FORBIDDING


def cooling_for(zone: Zone, picks: Picks, steps: float, boldness: float, caution: float) -> Cooling:
    """For a run of about so many steps. The more there are, the softer capacity may start."""
    sizes, costs = np.diff(picks.starts), zone.costs(picks) * zone.ticks
    radius = zone.terrain.sites["radius"][picks.slot].astype(np.float64)
    out_and_back = 2 * np.add.reduceat(radius, picks.starts[:-1]) / sizes + zone.terrain.rules.route_toll
    bay = max(1.0, zone.problem.layout.bay_length_m * zone.ticks)
    roaming = max(0.1 * bay, float((costs - out_and_back).sum()) / len(picks.slot))
    scale, effort = math.sqrt(roaming * bay), max(1.0, steps / len(picks.slot))
    return Cooling(
        roaming=roaming,
        trip=float(costs.mean()),
        hot=_HOT * scale * boldness,
        cold=_COLD * scale,
        softest=caution * min(10.0, max(2.0, 6 * (100 / effort) ** 0.25)),
        longest=16 if effort > _PATIENT or len(sizes) == 1 else 8,
    )


def _between(start: float, end: float, progress: float) -> float:
    return float(start * (end / start) ** progress)
