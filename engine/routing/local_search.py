"""Shortens tours of any size: chains of reversals after Lin and Kernighan, restarted by small kicks."""

from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import inline, kernel, step
from ..jit.whole import whole
from .points import TINY, Points, Tours, apart

_NEIGHBOURS = 8
_WINDOW = 200
"""Neighbours are sought this many points to either side, in the order of the aisles."""
_DEPTH = 8
_KICK_SPAN = 30
_JOURNAL = 4096
_LINK_EFFORT = 100
"""Effort is counted in points moved; choosing a chain's next link costs about this many."""
_EFFORT_A_POINT = 30_000
_MOST_EFFORT = 500_000_000
_FLIPS, _WAITING, _EFFORT = range(3)


class Walk(NamedTuple):
    """The tour in hand. Points are numbered from the route's first."""

    tour: Ints
    place: Ints
    neighbours: Ints
    nearness: Floats
    waiting: Ints
    """A stack of the points that a chain may yet start from; `is_waiting` marks them."""
    is_waiting: Ints
    journal: Ints
    """A ring of the latest reversals, as first place and length."""
    counts: Ints


def make_walk(size: int) -> Walk:
    tour, place, waiting, is_waiting = np.zeros((4, size), np.int64)
    neighbours, nearness = np.zeros((size, _NEIGHBOURS), np.int64), np.zeros((size, _NEIGHBOURS))
    journal, counts = np.zeros((_JOURNAL, 2), np.int64), np.zeros(3, np.int64)
    return Walk(tour, place, neighbours, nearness, waiting, is_waiting, journal, counts)


@kernel
def improve_route(points: Points, tours: Tours, routes: Ints, allowance: float, walk: Walk) -> int:
    """Shorten the first route, which has over `_NEIGHBOURS` points, with at most `allowance` of effort."""
    route = routes[0]
    first, end = points.starts[route], points.starts[route + 1]
    size, least = end - first, tours.metres[route] * TINY
    if size * min(size, 2 * _WINDOW) > allowance:
        return 1
    own = Points(
        points.starts,
        points.x[first:end],
        points.y[first:end],
        points.front[first:end],
        points.cross_starts,
        points.cross_y,
    )
    walk.counts[_WAITING], walk.counts[_EFFORT] = 0, 0
    for place in range(size):
        point = tours.order[first + place] - first
        walk.tour[place], walk.place[point], walk.is_waiting[point] = point, place, 0
        _wake(walk, point)
        _find_neighbours(own, walk, point)
    allowance = min(allowance, float(min(size * _EFFORT_A_POINT, _MOST_EFFORT)))
    gain, luck = 0.0, whole(1)
    while walk.counts[_EFFORT] < allowance:
        walk.counts[_FLIPS] = 0
        kicked = walk.counts[_WAITING] == 0
        if kicked:
            luck = luck * 48271 % 2147483647
            gain = _kick(own, walk, luck)
        while walk.counts[_WAITING] and walk.counts[_EFFORT] < allowance:
            if kicked and walk.counts[_FLIPS] + _DEPTH >= _JOURNAL:
                break
            gain += _improve_at(own, walk, least)
        if gain < 0:
            _undo(walk, size, whole(0))
        else:
            tours.metres[route] -= gain
        gain = 0.0
    for place in range(size):
        tours.order[first + place] = first + walk.tour[place]
    return 1


@step
def _find_neighbours(own: Points, walk: Walk, point: int) -> None:
    neighbours, nearness = walk.neighbours[point], walk.nearness[point]
    for rank in range(_NEIGHBOURS):
        nearness[rank] = inf
    for other in range(max(0, point - _WINDOW), min(len(own.x), point + _WINDOW)):
        metres, rank = apart(own, point, other), _NEIGHBOURS - 1
        if other != point and metres < nearness[rank]:
            while rank and metres < nearness[rank - 1]:
                neighbours[rank], nearness[rank] = neighbours[rank - 1], nearness[rank - 1]
                rank -= 1
            neighbours[rank], nearness[rank] = other, metres


