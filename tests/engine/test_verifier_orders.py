"""The verifier's rules about orders, counts, totes and locations."""

import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, OrderShare, Pick, Plan, Product, Reason, Route, SplitOrder, Unfilled, verify
from tests.support.waves import make_layout, make_wave, stock_row

OUT, INCOMPLETE = Reason.OUT_OF_STOCK, Reason.INCOMPLETE_ORDER


def wave_of(orders, held, cart=None, **rules):
    """All stock lies in the first bay. `held` is {(sku, area): units}."""
    layouts = [make_layout(area, cart=cart or Cart(max_units=10)) for area in "AB"]
    stock = [(sku, 1, 1, units, area) for (sku, area), units in held.items()]
    return replace(make_wave(orders, stock, layouts=layouts), **rules)


def route(route_id, *shares, area="A", location=None):
    """Each share is an order, a SKU, units and perhaps a tote."""
    picks = [Pick(sku, 1, 1, rest[0], [OrderShare(order, *rest)], location) for order, sku, *rest in shares]
    units = sum(pick.quantity for pick in picks)
    return Route(route_id, "w", area, 0, 3.0, units, units, picks)


def plan_of(*routes, unfilled=(), split=None):
    split_orders = [SplitOrder(*entry) for entry in (split or {}).items()]
    lines = [Unfilled(*entry) for entry in unfilled]
    return Plan("w", 3.0 * len(routes), 0.0, 0.0, list(routes), lines, split_orders=split_orders)


ORDERS = [("o1", "a", 2), ("o1", "b", 1), ("o2", "a", 1)]
HELD = {("a", "A"): 3, ("b", "A"): 1}
ONE_CART = plan_of(route("r", ("o1", "a", 1, 1), ("o2", "a", 1, 2), ("o1", "b", 1, 1), ("o1", "a", 1, 1)))
TORN = route("r1", ("o1", "a", 2, 1)), route("r2", ("o1", "b", 1, 1), ("o2", "a", 1, 2))


@pytest.mark.parametrize(("name", "count"), [("units", 4), ("lines", 3), ("orders", 2)])
def test_each_count_may_be_reached_but_not_passed(name, count):
    assert verify(wave_of(ORDERS, HELD, Cart(**{f"max_{name}": count})), ONE_CART) == []
    faults = verify(wave_of(ORDERS, HELD, Cart(**{f"max_{name}": count - 1})), ONE_CART)
    assert faults[0] == f"route 'r': {count} {name} exceed the cart's max_{name} of {count - 1}"


def test_an_order_may_be_torn_only_if_it_fits_no_cart():
    plan = plan_of(*TORN, split={"o1": ["r2", "r1"]})
    assert verify(wave_of(ORDERS, HELD), plan_of(*TORN)) == []
    assert verify(wave_of(ORDERS, HELD, Cart(max_units=2), whole_orders=True), plan) == []
    assert verify(wave_of(ORDERS, HELD, Cart(max_units=3), whole_orders=True), plan) == [
        "order 'o1' is torn over routes ['r1', 'r2'], but fits in one cart"
    ]


@pytest.mark.parametrize(
    ("split", "fault"),
    [
        ({}, "order 'o1' is in several routes, but not among the split_orders"),
        ({"o1": ["r1"]}, "split_orders[0]: order 'o1' is in routes ['r1', 'r2'], not in routes ['r1']"),
        ({"o1": ["r1", "r2"], "o2": ["r2"]}, "split_orders[1]: order 'o2' is not in several routes"),
    ],
)
def test_split_orders_are_exactly_those_in_several_routes(split, fault):
    wave = wave_of(ORDERS, HELD, Cart(max_units=2), whole_orders=True)
    assert verify(wave, plan_of(*TORN, split=split)) == [fault]


