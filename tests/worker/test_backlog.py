"""Deadlines and back-pressure on a real broker."""

import signal
import time

from pickwave.engine.generate.waves import field_wave
from pickwave.schemas.events import RESULT, WAVE
from pickwave.worker.partitions import MAX_HELD_WAVES
from tests.support.workers import assert_exactly_once, submit


def test_a_backlog_is_paused_shortened_and_committed_in_order(site, start_worker):
    worker = start_worker(site, "--time-limit=60", "--deadline=15", "--hang-seconds=600").await_ready()
    worker.signal_solvers(signal.SIGSTOP)
    waves = [field_wave(50, seed) for seed in range(MAX_HELD_WAVES + 10)]
    producer = site.cluster.producer()
    for wave in waves:
        site.cluster.send(producer, site.topics.waves, wave.wave_id, WAVE.encode(wave), partition=0)
    worker.until(
        lambda: worker.metric("consumer_lag") == len(waves) and worker.metric("paused_partitions") == 1
    )
    assert worker.metric("held_bytes") == sum(
        len(WAVE.encode(w) + w.wave_id.encode()) for w in waves[:MAX_HELD_WAVES]
    )

    worker.signal_solvers(signal.SIGCONT)
    assert_exactly_once(site, waves)
    published = [RESULT.decode(message.value()).wave_id for message in site.read(site.topics.results)]
    assert published == [wave.wave_id for wave in waves]
    assert worker.logged("Solving")[1]["search_seconds"] == 0
    worker.until(lambda: worker.metric("consumer_lag") == worker.metric("paused_partitions") == 0)


def test_a_late_wave_ends_the_running_search_and_gets_construction_alone(site, start_worker):
    worker = start_worker(site, "--time-limit=1000", "--deadline=3000").await_ready()
    fresh, late = field_wave(2000, 1), field_wave(2000, 2)
    submit(site, fresh)
    assert worker.await_log("Solving")["search_seconds"] > 900
    submit(site, late, timestamp=int((time.time() - 3600) * 1000))
    assert_exactly_once(site, [fresh, late])
    assert worker.await_log("Published", wave_id=late.wave_id)["latency_seconds"] > 3599
    assert worker.logged("Solving", wave_id=late.wave_id, search_seconds=0)
    assert worker.metric("deadlines_missed_total") == 1
