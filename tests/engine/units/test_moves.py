"""Each move alone, and all of them together, on the kernel that the search runs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pickwave.engine import Objective, Options, Policy
from pickwave.engine.arrays import starts_of
from pickwave.engine.budget import UNLIMITED, lowered_flag
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.units.anneal import anneal, anneal_under_policy
from pickwave.engine.methods.units.construct import construct
from pickwave.engine.methods.units.context import context_of
from pickwave.engine.methods.units.parameters import Moves, Parameters, Stage
from pickwave.engine.methods.units.penalties import penalties_for
from pickwave.engine.methods.units.policy import policy_order_for
from pickwave.engine.methods.units.region import Draft, close_region, open_region
from pickwave.engine.methods.units.repair import make_legal
from pickwave.engine.zones.problem import Picks
from pickwave.engine.zones.split import split_wave
from tests.support.waves import make_layout, make_wave, only_problem, waves

STRINGS = Moves(exchange_share=0, two_opt_star_share=0, two_opt_share=0, forced_slot_share=0)
ALONE = {
    "string removal": STRINGS,
    "exchange": STRINGS._replace(exchange_share=1, exchange_leeway=1e6),
    "2-opt*": STRINGS._replace(two_opt_star_share=1),
    "2-opt": STRINGS._replace(two_opt_share=1),
    "forced slot": STRINGS._replace(forced_slot_share=1),
}


def annealed(context, first, metres, iterations):
    """The region after so many iterations at a temperature of so many metres. Cold, the limits are hard."""
    members = np.arange(len(first.starts) - 1)
    draft, policy = Draft(first, np.zeros(len(members))), context.options.routing
    region = open_region(context.instance, draft, members, context.free_stock(first), 7, 2)
    if metres:
        penalties_for(context, first, 2.0, 0.0, 1.0).apply(region, members)
    else:
        region.round["least_overload_rate"] = 1e18
    region.round["temperature"], region.round["detour"] = (metres or 1e-3) * context.ticks, context.ticks
    region.round["longest"], region.log["closable"] = 16, 1
    if policy == Policy.SHORTEST:
        anneal(context.instance, region, iterations, lowered_flag())
    else:
        order = policy_order_for(context.problem, policy, region)
        anneal_under_policy(context.instance, region, order, iterations, lowered_flag())
    return region


def check_totals_after_many_hot_moves(problem, options, moves):
    """What the kernels keep up to date edit by edit equals what NumPy works out afresh."""
    context = context_of(problem, options, Parameters(stage=Stage(moves)))
    first = construct(context, UNLIMITED)
    region = annealed(context, first, 5, 3000)
    picks, routes = close_region(region).picks, region.routes[region.routes["size"] > 0]
    assert routes["cost"] / context.ticks == pytest.approx(context.costs(picks), abs=0.05)
    assert np.allclose((routes["volume"], routes["weight"]), problem.loads(picks))
    assert np.array_equal(np.bincount(problem.slots.sku[picks.slot], picks.quantity), problem.goods.demand)
    before, after = (np.bincount(p.slot, p.quantity, len(region.free)) for p in (first, picks))
    assert np.array_equal(region.free + after, context.free_stock(first) + before)
    assert region.free.min() >= 0
    assert picks.quantity.min() > 0
    return first, picks


@settings(max_examples=60)
@given(
    waves(), st.sampled_from(Objective), st.sampled_from(Policy), st.sampled_from([Moves(), *ALONE.values()])
)
def test_running_totals_stay_true_on_odd_floors(wave, objective, policy, moves):
    for problem in split_wave(wave).problems:
        check_totals_after_many_hot_moves(problem, Options(objective=objective, policy=policy), moves)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("family", ["long", "uniform", "scatter"])
@pytest.mark.parametrize("move", ALONE)
def test_each_move_alone_changes_routes_and_keeps_their_totals_true(family, objective, move):
    problem = only_problem(preset_wave(family, 500))
    first, last = check_totals_after_many_hot_moves(problem, Options(objective=objective), ALONE[move])
    assert not np.array_equal(first.slot, last.slot)


def improved_by(move, stock, routes, litres):
    """Routes of (SKU, aisle, bay) improved by one kind of move, and their metres before and after."""
    skus = list(dict.fromkeys(sku for sku, _, _ in stock))
    problem = only_problem(make_wave(dict.fromkeys(skus, 1), stock, layouts=[make_layout(litres=litres)]))
    places = [(skus[sku], aisle, bay) for sku, aisle, bay, _ in zip(*problem.slots, strict=True)]
    slot = np.array([places.index(pick) for route in routes for pick in route])
    first = Picks(starts_of(np.array([len(route) for route in routes])), slot, np.ones_like(slot))
    context = context_of(problem, Options(), Parameters(stage=Stage(ALONE[move])))
    last = close_region(annealed(context, first, 0, 2000)).picks
    assert context.overloaded(last) == 0
    found = [[places[slot] for slot in route] for route in np.split(last.slot, last.starts[1:-1])]
    return found, context.cost(first), context.cost(last)


A, B, C, D = ("a", 1, 3), ("b", 1, 9), ("c", 6, 9), ("d", 6, 3)


def test_two_opt_uncrosses_a_route():
    (route,), before, after = improved_by("2-opt", [A, B, C, D], [[A, C, B, D]], litres=4)
    assert route in ([A, B, C, D], [D, C, B, A])
    assert (before, after) == (80, 44)


def test_exchange_trades_units_between_full_carts():
    e, f = ("e", 1, 7), ("f", 6, 7)
    routes, before, after = improved_by("exchange", [A, B, C, D, e, f], [[A, B, C], [e, f, D]], litres=3)
    assert sorted(map(sorted, routes)) == [[A, B, e], [C, D, f]]
    assert (before, after) == (88, 52)


def test_two_opt_star_swaps_whole_tails():
    near, far = (
        [(f"n{row}", 1, 2 * row) for row in range(1, 5)],
        [(f"f{row}", 6, 2 * row) for row in range(1, 5)],
    )
    routes, _, after = improved_by("2-opt*", near + far, [near[:2] + far[2:], far[:2] + near[2:]], litres=4)
    assert sorted(map(sorted, routes)) == [far, near]
    assert after == 9 + 39


def test_string_removal_takes_a_pick_from_a_better_bay():
    routes, _, after = improved_by("string removal", [A, B, ("b", 6, 9)], [[A, ("b", 6, 9)]], litres=2)
    assert list(map(sorted, routes)) == [[A, B]]
    assert after == 11


def test_a_forced_slot_opens_a_sub_aisle_that_pays_only_for_several_picks():
    """Each SKU alone is cheaper in a bay of its own near the depot, so greedy insertion keeps to those."""
    apart, together = [("a", 1, 8), ("b", 2, 5), ("c", 3, 1)], [(sku, 3, 3) for sku in "abc"]
    routes, before, after = improved_by("forced slot", apart + together, [apart], litres=3)
    assert {aisle for _, aisle, _ in routes[0]} == {3}
    assert after == 17 < before


def test_repair_spreads_one_vast_cart_over_as_many_as_it_needs():
    context = context_of(only_problem(preset_wave("field", 200)), Options())
    _, slot, quantity = construct(context, UNLIMITED)
    vast = Draft(Picks(np.array([0, len(slot)]), slot, quantity), np.zeros(1))
    legal = make_legal(context, vast, UNLIMITED).picks
    assert context.overloaded(legal) == 0
    assert np.array_equal(np.bincount(legal.slot, legal.quantity), np.bincount(slot, quantity))
