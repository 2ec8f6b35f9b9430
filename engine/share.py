"""Shares a SKU's demand out among the zones that hold it."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, starts_of, take_first
from .geometry import Floor, depot_distances
from .model import Layout
from .problem import Slots


class Holding(NamedTuple):
    """A zone's stock that its cart can carry. SKUs have their numbers in the wave; sizes are per slot."""

    layout: Layout
    floor: Floor
    slots: Slots
    volume: Floats
    weight: Floats


def share_out(holdings: list[Holding], demand: Ints) -> tuple[list[Ints], float]:
    """Units to take from each slot of each zone, and a bound on the metres of any share-out.

    Only a zone's total of each SKU binds: its method chooses the slots again.
    """
    if not holdings:
        return [], 0.0
    sku = np.concatenate([zone.slots.sku for zone in holdings])
    held = np.concatenate([zone.slots.quantity for zone in holdings])
    price = np.concatenate(
        [2 * depot_distances(zone.floor, zone.slots.aisle, zone.slots.bay) * zone.volume for zone in holdings]
    )
    order = np.lexsort((price, sku))
    taken = np.empty_like(held)
    taken[order] = take_first(demand, starts_of(np.bincount(sku, minlength=len(demand))), held[order])
    edges = np.cumsum([len(zone.slots.sku) for zone in holdings])[:-1]
    return np.split(taken, edges), float(price @ taken)
