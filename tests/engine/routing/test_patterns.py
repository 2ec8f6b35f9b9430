from itertools import groupby, product

import numpy as np
import pytest

from pickwave.engine import Policy
from tests.engine.routing.floors import make_floor, metres, random_floor, random_stops, walk

PATTERNS = [policy for policy in Policy if policy != Policy.SHORTEST]


def rows(text):
    """'2:5' is aisle 2, row 5."""
    return [(int(aisle), 2 * int(row)) for aisle, row in (stop.split(":") for stop in text.split())]


# One block of ten rows: cross aisles at 0 and 12, row r at r + 0.5, aisles 3 m apart.
ONE_BLOCK = {
    Policy.S_SHAPE: ("1:5 2:10 2:1 3:9 3:10 4:6 4:2 5:1 5:2", 77),
    Policy.LARGEST_GAP: ("1:5 2:10 3:10 3:9 5:2 5:1 4:2 4:6 2:1", 72),
    Policy.COMBINED: ("1:5 2:10 2:1 3:9 3:10 4:6 4:2 5:1 5:2", 77),
}
# Two such blocks: cross aisles at 0, 12 and 24.
TWO_BLOCKS = {
    Policy.S_SHAPE: "1:3 1:15 2:20 2:19 3:11 3:20 4:18 4:12 5:9 5:2 3:1 3:2 2:10 2:9",
    Policy.LARGEST_GAP: "1:3 1:15 2:20 2:19 3:20 4:18 4:12 3:11 2:10 2:9 5:9 5:2 3:1 3:2",
    Policy.COMBINED: "1:3 1:15 2:20 2:19 3:20 3:11 4:12 4:18 5:9 5:2 3:1 3:2 2:10 2:9",
}


@pytest.mark.parametrize("policy", PATTERNS)
def test_the_walk_depends_only_on_the_set_of_stops_and_keeps_bays_together(policy):
    rng = np.random.default_rng(1)
    for count in [*range(1, 60), 127, 128, 129, 700]:
        grid = random_floor(rng, int(rng.integers(1, 7)))
        stops = random_stops(rng, grid, count)
        visited = [stop for stop, _ in groupby(walk(grid, stops, policy))]
        assert visited == walk(grid, sorted(set(stops)), policy)


@pytest.mark.parametrize("policy", ONE_BLOCK)
def test_one_block(policy):
    grid, (text, length) = make_floor(5, [10]), ONE_BLOCK[policy]
    assert walk(grid, sorted(rows(text)), policy) == rows(text)
    assert metres(grid, rows(text)) == length


@pytest.mark.parametrize("policy", TWO_BLOCKS)
def test_two_blocks(policy):
    expected = rows(TWO_BLOCKS[policy])
    assert walk(make_floor(5, [10, 10]), sorted(expected), policy) == expected


@pytest.mark.parametrize("policy", TWO_BLOCKS)
def test_a_depot_in_the_opposite_corner_mirrors_the_walk(policy):
    expected = [(6 - aisle, 42 - bay) for aisle, bay in rows(TWO_BLOCKS[policy])]
    assert walk(make_floor(5, [10, 10], depot=(5, 2)), sorted(expected), policy) == expected


def test_a_depot_in_the_middle_has_the_back_walked_first_and_then_the_front():
    expected = rows("4:12 4:15 2:19 2:13 1:14 1:16 1:9 1:2 3:1 3:8 5:7 5:3")
    assert walk(make_floor(5, [10, 10], depot=(3, 1)), sorted(expected), Policy.S_SHAPE) == expected


def test_empty_blocks_and_aisles_are_skipped():
    expected = rows("2:1 4:25 4:22 6:21 6:29 7:8 7:3 3:2 3:4")
    assert walk(make_floor(9, [10] * 4), sorted(expected), Policy.S_SHAPE) == expected


def test_aisle_by_aisle_ignores_blocks():
    expected = rows("1:3 1:15 2:19 3:20 3:11 3:2 4:1 4:9 5:10 5:2")
    assert walk(make_floor(5, [10, 10]), sorted(expected), Policy.AISLE_BY_AISLE) == expected


def test_aisle_by_aisle_is_the_best_of_all_walks_that_finish_each_aisle_in_turn():
    rng = np.random.default_rng(2)
    for _ in range(60):
        grid = random_floor(rng, int(rng.integers(1, 6)), aisles=6)
        stops = sorted(random_stops(rng, grid, 10))
        aisles = [list(group) for _, group in groupby(stops, key=lambda stop: stop[0])]
        best = min(
            metres(grid, [stop for aisle, way in zip(aisles, ways, strict=True) for stop in aisle[::way]])
            for ways in product((1, -1), repeat=len(aisles))
        )
        assert metres(grid, walk(grid, stops, Policy.AISLE_BY_AISLE)) == pytest.approx(best)


def test_the_largest_floor_fits_the_sort_keys():
    grid = make_floor(100_000, [1000] * 1000, depot=(1, 500))
    expected = rows("1:1000000 100000:999999 100000:999998 100000:2 100000:1 7:3")
    assert walk(grid, sorted(expected), Policy.S_SHAPE) == expected
