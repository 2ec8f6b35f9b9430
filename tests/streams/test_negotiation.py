"""Refusals that only a managed or a ZooKeeper cluster of three brokers gives, from a stand-in for one."""

import time
from concurrent.futures import Future
from unittest.mock import Mock

from confluent_kafka import KafkaError, KafkaException

from pickwave.streams import KafkaSettings, Topics
from pickwave.streams.negotiation import Negotiation
from pickwave.streams.survey import Survey

(SEEN,) = Topics("p").specs("p.seen")


def agree(refuses, code=KafkaError.POLICY_VIOLATION, **broker_defaults):
    def answer(value=None, refused=False):
        future = Future()
        future.set_exception(KafkaException(KafkaError(code))) if refused else future.set_result(value)
        return future

    defaults = {key.replace("_", "."): Mock(value=str(value)) for key, value in broker_defaults.items()}
    admin = Mock(
        describe_configs=lambda resources, **_: {resources[0]: answer(defaults)},
        create_topics=lambda topics, **_: {topic.topic: answer(refused=refuses(topic)) for topic in topics},
    )
    site = Survey({}, [], [1, 2, 3])
    return Negotiation(admin, KafkaSettings("b:1", "p"), site, time.monotonic() + 60).agree(SEEN)


def test_higher_defaults_of_the_brokers_are_kept():
    spec = agree(lambda _: False, default_replication_factor=5, min_insync_replicas=3).spec
    assert (spec.replicas, spec.config["min.insync.replicas"]) == (5, "3")


def test_a_cluster_that_fixes_the_minimum_in_sync_still_gives_three_replicas():
    agreement = agree(lambda topic: "min.insync.replicas" in topic.config)
    assert (agreement.spec.replicas, agreement.spec.config) == (3, SEEN.config)
    assert agreement.concessions == (
        "the cluster refuses min.insync.replicas=2 for topic p.seen, which gets the cluster's default",
    )


def test_a_cluster_that_fixes_the_replication_factor_gets_to_choose():
    agreement = agree(lambda topic: topic.replication_factor != -1)
    assert agreement.concessions == ("the cluster chooses the replication factor of topic p.seen itself",)


def test_three_brokers_that_cannot_place_three_replicas_just_now_are_not_asked_for_fewer():
    finding = agree(lambda topic: topic.replication_factor == 3, KafkaError.INVALID_REPLICATION_FACTOR)
    assert "--replication-factor 3" in finding.remedy
