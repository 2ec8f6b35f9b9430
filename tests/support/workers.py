"""Real `pickwave worker` processes, and an audit of what they published."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Thread

import psutil
from confluent_kafka import KafkaException, TopicPartition
from prometheus_client.parser import text_string_to_metric_families

from pickwave.engine.verifier import verify
from pickwave.schemas.events import RESULT, WAVE
from pickwave.schemas.route_events import decode_route

QUICK_HAND_OVER = ["-X", "session.timeout.ms=4000", "-X", "transaction.timeout.ms=6000"]
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def until(condition, what="the condition", timeout=180):
    """The condition's first true value. `what` may be a function, to describe the state at the time."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what() if callable(what) else what}"
        time.sleep(0.05)
    return value


class WorkerProcess:
    """One worker, known only by its logs, its endpoints and its processes."""

    def __init__(self, *flags, gate=None):
        module, environment = (gate.module, gate.environment) if gate else ("pickwave.cli", {})
        command = [sys.executable, "-m", module, "worker", "--metrics-port=0", "--log-format=json"]
        self.process = subprocess.Popen(
            [*command, *map(str, flags)], stderr=subprocess.PIPE, text=True, env=os.environ | environment
        )
        self.lines = []
        Thread(target=self._listen, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def _listen(self):
        with self.process.stderr as stream:
            for line in stream:
                self.lines.append(line)

    def logged(self, text="", **fields):
        entries = [json.loads(line) for line in self.lines.copy() if line.startswith("{")]
        return [entry for entry in entries if text in entry["message"] and fields.items() <= entry.items()]

    def until(self, condition, what="the condition"):
        return until(condition, lambda: f"{what}; the worker logged:\n{''.join(self.lines[-40:])}")

    def await_log(self, text, count=1, **fields):
        self.until(lambda: len(self.logged(text, **fields)) >= count, f"{count} of {text!r} {fields}")
        return self.logged(text, **fields)[count - 1]

    def await_ready(self):
        self.until(lambda: self.get("/readyz")[0] == 200, "readiness")
        return self

    def get(self, path):
        address = self.await_log("Metrics at")["message"].split()[-1].removesuffix("/metrics")
        try:
            answer = _DIRECT.open(address + path, timeout=60)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            return answer.status, answer.read().decode()

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        families = text_string_to_metric_families(self.get("/metrics")[1])
        samples = [sample for family in families for sample in family.samples]
        values = [
            s.value for s in samples if s.name == f"pickwave_{name}" and labels.items() <= s.labels.items()
        ]
        return sum(values)

    def solvers(self):
        """The live processes of the pool."""
        found = []
        with suppress(psutil.Error):
            for child in psutil.Process(self.process.pid).children():
                with suppress(psutil.Error):
                    found += [child] if "spawn_main" in " ".join(child.cmdline()) else []
        return found

    def signal_solvers(self, number):
        for solver in self.solvers():
            with suppress(psutil.NoSuchProcess):
                solver.send_signal(number)

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def wake(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def terminate(self):
        """The exit status. The worker promises to take 10 s at most."""
        self.process.terminate()
        return self.process.wait(10)


def submit(site, wave, **where):
    """Send a wave as Avro, keyed by its id unless `key` says otherwise."""
    return site.send(site.topics.waves, WAVE.encode(wave), **{"key": wave.wave_id, **where})


def run_mend(site, *flags):
    command = [sys.executable, "-m", "pickwave.cli", "mend", *site.flags, *flags]
    return subprocess.run(command, capture_output=True, text=True, timeout=240)


def uncommitted(site):
    """How many messages of the waves topic the workers have yet to commit; None if Kafka cannot tell."""
    consumer = site.cluster.consumer({"group.id": site.topics.named("workers")})
    try:
        topic = site.topics.waves
        partitions = [
            TopicPartition(topic, n) for n in consumer.list_topics(topic, 60).topics[topic].partitions
        ]
        committed = consumer.committed(partitions, 120)
        return sum(consumer.get_watermark_offsets(at, 60)[1] - max(0, at.offset) for at in committed)
    except KafkaException:
        return None
    finally:
        consumer.close()


@dataclass
class Audit:
    """The output topics against the waves that should be in them, unit by unit."""

    units: int = 0
    lost: int = 0
    twice: int = 0
    problems: list[str] = field(default_factory=list)
    plans: dict = field(default_factory=dict)


def audit(site, waves, registry=None):
    found = Audit()
    results, routes = defaultdict(list), defaultdict(list)
    for message in site.read(site.topics.results):
        result = RESULT.decode(message.value(), registry)
        results[result.wave_id].append(result)
    for message in site.read(site.topics.assignments):
        route = decode_route(message.value(), message.headers() or (), registry)
        routes[route.wave_id].append(route)
    for wave in waves:
        _audit_wave(found, wave, results.pop(wave.wave_id, []), routes.pop(wave.wave_id, []))
    found.problems += [
        f"{wave_id} should not have been published" for wave_id in results.keys() | routes.keys()
    ]
    return found


def _audit_wave(found, wave, results, routes):
    ordered, answered = Counter(), Counter()
    for line in wave.orders:
        ordered[line.order_id, line.sku] += line.quantity
    for pick in (pick for route in routes for pick in route.picks):
        for share in pick.orders:
            answered[share.order_id, pick.sku] += share.quantity
    for line in (line for result in results for line in result.unfilled):
        answered[line.order_id, line.sku] += line.quantity
    found.units += ordered.total()
    found.lost += (ordered - answered).total()
    found.twice += (answered - ordered).total()
    if [result.route_count for result in results] != [len(routes)]:
        found.problems.append(f"{wave.wave_id} has {len(results)} results and {len(routes)} routes")
    else:
        found.plans[wave.wave_id] = plan = results[0].plan(routes)
        found.problems += [f"{wave.wave_id}: {problem}" for problem in verify(wave, plan)]


def assert_exactly_once(site, waves, letters=0, registry=None):
    """Wait until every message is committed. Then these waves, and only they, are out once. Returns plans."""
    until(lambda: uncommitted(site) == 0, "every offset to be committed")
    found = audit(site, waves, registry)
    if found.lost:  # a commit reaches its partitions one by one
        found = audit(site, waves, registry)
    assert (found.lost, found.twice, found.problems) == (0, 0, [])
    assert len(site.read(site.topics.dead_letters, letters)) == letters
    return found.plans
