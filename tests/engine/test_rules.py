"""What holds for every mix of limits, order rules, zones, shortages and floors."""

import random

import pytest
from msgspec.structs import replace

from pickwave.engine import Objective, Options, Policy, solve, verify
from tests.support.brute_force import shortest_plan_m
from tests.support.random_waves import random_wave


def quick(iterations, **fields):
    return Options(time_limit=60, iterations=iterations, processes=1, **fields)


def test_a_first_plan_keeps_every_rule():
    for seed in range(120):
        wave = random_wave(seed, zones=4, lines=30, places=6)
        assert verify(wave, solve(wave, Options(time_limit=0, processes=1))) == [], seed


@pytest.mark.parametrize("objective", Objective)
def test_a_searched_plan_keeps_every_rule_and_is_no_shorter_than_its_bound(objective):
    for seed in range(200, 220):
        wave = random_wave(seed)
        plan = solve(wave, quick(50, objective=objective))
        assert verify(wave, plan) == [], seed
        assert plan.lower_bound_m <= plan.distance_m, seed


@pytest.mark.parametrize("policy", Policy)
def test_every_policy_keeps_every_rule(policy):
    for seed in range(300, 310):
        wave = random_wave(seed, floors=["plain"])
        objective = random.Random(seed).choice(list(Objective))
        assert verify(wave, solve(wave, quick(30, policy=policy, objective=objective))) == [], seed


def test_a_tiny_wave_gets_its_shortest_plan():
    for seed in range(400, 440):
        wave = random_wave(seed, zones=1, skus=4, lines=5, quantity=2, places=2)
        assert solve(wave, quick(2000)).distance_m == pytest.approx(shortest_plan_m(wave), abs=1e-4), seed


def test_a_plan_is_rejected_once_a_count_is_limited_to_less_than_it_loads():
    broken = set()
    for seed in range(500, 540):
        wave = random_wave(seed, zones=1, whole_orders=False)
        plan, (layout,) = solve(wave, Options(time_limit=0, processes=1)), wave.layouts
        carts = [
            [
                (share.order_id, pick.sku)
                for pick in route.picks
                for share in pick.orders
                for _ in range(share.quantity)
            ]
            for route in plan.routes
        ]
        counts = {
            "units": len,
            "lines": lambda units: len(set(units)),
            "orders": lambda units: len(dict(units)),
        }
        for name, count in counts.items():
            if (most := max(map(count, carts), default=0)) > 1:
                cart = replace(layout.cart, **{f"max_{name}": most - 1})
                faults = verify(replace(wave, layouts=[replace(layout, cart=cart)]), plan)
                assert any(f"{most} {name} exceed" in fault for fault in faults), seed
                broken.add(name)
    assert len(broken) == 3
