"""Straight segments in the plane, and the nearest point on them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ints2, groups_of, starts_of
from ..model import Walkway
from .limits import TIE_M

PAIRS_AT_ONCE = 500_000
"""How many pairs are compared in one step, which bounds the memory that comparing takes."""
_PIECES = 50_000


class Segments(NamedTuple):
    """Each begins at `x`, `y` and runs along the unit vector `dx`, `dy`."""

    x: Floats
    y: Floats
    dx: Floats
    dy: Floats
    length: Floats

    def take(self, indexes: Ints) -> "Segments":
        return Segments(*(column[indexes] for column in self))

    def at(self, along: Floats) -> tuple[Floats, Floats]:
        return self.x + along * self.dx, self.y + along * self.dy

    def project(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """How far along its segment each point's nearest point lies, and how far the two are apart."""
        x, y = x - self.x, y - self.y
        along = np.clip(x * self.dx + y * self.dy, 0, self.length)
        return along, np.hypot(x - along * self.dx, y - along * self.dy)


def segments_of(walkways: Sequence[Walkway]) -> Segments:
    x1, y1, x2, y2 = np.array([(way.x1, way.y1, way.x2, way.y2) for way in walkways], np.float64).T
    length = np.hypot(x2 - x1, y2 - y1)
    return Segments(x1, y1, (x2 - x1) / length, (y2 - y1) / length, length)


class PieceTree:
    """A k-d tree over the middles of short pieces of segments."""

    def __init__(self, segments: Segments, piece_m: float) -> None:
        from scipy.spatial import KDTree

        self.piece_m = max(piece_m, float(segments.length.sum()) / _PIECES)
        pieces = np.ceil(segments.length / self.piece_m).astype(np.int64)
        starts = starts_of(pieces)
        self._owner = owner = groups_of(starts)
        middle = (np.arange(len(owner)) - starts[owner] + 0.5) * (segments.length / pieces)[owner]
        self._tree = KDTree(np.column_stack(segments.take(owner).at(middle)))

    def query(self, x: Floats, y: Floats, count: int) -> tuple[Floats, Ints2]:
        """How near each point any other piece can come, and the segments of its `count` nearest pieces."""
        away, piece = self._tree.query(np.column_stack((x, y)), count)
        return away[:, -1] - self.piece_m / 2, self._owner[piece]


def nearest(segments: Segments, x: Floats, y: Floats) -> Ints:
    """The segment nearest to each point; of equals, the first.

    A point is settled when the pieces not yet looked at are too far away to matter. For the other points,
    more pieces are looked at, and in the end all segments.
    """
    tree, count = PieceTree(segments, 1.0), len(segments.x)
    found, open_points, looked_at = np.zeros(len(x), np.int64), np.arange(len(x)), 8
    while len(open_points):
        unsettled = []
        for points in np.array_split(open_points, len(open_points) * looked_at // PAIRS_AT_ONCE + 1):
            if looked_at < count:
                beyond, candidates = tree.query(x[points], y[points], looked_at)
            else:
                beyond, candidates = np.array(np.inf), np.arange(count)[None, :]
            _, away = segments.take(candidates).project(x[points, None], y[points, None])
            tied = away.min(axis=1) + TIE_M
            found[points] = np.where(away <= tied[:, None], candidates, count).min(axis=1)
            unsettled.append(points[tied >= beyond])
        open_points, looked_at = np.concatenate(unsettled), looked_at * 4
    return found
