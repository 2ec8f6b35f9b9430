from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Objective, Options, Pace, Policy, solve, verify
from pickwave.engine.budget import Budget
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.units import start
from pickwave.engine.routing import sequence
from tests.support.waves import example_wave, make_layout, make_wave, only_problem

PATTERNS = [policy for policy in Policy if policy != Policy.SHORTEST]


def searched(wave, iterations=40_000, **options):
    plan = solve(wave, Options(time_limit=20, iterations=iterations, **options))
    assert verify(wave, plan) == []
    return plan


def test_the_example_is_solved_to_optimality_and_stops_there():
    plan = solve(example_wave(), Options(time_limit=600))
    assert verify(example_wave(), plan) == []
    assert (plan.distance_m, plan.lower_bound_m, plan.zones[0].status) == (112, 112, "optimal")


@pytest.mark.parametrize("items", [150, 1600], ids=["chains", "regions"])
def test_the_cores_do_not_change_a_reproducible_plan(items):
    wave = preset_wave("field", items, seed=2)
    one, three, other = (searched(wave, processes=n, seed=seed) for n, seed in ((1, 0), (3, 0), (1, 1)))
    assert (one.routes, one.lower_bound_m) == (three.routes, three.lower_bound_m)
    assert one.routes != other.routes


def test_regions_never_take_the_same_unit_of_scarce_stock():
    stock = [("s", 1 + slot % 6, 1 + slot // 6, 2) for slot in range(120)]
    plan = searched(make_wave({"s": 230}, stock, layouts=[make_layout(litres=2.0)]), processes=4)
    assert len(plan.routes) == 115


@pytest.mark.parametrize("policy", PATTERNS)
def test_searching_under_a_policy_beats_sorting_afterwards(policy):
    problem = only_problem(preset_wave("small", 200, seed=3))
    free, under = (
        start(problem, Options(iterations=120_000, policy=chosen), Budget())(Budget(1e18), 0.0).picks
        for chosen in (Policy.SHORTEST, policy)
    )
    assert problem.distances(under).sum() < problem.distances(sequence(problem, free, policy)).sum()
    bays = [
        (problem.slots.aisle[p.slot], problem.slots.bay[p.slot])
        for p in (under, sequence(problem, under, policy))
    ]
    assert np.array_equal(*bays)


def test_the_time_objective_trades_metres_for_fewer_aisles():
    wave, pace = preset_wave("small", 200, seed=4), Pace(aisle_seconds=40)
    short, quick = (searched(wave, objective=objective, pace=pace) for objective in Objective)
    seconds = [sum(route.estimated_seconds for route in plan.routes) for plan in (short, quick)]
    assert seconds[1] < seconds[0]
    assert short.distance_m < quick.distance_m


@pytest.mark.parametrize("looks", [0, 3, 30])
def test_a_stop_at_any_moment_gives_a_valid_plan(looks):
    wave, asked = preset_wave("field", 1500, seed=5), count()
    plan = solve(wave, Options(time_limit=10, iterations=10**12), should_stop=lambda: next(asked) >= looks)
    assert verify(wave, plan) == []
    assert plan.distance_m <= solve(wave, Options(time_limit=0)).distance_m


def test_one_cart_is_solved_to_proven_optimality():
    wave = preset_wave("small", 25, seed=6)
    layout = replace(wave.layouts[0], block_rows=(60,), cart=Cart(1e6, 1e6))
    plan = searched(replace(wave, layouts=[layout]))
    assert (plan.zones[0].status, len(plan.routes)) == ("optimal", 1)
    assert plan.distance_m == plan.lower_bound_m
