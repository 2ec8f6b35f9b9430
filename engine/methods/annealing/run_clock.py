"""A run's progress from 0 to 1, by iterations done or by time spent."""

from time import monotonic

from ...budget import Budget, never
from .parameters import Timing


class RunClock:
    """A run that must end early skips to its last stage and cools fast, which keeps most of what it found."""

    def __init__(
        self,
        timing: Timing,
        rounds: int,
        last_stage: float,
        budget: Budget,
        iterations: int,
        *,
        reproducible: bool,
    ) -> None:
        self._timing, self._rounds, self._last_stage = timing, rounds, last_stage
        self._budget, self._iterations, self._reproducible = budget, iterations, reproducible
        self._started, self._end = monotonic(), budget.deadline
        self._base = self.progress = self._overhead = 0.0
        self._done, self._hurried = 0, False

    def advance(self, iterations: int, overhead: float) -> None:
        """Count a round. `overhead` is the seconds that it spent outside the kernels."""
        self._done += iterations
        self._overhead, now = overhead, monotonic()
        if self._must_hurry(now):
            self._hurried, self._reproducible = True, False
            self._base = max(self.progress, self._last_stage)
            self._started, self._end = now, min(self._end, now + self._timing.wind_down_seconds)
        # A further round must leave time for its own overhead, and as much again for ending the run.
        end = self._end - 2 * overhead
        spent = 1.0 if now >= end else (now - self._started) / (end - self._started)
        by_time = 0.0 if self._reproducible else self._base + (1 - self._base) * spent
        self.progress = max(self._done / self._iterations, by_time)

    def round_budget(self) -> Budget:
        """When a round that starts now must end, if its iterations do not end it first."""
        should_stop = never if self._hurried else self._budget.should_stop
        if self._reproducible:
            return Budget(self._patience_ends(), should_stop=should_stop)
        shortest, longest = self._timing.round_seconds
        seconds = min(max((self._end - self._started) / self._rounds, shortest), longest)
        seconds = max(seconds, self._timing.round_to_overhead * self._overhead)
        return Budget(min(monotonic() + seconds, self._end - self._overhead), should_stop=should_stop)

    def round_iterations(self) -> int:
        """Even a short run gets 16 rounds, but tiny rounds would be all overhead."""
        return max(1, self._iterations // self._rounds, min(self._iterations // 16, 2000))

    def _patience_ends(self) -> float:
        return self._started + self._timing.patience * (self._end - self._started)

    def _must_hurry(self, now: float) -> bool:
        late = self._reproducible and now >= self._patience_ends()
        return not self._hurried and (late or self._budget.should_stop())
