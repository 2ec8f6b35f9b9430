"""Finds the partitions whose `read_committed` readers wait behind an open transaction."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from confluent_kafka import IsolationLevel, KafkaException, TopicPartition
from confluent_kafka.admin import AdminClient, OffsetSpec  # type: ignore[attr-defined]

from .cluster import Cluster
from .errors import BrokerUnavailable
from .group_offsets import GroupOffsets, committed_offsets

GROUP_OFFSETS = "__consumer_offsets"
UNKNOWN = -1
_TIMEOUT = 5.0
_UNSTABLE_SECONDS = 2.0
"""librdkafka asks again and again for an offset that an open transaction holds, until its time is up."""

Partition = tuple[str, int]
"""A topic's name and a partition's number."""


class Stall(NamedTuple):
    """A partition's last stable offset, which is the first record of its oldest open transaction.

    For a group's offsets the topic is `GROUP_OFFSETS`, and the offset is `UNKNOWN`. So is the partition,
    if this user may not see that topic.
    """

    topic: str
    partition: int
    offset: int


def find_stalls(cluster: Cluster, offsets: GroupOffsets | None = None) -> set[Stall]:
    """One look at all of a site's topics and at its group's offsets. Raises `BrokerUnavailable`."""
    partitions = [one for spec in cluster.topics.every_spec() for one in partitions_of(cluster, spec.name)]
    ends = end_offsets(cluster.admin, partitions, IsolationLevel.READ_UNCOMMITTED)
    stable = end_offsets(cluster.admin, ends, IsolationLevel.READ_COMMITTED)
    stalls = {Stall(*partition, offset) for partition, offset in stable.items() if offset < ends[partition]}
    if _offsets_are_held(cluster, offsets, [n for topic, n in partitions if topic == cluster.topics.waves]):
        stalls.add(Stall(GROUP_OFFSETS, _group_partition(cluster, cluster.workers_group), UNKNOWN))
    return stalls


def partitions_of(cluster: Cluster, topic: str) -> list[Partition]:
    """The partitions that have a leader. There are none if the topic is missing or hidden from this user."""
    try:
        found = cluster.admin.list_topics(topic, timeout=_TIMEOUT).topics[topic].partitions
    except KafkaException:
        raise BrokerUnavailable(cluster.health.problem) from None
    return [(topic, number) for number, partition in found.items() if partition.leader >= 0]


def end_offsets(
    admin: AdminClient, partitions: Iterable[Partition], isolation: IsolationLevel, timeout: float = _TIMEOUT
) -> dict[Partition, int]:
    """Where the partitions end for a reader of this isolation. One that does not answer is left out."""
    latest = OffsetSpec.latest()  # type: ignore[no-untyped-call]
    ends = {}
    if wanted := {TopicPartition(*partition): latest for partition in partitions}:
        futures = admin.list_offsets(wanted, isolation_level=isolation, request_timeout=timeout)
        for where, future in futures.items():
            with suppress(KafkaException, TimeoutError):
                if (end := future.result(timeout + 1).offset) >= 0:  # without a leader it is -1, and no error
                    ends[where.topic, where.partition] = end
    return ends


def _offsets_are_held(cluster: Cluster, offsets: GroupOffsets | None, numbers: list[int]) -> bool:
    """Whether the group's coordinator tells its offsets, but does not call them stable."""

    def answers(read: Callable[[list[int], float], object]) -> bool:
        with suppress(KafkaException):
            read(numbers, _UNSTABLE_SECONDS)
            return True
        return False

    stable = offsets.read if offsets else partial(committed_offsets, cluster)
    if not numbers or answers(stable):
        return False
    return answers(partial(committed_offsets, cluster, stable=False)) and not answers(stable)


def _group_partition(cluster: Cluster, group: str) -> int:
    """Kafka places a group by Java's `String.hashCode` of its name."""
    with suppress(KafkaException):
        metadata = cluster.admin.list_topics(GROUP_OFFSETS, timeout=_TIMEOUT)
        if count := len(metadata.topics[GROUP_OFFSETS].partitions):
            code, units = 0, group.encode("utf-16-be")
            for start in range(0, len(units), 2):
                code = (31 * code + int.from_bytes(units[start : start + 2])) % 2**32
            return min(code, 2**32 - code) % 2**31 % count
    return UNKNOWN
