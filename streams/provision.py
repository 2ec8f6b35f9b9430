"""Creates missing topics and checks those that exist."""

import logging
import time
from collections.abc import Iterable

from confluent_kafka.admin import AdminClient

from .errors import StreamError
from .findings import Check, Finding, Severity
from .negotiation import Agreement, Negotiation, request_topics
from .settings import KafkaSettings
from .survey import Survey, survey
from .topic_checks import check_topic
from .topics import TopicSpec

log = logging.getLogger("pickwave.streams")


def ensure_topics(
    admin: AdminClient, settings: KafkaSettings, specs: list[TopicSpec], deadline: float
) -> dict[str, int]:
    """Each topic's partition count. Raises `KafkaException` or `TimeoutError` if the brokers fall silent.

    Too few replicas are only logged, so that a site which runs that way keeps running.
    """
    expected = {spec.name: spec for spec in specs}
    site = survey(admin, expected, deadline)
    if missing := [spec for spec in specs if spec.name not in site.topics]:
        expected |= {spec.name: spec for spec in _create(admin, settings, site, missing, deadline)}
        while len((site := survey(admin, expected, deadline)).topics) < len(expected):
            time.sleep(0.05)  # a new topic takes a moment to reach every broker
    problems = []
    for name, spec in expected.items():
        for finding in check_topic(settings, spec, site.topics[name], site.brokers):
            if finding.severity == Severity.PROBLEM and finding.check != Check.REPLICAS:
                problems.append(finding)
            else:
                log.warning("%s", _sentence(str(finding)))
    _raise_any(problems)
    return {name: len(topic.partitions) for name, topic in site.topics.items()}


def _create(
    admin: AdminClient, settings: KafkaSettings, site: Survey, specs: list[TopicSpec], deadline: float
) -> list[TopicSpec]:
    """The topics as they were created."""
    negotiation = Negotiation(admin, settings, site, deadline)
    outcomes = [negotiation.agree(spec) for spec in specs]
    problems = [outcome for outcome in outcomes if isinstance(outcome, Finding)]
    agreements = [outcome for outcome in outcomes if isinstance(outcome, Agreement)]
    agreed = [agreement.spec for agreement in agreements]
    refusals = request_topics(admin, agreed, deadline) if agreed else {}
    for agreement in agreements:
        if refusal := refusals.get(agreement.spec.name):
            problems.append(negotiation.refused(agreement.spec, refusal))
            continue
        for concession in agreement.concessions:
            log.warning("%s", _sentence(concession))
        log.info("Created topic %s", agreement.spec.name)
    _raise_any(problems)
    return agreed


def _raise_any(problems: Iterable[Finding]) -> None:
    if text := "; ".join(map(str, problems)):
        raise StreamError(text)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]
