"""Checks of what a site's topics rest on: the brokers, Kafka's own topics and the Schema Registry."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from confluent_kafka import KafkaException
from confluent_kafka.admin import BrokerMetadata, ConfigResource  # type: ignore[attr-defined]

from ..engine.model import InputError
from ..schemas.avro import RegistryUnavailable
from .cluster import Cluster
from .findings import Check, Finding, Severity
from .survey import Survey, TopicState, broker_defaults, read_config, survey
from .topic_checks import check_replicas
from .topics import SAFE_REPLICAS

_INTERNAL_TOPICS = {
    "__consumer_offsets": "offsets.topic.replication.factor",
    "__transaction_state": "transaction.state.log.replication.factor",
}
"""With the broker setting that each is created by, when it is first needed."""
_UNUSED_SCHEMA_ID = 2**31 - 1


def check_broker(cluster: Cluster, broker: BrokerMetadata, timeout: float) -> Iterator[Finding]:
    """Only the broker itself can answer for its settings, and even a refusal shows that it is reached."""
    try:
        resource = ConfigResource(ConfigResource.Type.BROKER, str(broker.id))
        read_config(cluster.admin, resource, time.monotonic() + timeout)
    except (KafkaException, TimeoutError):
        yield Finding(
            Check.CONNECTION,
            Severity.PROBLEM,
            f"broker {broker.id} does not answer at {broker.host}:{broker.port}, the address it advertises",
            "if the broker runs, make that address reachable from here or correct its advertised.listeners",
        )


def check_registry(cluster: Cluster) -> Iterator[Finding]:
    if registry := cluster.registry:
        try:
            with suppress(InputError):  # "No such schema" is an answer.
                registry.schema(_UNUSED_SCHEMA_ID)
        except RegistryUnavailable as error:
            remedy = "check --schema-registry-url and schema.registry.basic.auth.user.info"
            yield Finding(Check.CONNECTION, Severity.PROBLEM, str(error), remedy)


def check_replication(cluster: Cluster, site: Survey, deadline: float) -> Iterator[Finding]:
    """The cluster's size, the replicas of Kafka's own topics, and replicas that are down or behind."""
    internal = survey(cluster.admin, _INTERNAL_TOPICS, deadline)
    brokers = max(site.brokers, internal.brokers)
    if brokers < SAFE_REPLICAS:
        yield Finding(
            Check.REPLICAS,
            Severity.WARNING,
            f"the cluster has {brokers} broker{'s' * (brokers > 1)}, so one failure can lose events",
            f"use {SAFE_REPLICAS} brokers for anything but a trial",
        )
    for topic in internal.topics.values():
        for finding in check_replicas(cluster.settings, topic, brokers):
            # A stock cluster requires one replica in sync for offsets, which is not the site's to change.
            stock = topic.replicas >= min(SAFE_REPLICAS, brokers)
            yield replace(finding, severity=Severity.WARNING) if stock else finding
    for topic in (*site.topics.values(), *internal.topics.values()):
        yield from _check_in_sync(topic)
    defaults = broker_defaults(cluster.admin, site.live_brokers, deadline)
    for name, key in _INTERNAL_TOPICS.items():
        if name not in (*internal.topics, *internal.hidden) and int(defaults.get(key, 1)) > brokers:
            yield Finding(
                Check.REPLICAS,
                Severity.PROBLEM,
                f"Kafka cannot create {name}, which Pickwave needs, with {key}={defaults[key]}",
                f"start that many brokers, or lower the setting to {brokers}",
            )


def _check_in_sync(topic: TopicState) -> Iterator[Finding]:
    behind = {broker for at in topic.partitions for broker in at.replicas if broker not in at.isrs}
    leaderless = [at for at in topic.partitions if at.leader < 0]
    behind |= {broker for at in leaderless for broker in at.replicas}
    if not behind:
        return
    severity = Severity.PROBLEM
    if leaderless:
        what = f"has no leader for partition {', '.join(str(at.id) for at in leaderless)}"
    elif topic.in_sync < min(topic.min_in_sync or 1, topic.replicas):
        what = f"refuses writes, with {topic.in_sync} of the {topic.min_in_sync} required replicas in sync"
    else:
        severity, what = Severity.WARNING, f"has {topic.in_sync} of {topic.replicas} replicas in sync"
    remedy = f"start broker {', '.join(map(str, sorted(behind)))}, or let it catch up, before any other stops"
    yield Finding(Check.REPLICAS, severity, f"topic {topic.name} {what}", remedy)
