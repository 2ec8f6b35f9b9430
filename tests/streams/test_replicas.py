"""Replicas on three real brokers, whose own default is one."""

import time

import pytest
from confluent_kafka.admin import AlterConfigOpType, ConfigEntry, ConfigResource
from prometheus_client import CollectorRegistry

from pickwave.streams import Cluster, KafkaSettings, TopicSpec
from pickwave.streams.kafka_tools import create_command
from pickwave.streams.replica_gauges import ReplicaGauges
from pickwave.streams.stalls import find_stalls
from pickwave.streams.survey import survey
from tests.support.doctor import diagnose
from tests.support.kafka import Site, Unavailable, free_port, unavailable
from tests.support.kafka.cluster import ThreeBrokers
from tests.support.kafka.faults import lose_marker, placed_site
from tests.support.workers import until

pytestmark = pytest.mark.kafka


@pytest.fixture(scope="module")
def brokers():
    try:
        brokers = ThreeBrokers()
    except Unavailable as error:
        unavailable(f"no cluster of three brokers: {error}")
    with brokers:
        yield brokers


@pytest.fixture
def site(brokers):
    return Site(brokers.start().address)


def created_with(site, **settings):
    properties = {f"create.{key.replace('_', '.')}": str(value) for key, value in settings.items()}
    return Cluster(KafkaSettings(site.address, site.prefix, properties))


def replication(site, topic):
    """The replicas, and how many must be in sync."""

    def known():
        state = survey(site.cluster.admin, [topic], time.monotonic() + 60).topics.get(topic)
        return state and state.config and (state.replicas, state.min_in_sync)

    return until(known)


def diagnosis(site):
    """Doctor's exit status, and what it says of this site's replicas."""
    status, checks = diagnose(*site.flags)
    return status, [line for line in checks["replicas"] if site.prefix in line]


def test_every_topic_gets_three_replicas_and_two_in_sync(site, caplog):
    specs = site.topics.every_spec()
    site.cluster.ensure_topics(specs, 120)
    assert {replication(site, spec.name) for spec in specs} == {(3, 2)}
    assert caplog.messages == []
    assert diagnosis(site) == (0, [])


def test_the_users_own_numbers_are_kept(site):
    created_with(site, min_insync_replicas=3).ensure_topics(site.topics.specs(site.topics.results), 120)
    created_with(site, replication_factor=2).ensure_topics(site.topics.specs(site.topics.seen), 120)
    assert replication(site, site.topics.results) == (3, 3)
    assert replication(site, site.topics.seen) == (2, 1)


def test_an_existing_topic_with_fewer_works_but_is_reported_until_it_is_put_right(site, caplog):
    seen, results = site.topics.seen, site.topics.results
    created_with(site, replication_factor=1).ensure_topics(site.topics.specs(seen), 120)
    created_with(site, min_insync_replicas=1).ensure_topics(site.topics.specs(results), 120)
    until(lambda: replication(site, results) == (3, 1))
    caplog.clear()
    assert site.cluster.ensure_topics(site.topics.specs(seen, results), 120) == {results: 1, seen: 1}
    assert f"Topic {seen} has a replication factor of 1 on 3 brokers" in caplog.text
    assert f"Topic {results} has min.insync.replicas=1" in caplog.text

    status, (in_sync, replicas) = diagnosis(site)
    assert status == 1
    assert f"--alter --topic {results} --add-config min.insync.replicas=2" in in_sync
    assert "raise it to 3 with kafka-reassign-partitions.sh" in replicas

    gauges = ReplicaGauges(site.cluster, registry := CollectorRegistry(), interval=0)

    def gauge(name, topic):
        gauges.refresh()
        return registry.get_sample_value(f"pickwave_topic_{name}", {"topic": topic})

    until(lambda: gauge("too_few_replicas", results) == 1)
    assert (gauge("too_few_replicas", seen), gauge("replicas", seen), gauge("replicas", results)) == (1, 1, 3)
    two = ConfigEntry("min.insync.replicas", "2", incremental_operation=AlterConfigOpType.SET)
    change = ConfigResource("topic", results, incremental_configs=[two])
    site.cluster.admin.incremental_alter_configs([change])[change].result(60)
    until(lambda: gauge("too_few_replicas", results) == 0)


