"""Ways to make Kafka 4.4 skip a transaction marker, by leaving a partition without a leader at a commit."""

import time
import uuid
from contextlib import contextmanager

from confluent_kafka.cimpl import NewTopic

from .cluster import NODES, ThreeBrokers
from .fixtures import unavailable
from .maven import Unavailable
from .site import Site


@contextmanager
def cluster_for_faults(coordinator, offsets=None, **arguments):
    """Three brokers with both coordinators on one node. `offsets` moves the groups': a node and replicas."""
    try:
        brokers = ThreeBrokers(**arguments)
    except Unavailable as error:
        unavailable(f"no Kafka that can be restarted: {error}")
    with brokers:
        compacted = {"cleanup.policy": "compact"}
        place(brokers, "__transaction_state", coordinator, 3, config=compacted)
        place(brokers, "__consumer_offsets", *(offsets or (coordinator, 3)), config=compacted)
        yield brokers


def place(brokers, name, leader, replicas, partitions=1, config=None):
    """Create a topic whose partitions are all led by one node."""
    nodes = [leader, *(node for node in NODES if node != leader)][:replicas]
    config = {**(config or {}), "min.insync.replicas": str(min(2, replicas))}
    topic = NewTopic(name, partitions, replica_assignment=[nodes] * partitions, config=config)
    admin = Site(brokers.address).cluster.admin
    admin.create_topics([topic], request_timeout=60)[name].result()


def placed_site(brokers, replicas, leaders, others):
    """A site with all its topics. `leaders` maps some suffixes to nodes, and the rest are on `others`."""
    site = Site(brokers.address)
    for spec in site.topics.every_spec():
        leader = leaders.get(spec.name.removeprefix(f"{site.prefix}."), others)
        place(brokers, spec.name, leader, replicas, spec.partitions, spec.config)
    return site


def skipped_in(brokers, topic):
    """How many markers the brokers have skipped in this topic."""
    return sum(name.rpartition("-")[0] == topic for name in brokers.skipped_markers())


def await_skip(brokers, topic, count=1, timeout=120):
    deadline = time.monotonic() + timeout
    while skipped_in(brokers, topic) < count:
        assert time.monotonic() < deadline, f"Kafka skipped no marker in {topic}"
        time.sleep(0.1)


def open_transaction(site, name, *records):
    """A producer whose open transaction holds these pairs of topic and value, each in partition 0."""
    producer = site.cluster.producer({"transactional.id": name, "transaction.timeout.ms": 200_000})
    producer.init_transactions(60)
    producer.begin_transaction()
    for topic, value in records:
        producer.produce(topic, value, partition=0)
    assert producer.flush(60) == 0
    return producer


def lose_marker(brokers, site, topic, value=b"its marker is lost"):
    """Commit a record, as a worker would, so that it hangs in partition 0 of a topic with one replica."""
    producer = open_transaction(site, site.topics.named(f"worker-{uuid.uuid4().hex}"), (topic, value))
    before = skipped_in(brokers, topic)
    brokers.brokers[brokers.leader(topic)].stop()
    producer.commit_transaction(120)
    await_skip(brokers, topic, before + 1)
    brokers.start()
