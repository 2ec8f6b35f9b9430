"""Where a benchmark's waves come from. A source is small, so it can be sent to a fresh process."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pickwave.engine import Cart, InputError, StockRow, Wave
from pickwave.engine.arrays import take_first
from pickwave.engine.generate.presets import FIELD_FLOOR, PRESETS
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.zones.split import split_wave
from pickwave.schemas.files import read_wave

FAMILIES = tuple(PRESETS)


class Source(NamedTuple):
    name: str
    load: Callable[[], Wave]


def family(name: str, items: int | None = None, seed: int = 0) -> Source:
    if name not in FAMILIES:
        raise InputError(f"no family {name!r}: choose from {', '.join(FAMILIES)}")
    return Source(name, partial(preset_wave, name, items, seed))


def files(paths: list[Path]) -> list[Source]:
    """Wave files, and those in folders."""
    found = []
    for path in paths:
        inside = sorted([*path.glob("*.json"), *path.glob("*.json.gz")]) if path.is_dir() else [path]
        if not inside or not path.exists():
            raise InputError(f"{path}: no wave file there")
        found += inside
    return [
        Source(path.name.removesuffix(".gz").removesuffix(".json"), partial(read_wave, str(path)))
        for path in found
    ]


def with_fixed_places(source: Source) -> Source:
    """The wave as a plain vehicle routing problem: each SKU only at its nearest stock, and no weights."""
    return Source(f"{source.name}, fixed places", partial(_fix_places, source))


def _fix_places(source: Source) -> Wave:
    wave, stock = source.load(), []
    split = split_wave(wave)
    for problem, skus in zip(split.problems, split.skus, strict=True):
        sku, aisle, bay, held = problem.slots
        taken = take_first(problem.goods.demand, problem.goods.first_slot, held)
        rows = np.column_stack((sku, aisle, bay, taken))[taken > 0].tolist()
        stock += [StockRow(skus[number], *problem.layout.zone, *rest) for number, *rest in rows]
    return replace(wave, stock=stock, products=[replace(product, weight_kg=0.0) for product in wave.products])


def hard_shapes(items: int) -> list[Source]:
    """A field wave, one ten times its size, and the shapes on which a construction might blow up."""
    vast = replace(FIELD_FLOOR, aisles=250, block_rows=(40,) * 10)
    roomy = replace(FIELD_FLOOR, cart=Cart(28_000.0, 5_600.0))
    return [
        Source(f"field, {items:,} items", partial(preset_wave, "field", items)),
        Source(f"field, {10 * items:,} items", partial(preset_wave, "field", 10 * items)),
        Source(f"one SKU, {items:,} orders", partial(_one_sku, items)),
        Source("carts of 2,000 items", partial(preset_wave, "field", items, layout=roomy)),
        Source("floor of 200,000 bays", partial(preset_wave, "field", items, layout=vast)),
    ]


def many_orders(items: int) -> list[Source]:
    """Whole orders of about four units, in carts of twelve totes, and ten times as many."""
    wave = partial(preset_wave, "long", order_size=4, whole_orders=True, max_orders=12)
    return [Source(f"{units // 4:,} whole orders", partial(wave, units)) for units in (2 * items, 20 * items)]


def large_floors(items: int) -> list[Source]:
    """One-way walkways with two bins for each item, and ten times as many of both."""
    wave = partial(preset_wave, "field", one_way=True)
    return [
        Source(f"{n:,} items on {2 * n:,} bins", partial(wave, n, bins=2 * n)) for n in (items, 10 * items)
    ]


def _one_sku(items: int) -> Wave:
    wave = preset_wave("field", items)
    product = sorted(wave.products, key=lambda product: product.litres)[len(wave.products) // 2]
    orders = [replace(line, sku=product.sku) for line in wave.orders]
    stock = [replace(row, sku=product.sku) for row in wave.stock]
    return replace(wave, orders=orders, products=[product], stock=stock)


def two_floors(name: str, items: int | None, seed: int, shared: float) -> Wave:
    """A family's wave on two like floors. A share of the SKUs lies on both, the others on one."""
    wave, rng = preset_wave(name, items, seed), random.Random(seed)
    home = {product.sku: None if rng.random() < shared else rng.randrange(2) for product in wave.products}
    stock = [
        replace(row, floor=rng.randrange(2) if home[row.sku] is None else home[row.sku]) for row in wave.stock
    ]
    return replace(wave, stock=stock, layouts=[replace(wave.layouts[0], floor=floor) for floor in (0, 1)])
