"""Workers that die, freeze, stop, come and go. A frozen solver process holds a wave in mid-solve."""

import signal
from contextlib import closing

import psutil
import pytest
from confluent_kafka import Consumer, TopicPartition

from pickwave.engine.generate.waves import field_wave
from tests.support.waves import make_wave
from tests.support.workers import assert_exactly_once, submit, uncommitted, until

PATIENT = "--hang-seconds=600"
ONE_BY_ONE = ["-X", "batch.num.messages=1", "-X", "max.in.flight=1"]


def hold_in_mid_solve(site, worker, waves):
    """One wave to each of the first partitions."""
    worker.await_ready().signal_solvers(signal.SIGSTOP)
    for partition, wave in enumerate(waves):
        submit(site, wave, partition=partition)
    worker.await_log("Solving")


def hold_in_mid_transaction(site, worker):
    """Freeze the worker when the first of a wave's many routes is in the log, uncommitted."""
    wave = make_wave({"s": 4000}, [("s", 1, 1, 4000)], sizes={"s": (10, 1)})
    worker.await_ready()
    settings = {"bootstrap.servers": site.address, "group.id": "spy", "isolation.level": "read_uncommitted"}
    with closing(Consumer(settings)) as spy:
        spy.assign([TopicPartition(site.topics.assignments, number, 0) for number in range(6)])
        submit(site, wave, partition=0)
        assert spy.poll(180) is not None
        worker.freeze()
    assert site.read(site.topics.results) == []
    return wave


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_kill_in_mid_solve_leaves_no_child_and_loses_nothing(site, start_worker):
    waves = [field_wave(200, seed) for seed in range(3)]
    first = start_worker(site, PATIENT)
    hold_in_mid_solve(site, first, waves)
    children = psutil.Process(first.process.pid).children()
    first.kill()
    start_worker(site)
    until(lambda: all(map(ended, children)), "the children to end")
    assert_exactly_once(site, waves)


def test_kill_in_mid_transaction_shows_none_of_its_routes(site, start_worker):
    first = start_worker(site, *ONE_BY_ONE)
    wave = hold_in_mid_transaction(site, first)
    first.kill()
    start_worker(site)
    assert_exactly_once(site, [wave])


@pytest.mark.parametrize("moment", ["solve", "transaction"])
def test_a_frozen_worker_that_wakes_after_its_partitions_moved_adds_nothing(site, start_worker, moment):
    first = start_worker(site, PATIENT, *ONE_BY_ONE)
    if moment == "solve":
        hold_in_mid_solve(site, first, [wave := field_wave(200)])
        first.freeze()
        first.signal_solvers(signal.SIGCONT)
    else:
        wave = hold_in_mid_transaction(site, first)
    second = start_worker(site)
    second.await_log("Published")
    first.wake()
    first.await_log("next owner")

    assert second.terminate() == 0
    submit(site, later := field_wave(200, 1))
    assert_exactly_once(site, [wave, later])
    first.await_log("Published", wave_id=later.wave_id)
    assert first.metric("waves_total", outcome="published") == 1


def test_a_second_worker_takes_its_share_in_mid_solve(site, start_worker):
    waves = [field_wave(200, seed) for seed in range(6)]
    first = start_worker(site, PATIENT)
    hold_in_mid_solve(site, first, waves)
    second = start_worker(site)
    second.await_log("Published", 3)
    first.signal_solvers(signal.SIGCONT)
    assert_exactly_once(site, waves)
    first.await_log("Published", 3)


def test_two_workers_racing_on_one_wave_id_publish_it_once(site, start_worker):
    workers = [start_worker(site, PATIENT) for _ in range(2)]
    for worker in workers:
        worker.until(lambda worker=worker: worker.metric("assigned_partitions") == 3)
        worker.signal_solvers(signal.SIGSTOP)
    wave = field_wave(200)
    for partition in range(6):
        submit(site, wave, partition=partition, key=None)
    for worker in workers:
        worker.await_log("Solving")
    for worker in workers:
        worker.signal_solvers(signal.SIGCONT)
    assert_exactly_once(site, [wave])
    until(lambda: sum(worker.metric("waves_total", outcome="duplicate") for worker in workers) == 5)


def test_sigterm_publishes_the_best_plan_so_far(site, start_worker):
    wave = field_wave(2000)
    worker = start_worker(site, "--time-limit=200").await_ready()
    submit(site, wave)
    worker.await_log("Solving")
    worker.signal_solvers(signal.SIGTERM)  # as when the whole process group is signalled
    assert worker.terminate() == 0
    assert_exactly_once(site, [wave])


def test_sigterm_leaves_a_stuck_wave_to_the_next_worker(site, start_worker):
    first = start_worker(site, PATIENT)
    hold_in_mid_solve(site, first, [wave := field_wave(200)])
    solvers = first.solvers()
    first.process.terminate()
    first.await_log("Stopping")
    assert first.get("/readyz") == (503, "stopping\n")
    assert first.process.wait(10) == 0
    assert all(map(ended, solvers))
    assert uncommitted(site) == 1
    start_worker(site)
    assert_exactly_once(site, [wave])
