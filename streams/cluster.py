"""Makes Kafka clients that pass large waves, and asks whether the brokers answer."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from confluent_kafka import Consumer, KafkaError, KafkaException, Message, Producer
from confluent_kafka.admin import AdminClient, ClusterMetadata  # type: ignore[attr-defined]

from ..engine.model import InputError
from ..engine.validate import MAX_DECODED_BYTES
from ..schemas.avro import Registry
from .errors import BrokerUnavailable, StreamError
from .health import ClientLog, Health
from .msk import token_source
from .provision import ensure_topics
from .settings import KafkaSettings
from .topics import Topics, TopicSpec

log = logging.getLogger("pickwave.streams")

Config = Mapping[str, Any]
Client = TypeVar("Client")

_LARGEST = 2 * MAX_DECODED_BYTES
"""Uncompressed. Above the limit on a wave, so that one which passes it can be dead-lettered."""
_UNPACK_BUFFER = 3 * (MAX_DECODED_BYTES + (16 << 20))
"""Where a zstd frame does not state its size, librdkafka triples its buffer until the batch fits, and gives
up past this limit. So only a third is sure to unpack: the largest wave, and room for the rest of its batch.
"""
_COMMON = {"client.id": "pickwave", "socket.keepalive.enable": True, "reconnect.backoff.max.ms": 2000}
_PRODUCER = {
    "compression.type": "zstd",
    "message.max.bytes": _LARGEST,
    "partitioner": "murmur2_random",  # as Java's, so that a key has one partition whoever sends it
}
_CONSUMER = {
    "auto.offset.reset": "earliest",
    "receive.message.max.bytes": _UNPACK_BUFFER,
    "queued.max.messages.kbytes": 16_384,
    "fetch.queue.backoff.ms": 50,
}


class Cluster:
    """One site's Kafka.

    A client's settings are, from weakest to strongest: Pickwave's, the caller's `defaults`, the user's, and
    the caller's `required`.
    """

    def __init__(self, settings: KafkaSettings) -> None:
        self.settings = settings
        self.topics = Topics(settings.topic_prefix)
        self.workers_group = settings.for_client("consumer").get("group.id", self.topics.workers_group)
        self._tokens = token_source(settings)
        self.health = Health(settings, self._tokens)

    def producer(self, required: Config | None = None, defaults: Config | None = None) -> Producer:
        required = {"enable.idempotence": True, **(required or {})}
        return self._client(Producer, "producer", {**_PRODUCER, **(defaults or {})}, required)

    def consumer(self, required: Config | None = None, defaults: Config | None = None) -> Consumer:
        """It reads only what is committed, and commits no offset by itself."""
        required = {"isolation.level": "read_committed", "enable.auto.commit": False, **(required or {})}
        return self._client(Consumer, "consumer", {**_CONSUMER, **(defaults or {})}, required)

    @cached_property
    def admin(self) -> AdminClient:
        return self._client(AdminClient, "admin", {"allow.auto.create.topics": False}, {})

    @cached_property
    def registry(self) -> Registry | None:
        """The Schema Registry, if a URL is set."""
        if not self.settings.properties.get("schema.registry.url"):
            return None
        from .registry import SchemaRegistry

        return SchemaRegistry(self.settings)

    def probe(self, timeout: float = 10) -> ClusterMetadata:
        """Ask a broker about the waves topic, or raise `BrokerUnavailable`.

        An outage is logged once, however many probes fail, and so is its end.
        """
        deadline = time.monotonic() + timeout
        step = 1.0
        while True:
            try:
                wait = max(0.05, min(step, deadline - time.monotonic()))
                metadata = self.admin.list_topics(self.topics.waves, timeout=wait)
            except KafkaException:
                self.admin.poll(0)
                if self.health.refused or time.monotonic() >= deadline:
                    self.health.down()
                    raise BrokerUnavailable(self.health.problem) from None
                step *= 2
            else:
                self.admin.poll(0)
                self.health.up()
                return metadata

    def ensure_topics(self, specs: Iterable[TopicSpec], timeout: float = 30) -> dict[str, int]:
        """Create the topics that are missing, check the others, and return each one's partition count.

        Raises `BrokerUnavailable`, or `StreamError` saying exactly what is missing.
        """
        specs = [spec.overridden(self.settings.scoped("create")) for spec in specs]
        deadline = time.monotonic() + timeout
        embedded = (self.probe(timeout).cluster_id or "").startswith("mockCluster")
        try:
            if embedded:  # librdkafka's own cluster cannot be asked: it creates what a producer names
                producer = self.producer()
                found = {spec.name: producer.list_topics(spec.name, timeout=timeout) for spec in specs}
                return {name: len(metadata.topics[name].partitions) for name, metadata in found.items()}
            return ensure_topics(self.admin, self.settings, specs, deadline)
        except (KafkaException, TimeoutError):
            self.admin.poll(0)
            self.health.down()
            raise BrokerUnavailable(self.health.problem) from None

    def send(
        self,
        producer: Producer,
        topic: str,
        key: bytes | str | None,
        value: bytes | None,
        timeout: float = 60,
        **more: Any,
    ) -> Message:
        """Publish one message and wait until Kafka has it, or raise `StreamError`."""
        reports: list[tuple[KafkaError | None, Message]] = []
        try:
            producer.produce(topic, value, key, on_delivery=lambda *report: reports.append(report), **more)
            producer.flush(timeout)
        except KafkaException as refusal:
            raise StreamError(self.explain(refusal.args[0], topic)) from None
        if not reports:
            raise BrokerUnavailable(f"{topic} did not confirm the message: {self.health.problem}")
        error, message = reports[0]
        if error:
            raise StreamError(self.explain(error, topic))
        return message

    def explain(self, error: KafkaError, topic: str) -> str:
        """Why a message did not reach a topic."""
        if error.code() == KafkaError.MSG_SIZE_TOO_LARGE:
            return f"the message is too large for {topic}: raise the topic's max.message.bytes"
        if error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
            return f"this user may not write to {topic}"
        return self.settings.redact(f"{topic} did not take the message: {error.str()}")

    def _client(self, kind: Callable[[Any], Client], role: str, defaults: Config, required: Config) -> Client:
        given = self.settings.for_client(role)
        for key in given.keys() & required.keys():
            if given[key].lower() != str(required[key]).lower():
                log.warning("The setting %s is ignored: this %s needs its own value", key, role)
        fixed: dict[str, Any] = {"error_cb": self.health.on_error, "logger": ClientLog(self.settings)}
        if self._tokens:
            # Finding the credentials can take longer than a new client waits for its first token.
            self._tokens.token()
            fixed["oauth_cb"] = self._tokens.token
        servers = {"bootstrap.servers": self.settings.bootstrap_servers}
        try:
            return kind({**_COMMON, **defaults, **servers, **given, **fixed, **required})
        except (KafkaException, TypeError, ValueError) as error:
            cause = error.args[0].str() if isinstance(error, KafkaException) else str(error)
            raise InputError(f"Kafka settings: {self.settings.redact(cause)}") from None
