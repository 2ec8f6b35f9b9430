"""Creates missing topics and checks those that exist."""

import logging
import time

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient, ConfigResource  # type: ignore[attr-defined]
from confluent_kafka.cimpl import NewTopic

from .errors import StreamError
from .topics import TopicSpec

log = logging.getLogger("pickwave.streams")

_DENIED = (KafkaError.TOPIC_AUTHORIZATION_FAILED, KafkaError.CLUSTER_AUTHORIZATION_FAILED)


def ensure_topics(admin: AdminClient, specs: list[TopicSpec], deadline: float) -> dict[str, int]:
    """Each topic's partition count. Raises `KafkaException` or `TimeoutError` if the brokers fall silent."""
    missing = [spec for spec in specs if not _partitions(admin, spec.name, deadline)]
    problems = _create(admin, missing, deadline) if missing else []
    if problems:
        raise StreamError("; ".join(problems))
    counts = {spec.name: _await_partitions(admin, spec.name, deadline) for spec in specs}
    for spec in specs:
        if spec.exact_partitions and counts[spec.name] != spec.partitions:
            problems.append(
                f"topic {spec.name} has {counts[spec.name]} partitions and needs {spec.partitions}"
            )
        if spec not in missing:
            problems += _check_config(spec, _config(admin, spec.name, deadline))
    if problems:
        raise StreamError("; ".join(problems))
    return counts


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


def _partitions(admin: AdminClient, name: str, deadline: float) -> int:
    return len(admin.list_topics(name, timeout=_left(deadline)).topics[name].partitions)


def _await_partitions(admin: AdminClient, name: str, deadline: float) -> int:
    """A new topic takes a moment to reach every broker."""
    while not (count := _partitions(admin, name, deadline)):
        time.sleep(0.05)
    return count


def _create(admin: AdminClient, specs: list[TopicSpec], deadline: float) -> list[str]:
    """What could not be created, and why."""
    topics = [NewTopic(spec.name, spec.partitions, spec.replicas, config=dict(spec.config)) for spec in specs]
    futures = admin.create_topics(topics, request_timeout=_left(deadline))
    problems = []
    for spec in specs:
        try:
            futures[spec.name].result(_left(deadline))
            log.info("Created topic %s", spec.name)
        except KafkaException as refusal:
            error = refusal.args[0]
            if error.code() < 0 or error.code() == KafkaError.REQUEST_TIMED_OUT:  # the client's own errors
                raise
            if error.code() != KafkaError.TOPIC_ALREADY_EXISTS:
                why = "this user may not see or create it" if error.code() in _DENIED else error.str()
                problems.append(
                    f"topic {spec.name} is missing ({why}): create it with `kafka-topics.sh --create {spec}`"
                )
    return problems


def _config(admin: AdminClient, name: str, deadline: float) -> dict[str, str]:
    """Empty if this user may not see it."""
    resource = ConfigResource(ConfigResource.Type.TOPIC, name)
    future = admin.describe_configs([resource], request_timeout=_left(deadline))[resource]
    try:
        return {key: entry.value for key, entry in future.result(_left(deadline)).items()}
    except KafkaException as refusal:
        if refusal.args[0].code() < 0:
            raise
        return {}


def _check_config(spec: TopicSpec, actual: dict[str, str]) -> list[str]:
    """The wrong cleanup loses events, so it is an error. A low size limit only stops large ones."""
    size, wanted = actual.get("max.message.bytes"), spec.config.get("max.message.bytes")
    if size and wanted and int(size) < int(wanted):
        log.warning(
            "Topic %s takes messages of %s bytes at most; for the largest waves set max.message.bytes=%s",
            *(spec.name, size, wanted),
        )
    policy, needed = actual.get("cleanup.policy"), spec.config.get("cleanup.policy")
    if policy and needed and ("compact" in policy) != ("compact" in needed):
        return [f"topic {spec.name} has cleanup.policy={policy} and needs cleanup.policy={needed}"]
    return []
