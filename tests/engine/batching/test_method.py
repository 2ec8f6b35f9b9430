from itertools import count

import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Objective, Options, OrderLine, Policy, solve, verify
from pickwave.engine.budget import Budget
from pickwave.engine.methods import batching
from pickwave.engine.methods.registry import method_for
from pickwave.engine.routing import sequence
from tests.engine.batching.waves import CARTS, batching_wave
from tests.support.brute_force import shortest_plan_m
from tests.support.waves import make_layout, make_wave, only_problem, stock_row

ROOMY = Cart(max_units=24)


def searched(wave, time_limit=100, **options):
    options = Options(time_limit=time_limit, **options)
    assert method_for(only_problem(wave), options) is batching
    plan = solve(wave, options)
    assert verify(wave, plan) == []
    return plan


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_wave_is_proved_as_short_as_brute_force(seed):
    carts = Cart(max_units=5), Cart(max_orders=2), Cart(max_lines=3), Cart(8.0, 8.0, 1.0, 2, 3, 5)
    wave = batching_wave(seed, 6, carts[seed % 4], lines=1 + seed % 3 % 2)
    plan = searched(wave)
    assert plan.distance_m == pytest.approx(shortest_plan_m(wave))
    assert plan.lower_bound_m == pytest.approx(plan.distance_m, abs=1e-3)
    assert plan.zones[0].status == "optimal"


@pytest.mark.parametrize("cart", CARTS)
def test_any_mix_of_limits_is_kept_and_the_first_plan_is_improved(cart):
    wave = batching_wave(5, 66, cart)
    first, plan = searched(wave, time_limit=0), searched(wave, iterations=200_000, processes=1)
    assert first.zones[0].status == "constructed"
    assert plan.lower_bound_m <= plan.distance_m < first.distance_m


def test_iterations_give_the_same_plan_whatever_the_cores():
    wave = batching_wave(6, 40, ROOMY)
    one, three = (searched(wave, iterations=300_000, processes=cores) for cores in (1, 3))
    assert one.routes == three.routes
    assert one.zones[0].status == "iteration limit"


def test_a_search_that_proves_nothing_ends_once_it_has_converged():
    plan = searched(batching_wave(7, 21, Cart(max_orders=11), aisles=4, rows=4), processes=2)
    assert plan.zones[0].status == "converged"


def test_each_route_is_walked_the_shortest_way_and_stops_once_at_a_slot():
    problem = only_problem(batching_wave(8, 30, ROOMY, aisles=3, rows=4))
    picks, *_ = batching.start(problem, Options(time_limit=0), Budget())(Budget(0.0), 0.0)
    again = sequence(problem, picks, Policy.SHORTEST)
    assert problem.distances(picks) == pytest.approx(problem.distances(again))
    for route in searched(batching_wave(8, 30, ROOMY, aisles=3, rows=4), time_limit=0).routes:
        assert len({pick.sku for pick in route.picks}) == len(route.picks)


@pytest.mark.parametrize("asked", [0, 4, 12, 30])
def test_a_stop_ends_the_search_with_a_valid_plan_whose_metres_are_reported_last(asked):
    wave, calls, heard = batching_wave(9, 120, ROOMY), count(), []
    plan = solve(
        wave,
        Options(time_limit=1000, processes=2),
        progress=lambda _, metres: heard.append(metres),
        should_stop=lambda: next(calls) >= asked,
    )
    assert verify(wave, plan) == []
    assert plan.zones[0].status in ("stopped", "constructed")
    assert heard[0] + 1e-6 >= heard[-1] == pytest.approx(plan.distance_m)


def test_a_proof_is_no_bound_if_another_zone_could_take_the_orders():
    layouts = [make_layout(area, block_rows=(5,), cart=Cart(max_units=3)) for area in "AB"]
    stock = [(sku, 3, 5, 9, area) for sku in "xy" for area in "AB"]
    orders = [(order, sku, 1) for order in "12" for sku in "xy"]
    wave = replace(make_wave(orders, stock, layouts=layouts), whole_orders=True)
    outcome = batching.start(only_problem(wave), Options(), Budget())(Budget().part(1, 100), 0.0)
    assert (outcome.status, outcome.bound_m) == ("optimal", 0)


def test_other_kinds_of_zone_are_refused():
    wave = batching_wave(0, 12)
    (layout,), sku = wave.layouts, wave.orders[0].sku
    for other, options, reason in [
        (replace(wave, whole_orders=False), {}, "no whole orders"),
        (wave, {"policy": Policy.S_SHAPE}, "regular policy"),
        (wave, {"objective": Objective.TIME}, "time objective"),
        (replace(wave, layouts=[replace(layout, block_rows=(6, 6))]), {}, "one block"),
        (
            replace(wave, stock=[*wave.stock, stock_row(sku, 1, 1), stock_row(sku, 2, 1)]),
            {},
            "several places",
        ),
        (replace(wave, orders=[*wave.orders, OrderLine("large", sku, 13)]), {}, "fits no cart"),
        (batching_wave(0, 301), {}, "too many orders"),
        (batching_wave(0, 100, aisles=100, rows=100), {}, "too many aisles and rows"),
    ]:
        assert reason in batching.refusal(only_problem(other), Options(**options))
