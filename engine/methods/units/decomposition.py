"""Cuts a draft into regions that threads can change side by side, and joins them again."""

import numpy as np
from numpy.typing import NDArray

from ...arrays import Ints, groups_of, starts_of
from ...zones.problem import Picks
from .context import Zone
from .region import Draft

Share = tuple[Ints, NDArray[np.int32]]
"""A region's routes, and the stock that it alone may take."""


def partition(zone: Zone, picks: Picks, count: int, rng: np.random.Generator) -> list[Share]:
    """Parallel bands with equal numbers of picks, at a random angle so that the borders move each round."""
    free, sizes = zone.free_stock(picks), np.diff(picks.starts)
    if count == 1:
        return [(np.arange(len(sizes)), free)]
    sites, angle = zone.terrain.sites, rng.uniform(0, 2 * np.pi)
    typical = picks.slot[picks.starts[:-1] + (sizes * rng.uniform(0.25, 0.75)).astype(np.int64)]
    order = np.argsort(
        np.cos(angle) * sites["x"][typical] + np.sin(angle) * sites["y"][typical], kind="stable"
    )
    region = np.empty_like(sizes)
    region[order] = starts_of(sizes[order])[:-1] * count // len(picks.slot)
    owner = _stock_owners(zone, picks, region[groups_of(picks.starts)], count, rng)
    return [(order[region[order] == number], free * (owner == number)) for number in np.unique(region)]


def _stock_owners(zone: Zone, picks: Picks, region: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Each slot goes to a region that picks its SKU: one that picks there, else near there, else any."""
    sku, cell = zone.problem.slots.sku, zone.terrain.sites["cell"]
    turn = slice(None, None, 1 if rng.random() < 0.5 else -1)
    slot, region = picks.slot[turn], region[turn]
    of_sku, of_cell = np.zeros(len(zone.terrain.skus), np.int64), np.zeros(cell.max() + 1, np.int64)
    of_sku[sku[slot]] = of_cell[cell[slot]] = region
    wants = np.zeros(len(of_sku) * count, np.bool_)
    wants[sku[slot] * count + region] = True
    nearby = of_cell[cell]
    owner = np.where(wants[sku * count + nearby], nearby, of_sku[sku])
    owner[slot] = region
    return owner


def join(drafts: list[Draft]) -> Draft:
    sizes = np.concatenate([np.diff(draft.picks.starts) for draft in drafts])
    slot = np.concatenate([draft.picks.slot for draft in drafts])
    quantity = np.concatenate([draft.picks.quantity for draft in drafts])
    return Draft(Picks(starts_of(sizes), slot, quantity), np.concatenate([draft.fines for draft in drafts]))
