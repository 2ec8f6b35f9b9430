"""The dispatcher's one transaction."""

from collections.abc import Sequence
from typing import Any

import msgspec
from confluent_kafka import KafkaError, Message
from msgspec.structs import replace

from ..schemas.progress import PROGRESS, Progress
from ..streams import Cluster
from ..streams.dead_letters import dead_letter
from .reader import TIMEOUT, position
from .snapshots import HEAD_KEY, Head, parts_of, state_topic

OWNER_HEADER = "pickwave.dispatcher"

_PATIENCE_MS = 60_000
"""Kafka fences a producer whose transaction stays open this long, which takes a frozen process."""


class Writer:
    def __init__(self, cluster: Cluster, owner: str) -> None:
        self._cluster, self._owner = cluster, owner
        self._state = state_topic(cluster.topics).name
        required = {"transactional.id": cluster.topics.named("dispatch")}
        defaults = {"transaction.timeout.ms": _PATIENCE_MS, "linger.ms": 1, "retry.backoff.ms": 10}
        self._producer = cluster.producer(required, defaults)
        self._head = Head()
        self._progress_ends: dict[int, int] = {}

    def fence(self) -> None:
        """Settles the last dispatcher's open transaction; nothing that it writes from now on can commit."""
        for topic in (self._state, self._cluster.topics.progress):  # or the first commit waits for metadata
            self._producer.list_topics(topic, timeout=TIMEOUT)
        self._producer.init_transactions(TIMEOUT)

    def resume(self, head: Head, progress_ends: dict[int, int]) -> None:
        self._head, self._progress_ends = replace(head, owner=self._owner), progress_ends

    def commit(
        self, events: list[Progress], snapshot: bytes | None, letters: Sequence[tuple[Message, str]] = ()
    ) -> None:
        """One transaction of:

        1. the progress events;
        2. the unreadable assignments that were not sent to the dead letters before;
        3. the snapshot's parts, if there is one;
        4. a head, unless there were only events. It is what an otherwise empty transaction writes.
        """
        topic, registry = self._cluster.topics.progress, self._cluster.registry
        values = [PROGRESS.encode(event, registry, topic) for event in events]
        self._producer.begin_transaction()
        ours: Any = [(OWNER_HEADER, self._owner)]
        for event, value in zip(events, values, strict=True):
            self._producer.produce(topic, value, event.route_id, headers=ours, on_delivery=self._delivered)
        for message, cause in letters:
            self._write_letter(message, cause)
        if snapshot is not None:
            self._write_snapshot(snapshot)
        if letters or snapshot is not None or not events:
            self._producer.produce(self._state, msgspec.json.encode(self._head), HEAD_KEY, partition=0)
        self._producer.commit_transaction(TIMEOUT)

    def close(self) -> None:
        """Drops what is unsent. The next `fence`, whoever calls it, settles an open transaction."""
        self._producer.purge(blocking=False)

    def _delivered(self, error: KafkaError | None, message: Message) -> None:
        if error is None:
            partition, offset = position(message)
            self._progress_ends[partition] = offset + 1

    def _write_letter(self, message: Message, cause: str) -> None:
        partition, offset = position(message)
        if offset > self._head.lettered_offsets.get(partition, -1):
            self._producer.produce(self._cluster.topics.dead_letters, **dead_letter(message, cause))
            self._head.lettered_offsets[partition] = offset

    def _write_snapshot(self, snapshot: bytes) -> None:
        first, *rest = parts = parts_of(snapshot)
        written = self._cluster.send(self._producer, self._state, *first, timeout=TIMEOUT, partition=0)
        for key, value in rest:
            self._producer.produce(self._state, value, key, partition=0)
        self._head = replace(
            self._head,
            first_offset=position(written)[1],
            parts=len(parts),
            progress_offsets=dict(self._progress_ends),
        )
