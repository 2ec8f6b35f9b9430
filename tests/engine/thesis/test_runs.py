"""Any combination gives a valid plan on any wave, whatever its budget."""

import math
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pickwave.engine import Options, solve
from pickwave.engine.budget import Budget
from pickwave.engine.generate.waves import field_wave, preset_wave
from pickwave.engine.methods.thesis import runner, solve_zone
from pickwave.engine.options import (
    AreaOptions,
    Criteria,
    Objective,
    Partition,
    Policy,
    Priority,
    Refiner,
    Scorer,
    Selector,
)
from pickwave.engine.verifier import verify
from tests.support.waves import make_wave, only_problem, waves

any_criteria = st.builds(
    Criteria,
    partition=st.sampled_from(Partition),
    order_by=st.sampled_from(Priority),
    seed_by=st.sampled_from(Priority),
    selector=st.sampled_from(Selector),
    scorer=st.sampled_from(Scorer),
    second_scorer=st.sampled_from(Scorer),
    refiners=st.lists(st.sampled_from(Refiner), max_size=3),
)


def thesis(partition="global-route", refiners=(), **options):
    return Options(method="thesis", thesis=Criteria(partition=partition, refiners=refiners), **options)


@settings(max_examples=250)
@given(waves(), any_criteria, st.sampled_from(Policy), st.sampled_from(Objective), st.integers())
def test_every_plan_is_valid(wave, criteria, policy, objective, seed):
    options = Options(method="thesis", thesis=criteria, policy=policy, objective=objective, seed=seed)
    assert verify(wave, solve(wave, options)) == []


@pytest.mark.parametrize("partition", Partition)
def test_one_sku_ordered_ten_thousand_times(partition):
    wave = make_wave({"a": 10_000}, [("a", aisle, 7, 2000) for aisle in range(1, 7)])
    plan = solve(wave, thesis(partition, ["big-route", "merger"], time_limit=200))
    assert verify(wave, plan) == []
    assert (len(plan.routes), plan.zones[0].status) == (1000, "complete")


def test_the_default_criteria_finish_with_no_time_at_all():
    wave = field_wave()
    hurried = solve(wave, thesis(time_limit=0))
    assert hurried.zones[0].status == "complete"
    assert verify(wave, hurried) == []


@pytest.mark.parametrize("partition", Partition)
@pytest.mark.parametrize("polls", [0, 12])
def test_a_stopped_run_still_gives_a_whole_plan(monkeypatch, partition, polls):
    monkeypatch.setattr(runner, "_SLICE", 500)
    wave, asked = field_wave(600), count()
    options = thesis(partition, ["merger", "big-route"], time_limit=200)
    plan = solve(wave, options, should_stop=lambda: next(asked) >= polls)
    assert verify(wave, plan) == []
    assert plan.zones[0].status == "cut short"


def test_a_slow_combination_is_cut_short_by_the_time_limit():
    wave = preset_wave("long", 4000)
    plan = solve(wave, thesis("sequential-insertion", time_limit=0))
    assert verify(wave, plan) == []
    assert plan.zones[0].status == "cut short"


@pytest.mark.parametrize("partition", Partition)
def test_looking_at_the_clock_does_not_change_the_plan(monkeypatch, partition):
    problem = only_problem(field_wave(300))
    whole = solve_zone(problem, thesis(partition), Budget(math.inf), 0.0).picks
    monkeypatch.setattr(runner, "_SLICE", 1)
    sliced = solve_zone(problem, thesis(partition), Budget(math.inf), 0.0).picks
    assert [part.tolist() for part in sliced] == [part.tolist() for part in whole]


def test_an_area_follows_its_own_options():
    wave = preset_wave("areas", 1500)
    local = AreaOptions(policy="s-shape", thesis=Criteria(partition="parallel-insertion"))
    plain, mixed = solve(wave, thesis()), solve(wave, thesis(areas={"bulky": local}))
    assert verify(wave, mixed) == []
    assert [zone.policy for zone in mixed.zones] == ["largest-gap"] * 3 + ["s-shape"]
    same = [one.distance_m == other.distance_m for one, other in zip(plain.zones, mixed.zones, strict=True)]
    assert same == [True, True, True, False]


def test_with_no_time_for_the_shortest_order_routes_follow_a_pattern():
    wave = field_wave(500)
    hurried, patterned = (
        solve(wave, thesis(policy=policy, time_limit=0)) for policy in ("shortest", "combined")
    )
    assert hurried.distance_m == patterned.distance_m
    assert (hurried.zones[0].status, patterned.zones[0].status) == ("cut short", "complete")
