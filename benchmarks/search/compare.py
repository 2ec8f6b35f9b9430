"""Methods side by side: a table of medians over the seeds, and a plot of distance against time."""

import json
import math
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median

from . import sources
from .output import over, publish, ratio
from .runs import Run, measure

_HEADER = ("wave", "method", "limit s", "metres", "to search", "carts", "bound m", "over bound")
_HEADER += ("over simple bound", "time s", "peak MB")


def compare(args: Namespace) -> None:
    waves = sources.files(args.waves) or [
        sources.family(name, args.items, args.wave_seed) for name in args.families
    ]
    runs = []
    for source, (method, limit, seed) in product(waves, _trials(args)):
        runs.append(measure(source, method, limit, seed, args.processes))
        (args.out / "runs.json").write_text(json.dumps([run._asdict() for run in runs], indent=1))
    by_wave = _medians(runs)
    publish(args.out / "compare.md", _HEADER, [_row(run, own) for own in by_wave.values() for run in own])
    _plot(by_wave, args.out / "distance-time.png")


def _trials(args: Namespace) -> Iterator[tuple[str, float, int]]:
    for method in args.methods:
        if method == "thesis":
            # It draws no random numbers and always finishes. More time would only go to the bound.
            yield method, 0.0, 0
        else:
            limits = (args.pyvrp_limits or [max(args.limits)]) if method == "pyvrp" else args.limits
            yield from product([method], sorted(limits), args.seeds)


def _medians(runs: list[Run]) -> dict[str, list[Run]]:
    """One run for each wave, method and limit. A seed without a plan counts as the longest."""
    groups, by_wave = defaultdict(list), defaultdict(list)
    for run in runs:
        groups[run.wave, run.method, run.limit].append(run)
    for group in groups.values():
        metres = median(math.inf if run.metres is None else run.metres for run in group)
        middle = group[0]._replace(
            metres=metres if metres < math.inf else None,
            carts=median(run.carts for run in group),
            bound=median(run.bound for run in group),
            seconds=median(run.seconds for run in group),
            peak_mb=max(run.peak_mb for run in group),
        )
        by_wave[middle.wave].append(middle)
    return by_wave


def _best_bound(runs: list[Run]) -> float:
    return max(max(run.bound, run.simple_bound) for run in runs)


def _row(run: Run, all_runs: list[Run]) -> list[str]:
    """Ratios are to the search at its longest limit, and gaps to the wave's best bound."""
    search = next((other.metres for other in reversed(all_runs) if other.method == "search"), None)
    cells = [run.wave, run.method, "" if run.method == "thesis" else f"{run.limit:g}"]
    if run.metres is None:
        cells += ["no plan", "", "", "", "", ""]
    else:
        bound = _best_bound(all_runs)
        cells += [f"{run.metres:,.0f}", ratio(run.metres, search), f"{run.carts:g}", f"{bound:,.0f}"]
        cells += [over(run.metres, bound), over(run.metres, run.simple_bound)]
    return [*cells, f"{run.seconds:.2f}", f"{run.peak_mb:,.0f}"]


def _plot(by_wave: dict[str, list[Run]], path: Path) -> None:
    from matplotlib.figure import Figure

    columns = min(3, len(by_wave))
    rows = math.ceil(len(by_wave) / columns)
    figure = Figure(figsize=(4.2 * columns, 3.2 * rows), layout="constrained")
    for number, (wave, runs) in enumerate(by_wave.items(), 1):
        axes = figure.add_subplot(rows, columns, number, xscale="log", xlabel="seconds", ylabel="metres")
        axes.set_title(wave, parse_math=False)
        for method, style in (("search", "C0o-"), ("thesis", "C1s"), ("pyvrp", "C2^-")):
            if points := [(run.seconds, run.metres) for run in runs if run.method == method and run.metres]:
                axes.plot(*zip(*points, strict=True), style, label=method)
        axes.axhline(_best_bound(runs), color="grey", linestyle="--", label="lower bound")
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.legend(frameon=False, fontsize="small")
    figure.savefig(path, dpi=110)
    print(f"Plot: {path}")
