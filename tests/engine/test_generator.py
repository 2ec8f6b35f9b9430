import math
from collections import Counter
from statistics import mean

import pytest

from pickwave.engine import InputError
from pickwave.engine.generate.presets import PRESETS
from pickwave.engine.generate.waves import field_wave, preset_wave, thesis_wave, wave_grid
from pickwave.engine.model import Closure
from pickwave.engine.validate import check_wave
from pickwave.engine.zones.split import split_wave
from tests.support.waves import make_layout


def demand(wave):
    return Counter(line.sku for line in wave.orders)


def places(wave):
    return Counter(row.sku for row in wave.stock)


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize("items", [0, 1, 333])
def test_every_preset_gives_exactly_the_items_asked_for_all_in_stock(name, items):
    wave = preset_wave(name, items)
    check_wave(wave)
    split = split_wave(wave)
    assert len({line.order_id for line in wave.orders}) == items
    assert sum(problem.units for problem in split.problems) == items
    assert split.unfilled == []


def test_the_field_preset_is_within_the_ranges_of_table_5_8():
    wave = field_wave()
    ordered, spread = sorted(demand(wave).values()), places(wave).values()
    assert 7524 <= len(ordered) <= 9555
    assert ordered[len(ordered) * 3 // 4] == 1
    assert 13 <= ordered[-1] <= 48
    assert 2.17 <= mean(spread) <= 3.045
    assert min(spread) == 1
    assert max(spread) <= 26
    assert 1480 <= len({(row.aisle, row.bay) for row in wave.stock}) <= 1941
    assert 12 <= wave.layouts[0].cart.usable_l / mean(product.litres for product in wave.products) <= 16


def test_algorithm_12_keeps_to_its_parameters():
    wave = thesis_wave(5000)
    assert set(demand(wave).values()) == set(range(1, 21))
    assert set(places(wave).values()) == set(range(1, 11))
    sides = [side for item in wave.products for side in (item.length_cm, item.width_cm, item.height_cm)]
    assert (min(sides), max(sides)) == pytest.approx((15, 25), abs=0.1)
    kilos = [product.weight_kg for product in wave.products]
    assert (min(kilos), max(kilos)) == pytest.approx((0.1, 0.5), abs=0.01)
    held = Counter()
    for row in wave.stock:
        held[row.sku] += row.quantity
    assert all(units <= held[sku] <= 2 * units + 10 for sku, units in demand(wave).items())


def test_exact_places_are_different_bays_even_on_a_crowded_floor():
    layout = make_layout(aisles=2, block_rows=(4,), litres=100)
    wave = thesis_wave(50, places=15, exact_places=True, max_repeat=1, layout=layout)
    assert list(places(wave).values()) == [15] * 50
    assert len({(row.sku, row.aisle, row.bay) for row in wave.stock}) == 750


def test_algorithm_11_makes_a_wave_for_each_pair():
    grid = wave_grid("uniform", [10, 20], [2, 3], exact_places=True)
    sizes = [(len(wave.orders), max(places(wave).values())) for wave in grid]
    assert sizes == [(10, 2), (10, 3), (20, 2), (20, 3)]


def test_the_same_arguments_give_the_same_wave_and_others_another_id():
    assert field_wave(50, 1) == field_wave(50, 1)
    others = [field_wave(50, seed) for seed in (1, -1, 2**70)] + [field_wave(50, 1, places=3)]
    assert len({wave.wave_id for wave in others}) == len({str(wave.stock) for wave in others}) == 4


def test_an_id_does_not_change_when_later_fields_are_left_alone():
    assert field_wave(5, places=3).wave_id == "field-5-0-483ef584"
    changes = [
        {},
        {"order_size": 2},
        {"whole_orders": True},
        {"max_units": 9},
        {"one_way": True},
        {"bins": 9},
    ]
    assert len({field_wave(5, **change).wave_id for change in changes}) == len(changes)


def test_most_orders_are_small_and_a_few_are_large():
    wave = field_wave(4000, order_size=4, whole_orders=True, max_orders=12)
    sizes = Counter()
    for line in wave.orders:
        sizes[line.order_id] += line.quantity
    assert (len(sizes), sizes.total(), wave.whole_orders, wave.layouts[0].cart.max_orders) == (
        1000,
        4000,
        True,
        12,
    )
    assert Counter(sizes.values()).most_common(1)[0][0] == 1
    assert max(sizes.values()) > 15
    assert 3000 < len(wave.orders) < 4000
    assert split_wave(wave).unfilled == []


@pytest.mark.parametrize("bins", [None, 1, 500, 5000])
@pytest.mark.parametrize("one_way", [False, True])
def test_every_generated_floor_can_be_picked(bins, one_way):
    wave = field_wave(200, bins=bins, one_way=one_way)
    check_wave(wave)
    (layout,), (problem,) = wave.layouts, split_wave(wave).problems
    assert (len(layout.bins), problem.units) == (bins or 0, 200)
    assert (bool(layout.aisle_directions) or any(way.one_way for way in layout.walkways)) == one_way


def test_no_stock_is_put_in_a_closed_aisle():
    wave = field_wave(200, layouts=[make_layout(closed=(Closure(2),))])
    assert {row.aisle for row in wave.stock} == {1, 3, 4, 5, 6}


def test_zones_get_their_shares():
    assert [zone.units for zone in split_wave(preset_wave("areas", 1000)).problems] == [450, 350, 150, 50]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "huge"}, "preset is 'huge'"),
        ({"items": -1}, "items is -1"),
        ({"items": 250_001}, "from 0 to 250,000"),
        ({"places": 0}, "places is 0"),
        ({"places": 4801, "exact_places": True}, "from 1 to 4,800"),
        ({"max_repeat": 0}, "max_repeat is 0"),
        ({"side_cm": 3}, "side_gap_cm is 5"),
        ({"median_l": math.nan}, "median_l is nan"),
        ({"items": 200_000, "places": 1000}, "2,000,000 stock rows"),
        ({"order_size": 0.5}, "order_size is 0.5"),
        ({"bins": 0}, "bins is 0"),
        ({"max_orders": 0}, "max_orders is 0"),
        ({"wave_id": ""}, "wave_id is empty"),
    ],
)
def test_impossible_parameters_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        preset_wave(**{"name": "uniform", "items": 10} | arguments)
