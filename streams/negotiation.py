"""Finds the settings with which a cluster will create a topic, by asking it to validate requests.

Managed services refuse some settings, each in words of its own, so a refusal is narrowed down by trial.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from confluent_kafka import KafkaError, KafkaException
from confluent_kafka.admin import AdminClient
from confluent_kafka.cimpl import NewTopic

from .findings import Check, Finding, Severity
from .kafka_tools import create_command
from .settings import KafkaSettings
from .survey import Survey, broker_defaults, is_silence, seconds_left
from .topics import BROKER_DEFAULT, IN_SYNC, SAFE_IN_SYNC, SAFE_REPLICAS, SIZE, TopicSpec

_OPTIONAL = ("segment.bytes", SIZE, IN_SYNC)
"""The settings that a topic can do without, the least missed first."""
_USUAL_LIMITS = [mebibytes << 20 for mebibytes in (64, 32, 20, 16, 10, 8, 4, 2)]
_SMALLEST_LIMIT = 1_000_000
_BAD_SETTING = (KafkaError.POLICY_VIOLATION, KafkaError.INVALID_CONFIG, KafkaError.INVALID_REQUEST)
_DENIED = (KafkaError.TOPIC_AUTHORIZATION_FAILED, KafkaError.CLUSTER_AUTHORIZATION_FAILED)


@dataclass(frozen=True)
class Agreement:
    """A topic as the cluster will create it."""

    spec: TopicSpec
    concessions: tuple[str, ...] = ()
    """What the cluster refused, and what the topic gets instead."""


class Negotiation:
    """Its methods raise `KafkaException` or `TimeoutError` if the brokers fall silent."""

    def __init__(self, admin: AdminClient, settings: KafkaSettings, site: Survey, deadline: float) -> None:
        self._admin, self._settings, self._deadline = admin, settings, deadline
        self._brokers = site.brokers
        defaults = broker_defaults(admin, site.live_brokers, deadline)
        self._default_replicas = int(defaults.get("default.replication.factor", 1))
        self._in_sync = max(SAFE_IN_SYNC, int(defaults.get(IN_SYNC, 1)))

    def agree(self, spec: TopicSpec) -> Agreement | Finding:
        """The best topic that the cluster allows, or else what an operator must do. Nothing is created."""
        refusals: list[KafkaError] = []
        for replicas in self._replication_factors(spec, refusals):
            wanted = spec.replicated(replicas, self._in_sync)
            conceded: tuple[str, ...] = ()
            if refusals and replicas == BROKER_DEFAULT:
                conceded = (f"the cluster chooses the replication factor of topic {spec.name} itself",)
            if (refusal := self._refusal(wanted)) is None:
                return Agreement(wanted, conceded)
            if refusal.code() in _BAD_SETTING and (agreement := self._concede(wanted)):
                return Agreement(agreement.spec, conceded + agreement.concessions)
            refusals.append(refusal)
            if refusal.code() in _DENIED:
                break
        telling = (error for error in refusals if error.code() != KafkaError.INVALID_REPLICATION_FACTOR)
        return self.refused(spec, next(telling, refusals[0]))

    def refused(self, spec: TopicSpec, error: KafkaError) -> Finding:
        why = "this user may not see or create it" if error.code() in _DENIED else error.str()
        replicas = spec.replicas or max(min(SAFE_REPLICAS, self._brokers), self._default_replicas)
        return Finding(
            Check.TOPICS,
            Severity.PROBLEM,
            self._settings.redact(f"topic {spec.name} is missing ({why})"),
            f"create it with {create_command(self._settings, spec.replicated(replicas, self._in_sync))}",
        )

    def _replication_factors(self, spec: TopicSpec, refusals: list[KafkaError]) -> Iterator[int]:
        """What to try, best first, given the refusals so far.

        Three are asked for even if fewer brokers are up: a KRaft controller also places replicas on brokers
        that are down. A cluster that has three is never given fewer because one is away.
        """
        if spec.replicas is not None:
            yield spec.replicas
            return
        yield max(SAFE_REPLICAS, self._default_replicas)
        if self._brokers < SAFE_REPLICAS:
            yield from range(SAFE_REPLICAS - 1, self._default_replicas - 1, -1)
        if refusals[-1].code() in _BAD_SETTING:
            yield BROKER_DEFAULT

    def _concede(self, wanted: TopicSpec) -> Agreement | None:
        """Give up as few optional settings as will do. Those that the user gave are never given up."""
        given = self._settings.scoped("create")
        optional = [key for key in _OPTIONAL if key in wanted.config and key not in given]
        for count in range(1, len(optional) + 1):
            for dropped in combinations(optional, count):
                spec = wanted.without(*dropped)
                if self._refusal(spec) is None:
                    if SIZE in dropped:
                        spec = self._with_largest_size(spec, int(wanted.config[SIZE]))
                    return Agreement(spec, tuple(_concession(key, wanted, spec) for key in dropped))
        return None

    def _with_largest_size(self, spec: TopicSpec, wanted: int) -> TopicSpec:
        """A refusal often names the limit, so its numbers are tried along with the usual limits."""

        def sized(size: int) -> TopicSpec:
            return replace(spec, config={**spec.config, SIZE: str(size)})

        refusal = self._refusal(sized(wanted))
        named = map(int, re.findall(r"\d{1,10}", refusal.str() if refusal else ""))
        sizes = sorted({*_USUAL_LIMITS, *named}, reverse=True)
        smaller = (sized(size) for size in sizes if _SMALLEST_LIMIT <= size < wanted)
        return next((candidate for candidate in smaller if self._refusal(candidate) is None), spec)

    def _refusal(self, spec: TopicSpec) -> KafkaError | None:
        return request_topics(self._admin, [spec], self._deadline, validate_only=True).get(spec.name)


def request_topics(
    admin: AdminClient, specs: list[TopicSpec], deadline: float, *, validate_only: bool = False
) -> dict[str, KafkaError]:
    """The refusals, by topic. It is none that another process has just created the topic."""
    topics = [
        NewTopic(spec.name, spec.partitions, spec.replicas or BROKER_DEFAULT, config=dict(spec.config))
        for spec in specs
    ]
    futures = admin.create_topics(topics, request_timeout=seconds_left(deadline), validate_only=validate_only)
    refusals = {}
    for name, future in futures.items():
        try:
            future.result(seconds_left(deadline))
        except KafkaException as failure:
            if is_silence(error := failure.args[0]):
                raise
            if error.code() != KafkaError.TOPIC_ALREADY_EXISTS:
                refusals[name] = error
    return refusals


def _concession(key: str, wanted: TopicSpec, agreed: TopicSpec) -> str:
    instead = agreed.config.get(key, "the cluster's default")
    return f"the cluster refuses {key}={wanted.config[key]} for topic {wanted.name}, which gets {instead}"
