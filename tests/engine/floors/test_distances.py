import math
import pickle
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine.floors.geometry import distances, geometry_of, radii, route_distances
from pickwave.engine.floors.grid import Grid
from pickwave.engine.floors.segments import nearest, segments_of
from pickwave.engine.model import Bin, Cart, Depot, Direction, Layout, Point, Walkway
from tests.engine.floors.oracle import grid_graph, metres, walkway_graph
from tests.engine.floors.samples import CART, random_grid, random_walkways


def assert_same_distances(network, graph, names, aisle, bay):
    first, second = np.divmod(np.arange(len(names) ** 2), len(names))
    expected = [metres(graph, names[i], names[j]) for i, j in zip(first, second, strict=True)]
    assert distances(network, aisle[first], bay[first], aisle[second], bay[second]) == pytest.approx(expected)
    trips = [metres(graph, "start", name) + metres(graph, name, "finish") for name in names]
    assert 2 * radii(network, aisle, bay) == pytest.approx(trips)
    pair = metres(graph, "start", names[0]) + expected[1] + metres(graph, names[1], "finish")
    assert route_distances(network, np.array([0, 2, 3]), aisle[:3], bay[:3]) == pytest.approx(
        [pair, trips[2]]
    )


def test_distances_on_random_walkways_are_the_shortest_paths_of_networkx():
    for seed in range(40):
        layout = random_walkways(seed)
        network, graph = geometry_of(layout), walkway_graph(layout)
        names = [each.location for each in layout.bins]
        aisle, bay = network.places(names)
        assert aisle.tolist() == [graph.nodes[name]["aisle"] for name in names]
        assert network.locations(aisle, bay) == names
        assert_same_distances(network, graph, names, aisle, bay)


def test_distances_on_random_irregular_grids_are_the_shortest_paths_of_networkx():
    for seed in range(80):
        layout, rng = random_grid(seed), Random(seed)
        network, graph = geometry_of(layout), grid_graph(layout)
        places = {(rng.randint(1, layout.aisles), rng.randint(1, layout.bays)) for _ in range(12)}
        closed = [place for place in places if shut(graph, place)]
        assert all(math.isinf(radii(network, *np.array([place]).T)[0]) for place in closed)
        if len(names := sorted(places - set(closed))) >= 3:
            assert_same_distances(network, graph, names, *np.array(names).T)


def shut(graph, place):
    (row,) = graph[place]
    return all(len(node) == 2 for node in (*graph.successors(row), *graph.predecessors(row)))


def test_a_grid_measures_the_same_as_a_network():
    plain = Layout("a", 0, 5, 3.0, (4, 2, 3), 1.1, 2.5, CART, Depot(3, 1, 4.0))
    grid, network = geometry_of(plain), geometry_of(replace(plain, aisle_directions=(Direction.BOTH,)))
    rng = np.random.default_rng(1)
    routes = np.arange(0, 201, 5), rng.integers(1, 6, 200), rng.integers(1, 19, 200)
    assert isinstance(grid, Grid)
    assert route_distances(network, *routes) == pytest.approx(route_distances(grid, *routes))


def floor(walkways, bins, start=(0, 0)):
    bins = tuple(Bin(name, *point) for name, point in bins.items())
    return Layout("a", 0, cart=CART, walkways=tuple(walkways), bins=bins, start=Point(*start))


@pytest.mark.parametrize(("gap", "trip"), [(0, 18), (0.001, 18), (-0.0009, 18), (0.0011, math.inf)])
def test_walkways_join_within_a_millimetre(gap, trip):
    network = geometry_of(floor([Walkway(0, 0, 9, 0), Walkway(5, gap, 5, 9, aisle=1)], {"A": (6, 4)}))
    assert 2 * radii(network, *network.places(["A"]))[0] == pytest.approx(trip, abs=0.003)


