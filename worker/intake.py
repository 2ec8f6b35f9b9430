"""The worker's seat in the consumer group: messages in, with back-pressure."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic, time

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, TopicPartition

from ..streams import Cluster, StreamError
from .partitions import Job, Partitions
from .tally import Trouble

log = logging.getLogger("pickwave.worker")

_CLASSIC = {
    "partition.assignment.strategy": "cooperative-sticky",  # a rebalance spares the solves that stay
    "session.timeout.ms": 10_000,
    "heartbeat.interval.ms": 1_000,
}
_REQUIRED = {"enable.partition.eof": False}
_MOST_A_POLL = 64


class Intake:
    """For the loop's thread only."""

    def __init__(self, cluster: Cluster, group: str, partitions: Partitions) -> None:
        self._cluster, self._partitions = cluster, partitions
        self._topic = cluster.topics.waves
        classic = cluster.settings.for_client("consumer").get("group.protocol", "classic") == "classic"
        self._consumer = cluster.consumer({**_REQUIRED, "group.id": group}, _CLASSIC if classic else {})
        self.subscribed = self.joined = False
        self.trouble = Trouble()

    def subscribe(self) -> None:
        self._consumer.subscribe(
            [self._topic], on_assign=self._assigned, on_revoke=self._revoked, on_lost=self._lost
        )
        self.subscribed = True

    def poll(self, timeout: float) -> None:
        """Take what has arrived. Polling while paused is what keeps a long solve from being evicted."""
        if resumed := self._partitions.resume():
            self._consumer.resume(self._named(resumed))
        for _ in range(_MOST_A_POLL):
            if (message := self._consumer.poll(timeout)) is None:
                return
            if error := message.error():
                self._failed(error)
            else:
                self._hold(message)
            timeout = 0

    def membership(self) -> object | None:
        """What lets the broker fence this worker. It would not check a commit that names no member."""
        if not self.joined:
            return None
        membership = self._consumer.consumer_group_metadata()
        return membership if self._consumer.memberid() else None

    def unread(self, ends: Mapping[int, int]) -> dict[int, int]:
        """How many offsets of each partition are still in Kafka."""
        positions = self._consumer.position(self._named(self._partitions.owned))
        return {
            at.partition: max(0, ends.get(at.partition, 0) - at.offset) for at in positions if at.offset >= 0
        }

    def close(self) -> None:
        """Leave the group, so that the others take over at once."""
        with suppress(KafkaException):
            self._consumer.close()

    def _hold(self, message: Message) -> None:
        stamp = message.timestamp()[1]
        age = max(0.0, time() - stamp / 1000) if stamp > 0 else 0.0
        size = len(message) + len(message.key() or b"")
        job = Job(message, message.partition() or 0, message.offset() or 0, size, monotonic() - age)
        self.trouble.clear()
        if self._partitions.add(job):
            self._consumer.pause(self._named([job.partition]))

    def _failed(self, error: KafkaError) -> None:
        text = self._cluster.settings.redact(f"cannot read {self._topic}: {error.str()}")
        if error.fatal():
            raise StreamError(text)
        self.trouble.report(text)

    def _assigned(self, _: Consumer, assigned: list[TopicPartition]) -> None:
        self._partitions.assign(at.partition for at in assigned)
        if assigned or not self.joined:
            log.info("Serving %s", self._topic, extra={"partitions": sorted(self._partitions.owned)})
        self.joined = True
        self.trouble.clear()

    def _revoked(self, consumer: Consumer, revoked: list[TopicPartition]) -> None:
        """Waits for nothing: a transaction under way either commits first or is fenced."""
        numbers = sorted(at.partition for at in revoked)
        if paused := [number for number in self._partitions.paused if number in numbers]:
            consumer.resume(self._named(paused))  # a pause outlives the assignment
        self._partitions.revoke(numbers)
        log.info("Gave up partitions", extra={"partitions": numbers})

    def _lost(self, consumer: Consumer, lost: list[TopicPartition]) -> None:
        self.joined = False
        self._revoked(consumer, lost)

    def _named(self, numbers: list[int]) -> list[TopicPartition]:
        return [TopicPartition(self._topic, number) for number in numbers]
