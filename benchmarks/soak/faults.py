"""What the soak does to the brokers and the services. Every fault returns with the cluster whole."""

import signal
import time
from contextlib import suppress
from threading import Timer

import psutil

FAULTS = ("rolling restart", "broker kill", "worker kill", "dispatcher kill", "worker freeze", "broker kill")
FAULTS += ("worker kill", "rolling restart", "solver kill", "worker SIGTERM", "dispatcher kill")
_COMMIT_SECONDS = 120


def inflict(fault, brokers, sites, rng):
    if fault == "power cut":
        _cut_power(brokers, rng.choice(sites), rng)
    elif fault == "rolling restart":
        for broker in brokers.brokers.values():
            broker.stop()
            brokers.start()
    elif fault == "broker kill":
        rng.choice(list(brokers.brokers.values())).kill()
        time.sleep(rng.uniform(0, 15))
        brokers.start()
    else:
        for site in sites:
            _strike_service(fault, site, rng)


def _cut_power(brokers, site, rng):
    """A worker or the dispatcher kills all brokers the moment that its commit is confirmed."""
    topic = rng.choice((site.topics.results, site.topics.results, site.topics.progress))
    site.gate.kill_at_commit(topic, [broker.pid for broker in brokers.brokers.values()])
    site.send_wave()
    _await(lambda: not all(broker.running for broker in brokers.brokers.values()), "a commit to cut at")
    brokers.kill()
    # Machines do not come back at the same moment, and a quorum of two starts to work without the third.
    for broker in rng.sample(list(brokers.brokers.values()), 2):
        broker.launch()
    time.sleep(rng.choice((0, 0, 10, 20)))
    brokers.start()


def _strike_service(fault, site, rng):
    """The first worker is never ended, so that its memory can be watched from start to finish."""
    if fault == "dispatcher kill":
        _paused_at_commit(site, site.topics.progress, [site.dispatcher])
        site.replace_dispatcher()
    elif fault == "solver kill":
        rng.choice(site.workers).signal_solvers(signal.SIGKILL)
    elif fault == "worker SIGTERM":
        site.workers[-1].process.terminate()
        site.replace_worker(site.workers[-1])
    elif fault == "worker freeze":
        Timer(rng.uniform(1, 15), _paused_at_commit(site, site.topics.results, site.workers).wake).start()
    else:
        while (victim := _paused_at_commit(site, site.topics.results, site.workers)) is site.workers[0]:
            victim.wake()
            site.workers[-1].await_ready()
        victim.kill()
        site.replace_worker(victim)


def _paused_at_commit(site, topic, services):
    """The next of these services to commit to the topic, stopped with its transaction open."""

    def paused():
        with suppress(StopIteration):
            return next(
                s for s in services if psutil.Process(s.process.pid).status() == psutil.STATUS_STOPPED
            )
        return None

    _await(lambda: not paused(), "a frozen worker to wake")
    site.gate.pause_before_commit(topic)
    site.send_wave()
    return _await(paused, "a commit to pause at")


def _await(condition, what):
    deadline = time.monotonic() + _COMMIT_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {_COMMIT_SECONDS} s for {what}"
        time.sleep(0.02)
    return value
