"""Metrics of how a site's topics are replicated."""

import time

from confluent_kafka import KafkaException
from prometheus_client import CollectorRegistry, Gauge

from .cluster import Cluster
from .survey import survey
from .topic_checks import has_too_few_replicas

_INTERVAL, _TIMEOUT = 30.0, 5.0


class ReplicaGauges:
    """One series for each of the site's topics that this user may see."""

    def __init__(self, cluster: Cluster, registry: CollectorRegistry, interval: float = _INTERVAL) -> None:
        def gauge(name: str, text: str) -> Gauge:
            return Gauge(f"pickwave_topic_{name}", text, ["topic"], registry=registry)

        self._cluster, self._interval = cluster, interval
        self._due = time.monotonic()
        self._replicas = gauge("replicas", "Replicas of the partition that has the fewest.")
        self._in_sync = gauge("in_sync_replicas", "Replicas in sync, of the partition that has the fewest.")
        self._too_few = gauge(
            "too_few_replicas",
            "1 if the cluster could give the topic more replicas, or require more in sync.",
        )

    def refresh(self) -> None:
        """Ask Kafka, unless that was done a moment ago. During an outage the last values stay."""
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + self._interval
        names = [spec.name for spec in self._cluster.topics.every_spec()]
        try:
            site = survey(self._cluster.admin, names, now + _TIMEOUT)
        except (KafkaException, TimeoutError):
            return
        for name, topic in site.topics.items():
            self._replicas.labels(name).set(topic.replicas)
            self._in_sync.labels(name).set(topic.in_sync)
            self._too_few.labels(name).set(has_too_few_replicas(topic, site.brokers))
        for name in set(names) - set(site.topics):
            for gauge in (self._replicas, self._in_sync, self._too_few):
                gauge.remove(name)
