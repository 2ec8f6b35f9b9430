"""What the dispatcher makes of a route's path."""

import math

import pytest
from msgspec.structs import replace

from pickwave.dispatch.routes import checked, remainder, with_path
from pickwave.engine import Pick, Point, Walkway, Waypoint
from pickwave.engine.floors.events import with_floor
from tests.dispatch.support import LAYOUT, make_pick, make_route
from tests.report.shop import SHOP


@pytest.fixture
def event():
    picks = [Pick("S", aisle, bay, 1, []) for aisle, bay in ((1, 1), (1, 2), (2, 1))]
    return with_floor([make_route("a", picks)], [SHOP])[0]


def test_a_route_that_is_put_back_keeps_its_path_with_the_open_picks_renumbered(event):
    rest = remainder(checked(event), [0, 2])
    assert [(point.x, point.y) for point in rest.path] == [(point.x, point.y) for point in event.path]
    assert [point for point in rest.path if point.pick is not None] == [Waypoint(0, 2, 0), Waypoint(4, 2, 1)]


def test_a_path_that_cannot_be_drawn_is_dropped_and_its_route_kept(event):
    for changes in (
        {"path": event.path[2:]},
        {"path": (*event.path, Waypoint(math.nan, 0))},
        {"layout": replace(event.layout, walkways=(Walkway(0, 0, math.inf, 0),))},
        {"layout": replace(event.layout, start=Point(math.nan, 0))},
        {"layout": SHOP, "path": ()},
    ):
        assert with_path(checked(replace(event, **changes))) == replace(event, layout=None, path=())


def test_a_route_on_a_plain_grid_gets_its_path_from_the_layout():
    route = with_path(make_route("a", [make_pick("S", 2, 5)], layout=LAYOUT))
    assert route.path == (Waypoint(0, 0), Waypoint(3, 0), Waypoint(3, 4, 0), Waypoint(3, 0), Waypoint(0, 0))
