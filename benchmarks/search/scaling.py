"""How time and memory grow, on large waves and on awkward ones."""

from argparse import Namespace

from .output import publish, ratio
from .runs import measure
from .sources import hard_shapes

_HEADER = ("wave", "limit s", "time s", "to first", "peak MB", "to first", "carts", "to simple bound")


def scaling(args: Namespace) -> None:
    rows = []
    for limit in args.limits:
        runs = [measure(source, "search", limit, 0, args.processes) for source in hard_shapes(args.items)]
        for run in runs:
            time = f"{run.seconds:.2f}", ratio(run.seconds, runs[0].seconds)
            memory = f"{run.peak_mb:,.0f}", ratio(run.peak_mb, runs[0].peak_mb)
            rows.append(
                [run.wave, f"{limit:g}", *time, *memory, str(run.carts), ratio(run.metres, run.simple_bound)]
            )
    publish(args.out / "scaling.md", _HEADER, rows)