def test_bins_that_face_each_other_across_a_slanted_one_way_aisle_are_one_point():
    bins = {
        f"{side}{n}": (0.3 * n + 0.7 * side, 0.7 * n - 0.3 * side) for n in range(1, 9) for side in (-1, 1)
    }
    network = geometry_of(floor([Walkway(0, 0, 3, 7, one_way=True, aisle=1)], bins))
    aisle, bay = network.places(list(bins))
    assert bay.tolist() == list(range(1, 17))
    assert not distances(network, aisle[::2], bay[::2], aisle[1::2], bay[1::2]).any()
    assert not distances(network, aisle[1::2], bay[1::2], aisle[::2], bay[::2]).any()


def test_a_bay_is_the_rank_along_the_walkways_of_an_aisle():
    ways = [Walkway(0, 5, 0, 0, aisle=4), Walkway(0, 5, 0, 9, aisle=4)]
    network = geometry_of(floor(ways, {"far": (1, 8), "low": (1, 1), "top": (1, 4), "under": (1, 4)}))
    aisle, bay = network.places(["top", "under", "low", "far", "none", None])
    assert (aisle.tolist(), bay.tolist()) == ([4, 4, 4, 4, 0, 0], [1, 2, 3, 4, 0, 0])


def test_the_tree_finds_the_same_nearest_walkway_as_trying_all():
    rng = np.random.default_rng(2)
    corners = rng.integers(0, 40, (300, 2))
    ends = corners + rng.choice([-7, 0, 9], (300, 2))
    segments = segments_of(
        [Walkway(*row) for row in np.hstack((corners, ends))[(corners != ends).any(axis=1)]]
    )
    x, y = np.hstack((rng.integers(0, 80, (2, 1500)) / 2, rng.uniform(-900, 900, (2, 200))))
    _, away = segments.project(x[:, None], y[:, None])
    assert (
        nearest(segments, x, y).tolist() == (away <= away.min(axis=1)[:, None] + 1e-9).argmax(axis=1).tolist()
    )


def test_a_floor_is_built_once_and_pickled_without_its_matrix():
    ways = [Walkway(n, 0, n, 19, aisle=n) for n in range(20)] + [Walkway(0, n, 19, n) for n in range(20)]
    network = geometry_of(floor(ways, {"A": (3, 3)}))
    assert geometry_of(replace(floor(ways, {"A": (3, 3)}), area="b", cart=Cart(9))) is network
    assert geometry_of(floor(ways, {"A": (3, 4)})) is not network
    assert network.between.nbytes > 10 * len(pickled := pickle.dumps(network))
    assert pickle.loads(pickled).between is network.between


def test_distances_stay_the_same_when_a_floor_is_turned_and_moved():
    """Overlaps, joins and ties are then exact only up to rounding."""
    for seed in range(60):
        layout, turn = random_walkways(seed), complex(math.cos(seed + 1), math.sin(seed + 1))

        def moved(x, y, turn=turn):
            point = complex(x, y) * turn + 500 - 300j
            return point.real, point.imag

        turned = replace(
            layout,
            walkways=tuple(
                Walkway(*moved(w.x1, w.y1), *moved(w.x2, w.y2), w.one_way, w.aisle) for w in layout.walkways
            ),
            bins=tuple(Bin(each.location, *moved(each.x, each.y)) for each in layout.bins),
            start=Point(*moved(layout.start.x, layout.start.y)),
            finish=layout.finish and Point(*moved(layout.finish.x, layout.finish.y)),
        )
        one, other = geometry_of(layout), geometry_of(turned)
        first, second = np.divmod(np.arange(len(layout.bins) ** 2), len(layout.bins))
        assert other.codes == one.codes
        assert other.round_trips(other.bins) == pytest.approx(one.round_trips(one.bins))
        expected = one.metres(one.bins.take(first), one.bins.take(second))
        assert other.metres(other.bins.take(first), other.bins.take(second)) == pytest.approx(expected)
