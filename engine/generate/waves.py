"""Makes random waves by the thesis's algorithms 11 to 13. The same arguments give the same wave."""

from collections.abc import Iterator, Sequence
from typing import Any
from zlib import crc32

import numpy as np
from msgspec.structs import replace

from ..arrays import Floats, Ints, groups_of, starts_of
from ..model import InputError, Layout, OrderLine, Product, StockRow, Wave
from ..validate import MAX_STOCK_ROWS, MAX_UNITS, check_layouts
from .presets import PRESETS, Mix

_LARGEST = 0.75
"""Log-normal goods take at most this share of a cart."""
_MEDIAN_KG_L, _DENSITY_SPREAD = 0.16, 0.6


def preset_wave(
    name: str,
    items: int | None = None,
    seed: int = 0,
    *,
    wave_id: str | None = None,
    layouts: Sequence[Layout] = (),
    **changes: Any,
) -> Wave:
    """A wave of a family in `PRESETS`. `changes` replace fields of `Mix` in each of its zones.

    With `layouts`, each is a zone like the family's first.
    Unless it is given, the id differs whenever the arguments do.
    """
    if name not in PRESETS:
        raise InputError(f"preset is {name!r}: it must be one of {', '.join(PRESETS)}")
    preset = PRESETS[name]
    items = preset.items if items is None else items
    zones = tuple(replace(preset.zones[0], layout=layout) for layout in layouts) or preset.zones
    zones = tuple(replace(zone, **changes) for zone in zones)
    variant = "" if zones == preset.zones else f"-{crc32(repr(zones).encode()):08x}"
    return mixed_wave(f"{name}-{items}-{seed}{variant}" if wave_id is None else wave_id, zones, items, seed)


def field_wave(items: int = 10_000, seed: int = 0, **changes: Any) -> Wave:
    """A wave with the statistics of the thesis's real ones (table 5.8)."""
    return preset_wave("field", items, seed, **changes)


def thesis_wave(items: int = 10_000, seed: int = 0, **changes: Any) -> Wave:
    """Algorithm 12."""
    return preset_wave("uniform", items, seed, **changes)


def wave_grid(
    name: str, items: Sequence[int | None], places: Sequence[int | None], seed: int = 0, **changes: Any
) -> Iterator[Wave]:
    """Algorithm 11: a wave for each pair of an item count and a place count. None is the family's own."""
    for count in items:
        for most in places:
            own: dict[str, Any] = {} if most is None else {"places": most}
            yield preset_wave(name, count, seed, **(changes | own))


def mixed_wave(wave_id: str, zones: Sequence[Mix], items: int, seed: int = 0) -> Wave:
    """Exactly `items` single-item orders, all in stock, over zones that have no SKU in common."""
    if not wave_id:
        raise InputError("wave_id is empty")
    _within("items", items, 0, MAX_UNITS)
    check_layouts([zone.layout for zone in zones])
    for zone in zones:
        _check(zone)
    random = np.random.default_rng([abs(seed), seed < 0])
    shares = np.cumsum([0, *(zone.share for zone in zones)])
    wave = Wave(wave_id, [], [], [], [zone.layout for zone in zones])
    ordered: list[str] = []
    for zone, count in zip(zones, np.diff(np.rint(shares / shares[-1] * items)).tolist(), strict=True):
        if count:
            demand = _demand(random, zone, int(count))
            skus = [f"S{len(wave.products) + number:06d}" for number in range(len(demand))]
            ordered += [skus[sku] for sku in groups_of(starts_of(demand)).tolist()]
            wave.products.extend((_boxes if zone.median_l is None else _parcels)(random, zone, skus))
            wave.stock.extend(_stock(random, zone, skus, demand, MAX_STOCK_ROWS - len(wave.stock)))
    shuffled = random.permutation(len(ordered)).tolist()
    wave.orders.extend(OrderLine(f"O{number:06d}", ordered[unit]) for number, unit in enumerate(shuffled))
    return wave


def _counts(random: np.random.Generator, odds: Floats, size: int) -> Ints:
    """Whole numbers from 1, where `n` has the odds `odds[n - 1]`."""
    return random.choice(len(odds), size, p=odds / odds.sum()) + 1


