import math
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine.floors.events import MOST_WALKWAYS, with_floor
from pickwave.engine.floors.geometry import geometry_of
from pickwave.engine.floors.lines import lines_of
from pickwave.engine.floors.paths import paths_of
from pickwave.engine.model import Bin, Closure, Direction, Layout, Point, Walkway
from pickwave.schemas.events import ROUTE
from tests.engine.floors.samples import (
    CART,
    plain_grid,
    random_grid,
    random_routes,
    random_walkways,
    route_through,
)

ONE_WAY = (Direction.TO_BACK, Direction.TO_FRONT)


def assert_walkable(path, walkways):
    """Points all along each line of the path lie on a walkway that allows its direction."""
    ends = np.array([(complex(w.x1, w.y1), complex(w.x2, w.y2)) for w in walkways]).T
    two_way = np.array([not way.one_way for way in walkways])
    for here, there in pairwise(complex(point.x, point.y) for point in path):
        if abs(there - here) > 1e-9:
            along = (here + np.linspace(0.013, 0.987, 20)[:, None] * (there - here) - ends[0]) / (
                ends[1] - ends[0]
            )
            heading = (there - here) / (ends[1] - ends[0])
            on = (abs(along.imag) < 1e-9) & (abs(along.real - 0.5) < 0.5 + 1e-9) & (abs(heading.imag) < 1e-9)
            assert (on & (two_way | (heading.real > 0))).any(axis=1).all()


@pytest.mark.parametrize("make", [random_walkways, random_grid, plain_grid])
def test_a_path_passes_each_pick_keeps_to_the_arrows_and_is_as_long_as_its_route(make):
    tried = 0
    for seed in range(70):
        layout = make(seed)
        routes = random_routes(layout, seed)
        as_network = replace(layout, aisle_directions=(Direction.BOTH,)) if layout.is_plain_grid else layout
        for route, path in zip(routes, paths_of(layout, routes), strict=True):
            tried += 1
            spots = geometry_of(as_network).spots(
                *np.array([(pick.aisle, pick.bay) for pick in route.picks]).T
            )
            stops = np.array([(point.pick, point.x, point.y) for point in path if point.pick is not None])
            assert stops == pytest.approx(np.column_stack((range(len(route.picks)), spots.x, spots.y)))
            assert sum(math.dist((a.x, a.y), (b.x, b.y)) for a, b in pairwise(path)) == pytest.approx(
                route.distance_m
            )
            assert_walkable(path, layout.walkways or lines_of(as_network))
    assert tried > 100


def test_a_grids_lines_point_as_its_aisles_do_and_leave_out_what_is_closed():
    layout = Layout(
        "a",
        0,
        2,
        3.0,
        (2, 2),
        1.0,
        2.0,
        CART,
        aisle_directions=ONE_WAY,
        closed=(Closure(2, 4), Closure(cross_aisle=1)),
    )
    assert set(lines_of(layout)) == {
        Walkway(0, 0, 0, 8, True, 1),
        Walkway(3, 6, 3, 0, True, 2),
        Walkway(0, 0, 3, 0),
        Walkway(0, 8, 3, 8),
    }


def test_a_long_way_does_not_zigzag():
    layout = Layout("a", 0, 20, 3.0, (2,) * 20, 1.0, 2.0, CART, aisle_directions=(Direction.BOTH,))
    (path,) = paths_of(layout, [route_through(layout, np.array([20]), np.array([80]))])
    assert len(path) <= 7


def test_an_event_stays_small_on_a_floor_of_thousands_of_walkways_and_bins():
    cells = [(3.0 * a, 6.0 * b) for a in range(60) for b in range(30)]
    aisles = [Walkway(x, y, x, y + 6, aisle=n) for n, (x, y) in enumerate(cells)]
    bins = tuple(Bin(f"{x}-{y}-{side}", x + side, y + 3) for x, y in cells for side in (-1, 1))
    crossing = [Walkway(0, 6 * b, 177, 6 * b) for b in range(31)]
    layout = Layout("a", 0, cart=CART, walkways=(*aisles, *crossing), bins=bins, start=Point(0, 0))
    grid = replace(plain_grid(0), floor=1)
    routes = [*random_routes(layout, 1), *random_routes(grid, 1)][::-1]
    for route, event in zip(routes, with_floor(routes, [layout, grid]), strict=True):
        if route.floor == 1:
            assert event == replace(route, layout=grid)
            continue
        assert event.picks == route.picks
        assert event.path == paths_of(layout, [route])[0]
        assert len(event.layout.walkways) <= MOST_WALKWAYS
        assert {pick.aisle for pick in route.picks} <= {way.aisle for way in event.layout.walkways}
        assert len(ROUTE.encode(event)) < 3500
        assert ROUTE.decode(ROUTE.encode(event)) == event
