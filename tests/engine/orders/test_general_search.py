from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine import (
    Bin,
    Cart,
    InputError,
    Layout,
    Objective,
    Options,
    OrderLine,
    Pace,
    Point,
    Policy,
    Product,
    StockRow,
    Walkway,
    Wave,
    solve,
    verify,
)
from pickwave.engine.floors.geometry import distances
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.orders.cells import COARSE_BITS, cells_of
from pickwave.engine.methods.orders.instance import legs_of
from tests.support.waves import only_problem

TOTES = {"order_size": 4, "whole_orders": True, "max_orders": 8}


def searched(wave, iterations=20_000, **options):
    plan = solve(wave, Options(time_limit=200, iterations=iterations, **options))
    assert verify(wave, plan) == []
    return plan


@pytest.mark.parametrize("items", [200, 2000], ids=["chains", "regions"])
def test_the_cores_do_not_change_a_reproducible_plan(items):
    wave = preset_wave("field", items, seed=2, **TOTES)
    one, three, other = (searched(wave, processes=n, seed=seed) for n, seed in ((1, 0), (3, 0), (1, 1)))
    assert one.routes == three.routes != other.routes


@pytest.mark.parametrize("looks", [0, 3, 30])
@pytest.mark.parametrize(
    "changes", [TOTES, {"bins": 2000, "one_way": True}, {"order_size": 4, "max_orders": 3}]
)
def test_a_stop_at_any_moment_gives_a_valid_plan(looks, changes):
    wave, asked = preset_wave("field", 1000, seed=5, **changes), count()
    plan = solve(wave, Options(time_limit=1e6, iterations=10**12), should_stop=lambda: next(asked) >= looks)
    assert verify(wave, plan) == []


def test_the_time_objective_trades_metres_for_fewer_aisles():
    wave, pace = preset_wave("small", 200, seed=4, **TOTES), Pace(aisle_seconds=40)
    short, quick = (searched(wave, objective=objective, pace=pace) for objective in Objective)
    seconds = [sum(route.estimated_seconds for route in plan.routes) for plan in (short, quick)]
    assert seconds[1] < seconds[0]
    assert short.distance_m < quick.distance_m


def test_a_regular_policy_is_refused_by_name_on_walkways():
    with pytest.raises(InputError, match="no plain grid, which the s-shape policy needs"):
        solve(preset_wave("small", 20, bins=100), Options(policy=Policy.S_SHAPE))


def test_an_order_that_fits_no_cart_rides_in_few():
    wave = preset_wave("small", 300, max_units=40, volume_l=None, max_weight_kg=None, whole_orders=True)
    orders = [replace(line, order_id="large") if row < 110 else line for row, line in enumerate(wave.orders)]
    (split,) = searched(replace(wave, orders=orders)).split_orders
    assert (split.order_id, len(split.route_ids)) == ("large", 3)


@pytest.mark.parametrize(("totes", "most"), [(4, 1.03), (20, 0.8)])
def test_independent_units_walk_as_little_as_whole_orders_with_few_totes_and_less_with_many(totes, most):
    wave = preset_wave("small", 600, seed=1, order_size=4, max_orders=totes)
    loose, whole = (searched(replace(wave, whole_orders=rule), 100_000) for rule in (False, True))
    assert loose.distance_m < most * whole.distance_m


def test_only_an_order_that_no_walk_can_serve_is_split_where_aisles_lead_one_way():
    """Both aisles lead from the start to the finish, and nothing leads back."""
    walkways = (Walkway(0, 0, 4, 0), Walkway(0, 9, 4, 9), *(Walkway(x, 0, x, 9, True, 1 + x) for x in (0, 4)))
    bins = tuple(Bin(name, x, y) for name, x, y in (("a", 0, 2), ("b", 0, 7), ("c", 4, 2), ("d", 4, 7)))
    layout = Layout(
        "A", 0, cart=Cart(max_units=9), walkways=walkways, bins=bins, start=Point(0, 0), finish=Point(4, 9)
    )
    orders = [OrderLine(order, sku) for order in ("ba", "dc", "ad") for sku in order]
    stock = [StockRow(sku, "A", 0, quantity=2, location=sku) for sku in "abcd"]
    wave = Wave("w", orders, [Product(sku) for sku in "abcd"], stock, [layout], whole_orders=True)
    for iterations in (0, 2000):
        assert [split.order_id for split in searched(wave, iterations).split_orders] == ["ad"]


@pytest.mark.parametrize("changes", [{}, {"bins": 900}, {"bins": 900, "one_way": True}])
def test_the_kernels_legs_are_the_floors_distances(changes):
    problem = only_problem(preset_wave("small", 60, **changes))
    legs, ticks, xy = legs_of(problem, Options())
    cells, (_, aisle, bay, _) = cells_of(legs, xy, 10_000), problem.slots
    one, other = np.random.default_rng(0).integers(len(aisle), size=(2, 500))
    metres = distances(problem.geometry, aisle[one], bay[one], aisle[other], bay[other])
    coarse = 2**COARSE_BITS / ticks
    assert cells.onward[cells.of_slot[one], cells.of_slot[other]] * coarse == pytest.approx(
        metres, abs=1.1 * coarse
    )
    assert len(cells_of(legs, xy, 40).onward) == 32 + 2


@pytest.mark.parametrize(
    ("family", "items", "changes", "most_metres"),
    [
        ("long", 1500, TOTES, 31_000),
        ("field", 1000, {"order_size": 1.2, "whole_orders": True}, 9_900),
        ("long", 2000, {"bins": 4000}, 2_700),
        ("small", 400, {"one_way": True}, 2_760),
        ("small", 600, {"order_size": 3, "max_lines": 20}, 4_560),
    ],
    ids=["totes", "mixed", "walkways", "one-way", "lines"],
)
def test_the_search_is_no_weaker_than_it_was(monkeypatch, family, items, changes, most_metres):
    """Each limit lies a little above the worst of four seeds. Lower it when the search gets better."""
    monkeypatch.setattr("pickwave.engine.bounds.lower_bound", lambda *_: 0.0)  # It would only take time.
    plan = searched(preset_wave(family, items, **changes), 80_000)
    assert plan.zones[0].status == "iteration limit"
    assert plan.distance_m <= most_metres
