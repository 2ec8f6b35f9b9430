"""What holds for every wave."""

import heapq
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pickwave.engine import Depot, Method, Options, Policy, solve
from pickwave.engine.bounds import lower_bound
from pickwave.engine.floors.grid import depot_distances, distances, grid_of, route_distances
from pickwave.engine.verifier import verify
from pickwave.engine.zones.split import split_wave
from tests.support.waves import layouts, waves

QUICK = st.sampled_from([Options(time_limit=0), Options(time_limit=60, iterations=50, processes=1)])


@settings(max_examples=150)
@given(waves(), QUICK)
def test_every_plan_verifies_and_is_no_shorter_than_the_bound(wave, options):
    plan = solve(wave, options)
    assert verify(wave, plan) == []
    assert plan.distance_m >= plan.lower_bound_m
    bound = sum(lower_bound(problem, 0.01) for problem in split_wave(wave).problems)
    assert plan.distance_m >= bound - 1e-4


@settings(max_examples=60)
@given(waves(), st.sampled_from([Method.SEARCH, Method.THESIS]), st.sampled_from(Policy))
def test_plans_verify_under_every_policy(wave, method, policy):
    plan = solve(wave, Options(time_limit=60, iterations=20, processes=1, method=method, policy=policy))
    assert verify(wave, plan) == []


@settings(max_examples=15)
@given(waves(max_skus=30, max_lines=120, max_quantity=9, max_aisles=12), st.integers(0, 9))
def test_a_seed_and_an_iteration_limit_give_the_same_routes(wave, seed):
    options = Options(time_limit=60, iterations=100, seed=seed, processes=1)
    plan = solve(wave, options)
    assert verify(wave, plan) == []
    assert solve(wave, options).routes == plan.routes


def aisle_graph(layout):
    """Neighbours and metres. A node is an aisle with ("cross", number) or ("row", number), or the depot."""
    stations, steps = [("cross", 0)], []
    half = (layout.cross_aisle_width_m + layout.bay_length_m) / 2
    for block, (before, last) in enumerate(pairwise(accumulate(layout.block_rows, initial=0)), 1):
        stations += [*(("row", row) for row in range(before + 1, last + 1)), ("cross", block)]
        steps += [half, *[layout.bay_length_m] * (last - before - 1), half]
    depot = layout.depot or Depot()
    edges = [("depot", (depot.aisle, "cross", depot.cross_aisle), depot.offset_m)]
    for aisle in range(1, layout.aisles + 1):
        edges += [((aisle, *a), (aisle, *b), m) for (a, b), m in zip(pairwise(stations), steps, strict=True)]
    for aisle in range(1, layout.aisles):
        for cross in range(len(layout.block_rows) + 1):
            edges.append(((aisle, "cross", cross), (aisle + 1, "cross", cross), layout.aisle_spacing_m))
    graph = {}
    for a, b, metres in edges:
        graph.setdefault(a, []).append((b, metres))
        graph.setdefault(b, []).append((a, metres))
    return graph


def shortest_paths(graph, source):
    found, queue = {}, [(0.0, "", source)]
    while queue:
        metres, _, node = heapq.heappop(queue)
        if node not in found:
            found[node] = metres
            for other, step in graph[node]:
                heapq.heappush(queue, (metres + step, str(other), other))
    return found


def node(aisle, bay):
    return aisle, "row", (bay + 1) // 2


@given(layouts(), st.data())
def test_distances_equal_shortest_paths_on_the_aisle_graph(layout, data):
    graph, grid = aisle_graph(layout), grid_of(layout)
    places = [(aisle, bay) for aisle in range(1, layout.aisles + 1) for bay in range(1, layout.bays + 1)]
    aisle, bay = np.array(places).T
    start, end = data.draw(st.sampled_from(places)), data.draw(st.sampled_from(places))
    from_depot, from_start = shortest_paths(graph, "depot"), shortest_paths(graph, node(*start))

    assert depot_distances(grid, aisle, bay) == pytest.approx([from_depot[node(*at)] for at in places])
    measured = distances(grid, np.full_like(aisle, start[0]), np.full_like(bay, start[1]), aisle, bay)
    assert measured == pytest.approx([from_start[node(*at)] for at in places])
    tour = from_depot[node(*start)] + from_start[node(*end)] + from_depot[node(*end)]
    assert route_distances(grid, np.array([0, 2]), *np.array([start, end]).T) == pytest.approx([tour])
