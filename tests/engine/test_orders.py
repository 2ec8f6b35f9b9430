"""How a wave's orders are filled, given to zones, and named in the plan. No method runs here."""

from collections import Counter

import numpy as np
import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Depot, Options, OrderShare, Reason, SplitOrder, Unfilled, verify
from pickwave.engine.carts import LINES, ORDERS, UNITS, VOLUME
from pickwave.engine.zones.assemble import assemble
from pickwave.engine.zones.problem import Picks, Solution
from pickwave.engine.zones.split import split_wave
from tests.support.waves import make_layout, make_wave, only_problem, stock_row

LINES_OF_TWO = [("o1", "a", 2), ("o2", "a", 1), ("o1", "b", 1)]
STOCK = [("a", 1, 1, 9), ("b", 1, 1, 9)]
FAR = Depot(offset_m=20.0)


def wave_with(cart, orders=LINES_OF_TWO, **rules):
    return replace(make_wave(orders, STOCK, layouts=[make_layout(cart=cart)]), **rules)


def areas_by_order(orders, stock, layouts=None):
    layouts = layouts or [make_layout("A"), make_layout("B", depot=FAR), make_layout("C", depot=FAR)]
    split = split_wave(replace(make_wave(orders, stock, layouts=layouts), whole_orders=True))
    areas = Counter()
    for problem, legend in zip(split.problems, split.legends, strict=True):
        for order in set(legend.lines.order.tolist()):
            areas[split.ordered.order_ids[order], problem.layout.area] += 1
    return {order: "".join(area for other, area in areas if other == order) for order, _ in areas}


def held(**areas):
    """Each area's units, spelled out by SKU: "aab" is two of a and one of b."""
    return [(sku, 1, 1, 1, area) for area, units in areas.items() for sku in units]


@pytest.mark.parametrize(
    ("cart", "whole", "has_orders", "binding"),
    [
        (Cart(volume_l=3.0), False, False, (VOLUME,)),
        (Cart(volume_l=3.0), True, True, (VOLUME,)),
        (Cart(max_units=3), False, False, (UNITS,)),
        (Cart(max_lines=2), False, True, (LINES,)),
        (Cart(max_orders=1), False, True, (ORDERS,)),
        (Cart(max_orders=2, max_lines=3), False, False, ()),
        (Cart(max_units=2, max_lines=2), False, False, (UNITS,)),
        (Cart(volume_l=3.0, max_units=2, max_lines=2), False, False, (VOLUME,)),
    ],
)
def test_a_problem_has_orders_only_if_it_can_matter_who_gets_a_unit(cart, whole, has_orders, binding):
    problem = only_problem(wave_with(cart, whole_orders=whole))
    assert (problem.orders is not None, problem.binding_limits) == (has_orders, binding)
    assert problem.fits_one_cart == (not binding)


def test_single_units_need_no_orders_and_still_count_against_the_totes():
    problem = only_problem(wave_with(Cart(max_orders=1), [("o1", "a", 1), ("o2", "a", 1)], whole_orders=True))
    assert (problem.orders, problem.binding_limits, problem.cart.max_orders) == (None, (ORDERS,), 1)


def planned(wave, starts, slot, quantity, order=None):
    picks = Picks(*map(np.array, (starts, slot, quantity)))
    solution = Solution(picks, "", 0.0, 0.0, order and np.array(order))
    plan = assemble(split_wave(wave), [solution], Options(), 0.0)
    assert verify(wave, plan) == []
    return plan


def test_what_a_stop_takes_from_one_slot_becomes_one_pick():
    wave = wave_with(Cart(max_orders=4), whole_orders=True)
    plan = planned(wave, [0, 4], [0, 1, 0, 0], [1, 1, 1, 1], [0, 0, 1, 0])
    (route,) = plan.routes
    assert [pick.orders for pick in route.picks] == [
        [OrderShare("o1", 2, 1), OrderShare("o2", 1, 2)],
        [OrderShare("o1", 1, 1)],
    ]
    assert (route.volume_l, route.weight_kg, plan.zones[0].fill, plan.split_orders) == (4, 4, 0.5, [])


