"""The least net cost, metres less prizes, of a route of each shape.

Every table has the tolls as its last axis, so that the inner loops run on vectors.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import inline, step
from .shapes import Shapes

NEVER = 1e30
NONE, ODD, EVEN = range(3)
"""How often a block has been crossed. For a band, ODD means that some aisle was entered that far."""


class Offer(NamedTuple):
    """What each slot pays a route: `units * (price - toll * size)`, if that is positive."""

    units: Floats
    price: Floats
    size: Floats
    tolls: Floats
    """Charges for a whole cart's room. No route uses more, so any toll gives a bound."""


class Tables(NamedTuple):
    enter: Floats
    """By aisle and line: into the sub-aisle as far as a band and back; for a far end, in from both ends."""
    cross: Floats
    """By aisle and block: through the sub-aisle."""
    best: Floats
    """By span, line and state: the line's block, over the span's aisles."""
    net: Floats
    """By shape: the net cost under its best toll."""
    toll: Ints
    scratch: Floats


def tables_for(shapes: Shapes, tolls: int) -> Tables:
    blocks, lines, spans = len(shapes.lines.length), len(shapes.lines.block), len(shapes.spans.aisle)
    aisles = (len(shapes.shelves.first) - 1) // blocks
    best = np.zeros((spans + 1, lines, 3, tolls))
    best[-1, :, ODD:] = NEVER  # the empty span, which comes before each first one
    return Tables(
        enter=np.empty((aisles, lines, tolls)),
        cross=np.empty((aisles, blocks, tolls)),
        best=best,
        net=np.empty(spans * lines),
        toll=np.zeros(spans * lines, np.int64),
        scratch=np.empty((5, tolls)),
    )


@inline
def least(a: float, b: float) -> float:
    return a if a < b else b


@inline
def span_before(shapes: Shapes, span: int) -> int:
    """The span without its last aisle."""
    return span - 1 if span > shapes.spans.first[span] else len(shapes.spans.aisle)


@step
def cost_sub_aisle(shapes: Shapes, offer: Offer, tables: Tables, aisle: int, block: int) -> None:
    """Fill `enter` and `cross` for one sub-aisle."""
    shelves, lines, tolls, enter = shapes.shelves, shapes.lines, offer.tolls, tables.enter
    prize, front, both = tables.scratch[0], tables.scratch[1], tables.scratch[2]
    sub, length, far_end = aisle * len(lines.length) + block, lines.length[block], lines.first[block + 1] - 1
    for line in range(lines.first[block], far_end):
        for t in range(len(tolls)):
            enter[aisle, line, t] = NEVER
    for t in range(len(tolls)):
        prize[t], front[t], both[t] = 0.0, 0.0, NEVER
    slot, end = shelves.first[sub], shelves.first[sub + 1]
    while slot < end:
        depth, band = shelves.depth[slot], enter[aisle, shelves.line[slot]]
        for t in range(len(tolls)):
            both[t] = least(both[t], front[t] + prize[t] + 2 * (length - depth))
        while slot < end and shelves.depth[slot] == depth:
            price, size = offer.units[slot] * offer.price[slot], offer.units[slot] * offer.size[slot]
            for t in range(len(tolls)):
                prize[t] -= least(0.0, tolls[t] * size - price)
            slot += 1
        for t in range(len(tolls)):
            band[t] = least(band[t], 2 * depth - prize[t])
            front[t] = least(front[t], band[t])
    for t in range(len(tolls)):
        enter[aisle, far_end, t] = least(front[t], both[t] - prize[t])
        tables.cross[aisle, block, t] = length - prize[t]


@step
def extend_block(shapes: Shapes, tables: Tables, span: int, block: int) -> None:
    """Fill `best` for one block, by adding the span's last aisle to the span before."""
    aisle, lines, free = shapes.spans.aisle[span], shapes.lines, tables.scratch[0]
    old, new, enter = tables.best[span_before(shapes, span)], tables.best[span], tables.enter[aisle]
    far_end, length = lines.first[block + 1] - 1, lines.length[block]
    for t in range(len(free)):
        free[t] = 0.0
    for line in range(lines.first[block], far_end):
        for t in range(len(free)):
            free[t] = least(free[t], enter[line, t])
            new[line, NONE, t] = old[line, NONE, t] + free[t]
            new[line, ODD, t] = least(old[line, ODD, t] + free[t], old[line, NONE, t] + enter[line, t])
    for t in range(len(free)):
        none, odd, even = old[far_end, NONE, t], old[far_end, ODD, t], old[far_end, EVEN, t]
        ends, cross = enter[far_end, t], tables.cross[aisle, block, t]
        new[far_end, NONE, t] = none + ends
        new[far_end, ODD, t] = least(odd + ends, least(none, even) + cross)
        new[far_end, EVEN, t] = least(even + ends, least(odd, none + length) + cross)


@step
def join_blocks(shapes: Shapes, offer: Offer, tables: Tables, span: int) -> None:
    """A route crosses the blocks before its line, and may end on the other side at any nearer line."""
    lines, tolls, scratch = shapes.lines, offer.tolls, tables.scratch
    for row in range(4):
        for t in range(len(tolls)):
            scratch[row, t] = 0.0
    for line in lines.outward:
        block = lines.block[line]
        side, far = lines.side[block], line == lines.first[block + 1] - 1
        crossed, ended, opposite, net = scratch[side], scratch[2 + side], scratch[3 - side], scratch[4]
        last = tables.best[span, line, EVEN if far else ODD]
        for t in range(len(tolls)):
            ended[t] = least(ended[t], crossed[t] + last[t])
            net[t] = crossed[t] + last[t] + opposite[t] - tolls[t]
        if far:
            for t in range(len(tolls)):
                crossed[t] += last[t]
        chosen, highest = 0, net[0]
        for t in range(len(tolls)):
            if net[t] > highest:
                chosen, highest = t, net[t]
        shape = span * len(lines.block) + line
        tables.net[shape], tables.toll[shape] = shapes.spans.metres[span] + highest, chosen
