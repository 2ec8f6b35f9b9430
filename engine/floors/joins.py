"""Finds where walkways touch or cross, and so where their junctions are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..model import InputError
from .graph import components
from .limits import JOIN_M, MAX_JOINS, MAX_JUNCTIONS, check_count
from .segments import PAIRS_AT_ONCE, Segments

_PARALLEL = 1e-9
"""Below this sine two walkways have no crossing worth the name. If they overlap, their ends join them."""

_Joins = tuple[Ints, Floats, Ints, Floats]
"""A walkway and the metres along it, and the same for the walkway that it meets there."""


class Cuts(NamedTuple):
    """The points at which walkways end or are joined, by walkway and then by the metres along it."""

    walkway: Ints
    along: Floats
    junction: Ints


def cuts_of(segments: Segments) -> Cuts:
    """Raises `InputError` if there are too many junctions, before much work is spent on them."""
    count = len(segments.x)
    _check_ends(segments)
    joins: list[_Joins] = []
    for first, second in _neighbours(segments):
        joins += _joins(segments, first, second)
        if sum(len(part[0]) for part in joins) > MAX_JOINS:
            raise InputError(
                f"they meet over {MAX_JOINS:,} times, and the limit is {MAX_JUNCTIONS:,} junctions a zone"
            )
    first, first_along, second, second_along = map(np.concatenate, zip(*joins, strict=True))
    walkway = np.concatenate((first, second, np.arange(count), np.arange(count)))
    along = np.concatenate((first_along, second_along, np.zeros(count), segments.length))

    order = np.lexsort((along, walkway))
    close = np.flatnonzero((np.diff(walkway[order]) == 0) & (np.diff(along[order]) <= JOIN_M))
    met = np.arange(len(first))
    junction = components(
        len(order), np.append(met, order[close]), np.append(met + len(met), order[close + 1])
    )
    check_count(int(junction.max()) + 1, MAX_JUNCTIONS, "junctions")
    return Cuts(walkway[order], along[order], junction[order])


def _check_ends(segments: Segments) -> None:
    """The ends at one junction lie in at most four squares of a centimetre, which gives a quick refusal."""
    x, y = segments.at(segments.length)
    squares = np.floor(100 * np.append(segments.x, x)) + 1j * np.floor(100 * np.append(segments.y, y))
    if len(np.unique(squares)) > 4 * MAX_JUNCTIONS:
        raise InputError(f"their ends alone pass the limit of {MAX_JUNCTIONS:,} junctions a zone")


def _neighbours(segments: Segments) -> Iterator[tuple[Ints, Ints]]:
    """The pairs whose bounding boxes come within a join of each other, by a sweep from left to right."""
    x, y = segments.at(segments.length)
    order = np.argsort(np.minimum(segments.x, x), kind="stable")
    left, right = np.minimum(segments.x, x)[order], np.maximum(segments.x, x)[order] + JOIN_M
    low, high = np.minimum(segments.y, y)[order], np.maximum(segments.y, y)[order] + JOIN_M
    step = max(1, PAIRS_AT_ONCE // len(order))
    for start in range(0, len(order), step):
        rows = np.arange(start, min(start + step, len(order)))[:, None]
        rest = slice(start, int(np.searchsorted(left, right[rows].max(), side="right")))
        near = (left[rest] <= right[rows]) & (low[rest] <= high[rows]) & (low[rows] <= high[rest])
        first, second = np.nonzero(near)
        later = first < second
        yield order[start + first[later]], order[start + second[later]]


def _joins(segments: Segments, first: Ints, second: Ints) -> Iterator[_Joins]:
    one, other = segments.take(first), segments.take(second)
    for ending, ending_ids, met, met_ids in ((one, first, other, second), (other, second, one, first)):
        for end in (np.zeros(len(first)), ending.length):
            along, away = met.project(*ending.at(end))
            touch = away <= JOIN_M
            yield ending_ids[touch], end[touch], met_ids[touch], along[touch]

    sine = one.dx * other.dy - one.dy * other.dx
    sine[np.abs(sine) < _PARALLEL] = np.nan
    x, y = other.x - one.x, other.y - one.y
    on_one, on_other = (x * other.dy - y * other.dx) / sine, (x * one.dy - y * one.dx) / sine
    cross = (on_one > 0) & (on_one < one.length) & (on_other > 0) & (on_other < other.length)
    yield first[cross], on_one[cross], second[cross], on_other[cross]
