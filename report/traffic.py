"""How often each stretch of a floor is walked."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from ..engine.floors.lines import Line, line_through
from ..engine.floors.paths import Path

Traffic = tuple[float, float, float, float, int]
"""From a point to a point, and the number of passes."""
_Point = tuple[float, float]


def traffic_of(paths: Iterable[Path]) -> list[Traffic]:
    """The stretches that the paths cover, least walked first."""
    steps = Counter((a.x, a.y, b.x, b.y) for path in paths for a, b in pairwise(path))
    changes: dict[Line, Counter[_Point]] = defaultdict(Counter)
    for (x1, y1, x2, y2), count in steps.items():
        first, last = (round(x1, 3), round(y1, 3)), (round(x2, 3), round(y2, 3))
        line = line_through(x1, y1, x2, y2) if first < last else line_through(x2, y2, x1, y1)
        changes[line][min(first, last)] += count
        changes[line][max(first, last)] -= count
    traffic = []
    for (angle, _), change in changes.items():
        dx, dy, passes = math.cos(angle), math.sin(angle), 0
        points = sorted((x * dx + y * dy, x, y) for (x, y), count in change.items() if count)
        for (_, x1, y1), (_, x2, y2) in pairwise(points):
            if passes := passes + change[x1, y1]:
                traffic.append((x1, y1, x2, y2, passes))
    return sorted(traffic, key=lambda stretch: stretch[-1])
