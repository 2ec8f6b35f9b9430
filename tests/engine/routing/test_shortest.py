from itertools import groupby, permutations

import numpy as np
import pytest

from pickwave.engine import Policy
from pickwave.engine.budget import Budget
from pickwave.engine.floors.grid import route_distances
from pickwave.engine.routing import frontier, shortest
from pickwave.engine.routing.points import reduce_routes
from pickwave.engine.routing.sequencing import visiting_order
from pickwave.engine.routing.subsets import MOST_POINTS
from pickwave.engine.routing.sweep import MOST_LABELS, most_labels
from tests.engine.routing.floors import columns, make_floor, metres, random_floor, random_stops, walk


def brute_force(grid, stops):
    orders = np.array(list(permutations(range(len(stops))))).ravel()
    _, aisle, bay = columns(stops)
    return route_distances(grid, np.arange(0, len(orders) + 1, len(stops)), aisle[orders], bay[orders]).min()


def shortest_metres(grid, stops):
    return metres(grid, walk(grid, stops, Policy.SHORTEST))


def force(monkeypatch, method):
    chosen = np.array([1e7 if method == "sweep" else True])
    monkeypatch.setattr(shortest, "_shorten", lambda solvers: getattr(solvers, method)(chosen))


def within_exact_range(grid, starts, aisle, bay):
    points = reduce_routes(grid, starts, aisle, bay).points
    return (
        points.sizes()[0] <= MOST_POINTS or most_labels(points.aisles(), points.crosses())[0] <= MOST_LABELS
    )


@pytest.mark.parametrize("blocks", [1, 2, 3, 4, 5, 7, 30])
def test_it_equals_brute_force(blocks):
    rng = np.random.default_rng(blocks)
    for _ in range(100):
        grid = random_floor(rng, blocks)
        stops = random_stops(rng, grid, int(rng.integers(1, 8)))
        assert within_exact_range(grid, *columns(stops))
        assert shortest_metres(grid, stops) == pytest.approx(brute_force(grid, stops))


@pytest.mark.parametrize("blocks", range(1, 8))
def test_the_two_exact_methods_agree(blocks, monkeypatch):
    rng = np.random.default_rng(blocks)
    for _ in range(100):
        grid = random_floor(rng, blocks, rows=12)
        stops = random_stops(rng, grid, int(rng.integers(1, 15 if blocks < 6 else 11)))
        force(monkeypatch, "sweep")
        swept = shortest_metres(grid, stops)
        force(monkeypatch, "subsets")
        assert swept == pytest.approx(shortest_metres(grid, stops))


def test_a_route_that_the_quick_sweep_gives_up_is_still_solved_exactly(monkeypatch):
    rng, grid = np.random.default_rng(8), make_floor(25, [12] * 4)
    routes = [random_stops(rng, grid, count) for count in (12, *[120] * 10)]
    monkeypatch.setattr(shortest, "_QUICK_LABELS_A_POINT", 1)
    found = [shortest_metres(grid, stops) for stops in routes]
    force(monkeypatch, "sweep")
    assert found == pytest.approx([shortest_metres(grid, stops) for stops in routes])


@pytest.mark.parametrize(("blocks", "count"), [(1, 40), (4, 80), (6, 40), (12, 17), (12, 90), (20, 2000)])
def test_it_is_never_longer_than_another_policy_and_keeps_bays_together(blocks, count):
    rng = np.random.default_rng(count)
    for _ in range(1 if count > 100 else 10):
        grid = random_floor(rng, blocks, aisles=30)
        stops = random_stops(rng, grid, count)
        best = walk(grid, stops, Policy.SHORTEST)
        assert len(list(groupby(best))) == len(set(stops))
        assert metres(grid, best) <= min(metres(grid, walk(grid, stops, other)) for other in Policy) + 1e-6
        assert shortest_metres(grid, best) <= metres(grid, best) + 1e-6


