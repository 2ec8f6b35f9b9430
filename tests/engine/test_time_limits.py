"""Every phase ends when its budget does. No test here is timed: a phase that did not hear would hang."""

from itertools import count

import numpy as np
import pytest

from benchmarks.search.shapes import random_shape
from pickwave.engine import Method, Options, solve, verify
from pickwave.engine.bounds import best_walk, lagrangian, lower_bound, one_cart
from pickwave.engine.budget import UNLIMITED, Budget, with_grace
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.units.construct import construct
from pickwave.engine.methods.units.context import context_of
from pickwave.engine.methods.units.region import Draft
from pickwave.engine.methods.units.repair import make_legal
from pickwave.engine.zones.problem import Picks
from tests.support.waves import make_layout, make_wave, only_problem


def few_skus_in_many_places():
    """Seven units for one cart, with over a thousand single units to choose from."""
    rng, layout = np.random.default_rng(0), make_layout(aisles=30, block_rows=(15, 15, 15), depot=None)
    stock = [(sku, int(rng.integers(5, 31)), int(rng.integers(1, 91))) for sku in "ab" * 600]
    return make_wave({"a": 4, "b": 3}, stock, layouts=[layout])


def wait_for(flag):
    while not flag[0]:
        pass


def test_the_flag_rises_at_the_deadline_or_at_a_stop_and_not_before():
    with Budget().part(1, 0.01).halt() as flag:
        wait_for(flag)
    stops = []
    with Budget(should_stop=lambda: bool(stops)).halt() as flag:
        assert not flag[0]
        stops.append(True)
        wait_for(flag)
    with Budget(0.0).halt() as flag:
        assert flag[0]


def test_a_stop_with_grace_counts_from_when_it_was_first_heard(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("pickwave.engine.budget.monotonic", lambda: now[0])
    overdue, heard = with_grace(lambda: now[0] >= 5, 2), []
    for now[0] in (0, 4, 5, 6, 7):
        heard.append(overdue())
    assert heard == [False, False, False, False, True]


@pytest.mark.parametrize(
    ("module", "kernel", "wave"),
    [
        (one_cart, "price_branch", few_skus_in_many_places()),
        (lagrangian, "ascend", preset_wave("small", 500)),
    ],
)
def test_a_bound_ends_with_its_budget_however_much_work_it_planned(monkeypatch, module, kernel, wave):
    problem, calls, real = only_problem(wave), [], getattr(module, kernel)

    def stopped_in_its_second_call(*arguments):
        calls.append(kernel)
        if len(calls) == 2:
            wait_for(arguments[-1])
        return real(*arguments)

    monkeypatch.setattr(module, kernel, stopped_in_its_second_call)
    bound = lower_bound(problem, 1000, Budget(should_stop=lambda: len(calls) >= 2))
    assert 2 <= len(calls) <= 3
    assert lower_bound(problem, 0) <= bound <= solve(wave, Options(time_limit=0)).distance_m


def test_branch_and_bound_with_no_time_still_gives_a_true_bound():
    problem = only_problem(few_skus_in_many_places())
    planned = solve(few_skus_in_many_places(), Options(time_limit=0)).distance_m
    assert best_walk(problem, 1000, Budget(0.0)).bound <= planned


def test_few_skus_in_many_places_are_searched_and_beat_the_thesis_method():
    wave = few_skus_in_many_places()
    plan = solve(wave, Options(time_limit=2, iterations=20_000))
    assert plan.zones[0].status != "constructed"
    assert plan.distance_m <= solve(wave, Options(method="thesis")).distance_m


def test_a_construction_with_no_time_still_loads_every_unit_legally():
    context = context_of(only_problem(preset_wave("field", 500)), Options())
    hurried, unhurried = construct(context, Budget(0.0)), construct(context, UNLIMITED)
    assert context.overloaded(hurried) == 0
    assert np.array_equal(*(np.bincount(picks.slot, picks.quantity) for picks in (hurried, unhurried)))
    assert context.cost(unhurried) < context.cost(hurried)


def test_a_repair_with_no_time_leaves_the_routes_as_they_are():
    context = context_of(only_problem(preset_wave("field", 200)), Options())
    _, slot, quantity = construct(context, UNLIMITED)
    vast = Draft(Picks(np.array([0, len(slot)]), slot, quantity), np.zeros(1))
    assert make_legal(context, vast, Budget(0.0)) is vast


@pytest.mark.parametrize("method", [Method.SEARCH, Method.THESIS])
@pytest.mark.parametrize("seed", range(12))
def test_a_stop_ends_a_solve_without_limits_on_any_shape(seed, method):
    wave, asked = random_shape(seed), count()
    options = Options(time_limit=1e6, iterations=10**15, method=method)
    assert verify(wave, solve(wave, options, should_stop=lambda: next(asked) >= 3 * seed)) == []
