"""Compares a topic that exists with what Pickwave needs of it."""

from collections.abc import Iterator

from .findings import Check, Finding, Severity
from .kafka_tools import alter_command
from .settings import KafkaSettings
from .survey import TopicState
from .topics import CLEANUP, IN_SYNC, SAFE_IN_SYNC, SAFE_REPLICAS, SIZE, TopicSpec

_UNCLEAN = "unclean.leader.election.enable"


def check_topic(settings: KafkaSettings, spec: TopicSpec, topic: TopicState, brokers: int) -> list[Finding]:
    """`brokers` is the size of the cluster."""
    return [
        *_check_partitions(spec, topic),
        *check_replicas(settings, topic, brokers),
        *_check_size(settings, spec, topic),
        *_check_cleanup(settings, spec, topic),
        *_check_retention(settings, spec, topic),
    ]


def has_too_few_replicas(topic: TopicState, brokers: int) -> bool:
    """Whether the topic has fewer replicas, or requires fewer in sync, than this cluster could give it."""
    return topic.replicas < min(SAFE_REPLICAS, brokers) or _requires_too_few(topic)


def _requires_too_few(topic: TopicState) -> bool:
    return topic.replicas >= SAFE_REPLICAS and (topic.min_in_sync or SAFE_IN_SYNC) < SAFE_IN_SYNC


def check_replicas(settings: KafkaSettings, topic: TopicState, brokers: int) -> Iterator[Finding]:
    def problem(what: str, remedy: str) -> Finding:
        return Finding(Check.REPLICAS, Severity.PROBLEM, f"topic {topic.name} {what}", remedy)

    require = alter_command(settings, topic.name, {IN_SYNC: SAFE_IN_SYNC})
    if topic.replicas < (wanted := min(SAFE_REPLICAS, brokers)):
        yield problem(
            f"has a replication factor of {topic.replicas} on {brokers} brokers, so a broker's failure or "
            "restart can lose events",
            f"raise it to {wanted} with kafka-reassign-partitions.sh"
            + (f", then run {require}" if wanted == SAFE_REPLICAS else ""),
        )
    elif _requires_too_few(topic):
        yield problem(
            f"has {IN_SYNC}={topic.min_in_sync}, so a confirmed write may be on one broker only",
            f"run {require}",
        )
    if topic.replicas > 1 and topic.config.get(_UNCLEAN) == "true":
        yield problem(
            f"has {_UNCLEAN}=true, so a replica that lacks confirmed writes can become its leader",
            f"run {alter_command(settings, topic.name, {_UNCLEAN: 'false'})}",
        )


def _check_partitions(spec: TopicSpec, topic: TopicState) -> Iterator[Finding]:
    if spec.exact_partitions and len(topic.partitions) != spec.partitions:
        what = f"topic {spec.name} has {len(topic.partitions)} partitions and needs {spec.partitions}"
        yield Finding(Check.TOPICS, Severity.PROBLEM, what, "create it anew with that many")


def _check_size(settings: KafkaSettings, spec: TopicSpec, topic: TopicState) -> Iterator[Finding]:
    size, wanted = topic.number(SIZE), spec.config.get(SIZE)
    if size and wanted and size < int(wanted):
        yield Finding(
            Check.SIZE,
            Severity.WARNING,
            f"topic {spec.name} takes messages of {size} bytes at most",
            f"for the largest waves set {SIZE}={wanted} with "
            f"{alter_command(settings, spec.name, {SIZE: wanted})}; if the cluster allows no more, "
            f"accept its limit with -X create.{SIZE}={size}",
        )


def _check_cleanup(settings: KafkaSettings, spec: TopicSpec, topic: TopicState) -> Iterator[Finding]:
    """Compaction drops events that share a key. Deletion drops the only copy of a compacted topic's state,
    unless nothing ever expires.
    """
    policy, needed = topic.config.get(CLEANUP), spec.config.get(CLEANUP)
    if not policy or not needed:
        return
    expires = topic.number("retention.ms") != -1 or topic.number("retention.bytes") != -1
    deletes_state = "delete" in policy and "delete" not in needed and expires
    if ("compact" in policy) != ("compact" in needed) or deletes_state:
        yield Finding(
            Check.CLEANUP,
            Severity.PROBLEM,
            f"topic {spec.name} has {CLEANUP}={policy} and needs {CLEANUP}={needed}",
            f"run {alter_command(settings, spec.name, {CLEANUP: needed})}",
        )


def _check_retention(settings: KafkaSettings, spec: TopicSpec, topic: TopicState) -> Iterator[Finding]:
    kept, wanted = topic.number("retention.ms"), spec.config.get("retention.ms", "")
    if kept is not None and wanted.isdecimal() and 0 <= kept < int(wanted):
        yield Finding(
            Check.CLEANUP,
            Severity.WARNING,
            f"topic {spec.name} keeps events for {kept} ms, and Pickwave counts on {wanted}",
            f"run {alter_command(settings, spec.name, {'retention.ms': wanted})}",
        )
