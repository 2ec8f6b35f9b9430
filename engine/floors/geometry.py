"""Distances on any floor. A place is an aisle and a bay, whichever kind of geometry it lies in."""

from ..arrays import Floats, Ints
from ..model import Layout
from . import grid
from .grid import Grid
from .network import Network

Geometry = Grid | Network


def geometry_of(layout: Layout) -> Geometry:
    return grid.grid_of(layout)


def distances(geometry: Geometry, aisle1: Ints, bay1: Ints, aisle2: Ints, bay2: Ints) -> Floats:
    """Metres from place to place, pair by pair."""
    assert isinstance(geometry, Grid)
    return grid.distances(geometry, aisle1, bay1, aisle2, bay2)


def radii(geometry: Geometry, aisle: Ints, bay: Ints) -> Floats:
    """Half the metres of a route that visits only this place."""
    assert isinstance(geometry, Grid)
    return grid.depot_distances(geometry, aisle, bay)


def route_distances(geometry: Geometry, starts: Ints, aisle: Ints, bay: Ints) -> Floats:
    """Metres of each route, start to finish. Route `r` visits `starts[r]:starts[r + 1]`; none is empty."""
    assert isinstance(geometry, Grid)
    return grid.route_distances(geometry, starts, aisle, bay)
