"""Compares what a site's `read_committed` readers get with what was sent and what stations were told."""

import statistics
import sys
from collections import Counter
from typing import NamedTuple

from pickwave.streams.dead_letters import OFFSET, PARTITION
from tests.dispatch.support import progress
from tests.support.workers import audit

from .site import LONGEST_STALL

MOST_GROWTH = 1.15


class Row(NamedTuple):
    name: str
    value: object
    good: bool = True


def account(site):
    found = audit(site, site.waves)
    for problem in found.problems[:20]:
        print(problem, file=sys.stderr)
    headers = [dict(letter.headers()) for letter in site.read(site.topics.dead_letters)]
    letters = sorted((int(header[PARTITION]), int(header[OFFSET])) for header in headers)
    services = [*site.all_workers, *site.all_dispatchers]
    longest = max(site.stalls)
    return [
        Row("waves; resends", f"{len(site.waves)}; {site.resends}"),
        Row("units", f"{found.units:,}"),
        _none("units lost", found.lost),
        _none("units routed twice", found.twice),
        _none("other faults in plans", len(found.problems)),
        Row("bad messages; dead letters", f"{len(site.junk)}; {len(letters)}", letters == sorted(site.junk)),
        *_picks(site, found.plans.values()),
        *_markers(site),
        Row(
            "seconds until work went on: median; longest",
            f"{statistics.median(site.stalls):.0f}; {longest:.0f}",
            longest <= LONGEST_STALL,
        ),
        _none(
            "services that ended by themselves",
            sum(s.process.poll() not in (None, 0, -9, -15) for s in services),
        ),
        _growth("the first worker's memory, second quarter to last", [own for own, _ in site.memory if own]),
        _growth("its solver's memory, likewise", [solver for _, solver in site.memory if solver]),
    ]


def _none(name, count):
    return Row(name, count, count == 0)


def _picks(site, plans):
    stations = site.stations
    routed = {(r.route_id, index) for plan in plans for r in plan.routes for index in range(len(r.picks))}
    recorded = Counter((event.route_id, event.pick.index) for event in progress(site) if event.pick)
    return [
        Row("picks acknowledged", f"{len(stations.acknowledged):,}"),
        _none("acknowledged picks lost", len((stations.acknowledged - recorded.keys()) | stations.forgotten)),
        _none("picks recorded twice", recorded.total() - len(recorded)),
        _none("picks routed and never made", len(routed - recorded.keys())),
        _none("routes handed out twice", sum(len(claims) > 1 for claims in stations.claims.values())),
    ]


def _markers(site):
    logs = "".join(
        [*(line for w in site.all_workers for line in w.lines), *(d.log for d in site.all_dispatchers)]
    )
    skipped = [name for name in site.brokers.skipped_markers() if name.startswith(f"{site.prefix}.")]
    return [
        Row("markers that Kafka skipped on its topics", len(skipped)),
        Row("markers sent again", logs.count("Sent the lost")),
        Row("waves mended", logs.count("Mended the wave")),
        Row("recoveries that published picks again", logs.count("progress events again")),
    ]


def _growth(name, sizes):
    if not sizes:
        return Row(name, "not running", good=False)
    quarter = max(1, len(sizes) // 4)
    early = statistics.median(sizes[quarter : 2 * quarter] or sizes) / 2**20
    late = statistics.median(sizes[-quarter:]) / 2**20
    return Row(name, f"{early:.0f} MB to {late:.0f} MB", late / early <= MOST_GROWTH)