def test_unclean_leader_election_is_a_problem(site):
    cluster = created_with(site, unclean_leader_election_enable="true")
    cluster.ensure_topics(site.topics.specs(site.topics.results), 120)
    status, (line,) = diagnosis(site)
    assert status == 1
    assert "--add-config unclean.leader.election.enable=false" in line


def test_with_one_broker_down_a_new_topic_still_gets_three_and_doctor_names_the_broker(site, brokers):
    topics = site.topics
    created_with(site, min_insync_replicas=3).ensure_topics(topics.specs(topics.results), 120)
    created_with(site, replication_factor=1).ensure_topics(topics.specs(topics.seen), 120)
    down = brokers.leader(topics.seen)
    brokers.brokers[down].stop()
    site = Site(site.address, site.prefix)
    until(lambda: len(site.cluster.probe(60).brokers) == 2)
    site.cluster.ensure_topics(topics.specs(topics.waves), 120)
    assert replication(site, topics.waves) == (3, 2)
    assert site.send(topics.waves, b"accepted by two").offset() == 0

    status, lines = diagnosis(site)
    remedy = f"start broker {down}, or let it catch up, before any other stops"
    too_few = "with 2 of the 3 required replicas in sync"
    assert status == 1
    assert {
        f"warning: topic {topics.waves} has 2 of 3 replicas in sync: {remedy}",
        f"problem: topic {topics.results} refuses writes, {too_few}: {remedy}",
        f"problem: topic {topics.seen} has no leader for partition 0: {remedy}",
    } <= set(lines)


def test_doctor_names_the_transaction_that_a_single_replica_left_hanging_and_leaves_it(brokers):
    site = placed_site(brokers.start(), 1, {"assignments": 1}, others=3)
    lose_marker(brokers, site, site.topics.assignments)
    status, checks = diagnose(*site.flags)
    (hanging,), (waves,) = checks["hanging transactions"], checks["waves and their routes"]
    assert status == 1
    assert hanging.startswith("problem: a transaction of ")
    assert f"hangs on {site.topics.assignments} partition 0" in hanging
    assert "`pickwave mend`" in hanging
    assert waves.startswith("warning: a transaction stayed open")
    assert find_stalls(site.cluster) == {(site.topics.assignments, 0, 0)}


def test_a_printed_command_carries_every_setting():
    settings = KafkaSettings("a:1,b:2", "p", {"security.protocol": "SSL"})
    spec = TopicSpec("p.t", 6, {"cleanup.policy": "delete"}).overridden({"odd": "a b"}).replicated(3)
    assert create_command(settings, spec) == (
        "`kafka-topics.sh --create --topic p.t --partitions 6 --config min.insync.replicas=2 "
        "--config 'odd=a b' --config cleanup.policy=delete --replication-factor 3 "
        "--bootstrap-server a:1,b:2 --command-config client.properties`"
    )


def test_two_brokers_give_two_replicas_and_go_on_with_one(own_broker, caplog):
    controller = f"127.0.0.1:{free_port()}"
    quorum = {"controller.quorum.voters": f"1@{controller}"}
    first, second = free_port(), free_port()
    listeners = f"PLAINTEXT://127.0.0.1:{first},CONTROLLER://{controller}"
    site = Site(own_broker(port=first, config=quorum | {"listeners": listeners}, heap_mb=320).address)
    only_a_broker = {"node.id": 2, "process.roles": "broker", "listeners": f"PLAINTEXT://127.0.0.1:{second}"}
    other = own_broker(port=second, config=quorum | only_a_broker, heap_mb=320)
    until(lambda: len(site.cluster.probe(60).brokers) == 2)
    site.cluster.ensure_topics(site.topics.specs(site.topics.results), 120)
    assert replication(site, site.topics.results) == (2, 1)
    assert caplog.messages == []
    other.stop()
    assert site.send(site.topics.results, b"accepted by one").offset() == 0
