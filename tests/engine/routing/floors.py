"""Floors and single routes for the routing tests. A stop is (aisle, bay)."""

import numpy as np

from pickwave.engine import Cart, Depot, Layout
from pickwave.engine.floors.grid import grid_of, route_distances
from pickwave.engine.routing.sequencing import visiting_order


def make_floor(aisles, block_rows, depot=(1, 0), spacing=3.0, bay=1.0, width=2.0):
    return grid_of(Layout("a", 0, aisles, spacing, tuple(block_rows), bay, width, Cart(1, 1), Depot(*depot)))


def random_floor(rng, blocks, aisles=8, rows=8):
    aisles = int(rng.integers(1, aisles + 1))
    depot = int(rng.integers(1, aisles + 1)), int(rng.integers(blocks + 1))
    sizes = rng.choice([0.4, 3.0, 7.3]), rng.choice([1.0, 1.7]), rng.choice([0.0, 2.0, 3.1])
    return make_floor(aisles, rng.integers(1, rows + 1, blocks), depot, *sizes)


def random_stops(rng, grid, count):
    aisle, bay = rng.integers(1, grid.aisles + 1, count), rng.integers(1, 2 * len(grid.row_y) + 1, count)
    return list(zip(aisle.tolist(), bay.tolist(), strict=True))


def columns(stops):
    aisle, bay = np.array(stops).T.copy()
    return np.array([0, len(stops)]), aisle, bay


def walk(grid, stops, policy):
    order = visiting_order(grid, *columns(stops), policy).tolist()
    assert sorted(order) == list(range(len(stops)))
    return [stops[index] for index in order]


def metres(grid, stops):
    return float(route_distances(grid, *columns(stops))[0])
