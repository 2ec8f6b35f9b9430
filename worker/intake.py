"""The worker's member of the consumer group, which takes messages in and applies back-pressure.

A new partition stays paused until its committed offset has been looked up here. librdkafka would look it up
itself, but if the assignment changes again while the last owner's transaction is open, it gives up and starts
from the beginning of the partition.
"""

import logging
from collections.abc import Iterable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from time import sleep

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, TopicPartition

from ..streams import Cluster, StreamError
from ..streams.group_offsets import committed_offsets
from .background import in_background
from .partitions import Delivery, Partitions, event_time
from .reporting import RetriedFault

log = logging.getLogger("pickwave.worker")

_REQUIRED = {"enable.partition.eof": False, "auto.offset.reset": "earliest"}
_STICKY = {"partition.assignment.strategy": "cooperative-sticky"}  # a rebalance spares the solves that stay
_TIMEOUTS = {"session.timeout.ms": 10_000, "heartbeat.interval.ms": 1_000}
_MOST_A_POLL = 64
_LOOK_UP_SECONDS, _LOOK_UP_PAUSE = 5.0, 0.5


class Intake:
    """Only the thread of the worker's loop may use it, unless a method says otherwise."""

    def __init__(self, cluster: Cluster, partitions: Partitions) -> None:
        self._cluster, self._partitions = cluster, partitions
        self._topic = cluster.topics.waves
        required = {**_REQUIRED, "group.id": cluster.workers_group}
        if cluster.settings.for_client("consumer").get("group.protocol", "classic") == "classic":
            self._consumer = cluster.consumer({**required, **_STICKY}, _TIMEOUTS)
        else:  # the broker decides these
            self._consumer = cluster.consumer(required)
        self._looking_up: dict[int, Future[dict[int, int]]] = {}
        self._next: dict[int, int] = {}
        """This holds the next offset to expect from each partition that has started."""
        self.subscribed = self.joined = False
        self.fault = RetriedFault()

    @property
    def not_started(self) -> list[int]:
        """The partitions that wait for their committed offsets. Any thread may ask."""
        return list(self._looking_up)

    def subscribe(self) -> None:
        self._consumer.subscribe(
            [self._topic], on_assign=self._assigned, on_revoke=self._revoked, on_lost=self._lost
        )
        self.subscribed = True

    def poll(self, timeout: float) -> None:
        """Take what has arrived. Polling while paused is what keeps a long solve from being evicted."""
        self._start_partitions()
        if resumed := self._partitions.resume():
            self._consumer.resume(self._topic_partitions(resumed))
        for _ in range(_MOST_A_POLL):
            if (message := self._consumer.poll(timeout)) is None:
                return
            self._take(message)
            timeout = 0

    def membership(self) -> object | None:
        """Return what lets the broker fence this worker. It would not check a commit without a member id."""
        if not self.joined:
            return None
        membership = self._consumer.consumer_group_metadata()
        return membership if self._consumer.memberid() else None

    def unread(self, ends: Mapping[int, int]) -> dict[int, int]:
        """Count the offsets of each partition that are still in Kafka."""
        return {
            at.partition: max(0, ends.get(at.partition, 0) - max(at.offset, self._next[at.partition]))
            for at in self._consumer.position(self._topic_partitions(self._next))
        }

    def close(self) -> None:
        """Leave the group, so that the others take over at once."""
        with suppress(KafkaException):
            self._consumer.close()

    def _start_partitions(self) -> None:
        again = []
        for number, look_up in list(self._looking_up.items()):
            if not look_up.done():
                continue
            if (offset := look_up.result().get(number)) is None:
                again.append(number)
                continue
            with suppress(KafkaException):  # the consumer may not have taken the partition on yet
                self._consumer.seek(TopicPartition(self._topic, number, offset))
                self._consumer.resume(self._topic_partitions([number]))
                self._next[number] = offset
                del self._looking_up[number]
        self._look_up(again)

    def _look_up(self, numbers: list[int]) -> None:
        def ask() -> dict[int, int]:
            with suppress(KafkaException):
                return committed_offsets(self._cluster, numbers, _LOOK_UP_SECONDS)
            sleep(_LOOK_UP_PAUSE)
            return {}

        if numbers:
            self._looking_up |= dict.fromkeys(numbers, in_background(ask))

    def _hold(self, message: Message, number: int, offset: int, damage: str | None = None) -> None:
        size = len(message) + len(message.key() or b"")
        self._next[number] = offset + 1
        self.fault.clear()
        if self._partitions.add(Delivery(message, number, offset, size, event_time(message), damage)):
            self._consumer.pause(self._topic_partitions([number]))

    def _take(self, message: Message) -> None:
        error, number, offset = message.error(), message.partition() or 0, message.offset() or 0
        if error and error.code() != KafkaError._BAD_COMPRESSION:
            text = self._cluster.settings.redact(f"cannot read {self._topic}: {error.str()}")
            if error.fatal():
                raise StreamError(text)
            self.fault.report(text)
        elif number not in self._next:
            return
        elif error:  # the consumer would fetch this batch again for ever: step over it, offset by offset
            offset = max(offset, self._next[number])
            self._consumer.seek(TopicPartition(self._topic, number, offset + 1))
            damage = f"offset {offset} is in a batch that is damaged or unpacks past the size limit"
            self._hold(message, number, offset, damage)
        else:
            self._hold(message, number, offset)

    def _assigned(self, consumer: Consumer, assigned: list[TopicPartition]) -> None:
        numbers = [at.partition for at in assigned]
        consumer.incremental_assign([TopicPartition(self._topic, number, 0) for number in numbers])
        consumer.pause(assigned)
        self._partitions.assign(numbers)
        self._look_up(numbers)
        if assigned or not self.joined:
            log.info("Serving %s", self._topic, extra={"partitions": sorted(self._partitions.owned)})
        self.joined = True
        self.fault.clear()

    def _revoked(self, _: Consumer, revoked: list[TopicPartition]) -> None:
        """Nothing needs waiting for, since a transaction under way either commits first or is fenced."""
        numbers = sorted(at.partition for at in revoked)
        for number in numbers:
            self._looking_up.pop(number, None)
            self._next.pop(number, None)
        self._partitions.revoke(numbers)
        log.info("Gave up partitions", extra={"partitions": numbers})

    def _lost(self, consumer: Consumer, lost: list[TopicPartition]) -> None:
        self.joined = False
        self._revoked(consumer, lost)

    def _topic_partitions(self, numbers: Iterable[int]) -> list[TopicPartition]:
        return [TopicPartition(self._topic, number) for number in numbers]
