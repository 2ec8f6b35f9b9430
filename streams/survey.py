"""Asks Kafka how topics stand. Nothing here changes them."""

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient, ConfigResource, PartitionMetadata  # type: ignore[attr-defined]

from .topics import IN_SYNC, SAFE_REPLICAS

_BROKER_PATIENCE = 2.0


@dataclass(frozen=True)
class TopicState:
    """A topic that exists."""

    name: str
    partitions: list[PartitionMetadata]
    config: Mapping[str, str]
    """Empty if this user may not see it."""

    @property
    def replicas(self) -> int:
        """Of the partition that has the fewest."""
        return min(len(partition.replicas) for partition in self.partitions)

    @property
    def in_sync(self) -> int:
        """Of the partition that has the fewest. One without a leader counts as none."""
        return min(len(partition.isrs) if partition.leader >= 0 else 0 for partition in self.partitions)

    @property
    def min_in_sync(self) -> int | None:
        return self.number(IN_SYNC)

    def number(self, key: str) -> int | None:
        return int(value) if (value := self.config.get(key)) else None


@dataclass(frozen=True)
class Survey:
    topics: dict[str, TopicState]
    hidden: list[str]
    """The topics that this user may not see, whether they exist or not."""
    live_brokers: list[int]

    @property
    def brokers(self) -> int:
        """Kafka lists only the brokers that are up, so those that hold a replica are counted too."""
        partitions = (partition for topic in self.topics.values() for partition in topic.partitions)
        return len({*self.live_brokers, *(broker for at in partitions for broker in at.replicas)})


def survey(admin: AdminClient, names: Iterable[str], deadline: float) -> Survey:
    """Raises `KafkaException` or `TimeoutError` if the brokers fall silent."""
    topics, hidden, live = {}, [], set[int]()
    for name in names:
        metadata = admin.list_topics(name, timeout=seconds_left(deadline))
        live.update(metadata.brokers)
        found = metadata.topics[name]
        if found.partitions:
            config = read_config(admin, ConfigResource(ConfigResource.Type.TOPIC, name), deadline)
            topics[name] = TopicState(name, [at for _, at in sorted(found.partitions.items())], config)
        elif found.error and found.error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
            hidden.append(name)
    return Survey(topics, hidden, sorted(live))


def read_config(admin: AdminClient, resource: ConfigResource, deadline: float) -> dict[str, str]:
    """The settings of a topic or a broker; none if this user may not see them."""
    future = admin.describe_configs([resource], request_timeout=seconds_left(deadline))[resource]
    try:
        entries = future.result(seconds_left(deadline))
    except KafkaException as refusal:
        if is_silence(refusal.args[0]):
            raise
        return {}
    return {key: entry.value for key, entry in entries.items() if entry.value is not None}


def broker_defaults(admin: AdminClient, brokers: list[int], deadline: float) -> dict[str, str]:
    """The settings of the first broker that answers. One that has just died is still listed for a while."""
    for broker in brokers[:SAFE_REPLICAS]:
        with suppress(KafkaException, TimeoutError):
            resource = ConfigResource(ConfigResource.Type.BROKER, str(broker))
            return read_config(admin, resource, min(deadline, time.monotonic() + _BROKER_PATIENCE))
    return {}


def is_silence(error: KafkaError) -> bool:
    """Whether a request went unanswered, as opposed to refused. The client's own codes are negative."""
    return error.code() < 0 or error.code() == KafkaError.REQUEST_TIMED_OUT


def seconds_left(deadline: float) -> float:
    """Until a time of `time.monotonic`. Raises `TimeoutError` once it has passed."""
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds
