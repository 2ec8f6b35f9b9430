"""From a message to a verdict, in two steps: reading the wave, and solving it."""

import logging
from dataclasses import dataclass
from threading import Event
from time import monotonic

from msgspec.structs import replace

from ..engine.fields import check_text
from ..engine.floors.events import with_floor
from ..engine.model import InputError, Plan, Wave
from ..engine.solver import Prepared, prepare, solve_prepared
from ..engine.tasks import Task
from ..engine.zones.problem import Solution
from ..engine.zones.split import Split
from ..schemas.avro import RegistryUnavailable
from ..schemas.events import RESULT, ROUTE, Result, needs_later_versions, parse_wave, route_key
from ..schemas.identity import wave_digest
from ..schemas.route_events import encode_route
from ..schemas.wave_json import with_layouts
from ..streams import Cluster
from .partitions import Delivery
from .pool import Pool
from .seen import SeenWaves
from .settings import WorkerSettings
from .verdicts import Planned, Record, Refused, Verdict

log = logging.getLogger("pickwave.worker")

MAX_EVENT_BYTES = 512 << 20
"""All of a wave's events. Every route repeats names and a layout, so a small wave could otherwise swell."""


@dataclass(frozen=True)
class Solvable:
    """A wave that has been read and prepared."""

    digest: str
    prepared: Prepared
    read_seconds: float


class Planner:
    """A fault of the solver's own condemns one wave, never the worker."""

    def __init__(self, cluster: Cluster, settings: WorkerSettings, pool: Pool, seen: SeenWaves) -> None:
        self._cluster, self._settings, self._pool, self._seen = cluster, settings, pool, seen

    def read(self, delivery: Delivery) -> Solvable | Verdict:
        """Raises only `RegistryUnavailable`."""
        if delivery.damage:
            return Refused(None, "invalid", delivery.damage, omit_value=True)
        started, wave_id = monotonic(), None
        try:
            wave = parse_wave(delivery.message.value(), self._cluster.registry)
            check_text("wave_id", wave.wave_id)  # before it reaches a log line
            wave_id, digest = wave.wave_id, wave_digest(wave)
            return self._seen.verdict(wave_id, digest) or self._prepare(wave, digest, started)
        except InputError as error:
            return Refused(wave_id, "invalid", str(error))
        except RegistryUnavailable:
            raise
        except Exception as error:
            return _unexpected(wave_id, error)

    def solve(self, wave: Solvable, seconds: float, stop: Event) -> Verdict:
        """Search for `seconds` or the time limit, whichever is less, or until `stop` is set."""
        wave_id = wave.prepared.split.wave_id
        try:
            return self._seen.verdict(wave_id, wave.digest) or self._plan(wave, seconds, stop)
        except InputError as error:
            return Refused(wave_id, "unsolvable", str(error))
        except Exception as error:
            return _unexpected(wave_id, error)

    def _prepare(self, wave: Wave, digest: str, started: float) -> Solvable:
        """The site's layouts and rules come after the digest, so no change to them causes a conflict."""
        options, topics = self._settings.options, self._cluster.topics
        wave = wave.with_rules(options.whole_orders, options.complete_orders)
        wave = with_layouts(wave, self._settings.layouts)
        prepared = prepare(wave)
        in_use = replace(wave, layouts=[problem.layout for problem in prepared.split.problems])
        if (registry := self._cluster.registry) and needs_later_versions(in_use):
            ROUTE.register(registry, topics.assignments)
            RESULT.register(registry, topics.results)
        return Solvable(digest, prepared, monotonic() - started)

    def _plan(self, wave: Solvable, seconds: float, stop: Event) -> Verdict:
        started, options, split = monotonic(), self._settings.options, wave.prepared.split
        full = wave.prepared.zone_seconds(options)
        seconds = min(seconds, full)
        log.info("Solving", extra={"wave_id": split.wave_id, "search_seconds": round(seconds, 2)})
        answers: list[list[Solution]] = []

        def run(tasks: list[Task]) -> list[list[Solution]]:
            answers.extend(self._pool.solve(split.wave_id, tasks, stop))
            return answers

        plan = solve_prepared(wave.prepared, options, self._pool.cores, run, seconds)
        shortened = seconds < full or stop.is_set()
        if (records := self._records(plan, split)) is None:
            return Refused(plan.wave_id, "too_large", f"its routes take more than {MAX_EVENT_BYTES >> 20} MB")
        solving = max((sum(zone.solve_seconds for zone in task) for task in answers), default=0.0)
        overhead = wave.read_seconds + monotonic() - started - solving
        return Planned(
            plan.wave_id, wave.digest, plan, records, shortened, overhead, max(0.0, solving - seconds)
        )

    def _records(self, plan: Plan, split: Split) -> list[Record] | None:
        """The routes and then the result; None if they pass `MAX_EVENT_BYTES`."""
        topics, registry = self._cluster.topics, self._cluster.registry
        records, size = [], 0
        for route in with_floor(plan.routes, [problem.layout for problem in split.problems]):
            key, (value, headers) = route_key(route), encode_route(route, registry, topics.assignments)
            records.append(Record(topics.assignments, key, value, headers))
            size += len(key) + len(value) + sum(len(content) for _, content in headers)
            if size > MAX_EVENT_BYTES:
                return None
        result = RESULT.encode(Result.of(plan), registry, topics.results)
        return [*records, Record(topics.results, plan.wave_id.encode(), result)]


def _unexpected(wave_id: str | None, error: Exception) -> Refused:
    log.error("Unexpected failure", exc_info=error, extra={"wave_id": wave_id})
    return Refused(wave_id, "unsolvable", f"unexpected {type(error).__name__}: {error}")
