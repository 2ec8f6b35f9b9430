from itertools import groupby, permutations
from math import inf
from time import monotonic

import numpy as np
import pytest

from pickwave.engine import Policy
from pickwave.engine.floors.grid import route_distances
from pickwave.engine.routing import frontier, shortest
from pickwave.engine.routing.sequencing import visiting_order
from pickwave.engine.routing.shortest import within_exact_range
from tests.engine.routing.floors import columns, make_floor, metres, random_floor, random_stops, walk


def brute_force(floor, stops):
    orders = np.array(list(permutations(range(len(stops))))).ravel()
    _, aisle, bay = columns(stops)
    return route_distances(floor, np.arange(0, len(orders) + 1, len(stops)), aisle[orders], bay[orders]).min()


def shortest_metres(floor, stops):
    return metres(floor, walk(floor, stops, Policy.SHORTEST))


def force(monkeypatch, method):
    chosen = np.array([1e7 if method == "sweep" else True])
    monkeypatch.setattr(shortest, "_shorten", lambda job: getattr(job, method)(chosen))


@pytest.mark.parametrize("blocks", [1, 2, 3, 4, 5, 7, 30])
def test_it_equals_brute_force(blocks):
    rng = np.random.default_rng(blocks)
    for _ in range(100):
        floor = random_floor(rng, blocks)
        stops = random_stops(rng, floor, int(rng.integers(1, 8)))
        assert within_exact_range(floor, *columns(stops))
        assert shortest_metres(floor, stops) == pytest.approx(brute_force(floor, stops))


@pytest.mark.parametrize("blocks", range(1, 8))
def test_the_two_exact_methods_agree(blocks, monkeypatch):
    rng = np.random.default_rng(blocks)
    for _ in range(100):
        floor = random_floor(rng, blocks, rows=12)
        stops = random_stops(rng, floor, int(rng.integers(1, 15 if blocks < 6 else 11)))
        force(monkeypatch, "sweep")
        swept = shortest_metres(floor, stops)
        force(monkeypatch, "subsets")
        assert swept == pytest.approx(shortest_metres(floor, stops))


def test_a_route_that_the_quick_sweep_gives_up_is_still_solved_exactly(monkeypatch):
    rng, floor = np.random.default_rng(8), make_floor(25, [12] * 4)
    routes = [random_stops(rng, floor, count) for count in (12, *[120] * 10)]
    monkeypatch.setattr(shortest, "_QUICK_LABELS_A_POINT", 1)
    found = [shortest_metres(floor, stops) for stops in routes]
    force(monkeypatch, "sweep")
    assert found == pytest.approx([shortest_metres(floor, stops) for stops in routes])


@pytest.mark.parametrize(("blocks", "count"), [(1, 40), (4, 80), (6, 40), (12, 17), (12, 90), (20, 2000)])
def test_it_is_never_longer_than_another_policy_and_keeps_bays_together(blocks, count):
    rng = np.random.default_rng(count)
    for _ in range(1 if count > 100 else 10):
        floor = random_floor(rng, blocks, aisles=30)
        stops = random_stops(rng, floor, count)
        best = walk(floor, stops, Policy.SHORTEST)
        assert len(list(groupby(best))) == len(set(stops))
        assert metres(floor, best) <= min(metres(floor, walk(floor, stops, other)) for other in Policy) + 1e-6
        assert shortest_metres(floor, best) <= metres(floor, best) + 1e-6


def test_local_search_comes_close_to_the_optimum(monkeypatch):
    rng, floor = np.random.default_rng(3), make_floor(20, [12] * 4)
    routes = [random_stops(rng, floor, 60) for _ in range(20)]
    optimum = sum(shortest_metres(floor, stops) for stops in routes)
    force(monkeypatch, "search")
    assert optimum - 1e-6 <= sum(shortest_metres(floor, stops) for stops in routes) <= 1.01 * optimum


def test_routes_of_all_kinds_in_one_call_come_out_as_they_do_alone():
    rng, floor = np.random.default_rng(4), make_floor(12, [5] * 10, depot=(4, 2))
    routes = [random_stops(rng, floor, int(count)) for count in rng.integers(1, 25, 40)]
    routes += [[(aisle, bay % 40 + 1) for aisle, bay in stops] for stops in routes]
    _, aisle, bay = columns([stop for stops in routes for stop in stops])
    starts = np.cumsum([0, *map(len, routes)])
    order = visiting_order(floor, starts, aisle, bay, Policy.SHORTEST)
    alone = [shortest_metres(floor, stops) for stops in routes]
    assert route_distances(floor, starts, aisle[order], bay[order]) == pytest.approx(alone)


def test_a_shortest_route_keeps_its_order():
    rng, floor = np.random.default_rng(5), make_floor(10, [6] * 3)
    best = walk(floor, random_stops(rng, floor, 60), Policy.SHORTEST)[::-1]
    assert walk(floor, best, Policy.SHORTEST) == best


def test_past_the_deadline_nothing_moves():
    floor = make_floor(10, [6] * 3)
    stops = random_stops(np.random.default_rng(6), floor, 30)
    assert visiting_order(floor, *columns(stops), Policy.SHORTEST, monotonic()).tolist() == list(range(30))


@pytest.mark.parametrize(("blocks", "count"), [(5, 60), (30, 15), (30, 300)])
def test_a_route_too_large_for_the_time_left_is_given_up_whole(blocks, count, monkeypatch):
    floor = make_floor(20, [6] * blocks)
    stops = random_stops(np.random.default_rng(7), floor, count)
    monkeypatch.setattr(shortest, "monotonic", lambda: 0.0)
    hurried, unhurried = (
        metres(floor, [stops[i] for i in visiting_order(floor, *columns(stops), Policy.SHORTEST, deadline)])
        for deadline in (1e-5, inf)
    )
    patterns = [metres(floor, walk(floor, stops, policy)) for policy in Policy if policy != Policy.SHORTEST]
    assert unhurried < hurried == pytest.approx(min(patterns))


@pytest.mark.parametrize(("blocks", "aisles"), [(4, 4400), (5, 687), (6, 106), (7, 16)])
def test_the_exact_range_is_as_documented(blocks, aisles):
    floor = make_floor(2 * aisles, [1] * 50)

    def exact(width):
        stops = [(aisle + 1, 2 * (aisle % blocks) + 1) for aisle in range(width)]
        return within_exact_range(floor, *columns(stops))

    assert exact(aisles)
    assert not exact(aisles + 2)


def test_fifteen_points_are_exact_on_any_floor():
    floor, stops = make_floor(16, [1] * 50), [(n, 6 * n) for n in range(1, 17)]
    assert within_exact_range(floor, *columns(stops[:15]))
    assert not within_exact_range(floor, *columns(stops))


@pytest.mark.parametrize("crosses", range(2, 6))
def test_the_state_tables_have_room_for_every_state(crosses, monkeypatch):
    monkeypatch.setattr(frontier, "_joined", frontier._joined.py_func)
    moves = [
        (cross, move)
        for cross in range(crosses)
        for move in range(frontier.MOVES)
        if cross + 1 < crosses or move >= frontier.LEAVE
    ]
    known, new = set(), {0}
    while new:
        known |= new
        new = {frontier.moved.py_func(code, *move) for code in new for move in moves} - known - {-1}
    assert len(known) == frontier.STATE_COUNTS[crosses]
