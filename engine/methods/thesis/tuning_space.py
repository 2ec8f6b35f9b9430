"""The combinations of the thesis's criteria, without those that must give the same plan as another."""

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random
from typing import NamedTuple

from ...options import Criteria, Partition, Policy, Priority, Refiner, Scorer, Selector

REGULAR_POLICIES = tuple(policy for policy in Policy if policy != Policy.SHORTEST)

_USUAL = Criteria()
_MERGER, _BIG_ROUTE = Refiner.MERGER, Refiner.BIG_ROUTE
_REFINERS = {
    # The big route forgets the carts, so whatever comes before it is lost.
    Partition.PARALLEL_INSERTION: [(), (_MERGER,), (_BIG_ROUTE,), (_BIG_ROUTE, _MERGER)],
    # A cart closes only when no order fits it, so no later cart could merge with it.
    Partition.SEQUENTIAL_INSERTION: [(), (_BIG_ROUTE,), (_BIG_ROUTE, _MERGER)],
    # These carts were cut from the big route already.
    Partition.GLOBAL_ROUTE: [(), (_MERGER,)],
}

_Selection = tuple[Selector, Scorer, Scorer]
_Choices = tuple[Policy, Priority, Priority, _Selection, tuple[Refiner, ...]]


class Combination(NamedTuple):
    policy: Policy
    criteria: Criteria


WINNER = Combination(Policy.LARGEST_GAP, _USUAL)
"""The thesis's own."""


def combinations(policies: Sequence[Policy], most: int | None = None, seed: int = 0) -> list[Combination]:
    """All combinations, or `most` drawn at random, as evenly from the three partitions as they allow."""
    random = Random(seed)
    chosen: list[Combination] = []
    pools = sorted(
        ((list(_choices(kind, policies)), kind) for kind in Partition), key=lambda pair: len(pair[0])
    )
    for done, (pool, partition) in enumerate(pools):
        if most is not None:
            pool = random.sample(pool, min(len(pool), (most - len(chosen)) // (len(pools) - done)))
        chosen += (_combination(partition, choices) for choices in pool)
    return chosen


def _choices(partition: Partition, policies: Sequence[Policy]) -> Iterator[_Choices]:
    seeds = [_USUAL.seed_by] if partition == Partition.GLOBAL_ROUTE else list(Priority)
    for choices in product(dict.fromkeys(policies), Priority, seeds, _selections(), _REFINERS[partition]):
        _, order_by, seed_by, _, refiners = choices
        # With the first order as seed, a cart opens only for an order that no earlier cart can take.
        if not (refiners == (_MERGER,) and order_by == seed_by != Priority.RANDOM and len(seeds) > 1):
            yield choices


def _selections() -> Iterator[_Selection]:
    """A random first scorer is the random selector, and no scorer breaks its own ties."""
    yield Selector.RANDOM, _USUAL.scorer, _USUAL.second_scorer
    for first in Scorer:
        if first != Scorer.RANDOM:
            yield Selector.FIRST_BEST, first, _USUAL.second_scorer
            yield from ((Selector.SECOND_SCORER, first, second) for second in Scorer if second != first)


def _combination(partition: Partition, choices: _Choices) -> Combination:
    policy, order_by, seed_by, (selector, scorer, second_scorer), refiners = choices
    criteria = Criteria(
        partition=partition,
        order_by=order_by,
        seed_by=seed_by,
        selector=selector,
        scorer=scorer,
        second_scorer=second_scorer,
        refiners=refiners,
    )
    return Combination(policy, criteria)


def in_words(combination: Combination) -> dict[str, str]:
    """Each criterion's value, with a dash for one that the others leave unused."""
    policy, criteria = combination
    return {
        "policy": policy,
        "partition": criteria.partition,
        "order by": criteria.order_by,
        "seed by": "-" if criteria.partition == Partition.GLOBAL_ROUTE else criteria.seed_by,
        "selector": criteria.selector,
        "scorer": "-" if criteria.selector == Selector.RANDOM else criteria.scorer,
        "second scorer": criteria.second_scorer if criteria.selector == Selector.SECOND_SCORER else "-",
        "refiners": ",".join(criteria.refiners) or "-",
    }
