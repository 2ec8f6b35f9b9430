"""A run's progress, by steps taken or by time spent."""

from time import monotonic

from ...zones.problem import Budget
from .cooling import FINES_FROM

_ROUNDS = 120
_LONGEST_ROUND_S = 0.25
_WIND_DOWN_S = 0.4
_PATIENCE = 0.85
"""A reproducible run ignores the clock until this share of its time is gone."""


class Clock:
    """A run that must end early skips to its last stage and cools fast, which keeps most of what it found."""

    def __init__(self, budget: Budget, steps: int, shortest_round: float, *, reproducible: bool) -> None:
        self._shortest_round = shortest_round
        self._budget, self._steps, self._reproducible = budget, steps, reproducible
        self._started, self._end = monotonic(), budget.deadline
        self._base = self.progress = 0.0
        self._done, self._hurried = 0, False

    def advance(self, steps: int) -> None:
        self._done += steps
        now = monotonic()
        if self._must_hurry(now):
            self._hurried, self._reproducible = True, False
            self._base = max(self.progress, FINES_FROM)
            self._started, self._end = now, min(self._end, now + _WIND_DOWN_S)
        spent = 1.0 if now >= self._end else (now - self._started) / (self._end - self._started)
        by_time = 0.0 if self._reproducible else self._base + (1 - self._base) * spent
        self.progress = max(self._done / self._steps, by_time)

    def round_seconds(self) -> float:
        """How long to let a round run before asking `round_is_over`."""
        share = max(min((self._end - self._started) / _ROUNDS, _LONGEST_ROUND_S), self._shortest_round)
        return max(0.0, min(share, self._end - monotonic()))

    def round_is_over(self) -> bool:
        return not self._reproducible or self._must_hurry(monotonic())

    def round_steps(self) -> int:
        return max(1, self._steps // _ROUNDS, min(self._steps // 16, 2000))

    def _must_hurry(self, now: float) -> bool:
        late = self._reproducible and now - self._started >= _PATIENCE * (self._end - self._started)
        return not self._hurried and (late or self._budget.should_stop())