def _demand(random: np.random.Generator, zone: Mix, items: int) -> Ints:
    """Orders of each SKU. The last SKU gets only what is left of `items`."""
    odds = np.arange(1.0, zone.max_repeat + 1) ** -zone.repeat_skew
    return np.diff(np.unique(np.minimum(starts_of(_counts(random, odds, items)), items)))


def _boxes(random: np.random.Generator, zone: Mix, skus: list[str]) -> list[Product]:
    sides = zone.side_cm + zone.side_gap_cm * random.uniform(-1, 1, (len(skus), 3))
    kilos = zone.weight_kg + zone.weight_gap_kg * random.uniform(-1, 1, len(skus))
    return [
        Product(sku, weight, None, *box)
        for sku, weight, box in zip(skus, kilos.round(3).tolist(), sides.round(1).tolist(), strict=True)
    ]


def _parcels(random: np.random.Generator, zone: Mix, skus: list[str]) -> list[Product]:
    cart = zone.layout.cart
    litres = (zone.median_l or 0) * random.lognormal(0, zone.size_spread, len(skus))
    litres = np.minimum(litres, _LARGEST * cart.usable_l)
    kilos = litres * _MEDIAN_KG_L * random.lognormal(0, _DENSITY_SPREAD, len(skus))
    kilos = np.minimum(kilos, _LARGEST * cart.max_weight_kg)
    return list(map(Product, skus, kilos.round(3).tolist(), litres.round(3).tolist()))


def _stock(
    random: np.random.Generator, zone: Mix, skus: list[str], demand: Ints, room: int
) -> list[StockRow]:
    """One to two times each SKU's demand, in random shares over its places, each share rounded up."""
    layout, floor_bays = zone.layout, zone.layout.aisles * zone.layout.bays
    if zone.exact_places:
        places = np.full(len(skus), zone.places)
    else:
        places = _counts(random, zone.place_decay ** np.arange(zone.places, dtype=np.float64), len(skus))
    if places.sum() > room:
        raise InputError(f"the wave would pass {MAX_STOCK_ROWS:,} stock rows: ask for fewer items or places")
    sku = groups_of(starts_of(places))
    total = np.ceil(demand * random.uniform(1, 2, len(skus)))
    part = 1 - random.random(len(sku))
    units = np.ceil(part / np.bincount(sku, part)[sku] * total[sku])
    if zone.exact_places:
        place = np.concatenate([random.choice(floor_bays, zone.places, replace=False) for _ in skus])
    else:
        place = random.integers(floor_bays, size=len(sku))  # algorithm 13; a repeated place adds up
    keys, row = np.unique(sku * floor_bays + place, return_inverse=True)
    aisle, bay = np.divmod(keys % floor_bays, layout.bays)
    columns = (keys // floor_bays, aisle + 1, bay + 1, np.bincount(row, units).astype(np.int64))
    return [
        StockRow(skus[number], layout.area, layout.floor, *cells)
        for number, *cells in zip(*(column.tolist() for column in columns), strict=True)
    ]


def _check(zone: Mix) -> None:
    bays = zone.layout.aisles * zone.layout.bays
    _within("max_repeat", zone.max_repeat, 1, MAX_UNITS)
    _within("places", zone.places, 1, min(bays, MAX_STOCK_ROWS) if zone.exact_places else MAX_STOCK_ROWS)
    _within("share", zone.share, 1e-6, 1e6)
    _within("repeat_skew", zone.repeat_skew, 0, 100)
    _within("place_decay", zone.place_decay, 0, 1)
    _within("side_cm", zone.side_cm, 0, 1e6)
    _within("side_gap_cm", zone.side_gap_cm, 0, zone.side_cm)
    _within("weight_kg", zone.weight_kg, 0, 1e6)
    _within("weight_gap_kg", zone.weight_gap_kg, 0, zone.weight_kg)
    _within("median_l", zone.median_l or 0, 0, 1e6)
    _within("size_spread", zone.size_spread, 0, 10)


def _within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"{name} is {value}: it must be from {low:,.10g} to {high:,.10g}")
