"""Waves at the edges of the rules, and the reasons given for what stays unfilled."""

import pytest

from pickwave.engine import Cart, Depot, Options, Product, Reason, Unfilled, Wave, solve
from pickwave.engine.verifier import verify
from tests.support.waves import make_layout, make_wave


@pytest.fixture(params=[Options(time_limit=0), Options(iterations=100)], ids=["constructed", "searched"])
def planned(request):
    def plan_for(wave):
        plan = solve(wave, request.param)
        assert verify(wave, plan) == []
        return plan

    return plan_for


@pytest.mark.parametrize(
    "wave", [Wave("w", [], [], [], []), make_wave({}, [("a", 1, 1)]), make_wave({"a": 0}, [("a", 1, 1)])]
)
def test_no_orders_give_an_empty_plan(planned, wave):
    plan = planned(wave)
    assert (plan.routes, plan.unfilled, plan.distance_m, plan.lower_bound_m) == ([], [], 0, 0)


@pytest.mark.parametrize("stock", [[], [("a", 1, 1, 0)], [("other", 1, 1, 5)]])
def test_zero_stock_leaves_all_unfilled(planned, stock):
    plan = planned(make_wave({"a": 2}, stock))
    assert (plan.routes, plan.unfilled) == ([], [Unfilled("o1", "a", 2, Reason.OUT_OF_STOCK)])


def test_items_without_weight_or_volume_share_one_cart(planned):
    sizes = {"a": (0.0, 0.0), "b": (0.0, 0.0)}
    plan = planned(make_wave({"a": 500, "b": 500}, [("a", 1, 1, 500), ("b", 1, 9, 500)], sizes=sizes))
    assert (len(plan.routes), plan.distance_m, plan.lower_bound_m) == (1, 11, 11)


@pytest.mark.parametrize(
    ("size", "cart"),
    [((0.1, 0.0), Cart(0.3, 1.0, 1.0)), ((0.0, 0.1), Cart(1.0, 0.3)), ((0.7, 1.1), Cart(3.0, 3.3, 0.7))],
)
@pytest.mark.parametrize(("units", "carts"), [(3, 1), (4, 2), (6, 2)])
def test_a_cart_is_filled_exactly_to_its_limit(planned, size, cart, units, carts):
    wave = make_wave({"a": units}, [("a", 1, 1, 9)], sizes={"a": size}, layouts=[make_layout(cart=cart)])
    plan = planned(wave)
    assert (len(plan.routes), plan.distance_m, plan.lower_bound_m) == (carts, 3 * carts, 3 * carts)


def test_a_unit_as_large_as_the_cart_is_picked(planned):
    plan = planned(make_wave({"a": 2}, [("a", 1, 1, 2)], sizes={"a": (10.0, 10.0)}))
    assert (len(plan.routes), plan.unfilled) == (2, [])


def test_the_depot_offset_is_walked_twice_a_route(planned):
    layout = make_layout(depot=Depot(3, 2, 4.0))
    plan = planned(make_wave({"a": 20}, [("a", 3, 20, 20)], layouts=[layout]))
    assert [route.distance_m for route in plan.routes] == [11, 11]


def test_repeated_lines_and_rows_add_up(planned):
    plan = planned(make_wave([("o", "a", 1), ("o", "a", 2)], [("a", 2, 2, 1), ("a", 2, 2, 2)]))
    assert [pick.quantity for route in plan.routes for pick in route.picks] == [3]


def test_a_shortage_falls_on_the_orders_listed_last(planned):
    plan = planned(make_wave([("z", "a", 2), ("m", "a", 2), ("b", "a", 2)], [("a", 1, 1, 3)]))
    assert plan.unfilled == [Unfilled("m", "a", 1, "out_of_stock"), Unfilled("b", "a", 2, "out_of_stock")]


@pytest.mark.parametrize(
    ("size", "reason"),
    [(None, Reason.UNKNOWN_PRODUCT), ((10.001, 1), Reason.EXCEEDS_CART), ((1, 10.001), Reason.EXCEEDS_CART)],
)
def test_a_line_that_cannot_be_filled_spares_the_rest(planned, size, reason):
    plan = planned(make_wave({"a": 2, "b": 1}, [("a", 1, 1, 5), ("b", 1, 1)], sizes={"a": size}))
    assert (len(plan.routes), plan.unfilled) == (1, [Unfilled("o1", "a", 2, reason)])


def test_only_the_usable_volume_counts_and_sides_give_a_volume(planned):
    wave = make_wave({"a": 1}, [("a", 1, 1)], sizes={"a": None}, layouts=[make_layout(cart=Cart(10.0, 10.0))])
    wave.products.append(Product("a", 1.0, None, 30.0, 30.0, 10.0))
    assert planned(wave).unfilled == [Unfilled("o1", "a", 1, Reason.EXCEEDS_CART)]


def test_a_unit_comes_from_the_zone_whose_cart_can_carry_it(planned):
    zones = [make_layout("A", litres=0.5), make_layout("B")]
    plan = planned(make_wave({"a": 3}, [("a", 1, 1, 9, "A"), ("a", 6, 20, 2, "B")], layouts=zones))
    assert [route.area for route in plan.routes] == ["B"]
    assert plan.unfilled == [Unfilled("o1", "a", 1, Reason.EXCEEDS_CART)]


def test_demand_is_shared_out_when_no_zone_holds_enough(planned):
    zones = [make_layout(floor=0), make_layout(floor=1)]
    plan = planned(make_wave({"a": 4}, [("a", 1, 1, 2, "A", 0), ("a", 1, 1, 2, "A", 1)], layouts=zones))
    assert (sorted(route.floor for route in plan.routes), plan.unfilled) == ([0, 1], [])
