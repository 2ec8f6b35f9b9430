"""The least net cost, metres less prizes, of a route of each shape.

Every table has the multipliers as its last axis, so that the inner loops run on vectors.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Floats2, Floats3, Floats4, Ints
from ..jit import inline, lesser, step
from .shapes import Shapes

NEVER = 1e30
NONE, ODD, EVEN = range(3)
"""How often a block has been crossed. For a band, ODD means that some aisle was entered that far."""


class Prizes(NamedTuple):
    """What each slot pays a route: `units * (price - multiplier * size)`, if that is positive."""

    units: Floats
    price: Floats
    size: Floats
    multipliers: Floats
    """Charges for a whole cart's room. No route uses more, so any multiplier gives a bound."""


class Tables(NamedTuple):
    enter: Floats3
    """By aisle and line: into the sub-aisle as far as a band and back; for a far end, in from both ends."""
    cross: Floats3
    """By aisle and block: through the sub-aisle."""
    best: Floats4
    """By span, line and state: the line's block, over the span's aisles."""
    net: Floats
    """By shape: the net cost under its best multiplier."""
    multiplier: Ints
    scratch: Floats2


def tables_for(shapes: Shapes, multipliers: int) -> Tables:
    blocks, lines, spans = len(shapes.lines.length), len(shapes.lines.block), len(shapes.spans.aisle)
    aisles = (len(shapes.sub_aisles.first) - 1) // blocks
    best = np.zeros((spans + 1, lines, 3, multipliers))
    best[-1, :, ODD:] = NEVER  # the empty span, which comes before each first one
    return Tables(
        enter=np.empty((aisles, lines, multipliers)),
        cross=np.empty((aisles, blocks, multipliers)),
        best=best,
        net=np.empty(spans * lines),
        multiplier=np.zeros(spans * lines, np.int64),
        scratch=np.empty((5, multipliers)),
    )


@inline
def span_before(shapes: Shapes, span: int) -> int:
    """The span without its last aisle."""
    return span - 1 if span > shapes.spans.first[span] else len(shapes.spans.aisle)


@step
def cost_sub_aisle(shapes: Shapes, prizes: Prizes, tables: Tables, aisle: int, block: int) -> None:
    """Fill `enter` and `cross` for one sub-aisle."""
    sub_aisles, lines, multipliers, enter = shapes.sub_aisles, shapes.lines, prizes.multipliers, tables.enter
    prize, front, both = tables.scratch[0], tables.scratch[1], tables.scratch[2]
    sub, length, far_end = aisle * len(lines.length) + block, lines.length[block], lines.first[block + 1] - 1
    for line in range(lines.first[block], far_end):
        for t in range(len(multipliers)):
            enter[aisle, line, t] = NEVER
    for t in range(len(multipliers)):
        prize[t], front[t], both[t] = 0.0, 0.0, NEVER
    slot, end = sub_aisles.first[sub], sub_aisles.first[sub + 1]
    while slot < end:
        depth, band = sub_aisles.depth[slot], enter[aisle, sub_aisles.line[slot]]
        for t in range(len(multipliers)):
            both[t] = lesser(both[t], front[t] + prize[t] + 2 * (length - depth))
        while slot < end and sub_aisles.depth[slot] == depth:
            price, size = prizes.units[slot] * prizes.price[slot], prizes.units[slot] * prizes.size[slot]
            for t in range(len(multipliers)):
                prize[t] -= lesser(0.0, multipliers[t] * size - price)
            slot += 1
        for t in range(len(multipliers)):
            band[t] = lesser(band[t], 2 * depth - prize[t])
            front[t] = lesser(front[t], band[t])
    for t in range(len(multipliers)):
        enter[aisle, far_end, t] = lesser(front[t], both[t] - prize[t])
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
            free[t] = lesser(free[t], enter[line, t])
            new[line, NONE, t] = old[line, NONE, t] + free[t]
            new[line, ODD, t] = lesser(old[line, ODD, t] + free[t], old[line, NONE, t] + enter[line, t])
    for t in range(len(free)):
        none, odd, even = old[far_end, NONE, t], old[far_end, ODD, t], old[far_end, EVEN, t]
        ends, cross = enter[far_end, t], tables.cross[aisle, block, t]
        new[far_end, NONE, t] = none + ends
        new[far_end, ODD, t] = lesser(odd + ends, lesser(none, even) + cross)
        new[far_end, EVEN, t] = lesser(even + ends, lesser(odd, none + length) + cross)


@step
def join_blocks(shapes: Shapes, prizes: Prizes, tables: Tables, span: int) -> None:
    """A route crosses the blocks before its line, and may end on the other side at any nearer line."""
    lines, multipliers, scratch = shapes.lines, prizes.multipliers, tables.scratch
    for row in range(4):
        for t in range(len(multipliers)):
            scratch[row, t] = 0.0
    for line in lines.outward:
        block = lines.block[line]
        side, far = lines.side[block], line == lines.first[block + 1] - 1
        crossed, ended, opposite, net = scratch[side], scratch[2 + side], scratch[3 - side], scratch[4]
        last = tables.best[span, line, EVEN if far else ODD]
        for t in range(len(multipliers)):
            ended[t] = lesser(ended[t], crossed[t] + last[t])
            net[t] = crossed[t] + last[t] + opposite[t] - multipliers[t]
        if far:
            for t in range(len(multipliers)):
                crossed[t] += last[t]
        chosen, highest = 0, net[0]
        for t in range(len(multipliers)):
            if net[t] > highest:
                chosen, highest = t, net[t]
        shape = span * len(lines.block) + line
        tables.net[shape], tables.multiplier[shape] = shapes.spans.metres[span] + highest, chosen
