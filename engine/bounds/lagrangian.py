"""The Lagrangian bound: what all units are paid, plus the least that routes cost beyond their pay.

It relaxes each SKU's demand with a price, and each cart's capacity with a multiplier.
"""

from time import monotonic

import numpy as np

from ..arrays import Floats
from ..budget import Budget
from ..floors.grid import depot_distances
from ..jit import halted
from .costs import Prizes, tables_for
from .effort import Stage, stages_for
from .firm import FirmProblem
from .fleet import fleet_for
from .subgradient import Prices, Rounds, ascend

_STAGE_SPANS = ((0.0, 1.0), (1.0, 1.3))
"""How far each stage goes along the cooling schedule."""
_CALLS = 12
"""A stage's rounds go to the kernel in so many calls, with a look at the clock before each."""


def lagrangian_bound(firm: FirmProblem, seconds: float, budget: Budget) -> float:
    """A bound from about `seconds` of work; 0 if that is too little."""
    prices, prizes = _opening(firm)
    best = 0.0
    for stage, (start, end) in zip(stages_for(firm, seconds), _STAGE_SPANS, strict=False):
        if budget.remaining():
            rounds = _rounds(firm, stage, np.linspace(start, end, stage.rounds))
            best = max(best, _run_stage(firm, stage, prices, prizes, rounds, budget))
    return best


def _run_stage(
    firm: FirmProblem, stage: Stage, prices: Prices, prizes: Prizes, rounds: Rounds, budget: Budget
) -> float:
    """A stage that falls behind the clock skips rounds, so that it still reaches its small last steps."""
    tables = tables_for(stage.shapes, stage.multipliers)
    fleet = fleet_for(stage.shapes, firm.radii, firm.most_carts)
    prizes = prizes._replace(multipliers=np.zeros(stage.multipliers))
    best, first, count = 0.0, 0, max(1, stage.rounds // _CALLS)
    started, seconds = monotonic(), budget.remaining()
    with budget.halt() as halt:
        while first < stage.rounds and not halted(halt):
            some = Rounds(*(column[first : first + count] for column in rounds))
            best = max(best, ascend(stage.shapes, prizes, tables, fleet, prices, some, halt))
            first = max(first + count, int(stage.rounds * (monotonic() - started) / max(seconds, 1e-9)))
    return best


def _opening(firm: FirmProblem) -> tuple[Prices, Prizes]:
    """Each unit starts at a little less than its share of the walk to it and back."""
    sku, units = firm.slots.sku, firm.slots.quantity.astype(np.float64)
    radius = depot_distances(firm.grid, firm.slots.aisle, firm.slots.bay)
    radial_cost = 2 * np.maximum(0, 0.99 * radius - 0.3 * firm.block_m) * firm.size[sku]
    price = np.zeros(len(firm.demand))
    np.maximum.at(price, sku, radial_cost * (firm.nearest > 0))
    paid = np.where(units < firm.demand[sku], np.minimum(radial_cost, price[sku]), price[sku])
    stride = firm.size + len(firm.radii) / firm.demand.sum()
    prices = Prices(sku, firm.demand, price, stride, np.zeros(len(price)), np.zeros(len(sku)))
    return prices, Prizes(units, paid, firm.size[sku], np.zeros(1))


def _rounds(firm: FirmProblem, stage: Stage, progress: Floats) -> Rounds:
    """Step size and temperature fall geometrically. Multipliers shift, so prices cannot fit their gaps."""
    carts, farthest = len(firm.radii), 2 * firm.radii[0]
    if firm.most_carts == 1:
        step_size, temperature = 2 * farthest * 0.003**progress, 0.03 * farthest * 0.02**progress
    else:
        step_size = firm.aisle_m * (0.12 + 6 / (carts + 20)) * 0.03**progress
        temperature = 0.1 * min(firm.block_m, 4 * firm.aisle_m) * 0.085**progress
    shift, phase = np.outer((0.6180339887, 0.7548776662), np.arange(stage.rounds)) % 1
    multipliers = np.maximum(0, np.arange(stage.multipliers) - shift[:, None]) * farthest / stage.multipliers
    return Rounds(step_size, temperature, multipliers, phase)
