import math

import pytest

from pickwave.engine.floors.paths import paths_of
from pickwave.engine.model import Waypoint
from pickwave.report.traffic import traffic_of
from tests.engine.floors.samples import plain_grid, random_grid, random_routes, random_walkways


@pytest.mark.parametrize("make", [random_walkways, random_grid, plain_grid])
def test_the_traffic_adds_up_to_the_routes_distances(make):
    for seed in range(30):
        routes = random_routes(make(seed), seed)
        traffic = traffic_of(paths_of(make(seed), routes))
        drawn = sum(passes * math.dist((x1, y1), (x2, y2)) for x1, y1, x2, y2, passes in traffic)
        assert drawn == pytest.approx(sum(route.distance_m for route in routes), rel=1e-3)
        assert all(passes > 0 for *_, passes in traffic)


@pytest.mark.parametrize(("dx", "dy"), [(0, 1), (1, 0), (3, -7)])
def test_traffic_counts_the_passes_of_each_stretch(dx, dy):
    near, far = (tuple(Waypoint(n * dx, n * dy) for n in (0, reach, 0)) for reach in (2, 5))
    assert traffic_of([near, far]) == [(2 * dx, 2 * dy, 5 * dx, 5 * dy, 2), (0, 0, 2 * dx, 2 * dy, 4)]
