import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from msgspec.structs import replace

from pickwave.engine import Cart, Depot, Options, solve
from pickwave.engine.bounds import effort, lower_bound, one_cart
from pickwave.engine.bounds.lattice import round_up
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.zones.split import split_wave
from tests.support.brute_force import shortest_plan_m
from tests.support.random_waves import random_wave
from tests.support.waves import example_wave, make_layout, make_wave, only_problem, waves

SEEDS = 150


def tiny_wave(seed, largest=None):
    """Up to seven units on any small floor, for one to four carts."""
    rng = random.Random(seed)
    aisles, rows = rng.randint(1, 6), tuple(rng.randint(1, 6) for _ in range(rng.randint(1, 4)))
    layout = make_layout(
        aisles=aisles,
        block_rows=rows,
        aisle_spacing_m=rng.choice([0.5, 3.0, 2 + rng.random()]),
        bay_length_m=rng.choice([1.0, 2.5]),
        cross_aisle_width_m=rng.choice([0.0, 1.0, 3.3]),
        depot=Depot(rng.randint(1, aisles), rng.randint(0, len(rows)), rng.choice([0.0, 0.0, 1.25])),
    )
    units = [rng.choice("abcdef") for _ in range(rng.randint(3, 7))]
    stock = [
        (sku, rng.randint(1, aisles), rng.randint(1, layout.bays), rng.randint(1, 3))
        for sku in sorted(set(units))
        for _ in range(rng.choice([1, 2, 2, 3]))
    ]
    largest = largest or rng.choice([1, 4, 7])
    sizes = {sku: (rng.randint(0, largest), rng.uniform(0, largest)) for sku in "abcdef"}
    return make_wave([(f"o{n}", sku, 1) for n, sku in enumerate(units)], stock, sizes=sizes, layouts=[layout])


@cache
def shortest_tiny_m(seed):
    return shortest_plan_m(tiny_wave(seed))


@pytest.mark.parametrize(("most_spans", "gain"), [(200, 3), (0, 1.5)], ids=["both ends", "farther end only"])
def test_the_lagrangian_bound_lies_between_the_simple_one_and_brute_force(monkeypatch, most_spans, gain):
    monkeypatch.setattr(effort, "_MOST_SPANS", most_spans)
    monkeypatch.setattr(one_cart, "_MOST_CROSSES", 0)
    figures = []
    for seed in range(SEEDS):
        problem, best = only_problem(tiny_wave(seed)), shortest_tiny_m(seed)
        simple, bound = lower_bound(problem, 0), lower_bound(problem, 0.4)
        assert simple - 1e-9 <= bound <= best + 1e-9, seed
        figures.append((simple / best, bound / best))
    simple_gap, gap = 1 - np.mean(figures, axis=0)
    assert gap < simple_gap / gain


def test_for_one_cart_the_bound_is_the_optimum():
    for seed in range(SEEDS):
        wave = tiny_wave(seed, largest=1)
        assert lower_bound(only_problem(wave), 2.0) == pytest.approx(shortest_plan_m(wave), rel=1e-8), seed


@settings(max_examples=100)
@given(waves(max_skus=3, max_lines=3, max_quantity=2))
def test_no_bound_passes_brute_force_when_zones_share_skus(wave):
    split, best = split_wave(wave), shortest_plan_m(wave)
    assert split.lower_bound_m <= best + 1e-9
    assert sum(lower_bound(problem, 0.1) for problem in split.problems) <= best + 1e-9


def test_the_simple_bound_counts_carts_by_distance():
    assert lower_bound(only_problem(example_wave()), 0) == 86


def test_the_example_is_bounded_closely():
    assert 110 <= lower_bound(only_problem(example_wave()), 0.4) <= 116


def test_bulky_units_are_counted_as_they_pack():
    problem = only_problem(make_wave({"a": 100}, [("a", 1, 1, 100)], sizes={"a": (3.5, 0)}))
    assert (lower_bound(problem, 0), lower_bound(problem, 0.01)) == (35 * 3, 50 * 3)


