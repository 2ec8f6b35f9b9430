"""Distances on any floor. A place is an aisle and a bay, whichever kind of geometry it lies in."""

from hashlib import blake2b
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached
from msgspec import msgpack
from msgspec.structs import replace

from ..arrays import Floats, Ints
from ..model import Cart, Layout
from . import grid
from .grid import Grid
from .irregular import grid_network
from .limits import MAX_BINS, MAX_SITE_JUNCTIONS
from .network import Network
from .walkways import walkway_network

Geometry = Grid | Network


def geometry_of(layout: Layout) -> Geometry:
    return grid.grid_of(layout) if layout.is_plain_grid else network_of(layout)


def _digest(layout: Layout) -> bytes:
    return blake2b(msgpack.encode(replace(layout, area="", floor=0, cart=Cart()), enc_hook=repr)).digest()


@cached(
    LRUCache(
        MAX_BINS + MAX_SITE_JUNCTIONS, getsizeof=lambda network: len(network.bins.x) + len(network.graph.x)
    ),
    key=_digest,
    lock=Lock(),
)
def network_of(layout: Layout) -> Network:
    """A site sends the same floors with every wave, so networks are kept: as many as one wave may have."""
    return walkway_network(layout) if layout.walkways else grid_network(layout)


def distances(geometry: Geometry, aisle1: Ints, bay1: Ints, aisle2: Ints, bay2: Ints) -> Floats:
    """Metres from place to place, pair by pair."""
    if isinstance(geometry, Grid):
        return grid.distances(geometry, aisle1, bay1, aisle2, bay2)
    return geometry.metres(geometry.spots(aisle1, bay1), geometry.spots(aisle2, bay2))


def radii(geometry: Geometry, aisle: Ints, bay: Ints) -> Floats:
    """Half the metres of a route that visits only this place."""
    if isinstance(geometry, Grid):
        return grid.depot_distances(geometry, aisle, bay)
    return geometry.round_trips(geometry.spots(aisle, bay)) / 2


def route_distances(geometry: Geometry, starts: Ints, aisle: Ints, bay: Ints) -> Floats:
    """Metres of each route, start to finish. Route `r` visits `starts[r]:starts[r + 1]`; none is empty."""
    if isinstance(geometry, Grid):
        return grid.route_distances(geometry, starts, aisle, bay)
    if len(aisle) == 0:
        return np.zeros(0)
    first, last = starts[:-1], starts[1:] - 1
    spots = geometry.spots(aisle, bay)
    legs = geometry.metres(spots.take(np.arange(len(aisle)) - 1), spots)
    legs[first] = geometry.from_start(spots.take(first))
    metres: Floats = np.add.reduceat(legs, first) + geometry.to_finish(spots.take(last))
    return metres


def sub_aisles(geometry: Geometry, aisle: Ints, bay: Ints) -> Ints:
    """A number for each place's sub-aisle, which in a network is its stretch."""
    if isinstance(geometry, Grid):
        return grid.sub_aisles(geometry, aisle, bay)
    spots = geometry.spots(aisle, bay)
    return spots.tail * len(geometry.graph.x) + spots.head


def spurs(geometry: Geometry, aisle: Ints, bay: Ints) -> Floats:
    """The least that a route walks in each place's sub-aisle to pick there."""
    if isinstance(geometry, Grid):
        return grid.spurs(geometry, bay)
    spots = geometry.spots(aisle, bay)
    return np.where(spots.one_way, spots.behind + spots.ahead, 2 * np.minimum(spots.behind, spots.ahead))
