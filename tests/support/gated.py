"""The `pickwave` command with a gate at its commits, the one instant that no signal can be aimed at.

Run it as `python -m tests.support.gated ...`. A `Gate` in the test's process says what happens at the next
commit. Everything else is the real command.
"""

import json
import os
import signal
import tempfile
import time
import uuid
from contextlib import suppress
from pathlib import Path

_VARIABLE = "COMMIT_GATE"


class Gate:
    """Each order holds for one commit: the next that any process with this `environment` makes."""

    module = "tests.support.gated"

    def __init__(self):
        self._file = Path(tempfile.gettempdir(), f"pickwave-gate-{uuid.uuid4().hex}")
        self.environment = {_VARIABLE: str(self._file)}

    @property
    def armed(self):
        return self._file.exists()

    def pause_before_commit(self, topic):
        """The process stops as on SIGSTOP, once Kafka has all of a transaction that wrote to this topic."""
        self._order(topic=topic, kill=None)

    def kill_at_commit(self, topic, pids):
        """These processes die as soon as the commit is confirmed, while its markers are on their way."""
        self._order(topic=topic, kill=pids)

    def disarm(self):
        self._file.unlink(missing_ok=True)

    def _order(self, **order):
        draft = self._file.with_suffix(".draft")
        draft.write_text(json.dumps(order))
        draft.replace(self._file)


def await_pause(process, timeout=180):
    """Wait until this `Popen` has stopped at the gate."""
    import psutil

    deadline = time.monotonic() + timeout
    while psutil.Process(process.pid).status() != psutil.STATUS_STOPPED:
        assert time.monotonic() < deadline, "the process did not reach its commit"
        time.sleep(0.02)


class _GatedProducer:
    def __init__(self, producer):
        self._producer, self._topics = producer, set()

    def __getattr__(self, name):
        return getattr(self._producer, name)

    def produce(self, topic, *arguments, **more):
        self._topics.add(topic)
        self._producer.produce(topic, *arguments, **more)

    def commit_transaction(self, timeout):
        order, self._topics = self._take_order(), set()
        if order is None:
            return self._producer.commit_transaction(timeout)
        self._producer.flush(timeout)
        if order["kill"] is None:
            signal.raise_signal(signal.SIGSTOP)
            return self._producer.commit_transaction(timeout)
        try:
            return self._producer.commit_transaction(timeout)
        finally:
            for pid in order["kill"]:
                os.kill(pid, signal.SIGKILL)

    def _take_order(self):
        file = Path(os.environ[_VARIABLE])
        with suppress(FileNotFoundError):
            order = json.loads(file.read_text())
            if order["topic"] in self._topics:
                file.unlink()  # of several processes, only one succeeds
                return order
        return None


def main():
    from pickwave.cli.app import main as pickwave
    from pickwave.streams import Cluster

    real = Cluster.producer
    Cluster.producer = lambda *arguments: _GatedProducer(real(*arguments))
    pickwave()


if __name__ == "__main__":
    main()
