"""Works out how long a search may take if every wave is to meet its deadline."""

from collections.abc import Iterable

_RESERVE = 0.1
"""This share of the deadline is kept in reserve."""
_SMOOTHING = 0.3


class Deadlines:
    """Shares the time out evenly, since a search gains less with every further second."""

    def __init__(self, deadline: float) -> None:
        self._allowed = deadline * (1 - _RESERVE)
        self._overhead = 0.5

    def observe(self, overhead: float) -> None:
        """Learn what a wave costs besides its search."""
        self._overhead += _SMOOTHING * (overhead - self._overhead)

    def search_seconds(self, start: float, waves: Iterable[tuple[float, int]]) -> float:
        """Return the longest that each wave may search from `start` on. 0 means construction alone.

        `waves` are event times and numbers of waves, in the order that they will be served.
        """
        ahead, seconds = 0, self._allowed
        for born, count in waves:
            ahead += count
            seconds = min(seconds, (born + self._allowed - start) / ahead)
        return max(0.0, seconds - self._overhead)
