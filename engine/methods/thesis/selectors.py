"""Section 4.2.3: which of a SKU's places a cart takes it from. A selector is a pair of scorers."""

from collections.abc import Callable

from ...jit import step
from ...options import Criteria, Scorer, Selector
from .scorers import CHANCE, NO_SCORER, NOTHING, SCORERS, score
from .state import FIRST_SCORE, NONE, SECOND_SCORE, State

SELECTORS: dict[Selector, Callable[[Criteria], tuple[tuple[int, int], tuple[int, int]]]] = {
    Selector.RANDOM: lambda criteria: (SCORERS[Scorer.RANDOM], NO_SCORER),
    Selector.FIRST_BEST: lambda criteria: (SCORERS[criteria.scorer], NO_SCORER),
    Selector.SECOND_SCORER: lambda criteria: (SCORERS[criteria.scorer], SCORERS[criteria.second_scorer]),
}

_TIE = 1e-10


@step
def select(state: State, sku: int, cart: int) -> int:
    """Algorithms 6 and 7. Slots come nearest the depot first, which settles ties and a seed's place."""
    first, end = state.skus[sku].first_slot, state.skus[sku].end_slot
    state.run[0].effort += end - first
    any_will_do = end - first == 1 or (
        state.carts[cart].last_unit == NONE and state.scorers[0].measure != CHANCE
    )
    best, lowest = NONE, 0.0
    for slot in range(first, end):
        if state.slots[slot].left == 0:
            continue
        if any_will_do:
            return slot
        value = score(state, FIRST_SCORE, cart, state.slots[slot].place)
        if best == NONE or value < lowest * (1 - _TIE):
            best, lowest = slot, value
        elif value <= lowest * (1 + _TIE) and state.scorers[1].measure != NOTHING:
            mine = score(state, SECOND_SCORE, cart, state.slots[slot].place)
            if mine < score(state, SECOND_SCORE, cart, state.slots[best].place) * (1 - _TIE):
                best = slot
    return best