@step
def _improve_at(own: Points, walk: Walk, least: float) -> float:
    """Try chains from the next waiting point, both ways round and by each neighbour. Return the gain."""
    walk.counts[_WAITING] -= 1
    base, size = walk.waiting[walk.counts[_WAITING]], len(own.x)
    walk.is_waiting[base] = 0
    for attempt in range(2 * _NEIGHBOURS):
        loose = walk.tour[(walk.place[base] + (1 if attempt & 1 else -1)) % size]
        if walk.nearness[loose, attempt >> 1] < apart(own, base, loose):
            start = walk.counts[_FLIPS]
            gain = _chain(own, walk, base, loose, attempt >> 1, least)
            for flip in range(start, walk.counts[_FLIPS]):
                place, length = walk.journal[flip % _JOURNAL, 0], walk.journal[flip % _JOURNAL, 1]
                for end in (place - 1, place, place + length - 1, place + length):
                    _wake(walk, walk.tour[end % size])
            if gain:
                _wake(walk, base)
                return gain
    return 0.0


@step
def _chain(own: Points, walk: Walk, base: int, loose: int, opening: int, least: float) -> float:
    """Cut the edge from `base` to `loose`, and relink the loose end again and again; keep the best prefix."""
    size, saved = len(own.x), apart(own, base, loose)
    gain, kept, last_joined = 0.0, walk.counts[_FLIPS], -1
    for depth in range(_DEPTH):
        walk.counts[_EFFORT] += _LINK_EFFORT
        way = 1 if (walk.place[base] + 1) % size == walk.place[loose] else -1
        best, joined, freed = -inf, -1, -1
        for rank in range(0 if depth else opening, _NEIGHBOURS if depth else opening + 1):
            other = walk.neighbours[loose, rank]
            if walk.nearness[loose, rank] >= saved:
                break
            before = walk.tour[(walk.place[other] - way) % size]
            change = apart(own, other, before) - walk.nearness[loose, rank]
            if other != base and before != loose and other != last_joined and change > best:
                best, joined, freed = change, other, before
        if joined < 0:
            break
        place = walk.place[loose if way > 0 else freed]
        _flip(walk, size, place, (way * (walk.place[freed] - walk.place[loose])) % size + 1)
        saved, loose, last_joined = saved + best, freed, joined
        if saved - apart(own, base, loose) > gain + least:
            gain, kept = saved - apart(own, base, loose), walk.counts[_FLIPS]
    _undo(walk, size, kept)
    return gain


@step
def _kick(own: Points, walk: Walk, luck: int) -> float:
    """Swap two short stretches that follow each other. Return the gain, which is seldom positive."""
    size = len(own.x)
    span = min(_KICK_SPAN, size // 2 - 1)
    place, one, other = luck % size, 1 + (luck >> 10) % span, 1 + (luck >> 20) % span
    gain = 0.0
    for start, length in ((place, one + other), (place, other), (place + other, one)):
        before, head = walk.tour[(start - 1) % size], walk.tour[start % size]
        tail, after = walk.tour[(start + length - 1) % size], walk.tour[(start + length) % size]
        gain += apart(own, before, head) + apart(own, tail, after)
        gain -= apart(own, before, tail) + apart(own, head, after)
        _record_and_reverse(walk, size, start % size, length)
        for point in (before, head, tail, after):
            _wake(walk, point)
    return gain


@inline
def _wake(walk: Walk, point: int) -> None:
    if not walk.is_waiting[point]:
        walk.is_waiting[point], walk.waiting[walk.counts[_WAITING]] = 1, point
        walk.counts[_WAITING] += 1


@step
def _flip(walk: Walk, size: int, place: int, length: int) -> None:
    """Reverse a stretch, or the rest of the cycle if that is shorter."""
    if 2 * length > size:
        place, length = (place + length) % size, size - length
    _record_and_reverse(walk, size, place, length)


@step
def _record_and_reverse(walk: Walk, size: int, place: int, length: int) -> None:
    entry = walk.journal[walk.counts[_FLIPS] % _JOURNAL]
    entry[0], entry[1] = place, length
    walk.counts[_FLIPS] += 1
    _reverse(walk, size, place, length)


@step
def _undo(walk: Walk, size: int, kept: int) -> None:
    while walk.counts[_FLIPS] > kept:
        walk.counts[_FLIPS] -= 1
        entry = walk.journal[walk.counts[_FLIPS] % _JOURNAL]
        _reverse(walk, size, entry[0], entry[1])


@step
def _reverse(walk: Walk, size: int, left: int, length: int) -> None:
    right = (left + length - 1) % size
    walk.counts[_EFFORT] += length
    for _ in range(length // 2):
        walk.tour[left], walk.tour[right] = walk.tour[right], walk.tour[left]
        walk.place[walk.tour[left]], walk.place[walk.tour[right]] = left, right
        left, right = left + 1 if left + 1 < size else 0, right - 1 if right else size - 1
