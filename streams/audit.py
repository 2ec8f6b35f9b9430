"""Checks what readers really get: each published wave has one result, and as many routes as that says."""

import math
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from confluent_kafka import Message

from ..engine.model import InputError
from ..schemas.avro import RegistryUnavailable
from ..schemas.events import RESULT, ROUTE
from .cluster import Cluster
from .errors import StreamError
from .tail import Tail

PLAN_HEADER = "pickwave.plan"
"""A digest on each route and result, by which a reader can tell two plans for one wave apart."""
TRANSACTION_MS = 15 * 60_000
"""The records of one wave lie this close in time at most: it is Kafka's usual limit on a transaction."""
_SETTLE_SECONDS = 3.0


class Part(NamedTuple):
    """One record of a wave's transaction: its entry in `P.seen`, a route, or its result."""

    topic: str
    wave_id: str
    written_ms: int
    route_id: str = ""
    distance_m: float = 0.0
    route_count: int = 0


@dataclass
class WaveParts:
    """The parts of one wave that are committed."""

    first_ms: int
    seen: list[Part] = field(default_factory=list)
    routes: list[Part] = field(default_factory=list)
    results: list[Part] = field(default_factory=list)

    @property
    def route_ids(self) -> set[str]:
        return {route.route_id for route in self.routes}

    @property
    def missing(self) -> bool:
        """Routes that have neither a result nor an entry in `P.seen` may be another producer's."""
        if not self.results:
            return bool(self.seen)
        return len(self.route_ids) < self.results[0].route_count

    @property
    def doubled(self) -> bool:
        surplus = bool(self.results) and len(self.routes) > self.results[0].route_count
        return surplus or len(self.results) > 1 or len(self.routes) > len(self.route_ids)

    @property
    def whole(self) -> bool:
        return bool(self.seen and self.results) and not self.missing

    def adds_up(self) -> bool:
        """Whether the routes are those of the result's own plan, judged by their number and length."""
        if len(self.results) != 1 or self.results[0].route_count != len(self.routes):
            return False
        walked = math.fsum(route.distance_m for route in self.routes)
        return math.isclose(walked, self.results[0].distance_m, abs_tol=0.005)


@dataclass(frozen=True)
class BrokenWave:
    wave_id: str
    parts: WaveParts

    @property
    def missing(self) -> bool:
        return self.parts.missing

    @property
    def doubled(self) -> bool:
        return self.parts.doubled

    @property
    def remedy(self) -> str:
        if self.missing:
            return "run `pickwave mend`, which publishes what is missing; workers do so for the last hour"
        return "the dispatcher hands out each route once; other readers must skip the repeats"

    def __str__(self) -> str:
        parts = self.parts
        routes = f"{len(parts.route_ids)} of its {parts.results[0].route_count}" if parts.results else None
        text = f"wave {self.wave_id!r} has {routes or len(parts.route_ids)} routes"
        if repeated := sum(count > 1 for count in Counter(one.route_id for one in parts.routes).values()):
            text += f", {repeated} of them more than once,"
        return f"{text} and {len(parts.results)} result{'s' * (len(parts.results) != 1)}"


class Audit:
    """Follows a site's committed records, and keeps the waves of the last `seconds`. Close it when done."""

    def __init__(self, cluster: Cluster, seconds: float) -> None:
        self._cluster, self._window_ms = cluster, int(seconds * 1000)
        self._tail = Tail(cluster, audited_topics(cluster), self._oldest_ms() - TRANSACTION_MS)
        self._waves: dict[str, WaveParts] = {}

    def check(self) -> dict[str, WaveParts] | None:
        """Return the waves that no open transaction can change, or None while one stays open.

        A commit reaches its partitions one by one. But all its records are written before any is committed,
        so a wave is complete once the reader has passed all that was written when it first met the wave.
        Raises `StreamError`.
        """
        self._read()
        met, written = set(self._waves), self._tail.written()
        deadline = time.monotonic() + _SETTLE_SECONDS
        while not self._tail.has_passed(written):
            if time.monotonic() > deadline:
                return None
            time.sleep(0.1)
            self._read()
        oldest = self._oldest_ms()
        self._waves = {
            wave_id: parts
            for wave_id, parts in self._waves.items()
            if parts.first_ms >= oldest - 2 * TRANSACTION_MS
        }
        return {
            wave_id: parts
            for wave_id, parts in self._waves.items()
            if wave_id in met and parts.first_ms >= oldest
        }

    def close(self) -> None:
        self._tail.close()

    def _oldest_ms(self) -> int:
        return time.time_ns() // 1_000_000 - self._window_ms

    def _read(self) -> None:
        for message in self._tail.read():
            if part := part_of(self._cluster, message):
                add_part(
                    self._cluster, self._waves.setdefault(part.wave_id, WaveParts(part.written_ms)), part
                )


def broken_among(waves: dict[str, WaveParts]) -> list[BrokenWave]:
    return [BrokenWave(wave_id, parts) for wave_id, parts in waves.items() if parts.missing or parts.doubled]


def audited_topics(cluster: Cluster) -> list[str]:
    return [cluster.topics.seen, cluster.topics.assignments, cluster.topics.results]


def part_of(cluster: Cluster, message: Message) -> Part | None:
    """None for a record that cannot be read, since no worker wrote it."""
    topic, written = message.topic() or "", message.timestamp()[1]
    try:
        if topic == cluster.topics.assignments:
            route = ROUTE.decode(message.value(), cluster.registry)
            return Part(topic, route.wave_id, written, route.route_id, route.distance_m)
        if topic == cluster.topics.results:
            result = RESULT.decode(message.value(), cluster.registry)
            return Part(topic, result.wave_id, written, "", result.distance_m, result.route_count)
        is_entry = (message.value() or b"").startswith(b'{"digest"')
        return Part(topic, (message.key() or b"").decode(), written) if is_entry else None
    except (InputError, UnicodeDecodeError):
        return None
    except RegistryUnavailable as error:
        raise StreamError(str(error)) from None


def add_part(cluster: Cluster, parts: WaveParts, part: Part) -> None:
    topics = cluster.topics
    by_topic = {topics.seen: parts.seen, topics.assignments: parts.routes, topics.results: parts.results}
    by_topic[part.topic].append(part)
    parts.first_ms = min(parts.first_ms, part.written_ms)
