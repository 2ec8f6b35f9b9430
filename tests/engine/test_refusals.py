"""The thesis and ILP methods honour each rule, or refuse it by name."""

import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Depot, InputError, Method, Options, solve, verify
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.thesis.tuning import tune
from pickwave.engine.methods.thesis.tuning_space import WINNER
from pickwave.engine.model import BayNumbering, Closure, Direction
from tests.support.random_waves import random_wave
from tests.support.waves import make_layout, make_wave

pytestmark = pytest.mark.parametrize("method", [Method.THESIS, Method.ILP])


def wave_with(whole_orders=False, **fields):
    orders = [("o1", "a", 2), ("o1", "b", 1), ("o2", "a", 1)]
    wave = make_wave(orders, [("a", 1, 1, 3), ("b", 6, 1, 1)], layouts=[make_layout(**fields)])
    return replace(wave, whole_orders=whole_orders)


@pytest.mark.parametrize(
    ("wave", "rule"),
    [
        (wave_with(True, litres=3.0), "whole_orders"),
        (wave_with(cart=Cart(max_units=3)), "cart.max_units"),
        (wave_with(cart=Cart(max_lines=2)), "cart.max_lines"),
        (wave_with(True, cart=Cart(max_orders=1)), "whole_orders and cart.max_orders"),
        (wave_with(aisle_directions=(Direction.TO_BACK, Direction.BOTH)), "aisle_directions"),
        (wave_with(aisle_gaps_m=(1.0, 2.0)), "aisle_gaps_m"),
        (wave_with(closed=(Closure(3),)), "closed"),
        (wave_with(finish_depot=Depot(2)), "finish_depot"),
        (wave_with(bay_numbering=BayNumbering.U_SHAPE), "bay_numbering"),
        (preset_wave("small", 3, bins=10), "walkways"),
    ],
)
def test_a_rule_that_a_method_cannot_honour_is_named(method, wave, rule):
    message = f"floor 0 has {rule}, which the {method} method cannot honour"
    with pytest.raises(InputError, match=message):
        solve(wave, Options(method=method))
    if method == Method.THESIS:
        with pytest.raises(InputError, match=message):
            tune([wave], [WINNER], Options(processes=1))


def test_whole_orders_that_fit_one_cart_get_one_route(method):
    wave = wave_with(True, cart=Cart(max_orders=2), depot=Depot(3))
    plan = solve(wave, Options(method=method, processes=1))
    assert (verify(wave, plan), len(plan.routes)) == ([], 1)


def test_no_rule_is_ever_ignored(method):
    solved = 0
    for seed in range(120):
        wave = random_wave(seed, floors=["plain"], zones=2, lines=8)
        try:
            plan = solve(wave, Options(method=method, time_limit=0, processes=1))
        except InputError:
            continue
        assert verify(wave, plan) == [], seed
        solved += 1
    assert solved > 30
