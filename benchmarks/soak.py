"""Waves through several workers on real Kafka, under random faults; then every unit is accounted for."""

import argparse
import random
import signal
import statistics
import sys
import time
from collections import Counter
from contextlib import ExitStack, closing
from threading import Timer

import psutil
from confluent_kafka import Consumer, TopicPartition

from pickwave.engine.generate.waves import preset_wave
from pickwave.streams.dead_letters import OFFSET, PARTITION
from tests.support.kafka import Broker, Site, Unavailable
from tests.support.workers import QUICK_HAND_OVER, WorkerProcess, audit, submit, uncommitted, until

FAULTS = ("kill", "freeze", "kill", "broker restart", "freeze", "solver kill")
FAULTS += ("kill", "freeze", "kill", "freeze", "SIGTERM", "kill")
MOST_GROWTH = 1.15
MOST_BEHIND = 6


class Soak:
    """The first worker is never killed, so that its memory can be watched from start to end."""

    def __init__(self, broker, stack, workers, seed):
        self.broker, self.stack, self.random = broker, stack, random.Random(seed)
        self.site = Site(broker.address)
        self.everyone, self.waves, self.bad, self.memory = [], [], [], []
        self.faults, self.resent = Counter(), 0
        self.workers = [self.start_worker() for _ in range(workers)]
        for worker in self.workers:
            worker.await_ready()
        settings = {"group.id": "spy", "isolation.level": "read_uncommitted", "log_level": 0}
        self.spy = stack.enter_context(closing(Consumer({"bootstrap.servers": broker.address, **settings})))
        self.spy.assign([TopicPartition(self.site.topics.named("seen"), 0, 0)])
        self.claims = 0

    def start_worker(self):
        flags = [*self.site.flags, "--processes=1", "--time-limit=0.5", *QUICK_HAND_OVER]
        self.everyone.append(self.stack.enter_context(WorkerProcess(*flags)))
        return self.everyone[-1]

    def feed(self, total):
        """New waves until there are `total`, a resend without a key, and a message that is no wave."""
        while len(self.waves) < total:
            family, items = self.random.choice(("field", "areas")), self.random.randrange(500, 3000)
            self.waves.append(preset_wave(family, items, len(self.waves)))
            submit(self.site, self.waves[-1])
        submit(self.site, self.random.choice(self.waves[-10:]), key=None, partition=self.random.randrange(6))
        self.resent += 1
        message = self.site.send(self.site.topics.waves, b"no wave", partition=self.random.randrange(6))
        self.bad.append((message.partition(), message.offset()))

    def inflict(self, fault):
        mortal = self.workers[1:] if fault in ("kill", "SIGTERM") else self.workers
        victim = self.random.choice(mortal)
        if self.random.random() < 0.5:
            victim = self.next_in_a_transaction(mortal) or victim
        else:
            time.sleep(self.random.uniform(0, 1))
        if fault == "freeze":
            victim.freeze()
            Timer(self.random.uniform(1, 10), victim.wake).start()
        elif fault == "broker restart":
            self.broker.restart(kill=self.faults[fault] % 2 == 0)
        elif fault == "solver kill":
            victim.signal_solvers(signal.SIGKILL)
        else:
            victim.kill() if fault == "kill" else victim.process.terminate()
            self.workers[self.workers.index(victim)] = self.start_worker()
        self.faults[fault] += 1

    def next_in_a_transaction(self, workers):
        """A worker that has just written its claim on a wave, if one does so soon."""
        self.count_claims(0)
        deadline = time.monotonic() + 3
        while time.monotonic() < deadline:
            if (claim := self.spy.poll(0.1)) is not None and not claim.error():
                self.claims += 1
                for worker in workers:
                    if any(f'"{claim.key().decode()}"' in line for line in worker.lines[-4:]):
                        return worker
        return None

    def count_claims(self, patience):
        while (claim := self.spy.poll(patience)) is not None:
            self.claims += not claim.error()

    def catch_up(self):
        """Wait a while for the workers, so that faults are spread over the waves."""
        deadline = time.monotonic() + 20
        while time.monotonic() < deadline:
            if (behind := uncommitted(self.site)) is not None and behind <= MOST_BEHIND:
                break
            time.sleep(0.3)
        parent = psutil.Process(self.workers[0].process.pid)
        solvers = [solver.memory_info().rss for solver in self.workers[0].solvers()]
        self.memory.append((parent.memory_info().rss, sum(solvers)))

    def report(self):
        """Rows of a figure's name, its value, and whether it is as it must be."""
        until(lambda: uncommitted(self.site) == 0, self.state)
        self.count_claims(2)
        found = audit(self.site, self.waves)
        headers = [dict(letter.headers()) for letter in self.site.read(self.site.topics.dead_letters)]
        letters = sorted((int(header[PARTITION]), int(header[OFFSET])) for header in headers)
        crashed = sum(worker.process.poll() not in (None, 0, -9, -15) for worker in self.everyone)
        print(*found.problems[:20], sep="\n", file=sys.stderr)
        return [
            ("waves; resends", f"{len(self.waves)}; {self.resent}", True),
            ("faults", ", ".join(f"{count} {name}" for name, count in self.faults.items()), True),
            ("transactions aborted after their claim", self.claims - len(found.plans), True),
            ("units", f"{found.units:,}", True),
            ("units lost", found.lost, not found.lost),
            ("units routed twice", found.twice, not found.twice),
            ("other faults in plans", len(found.problems), not found.problems),
            ("bad messages; dead letters", f"{len(self.bad)}; {len(letters)}", letters == sorted(self.bad)),
            ("workers that ended by themselves", crashed, not crashed),
            ("waves published by the first worker", len(self.workers[0].logged("Published")), True),
            self.growth("its memory, second quarter to last", 0),
            self.growth("its solver's memory, likewise", 1),
        ]

    def state(self):
        tails = ["".join([worker.get("/readyz")[1], *worker.lines[-10:]]) for worker in self.workers]
        return "\n".join(["the last waves. The workers say:", *tails])

    def growth(self, name, column):
        sizes = [sample[column] / 2**20 for sample in self.memory if sample[column]]
        quarter = max(1, len(sizes) // 4)
        early, late = statistics.median(sizes[quarter : 2 * quarter]), statistics.median(sizes[-quarter:])
        return name, f"{early:.0f} MB to {late:.0f} MB, x{late / early:.2f}", late / early <= MOST_GROWTH


def run(arguments):
    with Broker() as broker, ExitStack() as stack:
        soak = Soak(broker, stack, arguments.workers, arguments.seed)
        faults = [FAULTS[number % len(FAULTS)] for number in range(arguments.faults)]
        soak.random.shuffle(faults)
        for number, fault in enumerate(faults, 1):
            soak.feed(max(1, arguments.waves * number // len(faults)))
            print(f"{number}/{len(faults)}: {fault} at {len(soak.waves)} waves", file=sys.stderr, flush=True)
            soak.inflict(fault)
            soak.catch_up()
        return soak.report()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--waves", type=int, default=200)
    parser.add_argument("--workers", type=int, default=3, choices=range(2, 7))
    parser.add_argument("--faults", type=int, default=36, help="five in six are kills, freezes or restarts")
    parser.add_argument("--seed", type=int, default=0)
    arguments, started = parser.parse_args(), time.monotonic()
    if arguments.faults < 4:
        parser.error("--faults must be 4 or more")
    try:
        rows = run(arguments)
    except Unavailable as error:
        sys.exit(f"error: no real Kafka: {error}")
    print("| soak | measured |\n|---|---|")
    for name, value, good in [*rows, ("seconds", round(time.monotonic() - started), True)]:
        print(f"| {name} | {value}{'' if good else ' **FAILED**'} |")
    sys.exit(not all(good for _, _, good in rows))


if __name__ == "__main__":
    main()
