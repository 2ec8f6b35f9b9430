"""One zone's generated goods: their demand, their sizes and their stock."""

from math import inf

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..model import InputError, Layout, Product, StockRow
from ..validate import MAX_STOCK_ROWS
from .floors import open_places
from .presets import Mix

_LARGEST = 0.75
"""Log-normal goods take at most this share of a cart."""
_MEDIAN_KG_L, _DENSITY_SPREAD = 0.16, 0.6


def _counts(random: np.random.Generator, odds: Floats, size: int) -> Ints:
    """Whole numbers from 1, where `n` has the odds `odds[n - 1]`."""
    return random.choice(len(odds), size, p=odds / odds.sum()) + 1


def demand_of(random: np.random.Generator, zone: Mix, items: int) -> Ints:
    """Orders of each SKU. The last SKU gets only what is left of `items`."""
    odds = np.arange(1.0, zone.max_repeat + 1) ** -zone.repeat_skew
    return np.diff(np.unique(np.minimum(starts_of(_counts(random, odds, items)), items)))


def products_of(random: np.random.Generator, zone: Mix, skus: list[str]) -> list[Product]:
    return (_boxes if zone.median_l is None else _parcels)(random, zone, skus)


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
    kilos = np.minimum(kilos, _LARGEST * (cart.max_weight_kg or inf))
    return list(map(Product, skus, kilos.round(3).tolist(), litres.round(3).tolist()))


def stock_of(
    random: np.random.Generator, zone: Mix, skus: list[str], demand: Ints, room: int
) -> list[StockRow]:
    """One to two times each SKU's demand, in random shares over its places, each share rounded up."""
    layout, usable = zone.layout, open_places(zone.layout)
    floor_bays = layout.aisles * layout.bays if usable is None else len(usable)
    if zone.exact_places:
        if zone.places > floor_bays:
            raise InputError(f"places is {zone.places}: it must be from 1 to {floor_bays:,}")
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
    sku, place = np.divmod(keys, floor_bays)
    names, held = [skus[number] for number in sku.tolist()], np.bincount(row, units).astype(np.int64)
    return _rows(layout, names, place if usable is None else usable[place], held)


def _rows(layout: Layout, skus: list[str], place: Ints, held: Ints) -> list[StockRow]:
    if layout.walkways:
        return [
            StockRow(sku, layout.area, layout.floor, quantity=units, location=layout.bins[bin].location)
            for sku, bin, units in zip(skus, place.tolist(), held.tolist(), strict=True)
        ]
    aisle, bay = np.divmod(place, layout.bays)
    rows = zip(skus, (aisle + 1).tolist(), (bay + 1).tolist(), held.tolist(), strict=True)
    return [StockRow(sku, layout.area, layout.floor, *cells) for sku, *cells in rows]
