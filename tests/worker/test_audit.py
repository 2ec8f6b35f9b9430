"""Waves whose records a wrong marker aborted, as `kafka-transactions.sh abort` does, on one real broker."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import msgspec
import pytest
from msgspec.structs import replace

from pickwave.engine import Options, solve
from pickwave.engine.generate.waves import field_wave
from pickwave.schemas.events import RESULT, ROUTE, Result
from pickwave.schemas.identity import wave_digest
from pickwave.streams.audit import Audit, broken_among
from pickwave.streams.hanging import find_hanging
from pickwave.streams.transaction_admin import transaction_admin
from pickwave.worker.seen import SeenRecord
from tests.support.kafka.faults import open_transaction
from tests.support.workers import assert_exactly_once, audit, run_mend, submit

WAVE = field_wave(300)


def find_broken_waves(cluster):
    with closing(Audit(cluster, 3600)) as audit:
        return broken_among(audit.check() or {})


@pytest.fixture(scope="module")
def plans():
    """Two plans for one wave, with the same route ids and other contents."""
    found = [solve(WAVE, Options(time_limit=0.2, processes=1, method=name)) for name in ("search", "thesis")]
    assert found[0].routes[0] != found[1].routes[0]
    return found


def attempt(site, plan):
    """A worker's transaction, just before its commit. Its routes are spread over two partitions."""
    topics = site.topics
    site.cluster.ensure_topics(topics.every_spec())
    producer = open_transaction(site, topics.named("worker-of-the-test"))
    entry = msgspec.json.encode(SeenRecord(wave_digest(WAVE), 0, 0))
    producer.produce(topics.seen, entry, plan.wave_id)
    for number, route in enumerate(plan.routes):
        producer.produce(topics.assignments, ROUTE.encode(route), partition=number % 2)
    producer.produce(topics.results, RESULT.encode(Result.of(plan)), plan.wave_id)
    assert producer.flush(60) == 0
    return producer


def commit_but_lose(site, plan, *partitions):
    producer = attempt(site, plan)
    with transaction_admin(site.settings) as admin:
        for suffix, number in partitions:
            partition = site.topics.named(suffix), number
            (write,) = admin.open_writes(partition)
            admin.write_marker(partition, write, commit=False)
    producer.commit_transaction(60)


def published_plan(site):
    found = audit(site, [WAVE])
    assert (found.lost, found.twice, found.problems) == (0, 0, [])
    return found.plans[WAVE.wave_id]


def test_a_worker_publishes_the_missing_routes_of_the_plan_that_was_committed(site, plans, start_worker):
    attempt(site, plans[1]).abort_transaction(60)
    commit_but_lose(site, plans[0], ("assignments", 1))
    attempt(site, plans[1]).abort_transaction(60)
    (broken,) = find_broken_waves(site.cluster)
    total = len(plans[0].routes)
    assert str(broken) == f"wave {WAVE.wave_id!r} has {(total + 1) // 2} of its {total} routes and 1 result"

    workers = [start_worker(site) for _ in range(2)]
    site.read(site.topics.assignments, total)
    assert sorted(published_plan(site).routes, key=lambda route: route.route_id) == plans[0].routes
    workers[0].until(lambda: sum(worker.metric("waves_mended_total") for worker in workers) == 1)
    workers[0].until(lambda: sum(worker.metric("broken_waves") for worker in workers) == 0)


@pytest.mark.parametrize(
    "lost",
    [
        [("results", 0)],
        [("assignments", 0), ("assignments", 1), ("results", 0)],
        [("seen", 0), ("results", 0), ("assignments", 0)],
    ],
)
def test_commands_that_race_publish_each_missing_record_once(site, plans, lost):
    commit_but_lose(site, plans[0], *lost)
    with ThreadPoolExecutor() as threads:
        runs = list(threads.map(run_mend, [site, site]))
    runs.append(run_mend(site))  # in case each of the two fenced the other
    assert runs[-1].returncode == 0, runs[-1].stderr
    assert sum("records again" in run.stdout for run in runs) <= 1
    assert published_plan(site).distance_m == plans[0].distance_m
    assert len(site.read(site.topics.seen)) == 1


def test_a_mended_entry_in_seen_catches_a_resend(site, plans, start_worker):
    commit_but_lose(site, plans[0], ("seen", 0))
    worker = start_worker(site)
    worker.await_log("Mended the wave", records=1)
    submit(site, WAVE)
    worker.await_log("already published")
    assert_exactly_once(site, [WAVE])


def test_a_running_transaction_neither_hangs_nor_breaks_its_wave(site, plans):
    producer = attempt(site, plans[0])
    assert find_hanging(site.cluster) == []
    with closing(Audit(site.cluster, 3600)) as running:
        assert running.check() is None
        producer.commit_transaction(60)
        site.read(site.topics.results, 1)
        assert running.check()[WAVE.wave_id].whole


def test_doubled_routes_and_routes_that_were_never_written_are_reported(site, plans):
    for plan in plans:
        attempt(site, plan).commit_transaction(60)
    site.send(site.topics.results, RESULT.encode(replace(Result.of(plans[0]), wave_id="bare")))
    site.send(site.topics.assignments, b"no route")
    found = {wave.wave_id: (wave.missing, wave.doubled) for wave in find_broken_waves(site.cluster)}
    assert found == {WAVE.wave_id: (False, True), "bare": (True, False)}
    run = run_mend(site)
    assert run.returncode == 1
    assert "more than once" in run.stdout
    assert "wave 'bare' has 0 of its" in run.stderr


def test_mend_refuses_a_site_that_does_not_exist(site):
    run = run_mend(site)
    assert (run.returncode, "check --topic-prefix" in run.stderr) == (2, True)
    assert run_mend(site, "--hours", "nan").returncode == 2
