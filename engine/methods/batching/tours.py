"""The exact length of a cart's shortest tour in a single block.

It is the dynamic program of Ratliff and Rosenthal (1983, Operations Research 31), which goes from aisle to
aisle. A cart is known by its *marks*: one bit for each row of each aisle, set where it has a pick. The bits
are cut into short words, so that a table can say where a word's picks lie.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Floats3, Ints
from ...floors.grid import Grid
from ...jit import greater, lesser, step

Marks = NDArray[np.uint16]
Marks2 = Annotated[Marks, 2]

_WORD_BITS = 10
_NEAREST, _GAP_END, _FARTHEST, _GAP = range(4)


class Block(NamedTuple):
    """The aisles that matter, seen from the depot's cross aisle, which is called the front."""

    spans: Floats3
    """By word of an aisle, and by its value: where its picks begin and end, and their largest gap."""
    across: Floats
    """Metres from each aisle to the next and back."""
    length: float
    depot: int
    offset: float
    """Metres from the depot to its cross aisle and back."""


def words_of(aisle: Ints, bay: Ints) -> int:
    """The most words that the marks of these places take."""
    return (len(np.unique(aisle)) + 1) * -(-len(np.unique((bay - 1) // 2)) // _WORD_BITS)


def block_of(grid: Grid, aisle: Ints, bay: Ints, owner: Ints) -> tuple[Block, Marks2]:
    """The block that these places lie in, and the marks of each owner's places."""
    aisles, column = np.unique(np.append(aisle, grid.depot_aisle), return_inverse=True)
    depth = np.abs(grid.row_y[(bay - 1) // 2] - grid.cross_y[grid.depot_cross])
    depths, row = np.unique(depth, return_inverse=True)
    words = -(-len(depths) // _WORD_BITS)
    bits = -(-len(depths) // words)
    marks = np.zeros((owner.max() + 1, len(aisles) * words), np.uint16)
    np.bitwise_or.at(marks, (owner, column[:-1] * words + row // bits), (1 << row % bits).astype(np.uint16))
    block = Block(
        spans=_spans(np.pad(depths, (0, words * bits - len(depths)), "edge").reshape(words, bits)),
        across=2.0 * grid.aisle_spacing * np.diff(aisles, append=aisles[-1]),
        length=float(grid.cross_y[1] - grid.cross_y[0]),
        depot=int(column[-1]),
        offset=2 * grid.depot_offset,
    )
    return block, marks


def _spans(depths: Floats) -> Floats3:
    """Each bit doubles the table. The entries of an empty word change no minimum or maximum."""
    spans = np.tile([inf, 0.0, 0.0, 0.0], (len(depths), 1, 1))
    for depth in depths.T[:, :, None]:
        added = spans.copy()
        added[..., _NEAREST] = added[..., _GAP_END] = np.minimum(spans[..., _NEAREST], depth)
        added[..., _FARTHEST] = depth
        added[:, 1:, _GAP] = np.maximum(spans[..., _GAP], depth - spans[..., _FARTHEST])[:, 1:]
        spans = np.concatenate((spans, added), axis=1)
    return spans


@step
def tour_metres(block: Block, some: Marks, others: Marks) -> float:
    """The shortest tour through the picks of both sets of marks, or 0 if they have none.

    The states say how a part of a tour goes on to the next aisle: once along each cross aisle (`odd`), or
    there and back along the `front` one, the `back` one or both, and then `joined` already or still `apart`.
    """
    spans, length, words = block.spans, block.length, len(block.spans)
    odd = joined = inf
    front = back = apart = begun = deepest = metres = 0.0
    for aisle in range(len(block.across)):
        nearest, farthest, gap = length, 0.0, 0.0
        for word in range(words):
            at = np.uint64(aisle * words + word)
            span = spans[np.uint64(word), np.uint64(some[at] | others[at])]
            gap = greater(gap, greater(span[_GAP], span[_GAP_END] - farthest))
            nearest, farthest = lesser(nearest, span[_NEAREST]), greater(farthest, span[_FARTHEST])
        from_both = 2 * lesser(farthest, length - gap)
        even = lesser(front, back)
        crossed = lesser(even, apart) + length
        odd, joined = (
            lesser(odd + from_both, crossed),
            lesser(lesser(odd, crossed) + length, joined + from_both),
        )
        apart = lesser(even, apart) + from_both
        front = lesser(front + 2 * farthest, joined)
        back = joined if aisle == block.depot else lesser(back + 2 * (length - nearest), joined)
        needed = (farthest > 0) | (aisle == block.depot)
        metres, begun = lesser(front, back) if needed else metres, 1.0 if needed else begun
        deepest, across = greater(deepest, farthest), begun * block.across[aisle]
        odd, front, back = odd + across, front + across, back + across
        joined, apart = joined + 2 * across, apart + 2 * across
    return metres + block.offset if deepest else 0.0
