"""Plans the Lagrangian bound's detail and rounds for a number of seconds. Nothing here bears on the proof.

The seconds are estimated from counts, with the rates of an ordinary server core. A wrong estimate costs
some of the bound's strength and no time, since the budget ends the work.
"""

import math
from typing import NamedTuple

import numpy as np

from .firm import FirmProblem
from .shapes import Shapes, shapes_of

_MOST_CELLS = 1_500_000
"""Of shapes times multipliers. Each takes up to 40 bytes."""
_MOST_SPANS = 200
_MOST_ROUNDS = 3000
_FINE_SHARE = 0.15
_FEWEST_ROUNDS = 6


class Stage(NamedTuple):
    shapes: Shapes
    multipliers: int
    rounds: int


def setup_seconds(slots: int) -> float:
    return 3e-7 * slots


def stages_for(firm: FirmProblem, seconds: float) -> list[Stage]:
    """Most rounds at a detail that suits the wave, then a few at twice that; none on too large a floor."""
    multipliers, bands = _detail(firm)
    main = _stage(firm, multipliers, bands, seconds * (1 - _FINE_SHARE))
    while main is None and multipliers * bands > 16:
        multipliers, bands = max(16, multipliers // 2), (bands + 1) // 2
        main = _stage(firm, multipliers, bands, seconds * (1 - _FINE_SHARE))
    if main is None:
        return []
    fine = _stage(firm, 2 * multipliers, 2 * bands, seconds * _FINE_SHARE, 1) if firm.most_carts > 1 else None
    return [main, fine._replace(rounds=min(fine.rounds, main.rounds // 4))] if fine else [main]


def _detail(firm: FirmProblem) -> tuple[int, int]:
    """The more loads an aisle holds, the finer the multipliers and bands that tell one cart from the next."""
    if firm.most_carts == 1:
        return 1, 1
    multipliers = 16 * math.ceil(0.56 * firm.radii[0] / firm.aisle_m)
    return min(multipliers, 128), min(math.ceil(8 * firm.block_m / firm.aisle_m), 20)


def _stage(
    firm: FirmProblem, multipliers: int, bands: int, seconds: float, fewest: int = _FEWEST_ROUNDS
) -> Stage | None:
    aisles = np.count_nonzero(np.diff(firm.slots.aisle)) + 1
    if aisles * len(firm.grid.cross_y) * multipliers > _MOST_CELLS:
        return None
    shapes = shapes_of(
        firm.grid, firm.slots.aisle, firm.slots.bay, bands, _MOST_SPANS * (3 if multipliers == 1 else 1)
    )
    rounds = int(seconds / _round_seconds(firm, shapes, multipliers))
    if rounds < fewest or len(shapes.spans.aisle) * len(shapes.lines.block) * multipliers > _MOST_CELLS:
        return None
    return Stage(shapes, multipliers, min(rounds, _MOST_ROUNDS, 200 + 10 * len(firm.slots.sku)))


def _round_seconds(firm: FirmProblem, shapes: Shapes, multipliers: int) -> float:
    slots, subs = len(firm.slots.sku), len(shapes.sub_aisles.first) - 1
    cells = len(shapes.spans.aisle) * len(shapes.lines.block) + subs
    tables = slots * (20 + 0.2 * multipliers) + cells * (40 + 3 * multipliers)
    tracing = 8 * subs + 10 * len(shapes.lines.length) * slots / subs
    return 1e-9 * (tables + (len(firm.radii) + 8) * tracing)
