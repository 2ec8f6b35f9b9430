"""The transaction. Every call to Kafka here has a time limit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import uuid4

import msgspec
from confluent_kafka import (
    KafkaError,
    KafkaException,
    Message,
    Producer,
    TopicPartition,
)

from ..streams import Cluster, StreamError
from ..streams.dead_letters import dead_letter
from .background import in_background
from .offsets import stable_offsets
from .partitions import Delivery
from .seen import SeenRecord, SeenTopic
from .verdicts import Planned, Refused, Verdict

_DEFAULTS = {"transaction.timeout.ms": 20_000, "queue.buffering.max.messages": 1_000_000}
_TOO_LARGE = (KafkaError.MSG_SIZE_TOO_LARGE, KafkaError.RECORD_LIST_TOO_LARGE)


class _TooLarge(StreamError):
    """A topic will never take this message."""


class Publisher:
    """For one thread at a time. Its methods raise `StreamError`, and may then simply be called again."""

    def __init__(self, cluster: Cluster, group: str, seen: SeenTopic) -> None:
        self._cluster, self._group, self._seen = cluster, group, seen
        name = f"{cluster.topics.prefix}.worker-{uuid4().hex}"
        self._required = {"transactional.id": name, "error_cb": self._on_error}
        cluster.producer(self._required, _DEFAULTS)  # so that a bad setting is refused at once
        settings = _DEFAULTS | cluster.settings.for_client("producer")
        self._timeout = int(settings["transaction.timeout.ms"]) / 1000
        self._producer: Producer | None = None
        self._disturbed = False
        self._in_doubt: tuple[Delivery, Verdict] | None = None

    def connect(self) -> Producer:
        """A new producer keeps the transactional id, which fences the last one and ends what it left open."""
        if self._producer is not None:
            self._producer.poll(0)
        if self._producer is None or self._disturbed:
            self._producer, self._disturbed = None, False
            producer = self._cluster.producer(self._required, _DEFAULTS)
            try:
                self._bounded(producer.init_transactions)
            except (KafkaException, TimeoutError) as error:
                raise self._worded("cannot start transactions", error) from None
            self._producer = producer
        return self._producer

    def publish(self, delivery: Delivery, verdict: Verdict, membership: object) -> Verdict:
        """Commit a verdict, or the one that has to replace it, and return what was committed."""
        producer = self.connect()
        try:
            return self._committed_after_all(delivery) or self._transact(
                producer, delivery, verdict, membership
            )
        except _TooLarge as error:
            self._abort(producer)
            return self.publish(delivery, _smaller(verdict, error), membership)
        except (KafkaException, StreamError, BufferError, TimeoutError) as error:
            self._abort(producer)
            raise self._worded("the transaction failed", error) from None

    def _transact(
        self, producer: Producer, delivery: Delivery, verdict: Verdict, membership: object
    ) -> Verdict:
        """All or nothing:

        1. SeenRecord the wave's id, and wait for every earlier claim to commit or abort.
        2. If an earlier one has this id, drop the plan and start again as a duplicate or a dead letter.
        3. Write the routes and the result, or the dead letter.
        4. Add the offset. The broker refuses it if `membership` of the group is out of date.
        5. Commit.
        """
        producer.begin_transaction()
        if isinstance(verdict, Planned) and (resent := self._claim(producer, delivery, verdict)):
            self._bounded(producer.abort_transaction)
            producer.begin_transaction()
            verdict = resent
        self._write(producer, self._messages(delivery, verdict))
        if delivery.revoked:
            raise StreamError("the wave's partition has moved")
        offset = TopicPartition(self._cluster.topics.waves, delivery.partition, delivery.offset + 1)
        self._bounded(producer.send_offsets_to_transaction, [offset], membership)
        self._in_doubt = delivery, verdict
        self._bounded(producer.commit_transaction)
        self._in_doubt = None
        return verdict

    def _claim(self, producer: Producer, delivery: Delivery, wave: Planned) -> Verdict | None:
        """None if no earlier transaction has published this wave's id."""
        claim = msgspec.json.encode(SeenRecord(wave.digest, delivery.partition, delivery.offset))
        message = {"topic": self._seen.topic, "partition": 0, "key": wave.wave_id.encode(), "value": claim}
        (position,) = self._write(producer, [message])
        if not self._seen.settle(position, self._timeout / 2, lambda: delivery.revoked):
            raise StreamError(f"an earlier transaction on {self._seen.topic} is still open")
        return self._seen.verdict(wave.wave_id, wave.digest, own=position)

    def _messages(self, delivery: Delivery, verdict: Verdict) -> list[dict[str, Any]]:
        if isinstance(verdict, Planned):
            return [record._asdict() for record in verdict.records]
        if isinstance(verdict, Refused):
            letter = dead_letter(delivery.message, verdict.cause, omit_value=verdict.omit_value)
            return [{"topic": self._cluster.topics.dead_letters, **letter}]
        return []

    def _write(self, producer: Producer, messages: list[dict[str, Any]]) -> list[int]:
        """The offsets, once Kafka has every message."""
        offsets: list[int] = []
        errors: list[tuple[KafkaError, str]] = []

        def report(error: KafkaError | None, message: Message) -> None:
            if error:
                errors.append((error, message.topic() or ""))
            else:
                offsets.append(message.offset() or 0)

        for message in messages:
            try:
                producer.produce(**message, on_delivery=report)
            except KafkaException as refusal:  # often the echo of an earlier message's failure
                errors.append((refusal.args[0], message["topic"]))
                break
        producer.flush(self._timeout)
        for error, topic in sorted(errors, key=lambda pair: pair[0].code() not in _TOO_LARGE):
            raise (_TooLarge if error.code() in _TOO_LARGE else StreamError)(
                self._cluster.explain(error, topic)
            )
        if len(offsets) < len(messages):
            raise StreamError("Kafka did not confirm every message in time")
        return offsets

    def _committed_after_all(self, delivery: Delivery) -> Verdict | None:
        """A commit whose answer was lost may have gone through. The group's offset tells."""
        if self._in_doubt is None or self._in_doubt[0] is not delivery:
            return None
        committed = stable_offsets(self._cluster, self._group, [delivery.partition], self._timeout)
        (_, verdict), self._in_doubt = self._in_doubt, None
        return verdict if committed.get(delivery.partition, 0) > delivery.offset else None

    def _abort(self, producer: Producer) -> None:
        """The producer goes too: after a refused message, an abort leaves a gap in its sequence numbers."""
        self._producer = None
        with suppress(KafkaException, TimeoutError):
            self._bounded(producer.abort_transaction)

    def _bounded(self, call: Callable[..., object], *arguments: object) -> None:
        """librdkafka overlooks its time limit while it waits on a cached coordinator that has gone."""
        in_background(call, *arguments, self._timeout).result(self._timeout + 1)

    def _on_error(self, error: KafkaError) -> None:
        """A producer that has lost a connection may have such a coordinator, so it is not used again."""
        self._disturbed = True

    def _worded(self, what: str, error: Exception) -> StreamError:
        cause = error.args[0].str() if isinstance(error, KafkaException) else str(error) or "no answer"
        return StreamError(self._cluster.settings.redact(f"{what}: {cause}"))


def _smaller(verdict: Verdict, error: StreamError) -> Refused:
    """A plan that does not fit becomes a dead letter, and a dead letter a pointer to its message."""
    if not isinstance(verdict, Refused):
        return Refused(verdict.wave_id, "too_large", str(error))
    if verdict.omit_value:
        raise error
    return replace(verdict, omit_value=True)
