import pytest
from hypothesis import given

from benchmarks.search.sharing import RULES, solve_by_rule
from benchmarks.search.sources import two_floors
from pickwave.engine import Depot, Options, solve
from pickwave.engine.zones.split import split_wave
from tests.support.waves import make_layout, make_wave, waves

TWO = [make_layout("A"), make_layout("B")]


def units_by_area(wave, sku):
    split = split_wave(wave)
    zones = zip(split.problems, split.skus, strict=True)
    return {zone.layout.area: zone.goods.demand[skus.index(sku)] for zone, skus in zones if sku in skus}


def test_the_nearer_zone_wins_when_all_else_is_equal():
    wave = make_wave({"x": 2}, [("x", 6, 20, 2, "A"), ("x", 1, 1, 2, "B")], layouts=TWO)
    assert units_by_area(wave, "x") == {"B": 2}


def test_no_zone_is_opened_for_a_unit_that_another_cart_passes():
    stock = [("far", 6, 20, 1, "A"), ("x", 6, 18, 1, "A"), ("x", 1, 1, 1, "B")]
    assert units_by_area(make_wave({"far": 1, "x": 1}, stock, layouts=TWO), "x") == {"A": 1}


def test_one_zone_with_everything_beats_two_with_nearer_halves():
    stock = [("x", 2, 1, 1, "A"), ("y", 2, 3, 1, "A"), ("x", 2, 3, 1, "B"), ("y", 2, 1, 1, "B")]
    assert len(split_wave(make_wave({"x": 1, "y": 1}, stock, layouts=TWO)).problems) == 1


def test_no_cart_is_added_for_a_unit_that_another_has_room_for():
    stock = [("a", 3, 1, 8, "A"), ("x", 3, 1, 3, "A"), ("b", 6, 19, 1, "B"), ("x", 6, 19, 1, "B")]
    wave = make_wave({"a": 8, "b": 1, "x": 3}, stock, layouts=TWO)
    assert units_by_area(wave, "x") == {"A": 2, "B": 1}


def test_heavy_goods_go_by_weight():
    zones = [make_layout("A", litres=100.0, kilos=2.0), make_layout("B", litres=50.0, kilos=40.0)]
    wave = make_wave({"x": 200}, [("x", 2, 1, 200, "A"), ("x", 4, 1, 200, "B")], layouts=zones)
    assert units_by_area(wave, "x") == {"B": 200}


def test_a_sub_aisle_that_is_walked_anyway_beats_a_nearer_detour():
    stock = [("a", 6, 19, 1, "A"), ("x", 3, 5, 1, "A"), ("b", 6, 15, 5, "B"), ("x", 6, 15, 1, "B")]
    wave = make_wave({"a": 1, "b": 5, "x": 1}, stock, sizes={"x": (0.1, 0.1)}, layouts=TWO)
    assert units_by_area(wave, "x") == {"B": 1}


@pytest.mark.parametrize("rule", RULES)
def test_plans_are_shorter_than_by_a_plain_rule(monkeypatch, rule):
    monkeypatch.setattr("pickwave.engine.bounds.lower_bound", lambda *_: 0.0)  # only for speed
    options = Options(time_limit=60, iterations=1000, processes=1)
    some = [two_floors("small", items, seed, 1.0) for items in (10, 30, 150) for seed in range(3)]
    ours = sum(solve(wave, options).distance_m for wave in some)
    assert ours < 0.99 * sum(solve_by_rule(wave, rule, options).distance_m for wave in some)


@given(waves(max_zones=5, max_places=8))
def test_no_zone_is_given_more_than_it_holds_and_no_unit_is_lost(wave):
    split, given_out = split_wave(wave), {}
    for problem, skus in zip(split.problems, split.skus, strict=True):
        for number, sku in enumerate(skus):
            held = problem.slots.quantity[problem.slots.sku == number].sum()
            assert problem.firm_demand[number] <= problem.goods.demand[number] <= held
            given_out[sku] = given_out.get(sku, 0) + problem.goods.demand[number]
    for line in split.unfilled:
        given_out[line.sku] = given_out.get(line.sku, 0) + line.quantity
    skus = {line.sku for line in wave.orders if line.quantity}
    assert given_out == {sku: sum(line.quantity for line in wave.orders if line.sku == sku) for sku in skus}


def test_the_bound_counts_whole_carts_when_no_demand_is_firm():
    wave = make_wave({"x": 11}, [("x", 2, 1, 11, "A"), ("x", 2, 1, 11, "B")], layouts=TWO)
    assert split_wave(wave).lower_bound_m == 2 * 9


def test_the_bound_adds_the_walks_that_each_zone_needs_anyway():
    stock = [("a", 6, 1, 1, "A"), ("b", 6, 1, 1, "B"), ("x", 1, 1, 1, "A"), ("x", 1, 1, 1, "B")]
    assert split_wave(make_wave({"a": 1, "b": 1, "x": 1}, stock, layouts=TWO)).lower_bound_m == 2 * 33


def test_a_thousand_zones_with_the_same_goods_open_one():
    zones = [make_layout(floor=n, depot=Depot(offset_m=20.0)) for n in range(1000)]
    stock = [(f"s{k}", 1 + (n * k + n // 6) % 6, 1, 1, "A", n) for n in range(1000) for k in range(8)]
    assert len(split_wave(make_wave({f"s{k}": 1 for k in range(8)}, stock, layouts=zones)).problems) == 1
