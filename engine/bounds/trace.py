"""Walks back through the cost tables to find what a shape's cheapest route picks."""

from typing import NamedTuple

from ..arrays import Floats
from ..jit import inline, step
from .costs import EVEN, NEVER, NONE, ODD, Offer, Tables, least, span_before
from .shapes import Shapes


class Trip(NamedTuple):
    """A route being traced: it adds `weight` times its picks to `taken`."""

    toll: int
    weight: float
    taken: Floats


@step
def trace_shape(shapes: Shapes, offer: Offer, tables: Tables, shape: int, trip: Trip) -> None:
    lines = shapes.lines
    span, line = divmod(shape, len(lines.block))
    opposite = _opposite_line(shapes, tables, span, line, trip.toll)
    for last in (line, opposite):
        if last < 0:
            continue
        block = lines.block[last]
        if last < lines.first[block + 1] - 1:
            _trace_band(shapes, offer, tables, span, last, trip)
            block -= 1
        while block >= 0 and lines.side[block] == lines.side[lines.block[last]]:
            _trace_crossings(shapes, offer, tables, span, block, trip)
            block -= 1


@step
def _opposite_line(shapes: Shapes, tables: Tables, span: int, last: int, toll: int) -> int:
    """Where the route ends on the other side of the depot's cross aisle, or -1."""
    lines, chosen, lowest, crossed = shapes.lines, -1, 0.0, 0.0
    for line in lines.outward:
        block = lines.block[line]
        if line == last:
            break
        if lines.side[block] != lines.side[lines.block[last]]:
            far = line == lines.first[block + 1] - 1
            cost = crossed + tables.best[span, line, EVEN if far else ODD, toll]
            if cost < lowest:
                chosen, lowest = line, cost
            if far:
                crossed = cost
    return chosen


@step
def _trace_band(shapes: Shapes, offer: Offer, tables: Tables, span: int, line: int, trip: Trip) -> None:
    block, t, owed = shapes.lines.block[line], trip.toll, True
    for at in range(span, shapes.spans.first[span] - 1, -1):
        aisle, old = shapes.spans.aisle[at], tables.best[span_before(shapes, at), line]
        chosen, lowest = -1, 0.0
        for band in range(shapes.lines.first[block], line + 1):
            if tables.enter[aisle, band, t] < lowest:
                chosen, lowest = band, tables.enter[aisle, band, t]
        if owed and old[NONE, t] + tables.enter[aisle, line, t] < old[ODD, t] + lowest:
            chosen, owed = line, False
        if chosen >= 0:
            _enter_band(shapes, offer, aisle * len(shapes.lines.length) + block, chosen, trip)


@step
def _trace_crossings(shapes: Shapes, offer: Offer, tables: Tables, span: int, block: int, trip: Trip) -> None:
    far_end, length, t, state = shapes.lines.first[block + 1] - 1, shapes.lines.length[block], trip.toll, EVEN
    for at in range(span, shapes.spans.first[span] - 1, -1):
        aisle, old = shapes.spans.aisle[at], tables.best[span_before(shapes, at), far_end]
        sub, ends = aisle * len(shapes.lines.length) + block, tables.enter[aisle, far_end, t]
        if old[state, t] + ends > tables.best[at, far_end, state, t] + 1e-9:
            _take(offer, shapes.shelves.first[sub], shapes.shelves.first[sub + 1], trip)
            other, twice = (ODD, length) if state == EVEN else (EVEN, 0.0)
            state = other if old[other, t] < old[NONE, t] + twice else NONE
        elif ends < 0:
            _enter_ends(shapes, offer, sub, length, trip)


@step
def _enter_band(shapes: Shapes, offer: Offer, sub: int, line: int, trip: Trip) -> None:
    shelves, prize, lowest = shapes.shelves, 0.0, NEVER
    turn = shelves.first[sub]
    for slot in range(shelves.first[sub], shelves.first[sub + 1]):
        if shelves.line[slot] > line:
            break
        prize += _prize(offer, slot, trip)
        if shelves.line[slot] == line and 2 * shelves.depth[slot] - prize < lowest:
            turn, lowest = slot + 1, 2 * shelves.depth[slot] - prize
    _take(offer, shelves.first[sub], turn, trip)


@step
def _enter_ends(shapes: Shapes, offer: Offer, sub: int, length: float, trip: Trip) -> None:
    """Take all but the best gap to leave out."""
    start, end, depth = shapes.shelves.first[sub], shapes.shelves.first[sub + 1], shapes.shelves.depth
    prize, front, turn, lowest, gap = 0.0, 0.0, start, NEVER, (start, end)
    for slot in range(start, end + 1):
        cost = front + prize + (2 * (length - depth[slot]) if slot < end else 0.0)
        if cost < lowest:
            gap, lowest = (turn, slot), cost
        if slot < end:
            prize += _prize(offer, slot, trip)
            if 2 * depth[slot] - prize < front:
                turn, front = slot + 1, 2 * depth[slot] - prize
    _take(offer, start, gap[0], trip)
    _take(offer, gap[1], end, trip)


@inline
def _prize(offer: Offer, slot: int, trip: Trip) -> float:
    units: float = offer.units[slot]
    return -units * least(0.0, offer.tolls[trip.toll] * offer.size[slot] - offer.price[slot])


@step
def _take(offer: Offer, start: int, end: int, trip: Trip) -> None:
    toll = offer.tolls[trip.toll]
    for slot in range(start, end):
        trip.taken[slot] += trip.weight * offer.units[slot] * (offer.price[slot] > toll * offer.size[slot])
