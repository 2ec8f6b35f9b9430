from contextlib import ExitStack

import pytest

from tests.support.workers import QUICK_HAND_OVER, WorkerProcess


@pytest.fixture
def start_worker():
    """Starts a one-core worker for a site, with a short search. Later flags override these."""
    with ExitStack() as workers:

        def start(site, *flags, gate=None):
            usual = ["--processes=1", "--time-limit=0.2", *QUICK_HAND_OVER]
            worker = workers.enter_context(WorkerProcess(*site.flags, *usual, *flags, gate=gate))
            workers.callback(lambda: print(*worker.lines, sep=""))  # shown if the test fails
            return worker

        yield start
