import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pickwave.engine import Objective, Options, Policy
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.units.anneal import anneal
from pickwave.engine.methods.units.construct import construct
from pickwave.engine.methods.units.context import zone_of
from pickwave.engine.methods.units.penalties import prices_for
from pickwave.engine.methods.units.policy import pattern_for
from pickwave.engine.methods.units.region import Draft, close_region, open_region
from pickwave.engine.methods.units.repair import make_legal
from pickwave.engine.zones.problem import FULL, Picks
from pickwave.engine.zones.split import split_wave
from tests.support.waves import only_problem, waves


def check_books_after_many_hot_steps(problem, objective, policy):
    """What the kernels keep up to date edit by edit equals what NumPy works out afresh."""
    zone = zone_of(problem, Options(objective=objective, policy=policy))
    first = zone.in_pattern(construct(problem, zone.terrain))
    members = np.arange(len(first.starts) - 1)
    region = open_region(
        zone.terrain, Draft(first, np.zeros(len(members))), members, zone.free_stock(first), 7, 2
    )
    prices_for(zone, first, 2.0, 0.0, 1.0).apply(region, members)
    trial = region.trial
    trial["mean_temperature"], trial["roaming"], trial["longest"] = 5 * zone.ticks, zone.ticks, 16
    trial["closable"] = 1
    anneal(zone.terrain, region, pattern_for(problem, policy, region), 3000, np.zeros(1, np.int64))

    picks, routes = close_region(region).picks, region.routes[region.routes["size"] > 0]
    assert routes["cost"] / zone.ticks == pytest.approx(zone.costs(picks), abs=0.05)
    assert np.allclose((routes["volume"], routes["weight"]), problem.loads(picks))
    assert np.array_equal(np.bincount(problem.slots.sku[picks.slot], picks.quantity), problem.goods.demand)
    before, after = (np.bincount(p.slot, p.quantity, len(region.free)) for p in (first, picks))
    assert np.array_equal(region.free + after, zone.free_stock(first) + before)
    assert region.free.min() >= 0
    assert picks.quantity.min() > 0


@settings(max_examples=60)
@given(waves(), st.sampled_from(Objective), st.sampled_from(Policy))
def test_running_totals_stay_true_on_odd_floors(wave, objective, policy):
    for problem in split_wave(wave).problems:
        check_books_after_many_hot_steps(problem, objective, policy)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("family", ["long", "uniform", "scatter"])
def test_running_totals_stay_true_on_routes_of_many_lanes(family, objective):
    check_books_after_many_hot_steps(only_problem(preset_wave(family, 500)), objective, Policy.SHORTEST)


def test_repair_spreads_one_vast_cart_over_as_many_as_it_needs():
    problem = only_problem(preset_wave("field", 200))
    zone = zone_of(problem, Options())
    _, slot, quantity = construct(problem, zone.terrain)
    legal = make_legal(zone, Draft(Picks(np.array([0, len(slot)]), slot, quantity), np.zeros(1))).picks
    assert np.max(problem.loads(legal)) <= FULL
    assert np.array_equal(np.bincount(legal.slot, legal.quantity), np.bincount(slot, quantity))
