"""Fits the priced bound's detail and rounds to the work allowed. Nothing here bears on the proof.

Seconds are estimated from counts, with the rates of an ordinary server core.
"""

import math
from typing import NamedTuple

import numpy as np

from .shapes import Shapes, shapes_of
from .work import Work

_MOST_CELLS = 1_500_000
"""Of shapes times tolls. Each takes up to 40 bytes."""
_MOST_SPANS = 200
_MOST_ROUNDS = 3000
_FINE_SHARE = 0.15
_FEWEST_ROUNDS = 6


class Stage(NamedTuple):
    shapes: Shapes
    tolls: int
    rounds: int


def setup_seconds(slots: int) -> float:
    return 3e-7 * slots


def stages_for(work: Work, seconds: float) -> list[Stage]:
    """Most rounds at a detail that suits the wave, then a few at twice that; none on too large a floor."""
    tolls, bands = _detail(work)
    main = _stage(work, tolls, bands, seconds * (1 - _FINE_SHARE))
    while main is None and tolls * bands > 16:
        tolls, bands = max(16, tolls // 2), (bands + 1) // 2
        main = _stage(work, tolls, bands, seconds * (1 - _FINE_SHARE))
    if main is None:
        return []
    fine = _stage(work, 2 * tolls, 2 * bands, seconds * _FINE_SHARE, 1) if work.most_carts > 1 else None
    return [main, fine._replace(rounds=min(fine.rounds, main.rounds // 4))] if fine else [main]


def _detail(work: Work) -> tuple[int, int]:
    """The more loads an aisle holds, the finer the tolls and bands that tell one cart from the next."""
    if work.most_carts == 1:
        return 1, 1
    tolls = 16 * math.ceil(0.56 * work.radii[0] / work.aisle_m)
    return min(tolls, 128), min(math.ceil(8 * work.block_m / work.aisle_m), 20)


def _stage(work: Work, tolls: int, bands: int, seconds: float, fewest: int = _FEWEST_ROUNDS) -> Stage | None:
    aisles = np.count_nonzero(np.diff(work.slots.aisle)) + 1
    if aisles * len(work.floor.cross_y) * tolls > _MOST_CELLS:
        return None
    shapes = shapes_of(
        work.floor, work.slots.aisle, work.slots.bay, bands, _MOST_SPANS * (3 if tolls == 1 else 1)
    )
    rounds = int(seconds / _round_seconds(work, shapes, tolls))
    if rounds < fewest or len(shapes.spans.aisle) * len(shapes.lines.block) * tolls > _MOST_CELLS:
        return None
    return Stage(shapes, tolls, min(rounds, _MOST_ROUNDS, 200 + 10 * len(work.slots.sku)))


def _round_seconds(work: Work, shapes: Shapes, tolls: int) -> float:
    slots, subs = len(work.slots.sku), len(shapes.shelves.first) - 1
    cells = len(shapes.spans.aisle) * len(shapes.lines.block) + subs
    tables = slots * (20 + 0.2 * tolls) + cells * (40 + 3 * tolls)
    trip = 8 * subs + 10 * len(shapes.lines.length) * slots / subs
    return 1e-9 * (tables + (len(work.radii) + 8) * trip)
