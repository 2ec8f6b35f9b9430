import math
import re

import pytest
from msgspec.structs import replace

from pickwave.engine import Cart, Depot, InputError, OrderLine, Product, solve
from pickwave.engine.validate import check_wave
from tests.support.waves import make_layout, make_wave, stock_row

WAVE = make_wave({"a": 1}, [("a", 1, 1)])


def plus(field, *rows):
    return replace(WAVE, **{field: [*getattr(WAVE, field), *rows]})


def layout(**fields):
    return plus("layouts", make_layout("B", **fields))


@pytest.mark.parametrize(
    ("wave", "message"),
    [
        (replace(WAVE, wave_id=""), "wave_id is empty"),
        (plus("orders", OrderLine("", "a")), "orders[1].order_id is empty"),
        (plus("orders", OrderLine("o", "")), "orders[1].sku is empty"),
        (plus("orders", OrderLine("o", "a", -1)), "orders[1].quantity is -1"),
        (plus("orders", OrderLine("o", "a", 250_000)), "limit of 250,000 units"),
        (plus("products", Product("", 1.0, 1.0)), "products[1].sku is empty"),
        (plus("products", Product("b", math.nan, 1.0)), "products[1].weight_kg is nan"),
        (plus("products", Product("b", 1.0, math.inf)), "products[1].volume_l is inf"),
        (plus("products", Product("b", 1.0, None, 1.0, -1.0, 1.0)), "products[1].width_cm is -1.0"),
        (plus("products", Product("b", 1.0, None, 1.0, 1.0)), "products[1] needs volume_l"),
        (plus("products", Product("b", 1.0, None, 1e200, 1e200, 1.0)), "products[1]: length_cm x"),
        (plus("products", Product("a", 2.0, 1.0)), "products[1].sku 'a' repeats products[0]"),
        (plus("stock", stock_row("", 1, 1)), "stock[1].sku is empty"),
        (plus("stock", stock_row("a", 1, 1, floor=2)), "stock[1]: no layout for area 'A', floor 2"),
        (plus("stock", stock_row("a", 0, 1)), "stock[1].aisle is 0"),
        (plus("stock", stock_row("a", 7, 1)), "stock[1].aisle is 7: it must be from 1 to 6"),
        (plus("stock", stock_row("unordered", 1, 21)), "stock[1].bay is 21: it must be from 1 to 20"),
        (plus("stock", stock_row("a", 1, 1, -1)), "stock[1].quantity is -1"),
        (plus("stock", stock_row("a", 1, 1, 2**63)), "stock[1].quantity"),
        (replace(WAVE, stock=WAVE.stock * 2_000_001), "limit of 2,000,000 stock rows"),
        (replace(WAVE, layouts=[make_layout(floor=n) for n in range(1001)]), "limit of 1,000 zones"),
        (plus("layouts", make_layout()), "layouts[1]: a second layout for area 'A', floor 0"),
        (plus("layouts", make_layout("")), "layouts[1].area is empty"),
        (layout(aisles=0), "layouts[1].aisles is 0"),
        (layout(block_rows=()), "layouts[1].block_rows is 0"),
        (layout(block_rows=(3, 0)), "layouts[1].block_rows[1] is 0"),
        (layout(block_rows=(10**6, 1)), "the sum of layouts[1].block_rows"),
        (layout(aisle_spacing_m=0.0), "layouts[1].aisle_spacing_m is 0.0"),
        (layout(bay_length_m=math.nan), "layouts[1].bay_length_m is nan"),
        (layout(cross_aisle_width_m=-1.0), "layouts[1].cross_aisle_width_m is -1.0"),
        (layout(cart=Cart(0.0, 1.0)), "layouts[1].cart.volume_l is 0.0"),
        (layout(cart=Cart(1.0, math.inf)), "layouts[1].cart.max_weight_kg is inf"),
        (layout(cart=Cart(1.0, 1.0, 1.5)), "layouts[1].cart.fill is 1.5"),
        (layout(cart=Cart()), "layouts[1].cart has no limit"),
        (layout(cart=Cart(max_orders=0)), "layouts[1].cart.max_orders is 0"),
        (layout(cart=Cart(max_lines=-1)), "layouts[1].cart.max_lines is -1"),
        (layout(cart=Cart(max_units=2**31)), "layouts[1].cart.max_units is 2147483648"),
        (plus("products", Product("b", None, 1.0)), "products[1].weight_kg is missing"),
        (plus("stock", replace(stock_row("a", 0, 0), location="x")), "stock[1].aisle is missing"),
        (layout(depot=Depot(aisle=7)), "layouts[1].depot.aisle is 7"),
        (layout(depot=Depot(cross_aisle=3)), "layouts[1].depot.cross_aisle is 3"),
        (layout(depot=Depot(offset_m=-1.0)), "layouts[1].depot.offset_m is -1.0"),
    ],
)
def test_a_malformed_wave_is_refused_by_field_and_row(wave, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve(wave)


def test_a_product_needs_only_the_measures_that_the_carts_of_its_zones_limit():
    wave = replace(layout(cart=Cart(max_units=5)), products=[Product("a")])
    check_wave(replace(wave, stock=[stock_row("a", 1, 1, area="B")]))
    with pytest.raises(InputError, match=r"products\[0\] needs volume_l.*area 'A', floor 0 has volume_l"):
        check_wave(wave)
    with pytest.raises(InputError, match=r"products\[0\] has over 1,000,000,000,000 kilos"):
        check_wave(replace(wave, products=[Product("a", 1e308)], stock=[stock_row("a", 1, 1, area="B")]))


def test_the_last_allowed_value_passes_and_the_next_does_not():
    wave = make_wave({"a": 250_000}, [("a", 6, 20, 0)], layouts=[make_layout(floor=n) for n in range(1000)])
    wave.products.append(Product("a", 1.0, 1.0))
    check_wave(wave)
    wave.orders.append(OrderLine("o", "a"))
    with pytest.raises(InputError, match="250,001 units"):
        check_wave(wave)
