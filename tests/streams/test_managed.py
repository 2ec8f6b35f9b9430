"""Topics on a real broker whose policy, plugins/ManagedPolicy.java, refuses some settings."""

import random
import time
import uuid

import pytest

from pickwave.streams import Cluster, KafkaSettings, StreamError
from pickwave.streams.survey import survey
from tests.support.kafka import Site

pytestmark = pytest.mark.kafka

BROKER_DEFAULT_SIZE = 1_048_588


@pytest.fixture
def site_under(managed_broker):
    return lambda rules: Site(managed_broker.address, f"{rules}-{uuid.uuid4().hex[:8]}")


def config(site, topic):
    return survey(site.cluster.admin, [topic], time.monotonic() + 60).topics[topic].config


@pytest.mark.parametrize(
    ("rules", "size", "told"),
    [
        ("capped", 8_388_620, "8388620"),
        ("terse", 8 << 20, "8388608"),
        ("fixed", BROKER_DEFAULT_SIZE, "the cluster's default"),
    ],
)
def test_a_refused_size_gives_way_to_the_largest_allowed(site_under, caplog, rules, size, told):
    site = site_under(rules)
    topic = site.topics.dead_letters
    site.cluster.ensure_topics(site.topics.specs(topic))
    assert caplog.messages == [
        f"The cluster refuses max.message.bytes=100663296 for topic {topic}, which gets {told}"
    ]
    created = config(site, topic)
    assert (created["max.message.bytes"], created["retention.ms"]) == (str(size), "2592000000")
    assert site.send(topic, random.Random(1).randbytes(size - 10_000)).offset() == 0


def test_a_refused_segment_size_is_left_to_the_cluster_and_compaction_stays(site_under, caplog):
    site = site_under("terse")
    topic = site.topics.dispatch_state
    site.cluster.ensure_topics(site.topics.specs(topic))
    assert f"refuses segment.bytes=67108864 for topic {topic}" in caplog.text
    created = config(site, topic)
    assert (created["cleanup.policy"], created["segment.bytes"]) == ("compact", str(1 << 30))


def test_a_size_that_the_user_chose_is_not_replaced(site_under):
    site = site_under("capped")
    cluster = Cluster(KafkaSettings(site.address, site.prefix, {"create.max.message.bytes": "9000000"}))
    with pytest.raises(StreamError, match=r"exceeds the limit of 8388620.*max\.message\.bytes=9000000"):
        cluster.ensure_topics(site.topics.specs(site.topics.waves))


def test_accepting_the_clusters_limit_ends_the_warning(site_under, caplog):
    site = site_under("capped")
    specs = site.topics.specs(site.topics.waves)
    site.cluster.ensure_topics(specs)
    site.cluster.ensure_topics(specs)
    assert "accept its limit with -X create.max.message.bytes=8388620" in caplog.text
    caplog.clear()
    accepted = KafkaSettings(site.address, site.prefix, {"create.max.message.bytes": "8388620"})
    Cluster(accepted).ensure_topics(specs)
    assert caplog.messages == []


def test_a_refusal_that_no_fallback_meets_is_passed_on(site_under):
    site = site_under("closed")
    with pytest.raises(StreamError, match=r"missing \(topics are made by the platform team\): create it"):
        site.cluster.ensure_topics(site.topics.specs())
