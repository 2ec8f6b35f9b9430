"""The thread that waits on Kafka so that the loop need not. It sets the site up, and then watches it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Event

from confluent_kafka import IsolationLevel, KafkaException
from prometheus_client import CollectorRegistry

from ..schemas.avro import RegistryUnavailable
from ..schemas.events import RESULT, ROUTE
from ..streams import BrokerUnavailable, Cluster, StreamError
from ..streams.replica_gauges import ReplicaGauges
from ..streams.stalls import end_offsets
from .blocked import BlockedWaves
from .publisher import Publisher
from .reporting import RetriedFault

_PAUSE = 1.0
_TIMEOUT = 5.0


class ClusterMonitor:
    def __init__(
        self,
        cluster: Cluster,
        publisher: Publisher,
        registry: CollectorRegistry,
        not_started: Callable[[], list[int]],
    ) -> None:
        self._cluster, self._publisher, self._not_started = cluster, publisher, not_started
        self._replicas = ReplicaGauges(cluster, registry)
        self.blocked = BlockedWaves(cluster)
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
            topics = self._cluster.topics
            self._cluster.ensure_topics([*topics.specs(), *topics.specs(topics.seen)])
            self.has_topics = True
        self.outage = None
        if not self.can_publish:
            self._prepare()
        with suppress(KafkaException, TimeoutError):
            self._read_ends(metadata.topics[self._cluster.topics.waves].partitions)
            self.blocked.refresh(self.ends, self._not_started())
        self._replicas.refresh()

    def _prepare(self) -> None:
        """Schemas are registered now, so that no finished plan ever waits for the registry.

        Their later versions wait for a wave that needs them, since a site may not allow them.
        """
        topics = self._cluster.topics
        try:
            if registry := self._cluster.registry:
                ROUTE.register(registry, topics.assignments, later=False)
                RESULT.register(registry, topics.results, later=False)
            self._publisher.connect()
        except (RegistryUnavailable, StreamError) as error:
            self._fault.report(f"{error}; trying again")
        else:
            self._fault.clear()
            self.can_publish = True

    def _read_ends(self, numbers: Iterable[int]) -> None:
        partitions = [(self._cluster.topics.waves, number) for number in numbers]
        found = end_offsets(self._cluster.admin, partitions, IsolationLevel.READ_COMMITTED, _TIMEOUT)
        self.ends = self.ends | {number: end for (_, number), end in found.items()}