@pytest.mark.parametrize(
    ("totes", "fault"),
    [
        ((1, 1, None), "order 'o2' has no tote"),
        ((1, 1, 0), "order 'o2' has tote 0: it must be from 1 to 3"),
        ((1, 1, 4), "order 'o2' has tote 4: it must be from 1 to 3"),
        ((1, 2, 3), "order 'o1' has totes 1 and 2"),
        ((2, 2, 2), "orders 'o1' and 'o2' share tote 2"),
    ],
)
def test_each_order_has_one_tote_of_its_own(totes, fault):
    plan = plan_of(route("r", *((*line, tote) for line, tote in zip(ORDERS, totes, strict=True))))
    assert verify(wave_of(ORDERS, HELD, Cart(max_orders=3)), plan) == [f"route 'r': {fault}"]
    assert verify(wave_of(ORDERS, HELD), plan) == []


@pytest.mark.parametrize(("units_of_a", "valid"), [(2, True), (3, False)])
def test_an_order_uses_two_zones_only_if_what_others_leave_requires_it(units_of_a, valid):
    wave = wave_of(ORDERS, {("a", "A"): 2, ("a", "B"): units_of_a, ("b", "B"): 1}, whole_orders=True)
    plan = plan_of(TORN[0], replace(TORN[1], area="B"), split={"o1": ["r1", "r2"]})
    fault = "order 'o1' uses 2 zones, but area 'B', floor 0 has stock left for all of it"
    assert verify(wave, plan) == ([] if valid else [fault])


SCARCE = wave_of([*ORDERS, ("o3", "a", 1)], {("a", "A"): 1, ("b", "A"): 1}, complete_orders=True)
FIRST_OUT = [("o1", "a", 2, OUT), ("o1", "b", 1, INCOMPLETE)]


@pytest.mark.parametrize(
    ("shares", "unfilled", "fault"),
    [
        ([("o2", "a", 1)], [*FIRST_OUT, ("o3", "a", 1, OUT)], None),
        ([("o3", "a", 1)], [*FIRST_OUT, ("o2", "a", 1, OUT)], "order 'o2' is left out, but the orders"),
        (
            [("o2", "a", 1)],
            [*FIRST_OUT, ("o3", "a", 1, INCOMPLETE)],
            "order 'o3': no line has a reason other",
        ),
        ([("o2", "a", 1), ("o1", "b", 1)], [FIRST_OUT[0], ("o3", "a", 1, OUT)], "'o1' is picked in part"),
        (
            [("o2", "a", 1)],
            [FIRST_OUT[0], ("o1", "b", 1, OUT), ("o3", "a", 1, OUT)],
            "order 'o1', SKU 'b': the reason is incomplete_order, not out_of_stock",
        ),
    ],
)
def test_complete_orders_are_served_in_turn_entirely_or_not_at_all(shares, unfilled, fault):
    faults = verify(SCARCE, plan_of(route("r", *shares), unfilled=unfilled))
    assert [fault in found for found in faults] == ([True] if fault else []), faults


def test_incomplete_order_is_no_reason_without_complete_orders():
    wave = wave_of([("o1", "a", 1)], {})
    assert verify(wave, plan_of(unfilled=[("o1", "a", 1, INCOMPLETE)])) == [
        "order 'o1', SKU 'a': the reason is out_of_stock, not incomplete_order"
    ]


@pytest.mark.parametrize(
    ("location", "fault"),
    [
        ("top", "aisle 1, bay 1, location 'top' gives 2 of SKU 'a', but holds 1"),
        ("low", None),
        ("mid", "aisle 1, bay 1, location 'mid' gives 2 of SKU 'a', but holds 0"),
        (None, None),
    ],
)
def test_two_locations_in_one_bay_have_their_own_stock(location, fault):
    stock = [replace(stock_row("a", 1, 1, units), location=code) for code, units in (("top", 1), ("low", 2))]
    wave = replace(wave_of([("o1", "a", 2)], {}), stock=stock)
    faults = verify(wave, plan_of(route("r", ("o1", "a", 2), location=location)))
    assert faults == ([f"area 'A', floor 0, {fault}"] if fault else [])


def test_a_measure_is_checked_without_a_limit_but_not_if_a_product_lacks_it():
    wave = wave_of([("o1", "a", 2)], HELD)
    plan = plan_of(replace(route("r", ("o1", "a", 2)), volume_l=0.0, weight_kg=0.0))
    assert len(verify(wave, plan)) == 2
    assert verify(replace(wave, products=[Product("a")]), plan) == []
