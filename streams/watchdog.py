"""The thread, in every worker and dispatcher, that reports hanging transactions and finishes them."""

import logging
from contextlib import closing, suppress
from threading import Event

from prometheus_client import CollectorRegistry, Counter, Gauge

from .cluster import Cluster
from .errors import BrokerUnavailable, StreamError
from .group_offsets import GroupOffsets
from .hanging import Hanging, find_hanging, finish
from .settings import KafkaSettings

log = logging.getLogger("pickwave.streams")

_PAUSE = 4.0


def is_embedded(cluster: Cluster) -> bool:
    """Whether this is the demo's broker, which keeps no transactions. Raises `BrokerUnavailable`."""
    return (cluster.probe().cluster_id or "").startswith("mockCluster")


def quiet_cluster(settings: KafkaSettings) -> Cluster:
    """Clients of their own for a side task, which leaves the logging of outages to its service."""
    cluster = Cluster(settings)
    cluster.health.announce = False
    return cluster


class Watchdog:
    def __init__(self, settings: KafkaSettings, registry: CollectorRegistry) -> None:
        self._cluster = quiet_cluster(settings)
        self._logged: set[str] = set()
        self._places: set[tuple[str, str]] = set()
        self._count = Gauge(
            "pickwave_hanging_transactions", "Partitions with a hanging transaction.", registry=registry
        )
        self._where = Gauge(
            "pickwave_hanging_transaction",
            "1 while a transaction hangs on this partition.",
            ("topic", "partition"),
            registry=registry,
        )
        self._finished = Counter(
            "pickwave_transactions_finished",
            "Lost transaction markers that this process sent again.",
            ("outcome",),
            registry=registry,
        )
        for outcome in ("commit", "abort"):
            self._finished.labels(outcome)

    def watch(self, closed: Event) -> None:
        """Look every few seconds until `closed` is set. While Kafka is away, the last findings stand."""
        with closing(GroupOffsets(self._cluster)) as offsets:
            while not closed.wait(_PAUSE):
                try:
                    with suppress(BrokerUnavailable):
                        if is_embedded(self._cluster):
                            return
                        self._handle(find_hanging(self._cluster, offsets))
                except Exception:  # the watch must outlive whatever a broker in trouble answers
                    log.exception("The search for hanging transactions failed, and will be repeated")

    def _handle(self, found: list[Hanging]) -> None:
        self._export({(hanging.topic, str(hanging.partition)) for hanging in found})
        self._logged &= set(map(str, found))
        for hanging in found:
            if str(hanging) not in self._logged:
                self._logged.add(str(hanging))
                advice = "finishing it" if hanging.automatic else hanging.remedy
                level = logging.WARNING if hanging.automatic else logging.ERROR
                log.log(level, "A%s; %s", str(hanging)[1:], advice, extra=_fields(hanging))
            if hanging.automatic:
                self._finish(hanging)

    def _finish(self, hanging: Hanging) -> None:
        try:
            outcome = finish(self._cluster, hanging)
        except StreamError as error:
            log.warning("The transaction is not finished yet: %s", error, extra=_fields(hanging))
        else:
            self._finished.labels(outcome).inc()
            log.info("Sent the lost %s marker again", outcome, extra=_fields(hanging))

    def _export(self, places: set[tuple[str, str]]) -> None:
        for place in self._places - places:
            self._where.remove(*place)
        for place in places:
            self._where.labels(*place).set(1)
        self._count.set(len(places))
        self._places = places


def _fields(hanging: Hanging) -> dict[str, object]:
    return {"topic": hanging.topic, "partition": hanging.partition}
