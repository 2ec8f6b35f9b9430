"""One site of the soak: its workers, its dispatcher, its stations and a steady stream of waves."""

import random
import time
from contextlib import suppress
from itertools import count
from threading import Event, Lock, Thread

import psutil

from pickwave.engine.generate.waves import preset_wave
from pickwave.schemas.events import RESULT, WAVE
from tests.dispatch.support import Running
from tests.support.gated import Gate
from tests.support.kafka import Site, free_port
from tests.support.workers import WorkerProcess, uncommitted, until

from .stations import Stations

LONGEST_STALL = 120
"""Seconds from the end of a fault until a new wave is answered and a pick is acknowledged."""
_STATIONS = 8
_DRAIN_SECONDS = 180


class SoakedSite(Site):
    """With three replicas it has Pickwave's defaults throughout, but for a short search."""

    def __init__(self, brokers, stack, logs, replicas, arguments):
        super().__init__(brokers.address, f"replicas-{replicas}")
        self.flags += ["-Xcreate.replication.factor=1"] if replicas == 1 else []
        self.brokers, self.gate = brokers, Gate()
        self._stack, self._logs, self._port = stack, logs, free_port()
        self._rng, self._pause = random.Random(arguments.seed + replicas), 900 / arguments.waves
        self._producer = self.cluster.producer(defaults={"message.timeout.ms": 0})
        self._sending, self._closed = Lock(), Event()
        self.waves, self.junk, self.resends, self.stalls, self.memory = [], [], 0, [], []
        self.all_workers, self.all_dispatchers = [], []
        stack.callback(self.gate.disarm)
        self.workers = [self._start_worker() for _ in range(arguments.workers)]

    def open(self):
        for worker in self.workers:
            worker.await_ready()
        self._start_dispatcher()
        self.stations = Stations(self.dispatcher.ready().url, _STATIONS)
        self._stack.callback(self.stations.stop.set)
        self._stack.callback(self._closed.set)
        self._feeder = Thread(target=self._feed, daemon=True)
        self._feeder.start()

    def send_wave(self):
        """Send a new wave, which waits in the producer for as long as Kafka is away."""
        with self._sending:
            family, items = self._rng.choice(("field", "areas")), self._rng.randrange(40, 120)
            wave = preset_wave(family, items, len(self.waves))
            self.waves.append(wave)
            self._producer.produce(self.topics.waves, WAVE.encode(wave), wave.wave_id)
            self._producer.poll(0)

    def replace_worker(self, worker):
        self.workers[self.workers.index(worker)] = self._start_worker()

    def replace_dispatcher(self):
        self.dispatcher.kill()
        self._start_dispatcher()

    def await_work(self, since):
        """Wait until all waves so far and a new one are answered, and until stations pick again."""
        picks = len(self.stations.acknowledged)
        self.send_wave()
        wanted = {wave.wave_id for wave in self.waves.copy()}

        def at_work():
            answered = {RESULT.decode(one.value()).wave_id for one in self.read(self.topics.results)}
            return (wanted <= answered and len(self.stations.acknowledged) > picks) or time.sleep(1)

        with suppress(AssertionError):
            until(at_work, timeout=since + LONGEST_STALL + 1 - time.monotonic())
        self.stalls.append(time.monotonic() - since)
        first = self.workers[0]
        with suppress(psutil.Error):
            solvers = sum(solver.memory_info().rss for solver in first.solvers())
            self.memory.append((psutil.Process(first.process.pid).memory_info().rss, solvers))
        return self.stalls[-1]

    def stop_waves(self):
        self._closed.set()
        self._feeder.join()
        self._producer.flush(_DRAIN_SECONDS)

    def drain(self):
        """Wait until all is routed and picked. If it never is, the accounts will show what is missing."""

        def all_picked():
            status, floor = self.dispatcher.client.get("/v1/floor")
            return status == 200 and all(
                wave["completed_routes"] == wave["routes"] for wave in floor["waves"]
            )

        with suppress(AssertionError):
            until(lambda: uncommitted(self) == 0, timeout=LONGEST_STALL)
            time.sleep(5)  # the last routes are on their way to the dispatcher
            until(lambda: all_picked() or time.sleep(1), timeout=_DRAIN_SECONDS)
            time.sleep(2)  # the last picks are on their way to readers

    def _feed(self):
        """Every tenth wave brings a resend without a key, and a message that is no wave."""

        def note_junk(error, message):
            self.junk.append((message.partition(), message.offset()))

        for number in count(1):
            self.send_wave()
            if number % 10 == 0:
                resent, anywhere = self._rng.choice(self.waves[-10:]), self._rng.randrange(6)
                self._producer.produce(self.topics.waves, WAVE.encode(resent), partition=anywhere)
                self._producer.produce(self.topics.waves, b"no wave", on_delivery=note_junk)
                self.resends += 1
            if self._closed.wait(self._pause):
                return

    def _start_worker(self):
        flags = [*self.flags, "--processes=1", "--time-limit=0.1"]
        worker = self._stack.enter_context(WorkerProcess(*flags, gate=self.gate))
        log = self._logs / f"{self.prefix}-worker-{len(self.all_workers)}.log"
        self._stack.callback(lambda: log.write_text("".join(worker.lines)))
        self.all_workers.append(worker)
        return worker

    def _start_dispatcher(self):
        log = self._logs / f"{self.prefix}-dispatcher-{len(self.all_dispatchers)}.log"
        running = Running(self, log, "--lease=3600", port=self._port, gate=self.gate)
        self.dispatcher = self._stack.enter_context(running)
        self.all_dispatchers.append(self.dispatcher)
