"""The thread that waits on Kafka so that the loop need not: first to set up, then to watch."""

from collections.abc import Iterable
from contextlib import suppress
from threading import Event

from confluent_kafka import IsolationLevel, KafkaException, TopicPartition
from confluent_kafka.admin import OffsetSpec  # type: ignore[attr-defined]

from ..schemas.avro import RegistryUnavailable
from ..schemas.events import RESULT, ROUTE
from ..streams import BrokerUnavailable, Cluster, StreamError
from .publisher import Publisher
from .reporting import RetriedFault
from .seen import SeenTopic

_PAUSE = 1.0
_TIMEOUT = 5.0


class ClusterMonitor:
    def __init__(self, cluster: Cluster, seen: SeenTopic, publisher: Publisher) -> None:
        self._cluster, self._seen, self._publisher = cluster, seen, publisher
        self._fault = RetriedFault()
        self.has_topics = self.can_publish = False
        self.outage: str | None = "connecting to Kafka"
        self.ends: dict[int, int] = {}
        """Where each partition of the waves topic ends. A paused consumer does not hear of it."""

    @property
    def problem(self) -> str | None:
        return self.outage or self._fault.text

    def watch(self, closed: Event) -> None:
        """Outages are waited out. Raises `StreamError` for topics that are wrong or cannot be made."""
        while not closed.is_set():
            try:
                self._look()
            except BrokerUnavailable as error:
                self.outage = str(error)
            closed.wait(_PAUSE)

    def _look(self) -> None:
        metadata = self._cluster.probe(_TIMEOUT)
        if not self.has_topics:
            self._cluster.ensure_topics([*self._cluster.topics.specs(), self._seen.spec])
            self.has_topics = True
        self.outage = None
        if not self.can_publish:
            self._prepare()
        with suppress(KafkaException, TimeoutError):
            self._read_ends(metadata.topics[self._cluster.topics.waves].partitions)

    def _prepare(self) -> None:
        """Schemas are registered now, so that no finished plan ever waits for the registry."""
        topics = self._cluster.topics
        try:
            if registry := self._cluster.registry:
                registry.register(topics.assignments, ROUTE.schema_text)
                registry.register(topics.results, RESULT.schema_text)
            self._publisher.connect()
        except (RegistryUnavailable, StreamError) as error:
            self._fault.report(f"{error}; trying again")
        else:
            self._fault.clear()
            self.can_publish = True

    def _read_ends(self, numbers: Iterable[int]) -> None:
        latest = OffsetSpec.latest()  # type: ignore[no-untyped-call]
        wanted = {TopicPartition(self._cluster.topics.waves, number): latest for number in numbers}
        if wanted:
            futures = self._cluster.admin.list_offsets(
                wanted, isolation_level=IsolationLevel.READ_COMMITTED, request_timeout=_TIMEOUT
            )
            for where, future in futures.items():
                with suppress(KafkaException):
                    self.ends[where.partition] = future.result(_TIMEOUT).offset