def test_local_search_comes_close_to_the_optimum(monkeypatch):
    rng, grid = np.random.default_rng(3), make_floor(20, [12] * 4)
    routes = [random_stops(rng, grid, 60) for _ in range(20)]
    optimum = sum(shortest_metres(grid, stops) for stops in routes)
    force(monkeypatch, "search")
    assert optimum - 1e-6 <= sum(shortest_metres(grid, stops) for stops in routes) <= 1.01 * optimum


def test_routes_of_all_kinds_in_one_call_come_out_as_they_do_alone():
    rng, grid = np.random.default_rng(4), make_floor(12, [5] * 10, depot=(4, 2))
    routes = [random_stops(rng, grid, int(count)) for count in rng.integers(1, 25, 40)]
    routes += [[(aisle, bay % 40 + 1) for aisle, bay in stops] for stops in routes]
    _, aisle, bay = columns([stop for stops in routes for stop in stops])
    starts = np.cumsum([0, *map(len, routes)])
    order = visiting_order(grid, starts, aisle, bay, Policy.SHORTEST)
    alone = [shortest_metres(grid, stops) for stops in routes]
    assert route_distances(grid, starts, aisle[order], bay[order]) == pytest.approx(alone)


def test_a_shortest_route_keeps_its_order():
    rng, grid = np.random.default_rng(5), make_floor(10, [6] * 3)
    best = walk(grid, random_stops(rng, grid, 60), Policy.SHORTEST)[::-1]
    assert walk(grid, best, Policy.SHORTEST) == best


def test_past_the_deadline_nothing_moves():
    grid = make_floor(10, [6] * 3)
    stops = random_stops(np.random.default_rng(6), grid, 30)
    assert visiting_order(grid, *columns(stops), Policy.SHORTEST, Budget(0.0)).tolist() == list(range(30))


@pytest.mark.parametrize(("blocks", "count"), [(5, 60), (30, 15), (30, 300)])
def test_a_halted_solver_leaves_its_route_in_the_best_regular_order(blocks, count, monkeypatch):
    grid = make_floor(20, [6] * blocks)
    stops = random_stops(np.random.default_rng(7), grid, count)
    unhurried = metres(grid, walk(grid, stops, Policy.SHORTEST))

    def run_halted(solvers, kernel, room, chosen):
        if chosen.any():
            kernel(solvers.points, solvers.tours, np.flatnonzero(chosen), np.ones(1, np.int64), room)

    monkeypatch.setattr(shortest._Solvers, "_run", run_halted)
    hurried = metres(grid, walk(grid, stops, Policy.SHORTEST))
    patterns = [metres(grid, walk(grid, stops, policy)) for policy in Policy if policy != Policy.SHORTEST]
    assert unhurried < hurried == pytest.approx(min(patterns))


@pytest.mark.parametrize(("blocks", "aisles"), [(4, 4400), (5, 687), (6, 106), (7, 16)])
def test_the_exact_range_is_as_documented(blocks, aisles):
    grid = make_floor(2 * aisles, [1] * 50)

    def exact(width):
        stops = [(aisle + 1, 2 * (aisle % blocks) + 1) for aisle in range(width)]
        return within_exact_range(grid, *columns(stops))

    assert exact(aisles)
    assert not exact(aisles + 2)


def test_fifteen_points_are_exact_on_any_floor():
    grid, stops = make_floor(16, [1] * 50), [(n, 6 * n) for n in range(1, 17)]
    assert within_exact_range(grid, *columns(stops[:15]))
    assert not within_exact_range(grid, *columns(stops))


@pytest.mark.parametrize("crosses", range(2, 6))
def test_the_state_tables_have_room_for_every_state(crosses):
    moves = [
        (cross, move)
        for cross in range(crosses)
        for move in range(frontier.MOVES)
        if cross + 1 < crosses or move >= frontier.LEAVE
    ]
    known, new = set(), {0}
    while new:
        known |= new
        new = {frontier.moved(code, *move) for code in new for move in moves} - known - {-1}
    assert len(known) == frontier.STATE_COUNTS[crosses]
