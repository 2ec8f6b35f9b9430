from itertools import pairwise

import pytest
from hypothesis import given, settings

from pickwave.engine import Options, solve
from pickwave.engine.floors.grid import grid_of
from pickwave.engine.floors.paths import depth_of, path_of
from pickwave.report.traffic import traffic_of
from tests.support.waves import waves


@settings(max_examples=40)
@given(waves())
def test_drawn_walks_keep_to_the_aisles_and_measure_what_the_plan_says(wave):
    floors = {layout.zone: grid_of(layout) for layout in wave.layouts}
    for route in solve(wave, Options(time_limit=0, processes=1)).routes:
        floor = floors[route.area, route.floor]
        walk = path_of(floor, route)
        legs = [(*start, *end, 1) for start, end in pairwise(walk)]
        assert all(a1 == a2 or (y1 == y2 and y1 in floor.cross_y) for a1, y1, a2, y2, _ in legs)
        assert all((pick.aisle, depth_of(floor, pick.bay)) in walk for pick in route.picks)
        for lines in (legs, traffic_of([walk])):
            drawn = sum(
                n * (abs(a1 - a2) * floor.aisle_spacing + abs(y1 - y2)) for a1, y1, a2, y2, n in lines
            )
            assert drawn + 2 * floor.depot_offset == pytest.approx(route.distance_m, abs=1e-5)


def test_traffic_counts_the_passes_of_each_stretch():
    near, far = [(1, 0), (1, 2), (1, 0)], [(1, 0), (1, 5), (1, 0)]
    assert traffic_of([near, far]) == [(1, 2, 1, 5, 2), (1, 0, 1, 2, 4)]
