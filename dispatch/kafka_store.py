"""Kafka as the dispatcher's only store."""

import logging
import secrets
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from confluent_kafka import IsolationLevel, KafkaError, KafkaException, Message

from ..engine.model import InputError
from ..schemas.avro import RegistryUnavailable
from ..schemas.progress import Progress
from ..schemas.route_events import decode_route
from ..streams import Cluster, KafkaSettings, StreamError
from ..streams.audit import PLAN_HEADER
from ..streams.dead_letters import headers_of
from ..streams.fatal_errors import fatal_errors_unwrapped
from ..streams.stalls import end_offsets
from .claims import now_ms
from .ledger import Ledger
from .metrics import Metrics
from .progress_log import read_progress
from .reader import Reader, origin, position
from .routes import checked
from .snapshots import Head, last_head, read_snapshot
from .state import Arrival
from .store import Fenced, Outage
from .writer import Writer

_log = logging.getLogger(__name__)

_FENCED = (KafkaError._FENCED, KafkaError.PRODUCER_FENCED)
_REPLACED = "another dispatcher has taken over this topic prefix"
_ISOLATION_LEVELS = (IsolationLevel.READ_UNCOMMITTED, IsolationLevel.READ_COMMITTED)
_PROVISION_SECONDS = 8.0
_PARTITION_CHECK_SECONDS = 5.0


class KafkaStore:
    """The `Store` that keeps the state in `P.progress` and `P.dispatch-state`."""

    _reader: Reader
    _writer: Writer

    def __init__(self, settings: KafkaSettings, metrics: Metrics | None = None) -> None:
        self._metrics = metrics or Metrics()
        self._cluster = Cluster(settings)
        self._cluster.health.announce = False
        self._topics = self._cluster.topics
        self._state = self._topics.dispatch_state
        self._owner = secrets.token_hex(8)
        self._predecessor: str | None = None
        """Who owned the state when this dispatcher took it over."""
        self._letters: deque[tuple[Message, str]] = deque()
        self._oversized: set[str] = set()
        """The origins of the records that the dead-letter topic has refused for their size."""
        self._partitions_checked = 0.0
        self._clients = ExitStack()

    def recover(self) -> Ledger:
        """Load the last snapshot, add the routes published since, and apply the events written since."""
        with self._translated():
            self._ensure_topics()
            self._reader = self._clients.enter_context(closing(Reader(self._cluster)))
            self._writer = self._clients.enter_context(
                closing(Writer(self._cluster, self._owner, self._oversized))
            )
            head = self._take_over()
            snapshot = read_snapshot(self._reader, self._state, head)
            progress = read_progress(self._cluster, self._reader, head.progress_offsets)
            ledger = Ledger(snapshot)
            for message in self._reader.to_end(self._topics.assignments, dict(snapshot.route_offsets)):
                ledger.add(self._arrival(message))
            for event in progress.events:
                ledger.apply(event)
            self._writer.resume(head, progress.ends)
            self._settle(ledger, progress.aborted)
        return ledger

    def poll(self) -> list[Arrival]:
        with self._translated():
            if time.monotonic() - self._partitions_checked > _PARTITION_CHECK_SECONDS:
                self._partitions_checked = time.monotonic()
                self._reader.follow_new_partitions(self._topics.assignments)
            return [self._arrival(message) for message in self._reader.more()]

    def commit(self, events: list[Progress], snapshot: bytes | None) -> None:
        letters = [self._letters.popleft() for _ in range(len(self._letters))]
        with self._translated():
            if self._writer.commit(events, snapshot, letters):
                self._metrics.last_dead_letter.set_to_current_time()

    def close(self) -> None:
        self._letters.clear()
        self._clients.close()

    def _ensure_topics(self) -> None:
        topics = self._topics
        specs = topics.specs(topics.assignments, topics.dead_letters, topics.progress, self._state)
        self._cluster.ensure_topics(specs, _PROVISION_SECONDS)

    def _take_over(self) -> Head:
        """After an outage, a dispatcher that was replaced meanwhile must not fence its successor."""
        if self._predecessor is not None:
            owner = last_head(self._reader, self._state).owner
            if owner not in ("", self._owner, self._predecessor):
                raise Fenced(_REPLACED)
        self._writer.fence()
        head = last_head(self._reader, self._state)
        self._predecessor = head.owner
        return head

    def _settle(self, ledger: Ledger, aborted: list[Progress]) -> None:
        """Make the topics say what the ledger says, and name this dispatcher as their owner."""
        if aborted:
            self.commit(aborted, None)
            self._metrics.republished.inc(len(aborted))
            _log.warning("Published %d progress events again that Kafka had aborted", len(aborted))
        # The next commit also covers a snapshot whose marker was lost, and compaction would then drop the
        # parts that the last head points to. So a new snapshot takes the place of both.
        state = [(self._state, 0)]
        written, stable = (end_offsets(self._cluster.admin, state, level) for level in _ISOLATION_LEVELS)
        hangs = not stable or stable != written
        self.commit([], ledger.snapshot().encoded() if hangs else None)

    def _arrival(self, message: Message) -> Arrival:
        try:
            route = checked(decode_route(message.value(), headers_of(message), self._cluster.registry))
        except InputError as error:
            _log.warning("%s is no route, and is in the dead letters: %s", origin(message), error)
            self._letters.append((message, str(error)))
            route = None
        published = message.timestamp()[1]
        plan = dict(headers_of(message)).get(PLAN_HEADER)
        digest = plan[:64].decode(errors="replace") if isinstance(plan, bytes) else plan
        return Arrival(*position(message), published if published > 0 else now_ms(), route, digest)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            with fatal_errors_unwrapped():
                yield
        except KafkaException as failure:
            error = failure.args[0]
            if error.code() in _FENCED:
                raise Fenced(f"{_REPLACED}, or this one was frozen for over a minute") from None
            raise Outage(self._cluster.settings.redact(f"Kafka: {error.str()}")) from None
        except (StreamError, RegistryUnavailable, BufferError) as error:
            raise Outage(str(error)) from None
