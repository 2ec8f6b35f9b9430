import logging
import random

import pytest
from confluent_kafka import Producer
from confluent_kafka.admin import ConfigResource

from pickwave.streams import Cluster, KafkaSettings, StreamError, TopicSpec
from pickwave.streams.dead_letters import dead_letter
from pickwave.streams.reading import read_to_end
from tests.support.kafka import Site


def test_missing_topics_are_created_with_their_settings(site):
    state = TopicSpec(site.topics.named("state"), 2, {"cleanup.policy": "compact"})
    specs = [*site.topics.specs(), state]
    counts = {spec.name: spec.partitions for spec in specs}
    assert site.cluster.ensure_topics(specs) == counts
    assert site.cluster.ensure_topics(specs) == counts
    (future,) = site.cluster.admin.describe_configs([ConfigResource("topic", state.name)]).values()
    assert future.result(60)["cleanup.policy"].value == "compact"


def test_a_message_of_many_megabytes_passes_and_can_be_dead_lettered(site):
    site.cluster.ensure_topics(site.topics.specs(site.topics.waves, site.topics.dead_letters))
    incompressible = random.Random(1).randbytes(20 << 20)
    site.send(site.topics.waves, incompressible, "key")
    (message,) = site.read(site.topics.waves, 1)
    site.send(site.topics.dead_letters, **dead_letter(message, "noise"))
    assert [letter.value() == incompressible for letter in site.read(site.topics.dead_letters, 1)] == [True]


def test_a_topic_with_a_low_size_limit_is_pointed_out(site, caplog):
    waves = site.topics.waves
    site.cluster.ensure_topics([TopicSpec(waves, 1, {"max.message.bytes": "1000"})])
    with caplog.at_level(logging.WARNING):
        assert site.cluster.ensure_topics(site.topics.specs(waves)) == {waves: 1}
    assert "set max.message.bytes=67108864" in caplog.text
    with pytest.raises(StreamError, match=r"too large for .*max\.message\.bytes"):
        site.send(waves, random.Random(1).randbytes(5000))


def test_a_topic_that_would_lose_events_is_refused(site):
    name = site.topics.assignments
    site.cluster.ensure_topics([TopicSpec(name, 2, {"cleanup.policy": "compact"})])
    with pytest.raises(StreamError, match=r"has cleanup\.policy=compact and needs cleanup\.policy=delete"):
        site.cluster.ensure_topics(site.topics.specs(name))
    with pytest.raises(StreamError, match="has 2 partitions and needs 1"):
        site.cluster.ensure_topics([TopicSpec(name, exact_partitions=True)])


def test_a_brokers_refusal_to_create_is_passed_on(site):
    cluster = Cluster(KafkaSettings(site.address, site.prefix, {"create.replication.factor": "99"}))
    with pytest.raises(StreamError, match=r"(?i)waves is missing.*replication factor"):
        cluster.ensure_topics(site.topics.specs())


def test_topics_appear_on_the_embedded_cluster():
    host = Producer({"test.mock.num.brokers": 1})
    (broker,) = host.list_topics(timeout=60).brokers.values()
    site = Site(f"{broker.host}:{broker.port}")
    assert all(site.cluster.ensure_topics(site.topics.specs()).values())
    site.send(site.topics.waves, b"wave")
    assert [message.value() for message in read_to_end(site.cluster, site.topics.waves)] == [b"wave"]
