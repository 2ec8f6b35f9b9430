"""Section 4.2.3: how a place is scored against those in a cart. The lowest score wins.

A scorer is a measure between two places, and a way to fold the measures to all the cart's units.
"""

from ...floors.grid import shortest_way
from ...jit import Records, inline
from ...options import Scorer
from .state import NONE, State

_BLOCKS, _AISLES, _METRES, CHANCE, NOTHING = range(5)
_AVERAGE, _SHORTEST, _LARGEST = range(3)

SCORERS = {
    Scorer.AVERAGE_BLOCK_AISLE: (_BLOCKS, _AVERAGE),
    Scorer.SHORTEST_BLOCK_AISLE: (_BLOCKS, _SHORTEST),
    Scorer.LARGEST_BLOCK_AISLE: (_BLOCKS, _LARGEST),
    Scorer.AVERAGE_SPAN_AISLE: (_AISLES, _AVERAGE),
    Scorer.SHORTEST_SPAN_AISLE: (_AISLES, _SHORTEST),
    Scorer.LARGEST_SPAN_AISLE: (_AISLES, _LARGEST),
    Scorer.AVERAGE_DISTANCE: (_METRES, _AVERAGE),
    Scorer.SHORTEST_DISTANCE: (_METRES, _SHORTEST),
    Scorer.LARGEST_DISTANCE: (_METRES, _LARGEST),
    Scorer.RANDOM: (CHANCE, _AVERAGE),
}
NO_SCORER = (NOTHING, _AVERAGE)

_FAR = 1e300


@inline
def metres(one: Records, other: Records) -> float:
    return float(shortest_way(abs(one.x - other.x), one.y, other.y, one.front, one.back))


@inline
def _measure(measure: int, one: Records, other: Records) -> float:
    if measure == _BLOCKS:
        return float(abs(one.block - other.block))
    if measure == _AISLES:
        return float(abs(one.aisle - other.aisle))
    return metres(one, other)


@inline
def _fold(fold: int, total: float, value: float) -> float:
    if fold == _SHORTEST:
        return min(total, value)
    if fold == _LARGEST:
        return max(total, value)
    return total + value  # the rivals have the same count, so sums rank as averages do


@inline
def _chance(run: Records) -> float:
    """The next number of Knuth's MMIX generator."""
    run.random = run.random * 6364136223846793005 + 1442695040888963407
    return float((run.random >> 33) & 0x7FFFFFFF)


@inline
def score(state: State, which: int, cart: int, place: int) -> float:
    """The place's score by the first or the second scorer.

    Each place remembers its last score and folds in only the units added since. That takes a global
    route from the thesis's N x N x K measures down to at most N for each bay.
    """
    scorer, memory = state.scorers[which], state.memory[which, place]
    if scorer.measure == CHANCE:
        return _chance(state.run[0])
    if memory.cart != cart:
        memory.cart, memory.seen = cart, NONE
        memory.score = _FAR if scorer.fold == _SHORTEST else 0.0
    repeats_count = scorer.fold == _AVERAGE
    last = state.carts[cart].last_unit if repeats_count else state.carts[cart].last_stop
    total, unit, folded = memory.score, last, 0
    while unit > memory.seen:
        row = state.units[unit]
        total = _fold(
            scorer.fold, total, _measure(scorer.measure, state.places[place], state.places[row.place])
        )
        unit, folded = row.prior_unit if repeats_count else row.prior_stop, folded + 1
    memory.score, memory.seen = total, last
    state.run[0].effort += folded
    return float(total)