@pytest.mark.parametrize(("family", "items", "gain"), [("small", 500, 1.25), ("long", 3000, 1.1)])
def test_small_goods_get_a_far_tighter_bound(family, items, gain):
    wave = preset_wave(family, items)
    problem = only_problem(wave)
    planned = solve(wave, Options(time_limit=0)).distance_m
    assert gain * lower_bound(problem, 0) < lower_bound(problem, 0.2) < planned


def test_a_little_more_time_gives_the_same_bound():
    problem = only_problem(preset_wave("small"))
    assert lower_bound(problem, 0.031) == lower_bound(problem, 0.039)


def test_a_floor_too_large_for_the_tables_keeps_the_radial_bound():
    layout = make_layout(aisles=100_000, block_rows=(1,) * 1000, depot=Depot(50_000, 500))
    stock = [(f"s{n}", 1 + 33 * n, 1 + n % 2000) for n in range(3000)]
    problem = only_problem(make_wave({row[0]: 1 for row in stock}, stock, layouts=[layout]))
    assert lower_bound(problem, 1.0) == pytest.approx(lower_bound(problem, 0))


@pytest.mark.parametrize(
    ("fields", "metres", "rounded"),
    [
        ({"cross_aisle_width_m": 3.0}, 10.1, 12),
        ({"cross_aisle_width_m": 3.0}, 10 + 1e-12, 10),
        ({"cross_aisle_width_m": 2.0}, 10.1, 11),
        ({"depot": Depot(offset_m=0.15)}, 10.11, 10.2),
        ({"aisle_spacing_m": 10 / 3}, 10.1, 10.1),
    ],
)
def test_bounds_round_up_to_a_possible_length(fields, metres, rounded):
    assert round_up(make_layout(**fields), metres) == rounded


def test_no_bound_passes_brute_force_under_any_rules_on_any_floor():
    for seed in range(SEEDS):
        wave = random_wave(seed, zones=2, skus=4, lines=5, quantity=2, places=2)
        split, best = split_wave(wave), shortest_plan_m(wave)
        assert split.lower_bound_m <= best + 1e-9, seed
        assert sum(lower_bound(problem, 0.03) for problem in split.problems) <= best + 1e-9, seed


@pytest.mark.parametrize(("limit", "carts"), [("max_units", 6), ("max_lines", 4), ("max_orders", 2)])
def test_each_count_calls_for_its_carts(limit, carts):
    orders = [(f"o{order}", sku, units) for order in range(4) for sku, units in (("a", 2), ("b", 1))]
    wave = make_wave(orders, [("a", 1, 1, 8), ("b", 1, 1, 4)], layouts=[make_layout(cart=Cart(**{limit: 2}))])
    assert lower_bound(only_problem(wave), 0.01) == carts * 3


@pytest.mark.parametrize("fields", [{}, {"aisle_gaps_m": (3.0,)}], ids=["plain", "network"])
def test_a_whole_order_takes_its_load_through_all_its_lines(fields):
    orders = [(f"o{order}", sku, 1) for order in range(4) for sku in "ab"]
    layout = make_layout(litres=2.0, **fields)
    wave = make_wave(orders, [("a", 1, 20, 4), ("b", 6, 1, 4)], layouts=[layout])
    assert lower_bound(only_problem(wave), 0.01) == pytest.approx(2 * 25 + 2 * 33)
    assert lower_bound(only_problem(replace(wave, whole_orders=True)), 0.01) == pytest.approx(4 * 55)


def test_a_whole_order_pays_for_each_of_its_sub_aisles():
    stock = [(sku, aisle, 5, 2) for aisle, sku in enumerate("abcd", 1)]
    orders = [(order, sku, 1) for order in ("o1", "o2") for sku in "abcd"]
    wave = replace(make_wave(orders, stock, layouts=[make_layout(litres=4.0)]), whole_orders=True)
    assert lower_bound(only_problem(wave), 0.01) == 2 * (4 * 7 + 2 * 9)
