"""How time and memory grow, on large waves and on awkward ones."""

from argparse import Namespace
from itertools import product

from .output import publish, ratio
from .runs import measure
from .sources import hard_shapes, large_floors, many_orders

KINDS = {"units": hard_shapes, "orders": many_orders, "floors": large_floors}
"""Each gives waves for a number of items. The first is the one that the others are compared with."""
_HEADER = ("wave", "limit s", "time s", "to first", "peak MB", "to first", "carts", "to simple bound")


def scaling(args: Namespace) -> None:
    rows = []
    for limit, kind in product(args.limits, args.kinds):
        runs = [measure(source, "search", limit, 0, args.processes) for source in KINDS[kind](args.items)]
        for run in runs:
            time = f"{run.seconds:.2f}", ratio(run.seconds, runs[0].seconds)
            memory = f"{run.peak_mb:,.0f}", ratio(run.peak_mb, runs[0].peak_mb)
            rows.append(
                [run.wave, f"{limit:g}", *time, *memory, str(run.carts), ratio(run.metres, run.simple_bound)]
            )
    publish(args.out / "scaling.md", _HEADER, rows)
