"""Two sites on three real brokers, under random faults. Then every unit and pick is accounted for."""

import argparse
import random
import sys
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from tests.support.kafka import ThreeBrokers, Unavailable

from .accounts import account
from .faults import FAULTS, inflict
from .site import LONGEST_STALL, SoakedSite


def run(arguments, brokers, stack):
    """Inflict the faults, and return the sites and the rows that hold for both."""
    rng = random.Random(arguments.seed)
    logs = Path(arguments.logs or brokers.brokers[1].folder)
    logs.mkdir(parents=True, exist_ok=True)
    sites = [SoakedSite(brokers, stack, logs, replicas, arguments) for replicas in (3, 1)]
    for site in sites:
        site.open()
    faults = ["power cut"] * arguments.cuts + [FAULTS[n % len(FAULTS)] for n in range(arguments.faults)]
    rng.shuffle(faults)
    for number, fault in enumerate(faults, 1):
        inflict(fault, brokers, sites, rng)
        returned = time.monotonic()
        stalls = [site.await_work(returned) for site in sites]
        skipped = len(brokers.skipped_markers())
        print(
            f"{number}/{len(faults)}: {fault}; both sites at work after {max(stalls):.0f} s; "
            f"{skipped} markers skipped so far",
            file=sys.stderr,
            flush=True,
        )
        if max(stalls) > LONGEST_STALL:
            del faults[number:]
    for site in sites:
        site.stop_waves()
    for site in sites:
        site.drain()
    on_offsets = sum(name.startswith("__consumer_offsets") for name in brokers.skipped_markers())
    return sites, {
        "faults": ", ".join(f"{count} {name}" for name, count in Counter(faults).most_common()),
        "markers that Kafka skipped on the groups' offsets": on_offsets,
    }


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--cuts", type=int, default=10, help="kills of all three brokers at a commit")
    parser.add_argument("--faults", type=int, default=len(FAULTS), help="all other faults")
    parser.add_argument("--waves", type=int, default=200, help="a site's waves in 15 minutes")
    parser.add_argument("--workers", type=int, default=2, choices=range(2, 7), help="a site's workers")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--logs", metavar="FOLDER", help="keep the services' logs here")
    arguments, started = parser.parse_args(), time.monotonic()
    if min(arguments.cuts, arguments.faults) < 0 or arguments.cuts + arguments.faults < 4:
        parser.error("--cuts and --faults must be 0 or more, and 4 or more together")
    if arguments.waves < 50:
        parser.error("--waves must be 50 or more")
    try:
        with ThreeBrokers() as brokers, ExitStack() as stack:
            sites, shared = run(arguments, brokers, stack)
            columns = [account(site) for site in sites]
    except Unavailable as error:
        sys.exit(f"error: no real Kafka: {error}")
    print("| soak | three replicas | one replica |\n|---|---|---|")
    for rows in zip(*columns, strict=True):
        values = [f"{row.value}{'' if row.good else ' **FAILED**'}" for row in rows]
        print(f"| {rows[0].name} | {' | '.join(values)} |")
    print()
    for name, value in {**shared, "seconds": round(time.monotonic() - started)}.items():
        print(f"- {name}: {value}")
    sys.exit(not all(row.good for column in columns for row in column))


if __name__ == "__main__":
    main()
