"""Publishes again those records of a committed wave that a wrong marker aborted.

An aborted record stays in its topic, where a `read_uncommitted` reader finds it. So the wave is not solved
again: its missing routes come back byte for byte, and fit those that stations already have.
"""

from collections import defaultdict
from contextlib import closing, suppress
from copy import deepcopy

from confluent_kafka import KafkaException, Message, Producer

from .audit import TRANSACTION_MS, Audit, Part, WaveParts, add_part, audited_topics, part_of
from .cluster import Cluster
from .dead_letters import headers_of
from .errors import StreamError
from .tail import Tail

_TIMEOUT = 20.0

Copies = list[tuple[Part, Message]]


class Unmendable(StreamError):
    """The topics do not hold the missing records, so trying again will not help."""


def mend_wave(cluster: Cluster, audit: Audit, wave_id: str) -> int:
    """Publish what the wave lacks, in one transaction, and return the number of records.

    All menders of a site share one transactional id, and each checks the wave only after it has fenced the
    others. So a record is published once however many try. Raises `StreamError`.
    """
    producer = cluster.producer({"transactional.id": cluster.topics.named("mend")})
    try:
        producer.init_transactions(_TIMEOUT)
        if (waves := audit.check()) is None:
            raise StreamError("a transaction is still open")
        if wave_id not in waves or waves[wave_id].whole:
            return 0
        lost = _lost_records(cluster, wave_id, waves[wave_id])
        if lost:
            _publish(cluster, producer, lost)
        return len(lost)
    except KafkaException as failure:
        raise StreamError(cluster.settings.redact(failure.args[0].str())) from None


def _lost_records(cluster: Cluster, wave_id: str, parts: WaveParts) -> list[Message]:
    """The wave may have had several attempts, each with its own plan. Only one fits what is committed."""
    committed = {(part.topic, part.route_id) for part in (*parts.seen, *parts.routes, *parts.results)}
    for attempt in _attempts(cluster, wave_id, parts):
        lost = [copy for copy in attempt if (copy[0].topic, copy[0].route_id) not in committed]
        mended = deepcopy(parts)
        for part, _ in lost:
            add_part(cluster, mended, part)
        if mended.adds_up():
            return [message for _, message in lost]
    if parts.missing:
        raise Unmendable("the topics hold no aborted records that add up to its result")
    return []


def _attempts(cluster: Cluster, wave_id: str, parts: WaveParts) -> list[Copies]:
    """All that was ever written for the wave, by attempt; the one nearest in time to its commit is first.

    A worker writes an attempt's routes and result in one go, and attempts take turns on `P.seen`. So the
    routes that belong to a result are those nearest to it in time.
    """
    written: dict[tuple[str, str], Copies] = defaultdict(list)
    since = parts.first_ms - TRANSACTION_MS
    with closing(Tail(cluster, audited_topics(cluster), since, committed=False)) as tail:
        for message in tail.read():
            if (part := part_of(cluster, message)) and part.wave_id == wave_id:
                written[part.topic, part.route_id].append((part, message))
    anchor = (parts.results or parts.routes or parts.seen)[0].written_ms
    results = written.pop((cluster.topics.results, ""), [])
    attempts = []
    for result in sorted(results, key=lambda copy: abs(copy[0].written_ms - anchor)):
        ended = result[0].written_ms
        nearest = [min(copies, key=lambda c: abs(c[0].written_ms - ended)) for copies in written.values()]
        entries = [copy for copy in nearest if not copy[0].route_id]
        routes = [copy for copy in nearest if copy[0].route_id]
        routes = sorted(routes, key=lambda copy: abs(copy[0].written_ms - ended))[: result[0].route_count]
        routes.sort(key=lambda copy: (copy[1].partition() or 0, copy[1].offset() or 0))
        attempts.append([*entries, *routes, result])
    return attempts


def _publish(cluster: Cluster, producer: Producer, messages: list[Message]) -> None:
    """A copy keeps its time, so that it leaves the audit's window together with the rest of its wave."""
    producer.begin_transaction()
    try:
        for message in messages:
            producer.produce(
                message.topic() or "",
                message.value(),
                message.key(),
                partition=message.partition() or 0,
                timestamp=message.timestamp()[1],
                headers=headers_of(message),
            )
        producer.commit_transaction(_TIMEOUT)
    except (KafkaException, BufferError) as error:
        with suppress(KafkaException):
            producer.abort_transaction(_TIMEOUT)
        cause = error.args[0].str() if isinstance(error, KafkaException) else str(error)
        raise StreamError(cluster.settings.redact(f"the transaction failed: {cause}")) from None
