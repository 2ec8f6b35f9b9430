import math

import pytest
from msgspec.structs import replace

from pickwave.engine import Bin, Closure, Depot, Direction, InputError, Layout, Point, StockRow, Walkway
from pickwave.engine.floors.checks import check_floors, check_places
from pickwave.engine.floors.limits import MAX_BINS, MAX_WALKWAYS
from tests.engine.floors.samples import CART
from tests.report.shop import SHOP, shop_wave, stock_at

GRID = Layout("regular", 0, 4, 3.0, (5, 5), 1.0, 2.0, CART, finish_depot=Depot(4))


def lattice(side):
    return tuple(
        way for n in range(side) for way in (Walkway(n, 0, n, side, aisle=1), Walkway(0, n, side, n))
    )


@pytest.mark.parametrize(
    ("layout", "changes", "words"),
    [
        (SHOP, {"aisles": 3}, r" has both aisles and walkways"),
        (GRID, {"start": Point(0, 0)}, r" has both aisles and start"),
        (SHOP, {"start": None}, r" has no start"),
        (SHOP, {"bins": ()}, r" has no bins"),
        (SHOP, {"finish": Point(0, math.inf)}, r"\.finish\.y is inf"),
        (SHOP, {"bins": (Bin("A", 0, 0), Bin("B", math.nan, 0))}, r"\.bins\[1\]\.x is nan"),
        (SHOP, {"bins": (Bin("", 0, 0),)}, r"\.bins\[0\]\.location is empty"),
        (SHOP, {"bins": SHOP.bins * 2}, r"\.bins\[3\]\.location 'A-1' repeats bins\[0\]"),
        (SHOP, {"walkways": (Walkway(1, 1, 1, 1, aisle=1),)}, r"\.walkways\[0\] has no length"),
        (SHOP, {"walkways": (Walkway(0, 0, 1e7, 0),)}, r"\.walkways\[0\]\.x2 is 10000000"),
        (SHOP, {"walkways": (Walkway(0, 0, 1, 0, aisle=-1),)}, r"\.walkways\[0\]\.aisle is -1"),
        (SHOP, {"walkways": SHOP.walkways[:1]}, r"\.walkways: none has an aisle"),
        (SHOP, {"walkways": SHOP.walkways * MAX_WALKWAYS}, r"\.walkways: 80,000 walkways pass the limit"),
        (SHOP, {"bins": SHOP.bins * MAX_BINS}, r"\.bins: 3,000,003 bins pass the limit"),
        (SHOP, {"walkways": lattice(90)}, r"\.walkways: 8,280 junctions pass the limit of 8,000"),
        (SHOP, {"walkways": lattice(3000)}, r"\.walkways: they meet over .* 8,000 junctions"),
        (GRID, {"aisles": 5000}, r", a grid that is not plain: 15,000 junctions pass"),
        (GRID, {"block_rows": (900_000,)}, r", a grid that is not plain: 7,200,003 bays pass"),
        (GRID, {"aisle_gaps_m": (3, 0)}, r"\.aisle_gaps_m\[1\] is 0"),
        (GRID, {"aisle_gaps_m": (3,) * 4}, r"\.aisle_gaps_m has 4 entries: 4 aisles take 3"),
        (GRID, {"aisle_directions": (Direction.BOTH,) * 5}, r"\.aisle_directions has 5 entries"),
        (GRID, {"finish_depot": Depot(5)}, r"\.finish_depot\.aisle is 5"),
        (GRID, {"closed": (Closure(),)}, r"\.closed\[0\] needs either aisle"),
        (GRID, {"closed": (Closure(1, cross_aisle=1),)}, r"\.closed\[0\] needs either aisle"),
        (GRID, {"closed": (Closure(1, 4, 3),)}, r"\.closed\[0\]\.to_row is 3: it must be from 4 to 10"),
        (
            GRID,
            {"closed": (Closure(cross_aisle=1, from_aisle=2, to_aisle=2),)},
            r"\.closed\[0\]\.to_aisle is 2",
        ),
    ],
)
def test_a_malformed_or_vast_floor_is_refused_by_field_and_row(layout, changes, words):
    with pytest.raises(InputError, match=r"^layouts\[1\]" + words):
        check_floors([SHOP, replace(layout, **changes)])


@pytest.mark.parametrize(
    ("location", "words"), [("Z", "'Z' is no bin"), (None, "is missing"), ("", "is empty")]
)
def test_stock_on_walkways_must_name_a_bin(location, words):
    with pytest.raises(InputError, match=rf"^stock\[1\]\.location {words}"):
        check_places(replace(shop_wave({}), stock=stock_at("A-1", location)))


def test_only_ordered_stock_must_be_reachable():
    dead_end = replace(SHOP, walkways=SHOP.walkways[:3])
    check_places(shop_wave({}, dead_end))
    with pytest.raises(InputError, match=r"^stock\[1\]: .* bin 'A-2' in aisle 1 can be reached, but no way"):
        check_places(shop_wave({"a": (0, 1)}, dead_end))
    with pytest.raises(InputError, match=r"^stock\[2\]: .* bin 'B-1' in aisle 2 cannot be reached"):
        check_places(shop_wave({"a": (0, 0, 1)}, dead_end))

    closed = replace(shop_wave({"a": (1,)}), layouts=[replace(GRID, closed=(Closure(2),))])
    check_places(replace(closed, stock=[StockRow("S0", "regular", 0, 2, 7, 0)]))
    with pytest.raises(InputError, match="aisle 2, bay 7 cannot be reached"):
        check_places(replace(closed, stock=[StockRow("S0", "regular", 0, 2, 7, 1)]))
