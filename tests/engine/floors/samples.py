"""Seeded random floors, and routes on them."""

import math
from random import Random

import numpy as np
from msgspec.structs import replace

from pickwave.engine.floors.geometry import geometry_of, radii, route_distances
from pickwave.engine.model import (
    BayNumbering,
    Bin,
    Cart,
    Closure,
    Depot,
    Direction,
    Layout,
    Pick,
    Point,
    Route,
    Walkway,
)

CART = Cart(max_units=4)


def random_walkways(seed):
    """Ends on a coarse lattice give many crossings, T-joins, overlaps and ties."""
    rng = Random(seed)
    side = rng.choice((3, 5, 8))
    ways = []
    while len(ways) < 6 + seed % 12:
        x1, y1, x2, y2 = (rng.randint(0, side) for _ in range(4))
        x2, y2 = rng.choice(((x1, y2), (x2, y1), (x2, y2)))
        if (x1, y1) != (x2, y2):
            aisle = rng.choice((None, 0, 2, 7)) if ways else 2
            ways.append(Walkway(x1, y1, x2, y2, rng.random() < 0.4, aisle))

    def point():
        return rng.randint(-1, 2 * side + 1) / 2, rng.randint(-1, 2 * side + 1) / 2

    bins = tuple(Bin(f"B{n}", *point()) for n in range(12))
    finish = Point(*point()) if seed % 2 else None
    return Layout("a", 0, cart=CART, walkways=tuple(ways), bins=bins, start=Point(*point()), finish=finish)


def random_grid(seed):
    rng = Random(seed)
    aisles, block_rows = rng.randint(2, 5), tuple(rng.randint(1, 4) for _ in range(rng.randint(1, 3)))

    def depot():
        return Depot(rng.randint(1, aisles), rng.randint(0, len(block_rows)), rng.choice((0, 2.5)))

    def closure():
        if rng.random() < 0.5:
            first = rng.randint(1, sum(block_rows))
            last = rng.choice((None, first, rng.randint(first, sum(block_rows))))
            return Closure(rng.randint(1, aisles), rng.choice((None, first, first)), last)
        first = rng.randint(1, aisles - 1)
        last = rng.choice((None, first + 1))
        return Closure(cross_aisle=rng.randint(0, len(block_rows)), from_aisle=first, to_aisle=last)

    return Layout(
        "a", 0, aisles, 3.0, block_rows, 1.2, rng.choice((0.0, 2.0)), CART, depot(),
        aisle_directions=tuple(rng.choices(list(Direction), k=rng.randint(1, aisles))),
        aisle_gaps_m=tuple(rng.choices((2.0, 3.5), k=rng.randint(0, aisles - 1))),
        bay_numbering=rng.choice(list(BayNumbering)),
        closed=tuple(closure() for _ in range(rng.randint(0, 2))),
        finish_depot=rng.choice((None, depot())),
    )  # fmt: skip


def route_through(layout, aisle, bay):
    metres = route_distances(geometry_of(layout), np.array([0, len(aisle)]), aisle, bay)[0]
    picks = [Pick("S", *place, 1, []) for place in zip(aisle.tolist(), bay.tolist(), strict=True)]
    return Route("r", "w", *layout.zone, float(metres), 0.0, 0.0, picks)


def random_routes(layout, seed):
    geometry, rng = geometry_of(layout), Random(seed)
    if layout.walkways:
        aisle, bay = geometry.places([each.location for each in layout.bins])
    else:
        aisle, bay = np.array(np.divmod(np.arange(layout.aisles * layout.bays), layout.bays)) + 1
    usable = np.flatnonzero(np.isfinite(radii(geometry, aisle, bay))).tolist()
    stops = [rng.choices(usable, k=rng.randint(1, 6)) for _ in range(5 if usable else 0)]
    routes = [route_through(layout, aisle[own], bay[own]) for own in stops]
    return [route for route in routes if math.isfinite(route.distance_m)]


def plain_grid(seed):
    grid = random_grid(seed)
    return replace(
        grid, aisle_directions=(), aisle_gaps_m=(), bay_numbering="facing", closed=(), finish_depot=None
    )
