"""The verifier's own geometry, on walkways and on grids that are not plain."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Depot, Layout, OrderShare, Pick, Plan, Route, SplitOrder, StockRow, verify
from pickwave.engine.floors.geometry import geometry_of, route_distances
from pickwave.engine.generate.floors import open_places
from pickwave.engine.model import BayNumbering, Bin, Closure, Direction, Point, Walkway
from pickwave.engine.verifier.measure import walks_of
from pickwave.engine.verifier.segments import nearest
from tests.support.random_waves import random_layout
from tests.support.waves import make_layout, make_wave

RING = Layout(
    "A",
    0,
    cart=Cart(max_units=9),
    walkways=(
        Walkway(0, 0, 10, 0, one_way=True, aisle=1),
        Walkway(10, 0, 10, 4),
        Walkway(10, 4, 0, 4, aisle=2),
        Walkway(0, 4, 0, 0),
    ),
    bins=(Bin("near", 2, -1), Bin("far", 7, 1), Bin("between", 5, 2), Bin("back", 9.5, 3)),
    start=Point(-1, 0),
)


def pick(aisle, bay, location=None):
    return Pick("a", aisle, bay, 1, [OrderShare("o1", 1)], location)


def walks(layout, *routes):
    plan = Plan("w", 0, 0, 0, [Route("r", "w", "A", 0, 0.0, 0, 0, picks) for picks in routes], [])
    return walks_of(make_wave({}, [], layouts=[layout]), plan)


NEAR, BETWEEN, FAR, BACK = pick(1, 1, "near"), pick(1, 2, "between"), pick(1, 3, "far"), pick(2, 1, "back")


@pytest.mark.parametrize(
    ("changes", "picks", "metres"),
    [
        ({}, [NEAR, BETWEEN, FAR], 28),
        ({}, [FAR, NEAR], 56),
        ({}, [BACK], 27),
        ({"finish": Point(11, 1)}, [NEAR, NEAR], 11),
        ({"walkways": (*RING.walkways, Walkway(8, 0, 1, 0))}, [FAR, NEAR], 7 + 5 + 26),
        ({"walkways": (*RING.walkways, Walkway(3, -2, 3, 9))}, [NEAR], 14),
        ({"walkways": (*RING.walkways, Walkway(3, 0.002, 3, 9))}, [NEAR], 28),
    ],
    ids=["with the arrow", "against it", "nearest aisle", "a finish", "an overlap", "a crossing", "a gap"],
)
def test_walks_on_walkways(changes, picks, metres):
    assert walks(replace(RING, **changes), picks) == [(pytest.approx(metres), [], 0.0)]


def test_walkways_that_nearly_meet_join_and_leave_some_leeway():
    (walk,) = walks(replace(RING, walkways=(*RING.walkways, Walkway(3, 0.0009, 3, 9))), [NEAR])
    assert 0 < abs(walk.metres - 14) < walk.leeway < 0.02


@pytest.mark.parametrize(
    ("picks", "fault"),
    [
        ([pick(1, 1)], "pick 0: it has no location, which a pick on walkways needs"),
        ([pick(1, 1, "x")], "pick 0: location 'x' is not among the bins"),
        ([pick(2, 1, "between")], "pick 0: location 'between' is in aisle 1, not 2"),
        ([pick(1, 0, "near")], "pick 0: bay 0 cannot be the rank of location 'near'"),
        ([NEAR, pick(1, 2, "near")], "pick 1: location 'near' is bay 2 here, but bay 1 in another pick"),
    ],
)
def test_a_pick_must_name_its_bin_truly(picks, fault):
    assert walks(RING, picks)[0].faults == [fault]


def test_no_walk_goes_against_an_arrow():
    line = replace(RING, walkways=RING.walkways[:1], finish=Point(10, 0))
    assert [walk.faults for walk in walks(line, [NEAR, FAR], [FAR, NEAR])] == [
        [],
        ["pick 1: no way leads to it"],
    ]
    assert walks(replace(line, finish=None), [FAR])[0].faults == [
        "pick 0: no way leads from it to the finish"
    ]


@pytest.mark.parametrize("returns", [False, True])
def test_an_order_may_be_torn_if_no_walk_passes_all_its_places(returns):
    ways = [
        Walkway(0, 0, 10, 0, True, 1),
        Walkway(0, 4, 10, 4, True, 2),
        Walkway(0, 0, 0, 4),
        Walkway(10, 0, 10, 4),
    ]
    ways += [Walkway(10, 2, 0, 2)] * returns
    layout = replace(RING, walkways=tuple(ways), finish=Point(10, 0))
    stock = [StockRow("a", "A", 0, quantity=1, location=code) for code in ("near", "back")]
    wave = replace(make_wave({"a": 2}, [], layouts=[layout]), stock=stock, whole_orders=True)
    near, back = (replace(picked, orders=[OrderShare("o1", 1, 1)]) for picked in (NEAR, BACK))
    routes = [Route("r1", "w", "A", 0, 10, 1, 1, [near]), Route("r2", "w", "A", 0, 18, 1, 1, [back])]
    plan = Plan("w", 28, 0, 0, routes, [], split_orders=[SplitOrder("o1", ["r1", "r2"])])
    assert (
        verify(wave, plan) == ["order 'o1' is torn over routes ['r1', 'r2'], but fits in one cart"] * returns
    )


def test_a_plan_on_walkways_is_held_to_its_walk_and_its_bins():
    stock = [StockRow("a", "A", 0, quantity=1, location="near")]
    wave = replace(make_wave({"a": 1}, [], layouts=[RING]), stock=stock)

    def faults(metres, picked):
        return verify(wave, Plan("w", metres, 0, 0, [Route("r", "w", "A", 0, metres, 1, 1, [picked])], []))

    assert faults(28, NEAR) == []
    assert faults(4, NEAR) == ["route 'r': distance_m is 4, but its walk measures 28.0"]
    assert faults(28, FAR) == ["area 'A', floor 0, location 'far' gives 1 of SKU 'a', but holds 0"]


@pytest.mark.parametrize(
    ("fields", "place", "metres"),
    [
        ({"aisle_directions": (Direction.TO_BACK, Direction.TO_FRONT)}, (1, 1), 20),
        ({"aisle_gaps_m": (1.0, 5.0)}, (4, 1), 17),
        ({"bay_numbering": BayNumbering.U_SHAPE}, (1, 20), 3),
        ({"bay_numbering": BayNumbering.SIDE_AFTER_SIDE}, (1, 12), 5),
        ({"bay_numbering": BayNumbering.BY_ROW}, (1, 6), 17),
        ({"closed": (Closure(1, 1, 1),)}, (1, 3), 2 * (3 + 7 + 3 + 4.5)),
        ({"closed": (Closure(cross_aisle=0, from_aisle=1, to_aisle=2),)}, (2, 1), 2 * (7 + 3 + 5.5)),
        ({"finish_depot": Depot(2, 1, 0.5)}, (1, 1), 10.5),
    ],
)
def test_walks_on_a_grid_that_is_not_plain(fields, place, metres):
    assert walks(make_layout(**fields), [pick(*place)]) == [(pytest.approx(metres), [], 0.0)]


def test_a_closed_or_missing_bay_cannot_be_picked():
    layout = make_layout(closed=(Closure(2, 2, 3),), bay_numbering=BayNumbering.BY_ROW)
    assert walks(layout, [pick(2, 3), pick(2, 4), pick(2, 11)])[0].faults == [
        "pick 0: aisle 2, bay 3 is closed off",
        "pick 2: aisle 2, bay 11 is outside the layout",
    ]


def test_tiles_find_the_same_walkway_as_one_point_at_a_time():
    random = np.random.default_rng(0)
    points, segments = random.uniform(0, 100, (1000, 2)), np.tile(random.uniform(0, 100, (60, 2)), 2)
    segments[:, 2:] += random.uniform(-9, 9, (60, 2))
    alone = [nearest(point[None], segments).segment[0] for point in points]
    assert nearest(points, segments).segment.tolist() == alone


@pytest.mark.parametrize("kind", ["nearly", "walkways"])
def test_the_solver_and_the_verifier_measure_random_routes_alike(kind):
    for seed in range(100):
        rng = random.Random(seed)
        layout = random_layout(rng, kind)
        if layout.is_plain_grid:
            continue
        geometry, places = geometry_of(layout), np.array(rng.choices(open_places(layout), k=30))
        codes = [layout.bins[place].location if layout.walkways else None for place in places]
        aisle, bay = geometry.places(codes) if layout.walkways else np.add(divmod(places, layout.bays), 1)
        picks = list(map(pick, aisle.tolist(), bay.tolist(), codes))
        found = walks(layout, *(picks[start : start + 2] for start in range(0, 30, 2)))
        metres = [math.inf if walk.faults else walk.metres for walk in found]
        assert metres == pytest.approx(route_distances(geometry, np.arange(0, 31, 2), aisle, bay)), seed
