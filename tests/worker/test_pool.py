"""Solver processes that die, hang or take long."""

import signal

from pickwave.engine.generate.waves import field_wave
from pickwave.worker.pool import ATTEMPTS
from tests.support.workers import assert_exactly_once, submit


def test_a_process_that_dies_is_replaced_and_its_task_solved_again(site, start_worker):
    worker = start_worker(site, "--hang-seconds=600").await_ready()
    worker.signal_solvers(signal.SIGKILL)  # idle
    worker.await_log("starting another")
    worker.await_ready().signal_solvers(signal.SIGSTOP)
    submit(site, wave := field_wave(200))
    worker.await_log("Solving")
    worker.until(lambda: worker.metric("oldest_wave_age_seconds") > 1)
    worker.signal_solvers(signal.SIGKILL)
    assert_exactly_once(site, [wave])
    assert worker.metric("pool_restarts_total", cause="died") == 2
    assert len(worker.logged("Solving the task again", wave_id=wave.wave_id)) == 1


def test_a_process_that_hangs_is_replaced_and_the_long_solve_evicts_nobody(site, start_worker):
    worker = start_worker(site, "--hang-seconds=4", "-X", "max.poll.interval.ms=6000").await_ready()
    (frozen,) = worker.solvers()
    frozen.suspend()
    submit(site, wave := field_wave(10_000))  # more than a pipe holds, so that even sending it blocks
    plans = assert_exactly_once(site, [wave])
    assert plans[wave.wave_id].solve_seconds > 6
    assert worker.metric("pool_restarts_total", cause="hung") == 1
    assert not frozen.is_running()
    assert not worker.logged("Gave up partitions")


def test_a_wave_that_keeps_killing_processes_is_dead_lettered(site, start_worker):
    worker = start_worker(site, "--time-limit=60").await_ready()
    submit(site, deadly := field_wave(20_000), partition=0)
    worker.await_log("Solving")
    for kills in range(1, 3 * ATTEMPTS):  # a kill just before the task is sent does not count
        worker.until(lambda: worker.logged("Dead letter") or worker.get("/readyz")[0] == 200)
        if worker.logged("Dead letter"):
            break
        worker.signal_solvers(signal.SIGKILL)
        worker.await_log("starting another", kills)
    letter = worker.await_log("Dead letter", wave_id=deadly.wave_id, reason="unsolvable")
    assert "3 solver processes were lost on this wave; the last one died (signal 9)" in letter["message"]
    submit(site, tiny := field_wave(1), partition=0)
    assert_exactly_once(site, [tiny], letters=1)
