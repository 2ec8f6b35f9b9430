"""Kafka as the dispatcher's only store."""

import logging
import secrets
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from confluent_kafka import KafkaError, KafkaException, Message

from ..engine.model import InputError
from ..schemas.avro import RegistryUnavailable
from ..schemas.events import ROUTE
from ..schemas.progress import PROGRESS, Progress
from ..streams import Cluster, KafkaSettings, StreamError, TopicSpec
from ..streams.dead_letters import headers_of
from .claims import now_ms
from .ledger import Ledger
from .reader import Reader, position
from .routes import checked
from .snapshots import Head, last_head, read_snapshot, state_topic
from .state import Arrival
from .store import Fenced, Outage
from .writer import OWNER_HEADER, Writer

_log = logging.getLogger(__name__)

_FENCED = (KafkaError._FENCED, KafkaError.PRODUCER_FENCED)
_REPLACED = "another dispatcher has taken over this topic prefix"
_PROVISION_SECONDS = 8.0
_PARTITION_CHECK_SECONDS = 5.0


class KafkaStore:
    """Fulfils `Store`."""

    _reader: Reader
    _writer: Writer

    def __init__(self, settings: KafkaSettings) -> None:
        self._cluster = Cluster(settings)
        self._cluster.health.announce = False
        self._topics = self._cluster.topics
        self._state = state_topic(self._topics)
        self._owner = secrets.token_hex(8)
        self._predecessor: str | None = None
        """Who owned the state when this dispatcher took it over."""
        self._letters: deque[tuple[Message, str]] = deque()
        self._partitions_checked = 0.0
        self._clients = ExitStack()

    def recover(self) -> Ledger:
        """The last snapshot, then the routes published since, then the events committed since."""
        with self._translated():
            self._ensure_topics()
            self._reader = self._clients.enter_context(closing(Reader(self._cluster)))
            self._writer = self._clients.enter_context(closing(Writer(self._cluster, self._owner)))
            head = self._take_over()
            snapshot = read_snapshot(self._reader, self._state.name, head)
            events, progress_ends = self._read_progress(head)
            ledger = Ledger(snapshot)
            for message in self._reader.to_end(self._topics.assignments, dict(snapshot.route_offsets)):
                ledger.add(self._arrival(message))
            for event in events:
                ledger.apply(event)
            self._writer.resume(head, progress_ends)
        self.commit([], None)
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
            self._writer.commit(events, snapshot, letters)

    def close(self) -> None:
        self._letters.clear()
        self._clients.close()

    def _ensure_topics(self) -> None:
        progress = TopicSpec(self._topics.progress, 1, {"cleanup.policy": "delete"})
        shared = self._topics.specs(self._topics.assignments, self._topics.dead_letters)
        self._cluster.ensure_topics([*shared, progress, self._state], _PROVISION_SECONDS)

    def _take_over(self) -> Head:
        """After an outage, a dispatcher that was replaced meanwhile must not fence its successor."""
        if self._predecessor is not None:
            owner = last_head(self._reader, self._state.name).owner
            if owner not in ("", self._owner, self._predecessor):
                raise Fenced(_REPLACED)
        self._writer.fence()
        head = last_head(self._reader, self._state.name)
        self._predecessor = head.owner
        return head

    def _read_progress(self, head: Head) -> tuple[list[Progress], dict[int, int]]:
        """The dispatchers' own events in order, and where each partition ends."""
        events, ends = [], dict(head.progress_offsets)
        for message in self._progress_records(head.progress_offsets):
            partition, offset = position(message)
            ends[partition] = offset + 1
            if any(name == OWNER_HEADER for name, _ in headers_of(message)):
                try:
                    events.append(PROGRESS.decode(message.value(), self._cluster.registry))
                except InputError as error:  # going on without it would send a picker to an empty shelf
                    raise Outage(f"{_origin(message)} cannot be read: {error}") from None
        return sorted(events, key=lambda event: event.sequence), ends

    def _progress_records(self, starts: dict[int, int]) -> Iterator[Message]:
        """The committed records, then any that lie behind a transaction that still looks open.

        After the fence none of ours is open, but a broker that crashed just after a commit can lose that
        commit's marker. Its picks were acknowledged, and our next commit's marker will cover them.
        """
        topic = self._topics.progress
        stable = {part: self._reader.span(topic, part)[1] for part in self._reader.partitions(topic)}
        yield from self._reader.to_end(topic, starts)
        with closing(Reader(self._cluster, "read_uncommitted")) as unsettled:
            yield from unsettled.to_end(topic, stable)

    def _arrival(self, message: Message) -> Arrival:
        try:
            route = checked(ROUTE.decode(message.value(), self._cluster.registry))
        except InputError as error:
            _log.warning("%s is no route, and is in the dead letters: %s", _origin(message), error)
            self._letters.append((message, str(error)))
            route = None
        published = message.timestamp()[1]
        return Arrival(*position(message), published if published > 0 else now_ms(), route)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except KafkaException as failure:
            error = failure.args[0]
            if error.code() in _FENCED:
                raise Fenced(f"{_REPLACED}, or this one was frozen for over a minute") from None
            raise Outage(self._cluster.settings.redact(f"Kafka: {error.str()}")) from None
        except (StreamError, RegistryUnavailable, BufferError) as error:
            raise Outage(str(error)) from None


def _origin(message: Message) -> str:
    return f"{message.topic()} partition {message.partition()} offset {message.offset()}"
