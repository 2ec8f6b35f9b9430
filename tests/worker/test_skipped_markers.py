"""Three real brokers of Kafka 4.4, which skip the transaction marker of a partition without a leader.

Each fault strikes two sites at once. One has a single replica, and the test checks that Kafka did skip a
marker there. The other has three, so that a leader changes under an open transaction.
"""

import time
from contextlib import ExitStack

import pytest

from pickwave.engine.generate.waves import field_wave
from tests.support.gated import Gate, await_pause
from tests.support.kafka.faults import await_skip, cluster_for_faults, placed_site
from tests.support.workers import WorkerProcess, assert_exactly_once, submit

pytestmark = [pytest.mark.kafka, pytest.mark.timeout(600)]

FIRST, SECOND, SPARED = 1, 2, 3
"""Node ids. The coordinators are on the one that is spared."""
ANSWER_SECONDS = 120


@pytest.fixture(scope="module")
def three_brokers():
    """One cluster serves the whole file."""
    with cluster_for_faults(SPARED) as cluster:
        yield cluster


@pytest.fixture
def brokers(three_brokers):
    return three_brokers.start()


class Victim:
    """A site, its waves, and a worker that can be paused between a wave's routes and its commit."""

    def __init__(self, stack, site):
        self.stack, self.site, self.gate, self.waves = stack, site, Gate(), []
        stack.callback(self.gate.disarm)
        self.start_worker()

    def start_worker(self):
        flags = [*self.site.flags, "--processes=1", "--time-limit=0.2", "-Xtransaction.timeout.ms=30000"]
        self.worker = worker = self.stack.enter_context(WorkerProcess(*flags, gate=self.gate))
        self.stack.callback(lambda: print(*worker.lines, sep=""))  # shown if the test fails

    def submit(self):
        self.waves.append(field_wave(300, len(self.waves)))
        submit(self.site, self.waves[-1], partition=0)

    def answers(self, count, since):
        left = since + ANSWER_SECONDS - time.monotonic()
        return len(self.site.read(self.site.topics.results, count, timeout=left))


@pytest.fixture
def victims(brokers):
    """A function that starts the two sites, with these topics on these nodes, and pauses each in a wave."""
    with ExitStack() as stack:

        def start(**leaders):
            both = [Victim(stack, placed_site(brokers, replicas, leaders, SPARED)) for replicas in (1, 3)]
            for victim in both:
                victim.worker.await_ready()
                victim.submit()
            for victim in both:
                victim.worker.await_log("Published")
            for victim in both:
                victim.gate.pause_before_commit(victim.site.topics.assignments)
                victim.submit()
            for victim in both:
                await_pause(victim.worker.process)
            return both

        yield start


def assert_recovers(victims, since):
    """A new wave is answered in time, and every unit of every wave is routed once."""
    for victim in victims:
        victim.submit()
    for victim in victims:
        assert victim.answers(len(victim.waves), since) == len(victim.waves)
        routes = sum(entry["routes"] for entry in victim.worker.logged("Published"))
        victim.site.read(victim.site.topics.assignments, routes, since + ANSWER_SECONDS - time.monotonic())
        assert_exactly_once(victim.site, victim.waves)


def test_a_rolling_restart_between_routes_and_commit_loses_no_route(brokers, victims):
    """With the first wave's marker skipped, the abort of the next wave would discard its routes too."""
    single, replicated = both = victims(assignments=FIRST, results=SECOND)
    brokers.brokers[FIRST].stop()
    for victim in both:
        victim.worker.wake()
    await_skip(brokers, single.site.topics.assignments)
    single.worker.await_log("Published", 2)
    single.worker.freeze()  # or it might send the marker again before the next wave has begun
    brokers.start()

    brokers.brokers[SECOND].stop()
    single.worker.wake()
    for victim in both:
        victim.submit()
    time.sleep(25)
    single.worker.await_log("The transaction failed")
    brokers.start()

    assert_recovers(both, time.monotonic())
    named = single.worker.await_log("hangs on", topic=single.site.topics.assignments)
    assert f"{single.site.topics.assignments} partition {named['partition']}" in named["message"]
    assert single.worker.metric("transactions_finished_total", outcome="commit") >= 1
    assert single.worker.metric("waves_mended_total") == 0, "the marker alone must have been enough"
    assert replicated.worker.logged("hangs on") == []


def test_a_worker_killed_in_a_transaction_with_the_broker_of_seen_stalls_no_later_wave(brokers, victims):
    """Kafka aborts the dead worker's transaction while `P.seen` has no leader, and skips that marker."""
    single, _ = both = victims(seen=FIRST)
    brokers.brokers[FIRST].kill()
    for victim in both:
        victim.worker.kill()
    time.sleep(40)
    await_skip(brokers, single.site.topics.seen)
    brokers.start()
    returned = time.monotonic()

    for victim in both:
        victim.start_worker()
    single.worker.await_log("hangs on", topic=single.site.topics.seen, partition=0)
    assert time.monotonic() - returned < 60
    assert_recovers(both, returned)
    assert single.worker.metric("transactions_finished_total", outcome="abort") >= 1
    single.worker.until(lambda: single.worker.metric("hanging_transactions") == 0)
