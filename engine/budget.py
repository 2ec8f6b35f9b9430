"""The time that a phase of solving may take, and how it hears that it must end.

No phase relies on an estimate of its own speed. Python loops ask `remaining`, and kernels watch a flag
that `halt` raises.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf
from threading import Event, Thread
from time import monotonic

import numpy as np

from .arrays import Ints

POLL_SECONDS = 0.02
"""How often a waiting thread asks whether a stop has come."""

Halt = Ints
"""A flag of one element. A kernel asks `halted(halt)`, and returns soon after that turns true."""


def never() -> bool:
    return False


def ignore(metres: float) -> None:
    """Hears of progress and does nothing."""


def with_grace(should_stop: Callable[[], bool], seconds: float) -> Callable[[], bool]:
    """A stop that comes so long after this one was first heard."""
    if should_stop is never:
        return never
    heard = inf

    def overdue() -> bool:
        nonlocal heard
        if heard == inf and should_stop():
            heard = monotonic()
        return monotonic() >= heard + seconds

    return overdue


def lowered_flag() -> Halt:
    return np.zeros(1, np.int64)


@dataclass(frozen=True)
class Budget:
    """What may be spent on one zone, or on one phase of it. The default is unlimited."""

    deadline: float = inf
    """On the `time.monotonic` clock."""
    threads: int = 1
    should_stop: Callable[[], bool] = never
    """It may be called from any thread."""
    report: Callable[[float], None] = ignore
    """Called now and then with the metres of the routes in hand, and last with those returned."""

    def remaining(self) -> float:
        """Seconds until the deadline, or 0 once a stop has come."""
        return 0.0 if self.should_stop() else max(0.0, self.deadline - monotonic())

    def part(self, share: float, most_seconds: float = inf) -> "Budget":
        """A budget for a phase that starts now: this share of the time left, and at most so many seconds."""
        now = monotonic()
        seconds = share * max(0.0, self.deadline - now) if share else 0.0
        return replace(self, deadline=now + min(seconds, most_seconds))

    @contextmanager
    def halt(self) -> Iterator[Halt]:
        """A flag for kernels, which a thread raises when the deadline passes or a stop comes."""
        flag, left = lowered_flag(), Event()
        if not self.remaining() or (self.deadline == inf and self.should_stop is never):
            flag[0] = not self.remaining()
            yield flag
            return

        def watch() -> None:
            try:
                while (seconds := self.remaining()) and not left.wait(min(seconds, POLL_SECONDS)):
                    pass
            finally:
                flag[0] = 1

        Thread(target=watch, name="pickwave-halt", daemon=True).start()
        try:
            yield flag
        finally:
            left.set()


UNLIMITED = Budget()
