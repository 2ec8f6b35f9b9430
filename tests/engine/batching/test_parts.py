from functools import cache
from itertools import combinations
from math import inf

import numpy as np
import pytest

from pickwave.engine import Policy
from pickwave.engine.budget import UNLIMITED, Budget, lowered_flag
from pickwave.engine.carts import loads_fit
from pickwave.engine.floors.grid import route_distances
from pickwave.engine.methods.batching.anneal import Schedule, run
from pickwave.engine.methods.batching.beam import Beam
from pickwave.engine.methods.batching.construct import construct
from pickwave.engine.methods.batching.instance import Instance
from pickwave.engine.methods.batching.parameters import PARAMETERS
from pickwave.engine.methods.batching.pricing import all_batches, batches_of, neighbours
from pickwave.engine.methods.batching.relaxation import Counts, Relaxation, least
from pickwave.engine.methods.batching.tours import block_of
from pickwave.engine.routing.sequencing import visiting_order
from tests.engine.batching.waves import CARTS, batching_wave, instance_for
from tests.support.waves import only_problem

SETTINGS = PARAMETERS.partitioning


def by_orders(batches):
    starts, orders = batches.lists()
    return dict(
        zip((frozenset(own.tolist()) for own in np.split(orders, starts[1:-1])), batches.metres, strict=True)
    )


def shortest_partition(batches, orders, carts):
    metres = by_orders(batches)

    @cache
    def cover(left, carts):
        if not left or not carts:
            return inf if left or carts else 0.0
        first = min(left)
        own = (batch for batch in metres if first in batch and batch <= left)
        return min(metres[batch] + cover(left - batch, carts - 1) for batch in own)

    return cover(frozenset(range(orders)), carts)


@pytest.mark.parametrize(("aisles", "rows"), [(1, 5), (2, 1), (3, 10), (5, 11), (10, 45), (30, 7), (4, 150)])
def test_a_tour_is_as_long_as_the_shortest_route(aisles, rows):
    for seed in range(6):
        grid, rng = (
            only_problem(batching_wave(seed, 2, aisles=aisles, rows=rows)).grid,
            np.random.default_rng(seed),
        )
        sizes = rng.choice([1, 2, 3, 5, 9, 20, 60], 20)
        starts, owner = np.append(0, sizes.cumsum()), np.repeat(np.arange(20), sizes)
        aisle, bay = rng.integers(aisles, size=len(owner)) + 1, rng.integers(2 * rows, size=len(owner)) + 1
        walk = visiting_order(grid, starts, aisle, bay, Policy.SHORTEST)
        block, marks = block_of(grid, aisle, bay, owner)
        orders = Instance(block, np.pad(marks, ((0, 1), (0, 0))), np.zeros((21, 1)), np.arange(1, 22))
        metres = batches_of(orders, np.arange(20)).metres
        assert metres == pytest.approx(route_distances(grid, starts, aisle[walk], bay[walk]))


@pytest.mark.parametrize("cart", CARTS)
def test_exactly_the_batches_that_fit_are_listed(cart):
    instance = instance_for(batching_wave(1, 9, cart))
    subsets = [own for size in range(1, 10) for own in combinations(range(9), size)]
    fitting = {frozenset(own) for own in subsets if loads_fit(instance.loads[list(own)].sum(axis=0))}
    assert set(by_orders(all_batches(instance, len(fitting), lowered_flag()))) == fitting
    assert all_batches(instance, len(fitting) - 1, lowered_flag()) is None


def test_pricing_finds_exactly_the_cheap_batches_one_swap_away():
    instance = instance_for(batching_wave(2, 12, CARTS[4]))
    plan, alone = construct(instance)
    sources, prices = batches_of(instance, plan.cart), 0.6 * alone
    expected = {
        batch: metres
        for batch, metres in by_orders(all_batches(instance, 10_000, lowered_flag())).items()
        if any(len(batch - source) <= 1 and len(source - batch) <= 1 for source in by_orders(sources))
        and metres - prices[list(batch)].sum() < 1
    }
    found = neighbours(instance, sources, prices, 1.0, 10_000, lowered_flag())
    assert len(expected) > 20
    assert by_orders(found) == expected
    assert found.worth(prices) == pytest.approx([prices[list(batch)].sum() for batch in by_orders(found)])


@pytest.mark.parametrize("cart", CARTS)
def test_annealing_knows_its_metres_and_pools_only_batches_that_fit(cart):
    instance, rng = instance_for(batching_wave(3, 14, cart)), np.random.default_rng(0)
    crowded, schedule = np.zeros(14, np.int64), Schedule(200, 5.0, 1.0, 100.0)
    plan, batches = run(instance, crowded, 14, schedule, PARAMETERS.annealing, rng, lowered_flag())
    fitting, own = by_orders(all_batches(instance, 20_000, lowered_flag())), batches_of(instance, plan.cart)
    assert plan.metres == pytest.approx(own.metres.sum())
    assert by_orders(own).items() <= by_orders(batches).items() <= fitting.items()


@pytest.mark.parametrize("seed", range(10))
def test_the_relaxation_is_a_bound_and_a_wide_beam_is_exact(seed):
    instance = instance_for(batching_wave(seed, 10, CARTS[seed % len(CARTS)]))
    batches, (first, _) = all_batches(instance, 10_000, lowered_flag()), construct(instance)
    for counts in Counts(first.carts, first.carts), Counts(first.carts + 1, 10):
        optimum = min(shortest_partition(batches, 10, carts) for carts in range(counts[0], counts[1] + 1))
        prices = Relaxation(instance, counts, first.metres, SETTINGS).solve(batches, UNLIMITED)
        assert 0.8 * optimum < prices.bound <= optimum + 1e-6
        usable = least(prices.reduced, 10_000)
        beam = Beam(
            instance, batches.take(usable), prices._replace(reduced=prices.reduced[usable]), counts, 0.5
        )
        for ceiling in optimum + 1e-4, optimum + 20:
            cart, exhaustive = beam.search(ceiling, 2000, SETTINGS, lowered_flag())
            assert exhaustive
            assert cart.min() == 0
            assert batches_of(instance, cart).metres.sum() == pytest.approx(optimum)
        assert beam.search(optimum - 1e-4, 2000, SETTINGS, lowered_flag()).cart.min() == -1
        assert not beam.search(optimum + 100, 1, SETTINGS, lowered_flag()).exhaustive
        assert not beam.search(optimum + 100, 2000, SETTINGS, np.ones(1, np.int64)).exhaustive


def test_the_relaxation_gives_up_when_its_budget_has_ended():
    instance = instance_for(batching_wave(0, 8))
    batches = all_batches(instance, 1000, lowered_flag())
    assert Relaxation(instance, Counts(1, 8), 1e4, SETTINGS).solve(batches, Budget(0.0)) is None
