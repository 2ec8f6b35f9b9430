"""The priced bound: what all units are paid, plus the least that routes cost beyond their pay."""

import numpy as np

from ..arrays import Floats
from ..floors.grid import depot_distances
from .ascent import Market, Rounds, ascend
from .costs import Offer, tables_for
from .effort import Stage, stages_for
from .fleet import fleet_for
from .work import Work

_STAGE_SPANS = ((0.0, 1.0), (1.0, 1.3))
"""How far each stage goes along the cooling schedule."""


def priced_bound(work: Work, seconds: float) -> float:
    """A bound from about `seconds` of work; 0 if that is too little."""
    market, offer = _opening(work)
    best = 0.0
    for stage, (start, end) in zip(stages_for(work, seconds), _STAGE_SPANS, strict=False):
        tables = tables_for(stage.shapes, stage.tolls)
        fleet = fleet_for(stage.shapes, work.radii, work.most_carts)
        rounds = _rounds(work, stage, np.linspace(start, end, stage.rounds))
        tolled = offer._replace(tolls=np.zeros(stage.tolls))
        best = max(best, ascend(stage.shapes, tolled, tables, fleet, market, rounds))
    return best


def _opening(work: Work) -> tuple[Market, Offer]:
    """Each unit starts at a little less than its share of the walk to it and back."""
    sku, units = work.slots.sku, work.slots.quantity.astype(np.float64)
    radius = depot_distances(work.floor, work.slots.aisle, work.slots.bay)
    fare = 2 * np.maximum(0, 0.99 * radius - 0.3 * work.block_m) * work.size[sku]
    price = np.zeros(len(work.demand))
    np.maximum.at(price, sku, fare * (work.nearest > 0))
    paid = np.where(units < work.demand[sku], np.minimum(fare, price[sku]), price[sku])
    stride = work.size + len(work.radii) / work.demand.sum()
    market = Market(sku, work.demand, price, stride, np.zeros(len(price)), np.zeros(len(sku)))
    return market, Offer(units, paid, work.size[sku], np.zeros(1))


def _rounds(work: Work, stage: Stage, progress: Floats) -> Rounds:
    """Pace and temperature fall geometrically. Tolls shift each round, so prices cannot fit their gaps."""
    carts, farthest = len(work.radii), 2 * work.radii[0]
    if work.most_carts == 1:
        pace, temperature = 2 * farthest * 0.003**progress, 0.03 * farthest * 0.02**progress
    else:
        pace = work.aisle_m * (0.12 + 6 / (carts + 20)) * 0.03**progress
        temperature = 0.1 * min(work.block_m, 4 * work.aisle_m) * 0.085**progress
    shift, phase = np.outer((0.6180339887, 0.7548776662), np.arange(stage.rounds)) % 1
    tolls = np.maximum(0, np.arange(stage.tolls) - shift[:, None]) * farthest / stage.tolls
    return Rounds(pace, temperature, tolls, phase)
