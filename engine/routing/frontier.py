"""The states of the sweep: how a partial walk touches the cross aisles where the sweep has got to.

These are Ratliff and Rosenthal's equivalence classes, for any number of cross aisles. A state's code has
four bits for each cross aisle: 0 if the walk does not touch it, else 1 + the first cross aisle of the same
connected piece. Above those it has a bit for each cross aisle that an odd number of edges meet.
States and moves between them are worked out when first needed, so nothing is built at start-up.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Int32s, Int32s2, Ints
from ..jit import step

STATE_COUNTS = np.array([1, 2, 6, 24, 112, 568, 3032, 16768, 95200])
"""How many states there can be, by the number of cross aisles."""
MOST_CROSSES = len(STATE_COUNTS) - 1

# Moves in the sub-aisle behind a cross aisle. The first four are bit sets of the ends entered.
SKIP, FROM_FRONT, FROM_BACK, FROM_BOTH, CROSS_ONCE, CROSS_TWICE = range(6)
# Moves along the cross aisle to the next aisle: no, one or two edges.
LEAVE, LEAVE_ONCE, LEAVE_TWICE, MOVES = range(6, 10)

# What the rest of the walk owes a strip between two cross aisles: how often it must cross it.
EVEN, ODD, AT_LEAST_TWICE, NOTHING_BEHIND, NOTHING_BEFORE, NEEDS = range(6)
# Columns of `traits` after the strips' needs. `SECOND` is the cross aisle by which two edges are counted.
FIRST, SECOND, LAST, CLOSED, _TRAITS = range(MOST_CROSSES, MOST_CROSSES + 5)

_ODD_SHIFT = 4 * MOST_CROSSES


class States(NamedTuple):
    """States by number, from 1."""

    code: Ints
    """`code[0]` counts them."""
    after: Int32s2
    """By state and `cross * MOVES + move`: the next state, -1 if the move is barred, 0 if not yet known."""
    traits: Annotated[NDArray[np.int8], 2]
    buckets: Int32s


def make_states(crosses: int) -> States:
    count = int(STATE_COUNTS[crosses]) + 1
    return States(
        np.zeros(count, np.int64),
        np.zeros((count, crosses * MOVES), np.int32),
        np.zeros((count, _TRAITS), np.int8),
        np.zeros(2 << count.bit_length(), np.int32),
    )


@step
def number_of(states: States, code: int) -> int:
    """The number of the state with this code, which is added if it is new."""
    bucket = code * 0x1E3779B97F4A7C15 >> 40 & len(states.buckets) - 1
    while states.buckets[bucket] and states.code[states.buckets[bucket]] != code:
        bucket = bucket + 1 & len(states.buckets) - 1
    if not states.buckets[bucket]:
        states.code[0] += 1
        states.buckets[bucket], states.code[states.code[0]] = states.code[0], code
        _describe(states.traits[states.code[0]], code)
    number: int = states.buckets[bucket]
    return number


@step
def moved(code: int, cross: int, move: int) -> int:
    """The code after a move, or -1 if no walk could be finished from there."""
    own, odd = code >> 4 * cross & 15, code >> _ODD_SHIFT + cross & 1
    if move >= LEAVE:
        if odd != (move == LEAVE_ONCE) or (move == LEAVE_TWICE and not own):
            return -1
        if move == LEAVE and own:
            rest = code - (own << 4 * cross)
            return _joined(rest, own, own)
        return code
    if not own and move != SKIP and move != FROM_BACK:
        own = cross + 1
        code += own << 4 * cross
    behind = code >> 4 * cross + 4 & 15
    if not behind and move >= FROM_BACK:
        behind = cross + 2
        code += behind << 4 * cross + 4
    if move == CROSS_ONCE:
        code ^= 3 << _ODD_SHIFT + cross
    return _joined(code, own, behind) if move >= CROSS_ONCE else code


@step
def _joined(code: int, one: int, other: int) -> int:
    """The code with two pieces made one and named after its first cross aisle; -1 if it touches none."""
    name = 0
    for cross in range(MOST_CROSSES):
        piece = code >> 4 * cross & 15
        if piece == one or piece == other:  # noqa: SIM109
            name = name or cross + 1
            code += name - piece << 4 * cross
    return code if name else -1


@step
def _describe(traits: NDArray[np.int8], code: int) -> None:
    """Work out what the lower bound needs to know of a state, and whether it is a finished walk."""
    first, second, last = MOST_CROSSES, MOST_CROSSES, -1
    edges, spanned, closed = 0, 0, code >> _ODD_SHIFT == 0
    for cross in range(MOST_CROSSES):
        piece = code >> 4 * cross & 15
        if piece:
            first, last = min(first, cross), cross
            edges += 2 - (code >> _ODD_SHIFT + cross & 1)
            second = min(second, cross) if edges >= 2 else second
            spanned |= (1 << cross) - (1 << piece - 1)
            closed &= piece == first + 1
        traits[cross] = ODD if edges & 1 else AT_LEAST_TWICE
    for strip in range(MOST_CROSSES):
        if traits[strip] != ODD and spanned >> strip & 1:
            traits[strip] = EVEN
    traits[FIRST], traits[SECOND], traits[LAST], traits[CLOSED] = first, second, last, closed
