"""Counts the waves that an open transaction keeps from the worker, so that lag and age include them."""

from collections.abc import Collection, Mapping
from contextlib import closing, suppress
from typing import NamedTuple

from confluent_kafka import IsolationLevel, KafkaException, TopicPartition

from ..streams import Cluster
from ..streams.group_offsets import committed_offsets
from ..streams.stalls import end_offsets
from .partitions import event_time

_TIMEOUT = 5.0


class Blocked(NamedTuple):
    waves: int
    born: float
    """The event time of the oldest, on the `time.monotonic` clock."""


class _FirstWave(NamedTuple):
    offset: int
    born: float


class BlockedWaves:
    """A wave is blocked while its partition waits for the group's offset, or by a sender's transaction."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster, self._topic = cluster, cluster.topics.waves
        self._starts: dict[int, int] = {}
        self._first_waves: dict[tuple[int, int], _FirstWave] = {}
        self.by_partition: dict[int, Blocked] = {}

    def refresh(self, stable_ends: Mapping[int, int], not_started: Collection[int]) -> None:
        """Look again. A partition counts once it has been blocked at the same offset twice in a row."""
        partitions = [(self._topic, number) for number in stable_ends]
        ends = end_offsets(self._cluster.admin, partitions, IsolationLevel.READ_UNCOMMITTED)
        starts = dict(stable_ends)
        if not_started:
            starts |= committed_offsets(self._cluster, not_started, _TIMEOUT, stable=False)
        starts = {number: at for number, at in starts.items() if at < ends.get((self._topic, number), 0)}
        lasting, self._starts = starts.items() & self._starts.items(), starts
        found = {place: self._first_waves.get(place) or self._first_wave(*place) for place in lasting}
        self._first_waves = {place: first for place, first in found.items() if first}
        self.by_partition = {
            number: Blocked(ends[self._topic, number] - first.offset, first.born)
            for (number, _), first in self._first_waves.items()
        }

    def _first_wave(self, number: int, start: int) -> _FirstWave | None:
        required = {
            "group.id": self._cluster.workers_group,
            "isolation.level": "read_uncommitted",
            "enable.partition.eof": True,
        }
        with suppress(KafkaException), closing(self._cluster.consumer(required)) as consumer:
            consumer.assign([TopicPartition(self._topic, number, start)])
            if (message := consumer.poll(_TIMEOUT)) is not None and not message.error():
                return _FirstWave(message.offset() or 0, event_time(message))
        return None
