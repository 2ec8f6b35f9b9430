"""Walks back through the cost tables to find what a shape's cheapest route picks."""

from typing import NamedTuple

from ..arrays import Floats
from ..jit import inline, lesser, step
from .costs import EVEN, NEVER, NONE, ODD, Prizes, Tables, span_before
from .shapes import Shapes


class Tracing(NamedTuple):
    """A route being traced: it adds `weight` times its picks to `taken`."""

    multiplier: int
    weight: float
    taken: Floats


@step
def trace_shape(shapes: Shapes, prizes: Prizes, tables: Tables, shape: int, tracing: Tracing) -> None:
    lines = shapes.lines
    span, line = divmod(shape, len(lines.block))
    opposite = _opposite_line(shapes, tables, span, line, tracing.multiplier)
    for last in (line, opposite):
        if last < 0:
            continue
        block = lines.block[last]
        if last < lines.first[block + 1] - 1:
            _trace_band(shapes, prizes, tables, span, last, tracing)
            block -= 1
        while block >= 0 and lines.side[block] == lines.side[lines.block[last]]:
            _trace_crossings(shapes, prizes, tables, span, block, tracing)
            block -= 1


@step
def _opposite_line(shapes: Shapes, tables: Tables, span: int, last: int, multiplier: int) -> int:
    """Where the route ends on the other side of the depot's cross aisle, or -1."""
    lines, chosen, lowest, crossed = shapes.lines, -1, 0.0, 0.0
    for line in lines.outward:
        block = lines.block[line]
        if line == last:
            break
        if lines.side[block] != lines.side[lines.block[last]]:
            far = line == lines.first[block + 1] - 1
            cost = crossed + tables.best[span, line, EVEN if far else ODD, multiplier]
            if cost < lowest:
                chosen, lowest = line, cost
            if far:
                crossed = cost
    return chosen


@step
def _trace_band(
    shapes: Shapes, prizes: Prizes, tables: Tables, span: int, line: int, tracing: Tracing
) -> None:
    block, t, owed = shapes.lines.block[line], tracing.multiplier, True
    for at in range(span, shapes.spans.first[span] - 1, -1):
        aisle, old = shapes.spans.aisle[at], tables.best[span_before(shapes, at), line]
        chosen, lowest = -1, 0.0
        for band in range(shapes.lines.first[block], line + 1):
            if tables.enter[aisle, band, t] < lowest:
                chosen, lowest = band, tables.enter[aisle, band, t]
        if owed and old[NONE, t] + tables.enter[aisle, line, t] < old[ODD, t] + lowest:
            chosen, owed = line, False
        if chosen >= 0:
            _enter_band(shapes, prizes, aisle * len(shapes.lines.length) + block, chosen, tracing)


@step
def _trace_crossings(
    shapes: Shapes, prizes: Prizes, tables: Tables, span: int, block: int, tracing: Tracing
) -> None:
    far_end, length, t, state = (
        shapes.lines.first[block + 1] - 1,
        shapes.lines.length[block],
        tracing.multiplier,
        EVEN,
    )
    for at in range(span, shapes.spans.first[span] - 1, -1):
        aisle, old = shapes.spans.aisle[at], tables.best[span_before(shapes, at), far_end]
        sub, ends = aisle * len(shapes.lines.length) + block, tables.enter[aisle, far_end, t]
        if old[state, t] + ends > tables.best[at, far_end, state, t] + 1e-9:
            _take(prizes, shapes.sub_aisles.first[sub], shapes.sub_aisles.first[sub + 1], tracing)
            other, twice = (ODD, length) if state == EVEN else (EVEN, 0.0)
            state = other if old[other, t] < old[NONE, t] + twice else NONE
        elif ends < 0:
            _enter_ends(shapes, prizes, sub, length, tracing)


@step
def _enter_band(shapes: Shapes, prizes: Prizes, sub: int, line: int, tracing: Tracing) -> None:
    sub_aisles, prize, lowest = shapes.sub_aisles, 0.0, NEVER
    turn = sub_aisles.first[sub]
    for slot in range(sub_aisles.first[sub], sub_aisles.first[sub + 1]):
        if sub_aisles.line[slot] > line:
            break
        prize += _prize(prizes, slot, tracing)
        if sub_aisles.line[slot] == line and 2 * sub_aisles.depth[slot] - prize < lowest:
            turn, lowest = slot + 1, 2 * sub_aisles.depth[slot] - prize
    _take(prizes, sub_aisles.first[sub], turn, tracing)


@step
def _enter_ends(shapes: Shapes, prizes: Prizes, sub: int, length: float, tracing: Tracing) -> None:
    """Take all but the best gap to leave out."""
    start, end, depth = (
        shapes.sub_aisles.first[sub],
        shapes.sub_aisles.first[sub + 1],
        shapes.sub_aisles.depth,
    )
    prize, front, turn, lowest, gap = 0.0, 0.0, start, NEVER, (start, end)
    for slot in range(start, end + 1):
        cost = front + prize + (2 * (length - depth[slot]) if slot < end else 0.0)
        if cost < lowest:
            gap, lowest = (turn, slot), cost
        if slot < end:
            prize += _prize(prizes, slot, tracing)
            if 2 * depth[slot] - prize < front:
                turn, front = slot + 1, 2 * depth[slot] - prize
    _take(prizes, start, gap[0], tracing)
    _take(prizes, gap[1], end, tracing)


@inline
def _prize(prizes: Prizes, slot: int, tracing: Tracing) -> float:
    units: float = prizes.units[slot]
    return -units * lesser(
        0.0, prizes.multipliers[tracing.multiplier] * prizes.size[slot] - prizes.price[slot]
    )


@step
def _take(prizes: Prizes, start: int, end: int, tracing: Tracing) -> None:
    multiplier = prizes.multipliers[tracing.multiplier]
    for slot in range(start, end):
        tracing.taken[slot] += (
            tracing.weight * prizes.units[slot] * (prizes.price[slot] > multiplier * prizes.size[slot])
        )
