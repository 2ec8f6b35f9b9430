"""The share-out against two plain rules, on waves whose SKUs lie in two zones."""

from argparse import Namespace
from collections.abc import Callable
from itertools import product
from unittest.mock import patch

import numpy as np

from pickwave.engine import Options, Plan, Wave, solve
from pickwave.engine.arrays import Floats, Ints
from pickwave.engine.zones import split
from pickwave.engine.zones.lines import Lines
from pickwave.engine.zones.stock import ZoneStock
from pickwave.engine.zones.stock_table import StockTable, stock_table

from .output import over, publish, ratio
from .runs import verified
from .sources import two_floors

RULES: dict[str, Callable[[StockTable], Floats]] = {
    "first zone": lambda stock: stock.zone + stock.radius / (1 + stock.radius.max()),
    "nearest stock": lambda stock: stock.radius,
}
_HEADER = ("family", "items", "SKUs on both floors", "metres", *RULES, "over bound")


def sharing(args: Namespace) -> None:
    options, rows = Options(time_limit=args.limit, processes=args.processes), []
    for name, items, shared in product(args.families, args.items, (0.3, 1.0)):
        waves = [two_floors(name, items, seed, shared) for seed in args.seeds]
        plans = [verified(wave, solve(wave, options)) for wave in waves]
        metres, bound = sum(plan.distance_m for plan in plans), sum(plan.lower_bound_m for plan in plans)
        plain = [sum(solve_by_rule(wave, rule, options).distance_m for wave in waves) for rule in RULES]
        figures = (
            f"{metres / len(waves):,.0f}",
            *(ratio(other, metres) for other in plain),
            over(metres, bound),
        )
        rows.append([name, f"{items:,}", f"{shared:.0%}", *figures])
    publish(args.out / "sharing.md", _HEADER, rows)


def solve_by_rule(wave: Wave, rule: str, options: Options) -> Plan:
    """Solve with one of `RULES` in place of the share-out."""

    def allocate(zone_stocks: list[ZoneStock], lines: Lines) -> tuple[list[Ints], float]:
        stock, edges = (
            stock_table(zone_stocks, lines),
            np.cumsum([len(zone.slots.sku) for zone in zone_stocks]),
        )
        by_slot = np.zeros(edges[-1], np.int64)
        by_slot[stock.origin] = stock.take_cheapest(RULES[rule](stock))
        return np.split(by_slot, edges[:-1]), 0.0

    with patch.object(split, "allocate", allocate):
        return verified(wave, solve(wave, options))
