"""Waves of random shapes: does the search keep its time limit, hear a stop, and beat the thesis method?"""

import math
import random
import sys
from argparse import Namespace
from time import monotonic
from typing import NamedTuple

from msgspec.structs import replace

from pickwave.engine import Cart, Depot, Layout, Method, Options, OrderLine, Product, StockRow, Wave, solve
from pickwave.engine.generate.floors import with_one_way_aisles

from .output import publish
from .runs import verified

_MOST_PLACES, _MOST_UNITS_A_SKU, _MOST_CARTS = 2000, 500, 500
_MOST_SKUS, _MOST_UNITS, _MOST_STOCK_ROWS = 10_000, 20_000, 200_000
_MOST_JUNCTIONS = 1000
_BASES = {
    True: ("the thesis method's", Options(method=Method.THESIS)),
    False: ("the construction's", Options(time_limit=0)),
}
"""What a plan is compared with, by whether the thesis method can solve its wave."""
_HEADER = ("figure", "waves", "median", "worst", "worst seed", "over the target")


class _Figure(NamedTuple):
    value: float
    seed: int


def random_shape(seed: int) -> Wave:
    """Every size is drawn evenly on a logarithmic scale, so tiny and huge ones are both common."""
    rng = random.Random(seed)

    def size(most: float, least: float = 1) -> int:
        return round(math.exp(rng.uniform(math.log(least), math.log(most))))

    places, units, aisles = size(_MOST_PLACES), size(_MOST_UNITS_A_SKU), size(1000, 2)
    skus = size(min(_MOST_SKUS, _MOST_UNITS / units, _MOST_STOCK_ROWS / places))
    rows = (size(100, 3),) * size(20)
    depot = rng.choice([Depot(), Depot(rng.randint(1, aisles), rng.randint(0, len(rows)), 2.0)])
    products = [
        Product(f"s{sku}", rng.lognormvariate(-2, 1), rng.lognormvariate(0, 0.8)) for sku in range(skus)
    ]
    litres = max(units * sum(p.litres for p in products) / size(_MOST_CARTS), *(p.litres for p in products))
    kilos = max(litres * rng.choice([0.2, 1]), *(p.weight_kg for p in products))
    layout = Layout(
        "a", 0, aisles, 3.0, rows, rng.choice([1.0, 1.3]), 3.0, Cart(1.01 * litres, kilos, 1.0), depot
    )
    most = max(math.ceil(2 * units / places), rng.choice([1, 5]))
    stock = [
        StockRow(
            p.sku,
            "a",
            0,
            rng.randint(1, aisles),
            rng.randint(1, layout.bays),
            rng.randint(most // 2 or 1, most),
        )
        for p in products
        for _ in range(places)
    ]
    orders = [OrderLine(f"o{p.sku}-{number}", p.sku) for p in products for number in range(units)]
    return Wave(f"shape-{seed}", orders, products, stock, [layout])


def in_whole_orders(wave: Wave, seed: int) -> Wave:
    """The same units, dealt at random into whole orders. Half of the waves get a limit on totes."""
    rng = random.Random(seed)
    count, totes = 1 + len(wave.orders) // rng.choice([2, 5, 30]), rng.choice([None, rng.randint(2, 30)])
    orders = [replace(line, order_id=f"o{rng.randrange(count)}") for line in wave.orders]
    layouts = [replace(layout, cart=replace(layout.cart, max_orders=totes)) for layout in wave.layouts]
    return replace(wave, orders=orders, layouts=layouts, whole_orders=True)


def on_one_way_aisles(wave: Wave, seed: int) -> Wave:
    """A floor with too many junctions for a short limit stays as it is."""
    small = [layout.aisles * (len(layout.block_rows) + 1) <= _MOST_JUNCTIONS for layout in wave.layouts]
    return replace(wave, layouts=list(map(with_one_way_aisles, wave.layouts))) if all(small) else wave


FORMS = {"units": lambda wave, seed: wave, "orders": in_whole_orders, "one-way": on_one_way_aisles}


def shapes(args: Namespace) -> None:
    figures: dict[tuple[str, float], list[_Figure]] = {}
    for seed in args.seeds or range(args.first_seed, args.first_seed + args.count):
        wave, own = FORMS[args.form](random_shape(seed), seed), {}
        name, other = _BASES[args.form == "units"]
        base = verified(wave, solve(wave, replace(other, processes=args.processes)))
        for limit in args.limits:
            started = monotonic()
            plan = solve(wave, Options(time_limit=limit, processes=args.processes))
            own[f"time to a limit of {limit:g} s", 1.1] = (monotonic() - started) / limit
            own[f"distance to {name}, {limit:g} s", 1] = plan.distance_m / base.distance_m
            verified(wave, plan)
        own["seconds from a stop to the plan", 0.5] = _stop_seconds(wave, seed, args.processes)
        for key, value in own.items():
            figures.setdefault(key, []).append(_Figure(value, seed))
        sizes = f"{len(wave.orders)} units, {len(wave.stock)} stock rows, {len(base.routes)} carts"
        print(f"{wave.wave_id} ({sizes}):", *(f"{value:.3f}" for value in own.values()), file=sys.stderr)
    publish(args.out / "shapes.md", _HEADER, [_row(*key, sorted(found)) for key, found in figures.items()])


def _stop_seconds(wave: Wave, seed: int, processes: int | None) -> float:
    """Under a long limit, the stop comes between 1 ms and 1 s into the solve. The limit varies the phase."""
    rng = random.Random(seed)
    options = Options(time_limit=rng.choice([3, 10, 3000]), processes=processes)
    stop_at = monotonic() + 10 ** rng.uniform(-3, 0)
    plan = solve(wave, options, should_stop=lambda: monotonic() >= stop_at)
    seconds = max(0.0, monotonic() - stop_at)
    verified(wave, plan)
    return seconds


def _row(name: str, target: float, rising: list[_Figure]) -> list[str]:
    median, worst = rising[len(rising) // 2], rising[-1]
    missed = sum(figure.value > target + 1e-9 for figure in rising)
    cells = f"{median.value:.3f}", f"{worst.value:.3f}", str(worst.seed), f"{missed} over {target:g}"
    return [name, str(len(rising)), *cells]
