"""The instant of a transaction that no signal can be aimed at: the offset is sent, the commit is not."""

from contextlib import closing, contextmanager
from threading import Event

import pytest
from confluent_kafka import KafkaError, KafkaException

from pickwave.engine import Options
from pickwave.engine.generate.waves import field_wave
from pickwave.streams import Cluster, KafkaSettings, StreamError
from pickwave.streams.group_offsets import GroupOffsets
from pickwave.streams.transaction_admin import transaction_admin
from pickwave.worker.background import in_background
from pickwave.worker.producer import TransactionalProducer
from pickwave.worker.service import Worker
from pickwave.worker.settings import WorkerSettings
from tests.support.kafka.faults import open_transaction
from tests.support.workers import assert_exactly_once, submit, until

TIMED_OUT = KafkaException(KafkaError(KafkaError._TIMED_OUT, retriable=True))


class Meddled:
    """A real producer whose commits go through `commit`."""

    def __init__(self, producer, commit):
        self._producer, self._commit = producer, commit

    def __getattr__(self, name):
        return getattr(self._producer, name)

    def commit_transaction(self, timeout):
        self._commit(lambda: self._producer.commit_transaction(timeout))


@contextmanager
def meddled_worker(site, commit, ids=None):
    """`ids` gains the transactional id of each commit."""

    class Meddling(Cluster):
        def producer(self, *settings):
            def noted(really):
                if ids is not None:
                    ids.append(settings[0]["transactional.id"])
                commit(really)

            return Meddled(super().producer(*settings), noted)

    cluster = Meddling(KafkaSettings(site.address, site.prefix, {"transaction.timeout.ms": "200000"}))
    worker, stop = Worker(cluster, WorkerSettings(Options(time_limit=0.2, processes=1))), Event()
    running = in_background(worker.run, stop.is_set)
    try:
        until(lambda: not worker.why_not_ready(), worker.why_not_ready)
        yield worker
    finally:
        stop.set()
        running.result()


def test_a_commit_without_an_answer_is_neither_repeated_nor_skipped(site):
    went_through = iter([True, False, True, True, False, True])

    def commit(really):
        if next(went_through):
            really()
        raise TIMED_OUT

    waves = [field_wave(200, seed) for seed in range(2)]
    with meddled_worker(site, commit) as worker:
        for wave in waves:
            submit(site, wave, partition=0)
        for _ in range(2):
            site.send(site.topics.waves, b"no wave", partition=0)
        until(lambda: worker.committed == 4)
        assert_exactly_once(site, waves, letters=2)
        count = worker.metrics.registry.get_sample_value
        assert count("pickwave_waves_total", {"outcome": "published"}) == 2


@pytest.mark.parametrize("commits", [True, False])
def test_the_new_owner_waits_for_the_old_owners_open_transaction(site, start_worker, commits):
    reached, release = Event(), Event()

    def commit(really):
        reached.set()
        release.wait()
        if not commits:
            raise TIMED_OUT
        really()

    wave = field_wave(200)
    with meddled_worker(site, commit):
        submit(site, wave, partition=0)
        assert reached.wait(180)
        new = start_worker(site)
        new.until(lambda: new.metric("assigned_partitions") == 3)
    new.until(lambda: new.metric("assigned_partitions") == 6)
    submit(site, wave, partition=5)  # in the other half: partitions that move together start together
    new.await_log("is still open")
    assert site.read(site.topics.results) == []
    release.set()
    assert_exactly_once(site, [wave])
    new.until(lambda: new.metric("waves_total", outcome="duplicate") == 1)
    assert new.metric("waves_total", outcome="published") == (0 if commits else 1)


def test_a_transactional_id_is_used_again_only_after_its_markers_were_seen_to_land(site):
    ids, waves = [], []

    def publish_one():
        waves.append(field_wave(50, len(waves)))
        submit(site, waves[-1])
        until(lambda: worker.committed == len(waves))

    with meddled_worker(site, lambda really: really(), ids) as worker:
        until(lambda: publish_one() or len(set(ids)) < len(ids), "an id to be used twice")
        blocker = open_transaction(
            site, f"{site.prefix}.blocker", (site.topics.results, b"holds readers back")
        )
        for _ in range(3):
            publish_one()
        blocker.abort_transaction(60)
        assert len(set(ids[-3:])) == 3
        assert_exactly_once(site, waves)


def test_a_producer_that_kafka_has_fenced_fails_with_kafkas_own_error(site):
    """Kafka fences the producer of a transaction that timed out, and the worker must then try again."""
    site.cluster.ensure_topics(site.topics.specs())
    routes = [{"topic": site.topics.assignments, "partition": n, "value": b"route"} for n in range(6)]
    with closing(GroupOffsets(site.cluster)) as offsets:
        producer = TransactionalProducer(site.cluster, offsets)
        producer.start()
        producer.begin()
        producer.write(routes[:1])
        with transaction_admin(site.settings) as admin:
            (running,) = admin.transactions(prefix=site.prefix).values()
        site.cluster.producer({"transactional.id": running.transactional_id}).init_transactions(60)
        with pytest.raises((KafkaException, StreamError), match="fenced"):
            producer.write(routes[1:])
        producer.abort()
