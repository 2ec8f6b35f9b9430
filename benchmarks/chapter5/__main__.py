"""Reruns the thesis's chapter 5. Prints Markdown tables and draws plots. Times are CPU seconds."""

import argparse
import sys
from pathlib import Path
from time import monotonic

from pickwave.engine.cores import available_cores
from pickwave.engine.methods.thesis.tuning_trials import Trials

from . import growth, integer_program, ranking, slowest, variations
from .lab import Lab

EXPERIMENTS = {
    "ilp": integer_program.table_5_1,
    "ranking": ranking.ranking,
    "a-b": variations.a_against_b,
    "changes": variations.single_changes,
    "growth": growth.growth,
    "field": growth.field_waves,
}
EXTRAS = {"slowest": slowest.slowest}


def main() -> None:
    known = EXPERIMENTS | EXTRAS
    parser = argparse.ArgumentParser(prog="python -m benchmarks.chapter5", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=known, help=f"by default all but {', '.join(EXTRAS)}")
    parser.add_argument("--out", type=Path, default=Path("build/chapter5"), help="the folder for plots")
    parser.add_argument("--entrants", type=int, default=6_000, help="combinations to rank; 0 for all")
    parser.add_argument("--quick", action="store_true", help="a few small cases, to see that it runs")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    with Trials(available_cores()) as trials:
        lab = Lab(arguments.out, trials, 90 if arguments.quick else arguments.entrants, arguments.quick)
        for name in arguments.only or EXPERIMENTS:
            started = monotonic()
            known[name](lab)
            print(f"{name}: {monotonic() - started:.0f} s", file=sys.stderr)
    print(f"Plots are in {arguments.out}", file=sys.stderr)


if __name__ == "__main__":
    main()
