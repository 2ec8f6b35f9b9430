"""Plane geometry of straight walkways: where they meet, and which is nearest to a point.

A segment is a row of `x1`, `y1`, `x2` and `y2`, and a point a row of `x` and `y`.
"""

from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

TOUCH = 1e-3 + 1e-9
"""Walkways join if they come within a millimetre."""
_TIE = 1e-9
_TILE = 128
"""So many points, or segments, are compared with the segments at once."""


class Feet(NamedTuple):
    """For each of some points, the nearest point of a segment."""

    segment: Ints
    along: Floats
    """Metres from the segment's first end."""
    away: Floats

    def take(self, rows: Ints) -> "Feet":
        return Feet(self.segment[rows], self.along[rows], self.away[rows])


def lengths(segments: Floats) -> Floats:
    metres: Floats = np.hypot(segments[..., 2] - segments[..., 0], segments[..., 3] - segments[..., 1])
    return metres


def _project(points: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """How far along each segment lies the foot of each point, and how far away. The shapes broadcast."""
    length, offset = lengths(segments), points - segments[..., :2]
    heading = (segments[..., 2:] - segments[..., :2]) / np.maximum(length, 1e-300)[..., None]
    along = np.clip((offset * heading).sum(axis=-1), 0, length)
    return along, np.linalg.norm(offset - along[..., None] * heading, axis=-1)


def nearest(points: Floats, segments: Floats) -> Feet:
    """A tie goes to the first segment. Points are taken in tiles, each with the segments that could win."""
    feet = Feet(np.zeros(len(points), np.int64), np.zeros(len(points)), np.zeros(len(points)))
    strips = isqrt(len(points) // _TILE) + 1
    for strip in np.array_split(np.argsort(points[:, 0]), strips):
        for tile in filter(len, np.array_split(strip[np.argsort(points[strip, 1])], strips)):
            low, high = points[tile].min(axis=0), points[tile].max(axis=0)
            _, from_centre = _project((low + high) / 2, segments)
            near = np.flatnonzero(from_centre <= from_centre.min() + np.linalg.norm(high - low) + TOUCH)
            along, away = _project(points[tile, None], segments[near])
            best = np.argmax(away <= away.min(axis=1, keepdims=True) + _TIE, axis=1)
            won = np.arange(len(tile)), best
            feet.segment[tile], feet.along[tile], feet.away[tile] = near[best], along[won], away[won]
    return feet


def joins(segments: Floats) -> tuple[Feet, Feet]:
    """Where the segments touch or cross. Each join is a point of one segment and a point of another."""
    found = [join for one, other in _neighbours(segments) for join in _joins_of(segments, one, other)]
    first, second = (Feet(*map(np.concatenate, zip(*side, strict=True))) for side in zip(*found, strict=True))
    return first, second


def _joins_of(segments: Floats, one: Ints, other: Ints) -> Iterator[tuple[Feet, Feet]]:
    for ending, passing in ((one, other), (other, one)):
        own = segments[ending]
        for end, metres in ((own[:, :2], np.zeros(len(own))), (own[:, 2:], lengths(own))):
            along, away = _project(end, segments[passing])
            touching = np.flatnonzero(away <= TOUCH)
            yield Feet(ending, metres, away).take(touching), Feet(passing, along, away).take(touching)
    crossing, on_one, on_other = _crossings(segments[one], segments[other])
    yield Feet(one[crossing], on_one, 0 * on_one), Feet(other[crossing], on_other, 0 * on_other)


def _neighbours(segments: Floats) -> Iterator[tuple[Ints, Ints]]:
    """The pairs of segments whose bounding boxes touch, a few segments at a time."""
    left, front = np.minimum(segments[:, :2], segments[:, 2:]).T - TOUCH
    right, back = np.maximum(segments[:, :2], segments[:, 2:]).T
    for start in range(0, len(segments), _TILE):
        some, earlier = (slice(start, start + _TILE), None), slice(start + _TILE)
        across = (left[earlier] <= right[some]) & (left[some] <= right[earlier])
        one, other = np.nonzero(across & (front[earlier] <= back[some]) & (front[some] <= back[earlier]))
        yield start + one[other < start + one], other[other < start + one]


def _crossings(one: Floats, other: Floats) -> tuple[Ints, Floats, Floats]:
    """The pairs that cross, and the metres along each of the two. Those that run together do not cross."""
    ahead, across, apart = one[:, 2:] - one[:, :2], other[:, 2:] - other[:, :2], other[:, :2] - one[:, :2]
    turn = _cross(ahead, across)
    pairs = np.flatnonzero(np.abs(turn) > 1e-9 * lengths(one) * lengths(other))
    on_one, on_other = (_cross(apart, way)[pairs] / turn[pairs] for way in (across, ahead))
    inside = (np.minimum(on_one, on_other) >= 0) & (np.maximum(on_one, on_other) <= 1)
    pairs = pairs[inside]
    return pairs, on_one[inside] * lengths(one[pairs]), on_other[inside] * lengths(other[pairs])


def _cross(a: Floats, b: Floats) -> Floats:
    product: Floats = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    return product
