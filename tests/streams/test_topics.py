import json
import logging
import random
from pathlib import Path

import pytest
from confluent_kafka import Producer
from confluent_kafka.admin import ConfigResource

from pickwave.schemas import read_wave
from pickwave.schemas.events import decode_wave
from pickwave.streams import Cluster, KafkaSettings, StreamError, TopicSpec
from pickwave.streams.dead_letters import dead_letter
from pickwave.streams.reading import read_to_end
from tests.support.kafka import Site

EXAMPLE = Path(__file__).parents[2] / "examples/example.json"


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


def test_snapshots_may_not_be_on_a_topic_that_lets_them_expire(site):
    name = site.topics.dispatch_state
    site.cluster.ensure_topics([TopicSpec(name, 1, {"cleanup.policy": "compact,delete"})])
    with pytest.raises(
        StreamError, match=r"=compact,delete and needs .*--add-config cleanup\.policy=compact "
    ):
        site.cluster.ensure_topics(site.topics.specs(name))


def test_deletion_is_harmless_where_nothing_expires(site):
    name = site.topics.dispatch_state
    site.cluster.ensure_topics(
        [TopicSpec(name, 1, {"cleanup.policy": "compact,delete", "retention.ms": "-1"})]
    )
    assert site.cluster.ensure_topics(site.topics.specs(name)) == {name: 1}


def test_a_legal_wave_of_221_mb_is_unpacked(site):
    """It packs to 1.2 MB. librdkafka tries twice that and triples it, so 194 MB is followed by 583 MB."""
    wave = json.loads(EXAMPLE.read_text()) | {"note": random.Random(1).randbytes(1_140_000).hex()}
    site.cluster.ensure_topics(site.topics.specs(site.topics.waves))
    site.send(site.topics.waves, json.dumps(wave).encode().ljust(221_000_000), timeout=180)
    (message,) = read_to_end(site.cluster, site.topics.waves)
    assert len(message) == 221_000_000
    assert decode_wave(message.value()) == read_wave(EXAMPLE)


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