def test_an_order_in_two_carts_is_listed_and_has_a_tote_in_each():
    plan = planned(
        wave_with(Cart(max_units=2), whole_orders=True), [0, 1, 3], [0, 0, 1], [2, 1, 1], [0, 1, 0]
    )
    assert plan.split_orders == [SplitOrder("o1", ["w-0001", "w-0002"])]
    assert [pick.orders for pick in plan.routes[1].picks] == [
        [OrderShare("o2", 1, 1)],
        [OrderShare("o1", 1, 2)],
    ]


@pytest.mark.parametrize(
    ("cart", "totes"), [(Cart(max_orders=2), [1, 2, 1]), (Cart(max_units=4), [None] * 3)]
)
def test_totes_are_numbered_although_the_method_knew_no_orders(cart, totes):
    (route,) = planned(wave_with(cart), [0, 2], [0, 1], [3, 1]).routes
    assert [share.tote for pick in route.picks for share in pick.orders] == totes


def test_two_locations_in_one_bay_are_two_slots():
    stock = [replace(stock_row("a", 1, 1), location=code) for code in ("top", "low", "top")]
    (route,) = planned(replace(make_wave({"a": 3}, []), stock=stock), [0, 2], [0, 1], [2, 1]).routes
    assert [(pick.location, pick.quantity) for pick in route.picks] == [("top", 2), ("low", 1)]


def test_the_stock_of_an_order_that_is_left_out_serves_a_later_one():
    orders = [("o1", "a", 2), ("o2", "a", 2), ("o1", "b", 2), ("o3", "a", 1), ("o4", "ghost", 1)]
    wave = make_wave(orders, held(A="aab"), sizes={"ghost": None})
    split = split_wave(replace(wave, complete_orders=True))
    assert split.unfilled == [
        Unfilled("o1", "a", 2, Reason.INCOMPLETE_ORDER),
        Unfilled("o1", "b", 2, Reason.OUT_OF_STOCK),
        Unfilled("o3", "a", 1, Reason.OUT_OF_STOCK),
        Unfilled("o4", "ghost", 1, Reason.UNKNOWN_PRODUCT),
    ]
    assert split.skus == [["a"]]


PAIR = [("o1", "a", 1), ("o1", "b", 1)]


@pytest.mark.parametrize(
    ("orders", "stock", "areas"),
    [
        (PAIR, held(A="ab", B="ab"), {"o1": "A"}),
        (PAIR, held(A="a", B="ab"), {"o1": "B"}),
        (PAIR, held(A="a", B="b"), {"o1": "AB"}),
        ([*PAIR, ("o1", "c", 1)], held(A="a", B="ab"), {"o1": "B"}),
        ([("o0", "a", 1), *PAIR], held(A="ab", B="a"), {"o0": "B", "o1": "A"}),
        ([*PAIR, ("o2", "a", 1), ("o2", "c", 1)], held(A="abc", B="ab", C="c"), {"o1": "B", "o2": "A"}),
        ([("o1", sku, 1) for sku in "abcdef"], held(A="abde", B="abc", C="def"), {"o1": "BC"}),
    ],
    ids=["nearer", "has all", "must split", "partly short", "single yields", "makes way", "no third zone"],
)
def test_an_order_uses_several_zones_only_where_its_stock_requires_it(orders, stock, areas):
    assert areas_by_order(orders, stock) == areas


def test_an_order_prefers_a_zone_where_it_fits_one_cart():
    layouts = [make_layout("A", litres=1.0), make_layout("B", depot=FAR)]
    assert areas_by_order(PAIR, held(A="ab", B="ab"), layouts) == {"o1": "B"}


def test_the_allocation_and_its_bound_see_a_limit_on_units():
    layouts = [make_layout("A", cart=Cart(max_units=1)), make_layout("B", cart=Cart(max_units=10))]
    split = split_wave(make_wave({"x": 20}, [("x", 1, 1, 20, "A"), ("x", 2, 1, 20, "B")], layouts=layouts))
    assert [problem.layout.area for problem in split.problems] == ["B"]
    assert split.lower_bound_m == pytest.approx(2 * 9)
