"""Cuts a draft into regions that threads can change side by side, and joins them again."""

import numpy as np

from ...arrays import Int32s, Ints, groups_of, starts_of
from ...zones.problem import Picks, joined
from .context import Context
from .region import Draft

Part = tuple[Ints, Int32s]
"""A region's routes, and the stock that it alone may take."""


def decompose(context: Context, picks: Picks, count: int, rng: np.random.Generator) -> list[Part]:
    """Parallel bands with equal numbers of picks, at a random angle so that the borders move each round."""
    free, sizes = context.free_stock(picks), np.diff(picks.starts)
    if count == 1:
        return [(np.arange(len(sizes)), free)]
    places, angle = context.instance.places, rng.uniform(0, 2 * np.pi)
    typical = picks.slot[picks.starts[:-1] + (sizes * rng.uniform(0.25, 0.75)).astype(np.int64)]
    order = np.argsort(
        np.cos(angle) * places["x"][typical] + np.sin(angle) * places["y"][typical], kind="stable"
    )
    region = np.empty_like(sizes)
    region[order] = starts_of(sizes[order])[:-1] * count // len(picks.slot)
    owner = _stock_owners(context, picks, region[groups_of(picks.starts)], count, rng)
    return [(order[region[order] == number], free * (owner == number)) for number in np.unique(region)]


def _stock_owners(context: Context, picks: Picks, region: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Each slot goes to a region that picks its SKU: one that picks there, else near there, else any."""
    sku, cell = context.problem.slots.sku, context.instance.places["cell"]
    turn = slice(None, None, 1 if rng.random() < 0.5 else -1)
    slot, region = picks.slot[turn], region[turn]
    of_sku, of_cell = np.zeros(len(context.instance.skus), np.int64), np.zeros(cell.max() + 1, np.int64)
    of_sku[sku[slot]] = of_cell[cell[slot]] = region
    wants = np.zeros(len(of_sku) * count, np.bool_)
    wants[sku[slot] * count + region] = True
    nearby = of_cell[cell]
    owner = np.where(wants[sku * count + nearby], nearby, of_sku[sku])
    owner[slot] = region
    return owner


def join(drafts: list[Draft]) -> Draft:
    picks = joined([draft.picks for draft in drafts])
    return Draft(picks, np.concatenate([draft.overload_rates for draft in drafts]))
