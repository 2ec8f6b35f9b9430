"""Shortens tours of any size: chains of reversals after Lin and Kernighan, restarted by small kicks."""

from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats2, Ints, Ints2
from ..budget import Halt
from ..jit import halted, inline, kernel, step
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


class TourState(NamedTuple):
    """The tour in hand. Points are numbered from the route's first."""

    tour: Ints
    position: Ints
    neighbours: Ints2
    nearness: Floats2
    waiting: Ints
    """A stack of the points that a chain may yet start from; `is_waiting` marks them."""
    is_waiting: Ints
    journal: Ints2
    """A ring of the latest reversals, as first position and length."""
    counts: Ints


def make_tour_state(size: int) -> TourState:
    tour, position, waiting, is_waiting = np.zeros((4, size), np.int64)
    neighbours, nearness = np.zeros((size, _NEIGHBOURS), np.int64), np.zeros((size, _NEIGHBOURS))
    journal, counts = np.zeros((_JOURNAL, 2), np.int64), np.zeros(3, np.int64)
    return TourState(tour, position, neighbours, nearness, waiting, is_waiting, journal, counts)


@kernel
def improve_route(points: Points, tours: Tours, routes: Ints, halt: Halt, state: TourState) -> int:
    """Shorten the first route, which has over `_NEIGHBOURS` points. Return 1, the routes dealt with."""
    route = routes[0]
    first, end = points.starts[route], points.starts[route + 1]
    size, least = end - first, tours.metres[route] * TINY
    own = Points(
        points.starts,
        points.x[first:end],
        points.y[first:end],
        points.front[first:end],
        points.cross_starts,
        points.cross_y,
    )
    state.counts[_WAITING], state.counts[_EFFORT] = 0, 0
    for position in range(size):
        if halted(halt):
            return 1
        point = tours.order[first + position] - first
        state.tour[position], state.position[point], state.is_waiting[point] = point, position, 0
        _wake(state, point)
        _find_neighbours(own, state, point)
    allowance = min(size * _EFFORT_A_POINT, _MOST_EFFORT)
    gain, random = 0.0, 1
    while state.counts[_EFFORT] < allowance and not halted(halt):
        state.counts[_FLIPS] = 0
        kicked = state.counts[_WAITING] == 0
        if kicked:
            random = random * 48271 % 2147483647
            gain = _kick(own, state, random)
        while state.counts[_WAITING] and state.counts[_EFFORT] < allowance and not halted(halt):
            if kicked and state.counts[_FLIPS] + _DEPTH >= _JOURNAL:
                break
            gain += _improve_at(own, state, least)
        if gain < 0:
            _undo(state, size, 0)
        else:
            tours.metres[route] -= gain
        gain = 0.0
    for position in range(size):
        tours.order[first + position] = first + state.tour[position]
    return 1


@step
def _find_neighbours(own: Points, state: TourState, point: int) -> None:
    neighbours, nearness = state.neighbours[point], state.nearness[point]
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
def _improve_at(own: Points, state: TourState, least: float) -> float:
    """Try chains from the next waiting point, both ways round and by each neighbour. Return the gain."""
    state.counts[_WAITING] -= 1
    base, size = state.waiting[state.counts[_WAITING]], len(own.x)
    state.is_waiting[base] = 0
    for attempt in range(2 * _NEIGHBOURS):
        loose = state.tour[(state.position[base] + (1 if attempt & 1 else -1)) % size]
        if state.nearness[loose, attempt >> 1] < apart(own, base, loose):
            start = state.counts[_FLIPS]
            gain = _chain(own, state, base, loose, attempt >> 1, least)
            for flip in range(start, state.counts[_FLIPS]):
                position, length = state.journal[flip % _JOURNAL, 0], state.journal[flip % _JOURNAL, 1]
                for end in (position - 1, position, position + length - 1, position + length):
                    _wake(state, state.tour[end % size])
            if gain:
                _wake(state, base)
                return gain
    return 0.0


@step
def _chain(own: Points, state: TourState, base: int, loose: int, opening: int, least: float) -> float:
    """Cut the edge from `base` to `loose`, and relink the loose end again and again; keep the best prefix."""
    size, saved = len(own.x), apart(own, base, loose)
    gain, kept, last_joined = 0.0, state.counts[_FLIPS], -1
    for depth in range(_DEPTH):
        state.counts[_EFFORT] += _LINK_EFFORT
        way = 1 if (state.position[base] + 1) % size == state.position[loose] else -1
        best, joined, freed = -inf, -1, -1
        for rank in range(0 if depth else opening, _NEIGHBOURS if depth else opening + 1):
            other = state.neighbours[loose, rank]
            if state.nearness[loose, rank] >= saved:
                break
            before = state.tour[(state.position[other] - way) % size]
            change = apart(own, other, before) - state.nearness[loose, rank]
            if other != base and before != loose and other != last_joined and change > best:
                best, joined, freed = change, other, before
        if joined < 0:
            break
        position = state.position[loose if way > 0 else freed]
        _flip(state, size, position, (way * (state.position[freed] - state.position[loose])) % size + 1)
        saved, loose, last_joined = saved + best, freed, joined
        if saved - apart(own, base, loose) > gain + least:
            gain, kept = saved - apart(own, base, loose), state.counts[_FLIPS]
    _undo(state, size, kept)
    return gain


@step
def _kick(own: Points, state: TourState, random: int) -> float:
    """Swap two short stretches that follow each other. Return the gain, which is seldom positive."""
    size = len(own.x)
    span = min(_KICK_SPAN, size // 2 - 1)
    position, one, other = random % size, 1 + (random >> 10) % span, 1 + (random >> 20) % span
    gain = 0.0
    for start, length in ((position, one + other), (position, other), (position + other, one)):
        before, head = state.tour[(start - 1) % size], state.tour[start % size]
        tail, after = state.tour[(start + length - 1) % size], state.tour[(start + length) % size]
        gain += apart(own, before, head) + apart(own, tail, after)
        gain -= apart(own, before, tail) + apart(own, head, after)
        _record_and_reverse(state, size, start % size, length)
        for point in (before, head, tail, after):
            _wake(state, point)
    return gain


@inline
def _wake(state: TourState, point: int) -> None:
    if not state.is_waiting[point]:
        state.is_waiting[point], state.waiting[state.counts[_WAITING]] = 1, point
        state.counts[_WAITING] += 1


@step
def _flip(state: TourState, size: int, position: int, length: int) -> None:
    """Reverse a stretch, or the rest of the cycle if that is shorter."""
    if 2 * length > size:
        position, length = (position + length) % size, size - length
    _record_and_reverse(state, size, position, length)


@step
def _record_and_reverse(state: TourState, size: int, position: int, length: int) -> None:
    entry = state.journal[state.counts[_FLIPS] % _JOURNAL]
    entry[0], entry[1] = position, length
    state.counts[_FLIPS] += 1
    _reverse(state, size, position, length)


@step
def _undo(state: TourState, size: int, kept: int) -> None:
    while state.counts[_FLIPS] > kept:
        state.counts[_FLIPS] -= 1
        entry = state.journal[state.counts[_FLIPS] % _JOURNAL]
        _reverse(state, size, entry[0], entry[1])


@step
def _reverse(state: TourState, size: int, left: int, length: int) -> None:
    right = (left + length - 1) % size
    state.counts[_EFFORT] += length
    for _ in range(length // 2):
        state.tour[left], state.tour[right] = state.tour[right], state.tour[left]
        state.position[state.tour[left]], state.position[state.tour[right]] = left, right
        left, right = left + 1 if left + 1 < size else 0, right - 1 if right else size - 1
