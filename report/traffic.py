"""How often each stretch of a floor is walked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..engine.floors.paths import Point

Stretch = tuple[float, float, float, float, int]
"""From a point to a point, and the number of passes."""


def traffic_of(paths: Iterable[list[Point]]) -> list[Stretch]:
    """The stretches that the paths cover, least walked first."""
    along: dict[float, Counter[float]] = defaultdict(Counter)
    across: dict[float, Counter[float]] = defaultdict(Counter)
    for path in paths:
        for (aisle1, y1), (aisle2, y2) in pairwise(path):
            changes, ends = (along[aisle1], (y1, y2)) if aisle1 == aisle2 else (across[y1], (aisle1, aisle2))
            changes[min(ends)] += 1
            changes[max(ends)] -= 1
    stretches = [(aisle, a, aisle, b, passes) for aisle in along for a, b, passes in _runs(along[aisle])]
    stretches += [(a, y, b, y, passes) for y in across for a, b, passes in _runs(across[y])]
    return sorted(stretches, key=lambda stretch: stretch[-1])


def _runs(changes: Counter[float]) -> Iterator[tuple[float, float, int]]:
    passes = 0
    for start, end in pairwise(sorted(at for at, change in changes.items() if change)):
        passes += changes[start]
        if passes:
            yield start, end, passes
