import math
from collections import Counter

import pytest
from msgspec.structs import replace

from pickwave.engine import InputError, Options, Pace, Policy, solve
from pickwave.engine.budget import Budget
from pickwave.engine.generate.waves import field_wave, preset_wave, thesis_wave
from pickwave.engine.methods.thesis import solve_zone
from pickwave.engine.methods.thesis.tuning import tune, with_winner
from pickwave.engine.methods.thesis.tuning_space import REGULAR_POLICIES, WINNER, combinations, in_words
from pickwave.engine.options import AreaOptions, Criteria
from tests.support.waves import only_problem

ONE_CORE = Options(processes=1, time_limit=200)


def test_no_combination_is_listed_twice():
    everyone = combinations([Policy.LARGEST_GAP])
    assert len({tuple(in_words(one).values()) for one in everyone}) == len(everyone)
    assert WINNER in everyone
    assert Counter(one.criteria.partition for one in everyone) == {
        "global-route": 10 * 91 * 2,
        "sequential-insertion": 100 * 91 * 3,
        "parallel-insertion": (100 * 4 - 9) * 91,
    }


@pytest.mark.parametrize(
    ("listed", "left_out"),
    [
        ({}, {"seed_by": "random"}),
        ({}, {"refiners": ["big-route"]}),
        ({"refiners": ["merger"]}, {"refiners": ["big-route", "merger"]}),
        ({"selector": "first-best"}, {"selector": "second-scorer", "second_scorer": "largest-distance"}),
        ({"selector": "random"}, {"selector": "first-best", "scorer": "random"}),
        ({"partition": "sequential-insertion", "seed_by": "random"}, {"refiners": ["merger"]}),
        ({"partition": "parallel-insertion"}, {"refiners": ["merger"]}),
        (
            {"partition": "parallel-insertion", "refiners": ["big-route"]},
            {"refiners": ["merger", "big-route"]},
        ),
    ],
)
def test_what_is_left_out_repeats_something_listed(listed, left_out):
    problem = only_problem(field_wave(300, median_l=20.0))
    plans = [
        solve_zone(
            problem, Options(method="thesis", thesis=Criteria(**criteria)), Budget(math.inf), 0.0
        ).picks
        for criteria in (listed, listed | left_out)
    ]
    assert [part.tolist() for part in plans[0]] == [part.tolist() for part in plans[1]]


def test_a_draw_is_even_over_the_partitions():
    drawn = combinations([Policy.COMBINED], 30, seed=1)
    assert list(Counter(one.criteria.partition for one in drawn).values()) == [10, 10, 10]
    assert drawn != combinations([Policy.COMBINED], 30, seed=2)


def test_the_race_drops_losers_and_its_winner_solves_as_ranked():
    waves, rounds = [thesis_wave(600, 1), thesis_wave(300, 2)], {}
    entrants = [WINNER, *combinations(REGULAR_POLICIES, 60)]
    ranking = tune(waves, entrants, ONE_CORE, progress=rounds.__setitem__)
    first, final = rounds
    assert (first.entrants, rounds[first], final.units) == (61, 61, 900)
    assert first.units < 450
    assert final.entrants == len(ranking) <= 16
    assert [trial.cost for trial in ranking] == sorted(trial.cost for trial in ranking)
    assert WINNER in [trial.combination for trial in ranking]
    best = with_winner(ONE_CORE, ranking[0].combination)
    assert sum(solve(wave, best).distance_m for wave in waves) == pytest.approx(ranking[0].cost)


def test_a_pool_ranks_as_one_process_does():
    entrants = combinations([Policy.S_SHAPE], 12)
    alone, pooled = (tune([thesis_wave(60)], entrants, replace(ONE_CORE, processes=n)) for n in (1, 2))
    assert [trial[:3] for trial in pooled] == [trial[:3] for trial in alone]


def test_one_area_is_tuned_at_its_own_pace():
    wave = preset_wave("areas", 200)
    options = replace(
        ONE_CORE, method="thesis", objective="time", areas={"bulky": AreaOptions(pace=Pace(speed_m_s=0.3))}
    )
    winner = tune([wave], combinations([Policy.S_SHAPE], 9), options, "bulky")[0]
    plan = solve(wave, with_winner(options, winner.combination, "bulky"))
    assert [zone.policy for zone in plan.zones] == ["largest-gap"] * 3 + ["s-shape"]
    seconds = sum(route.estimated_seconds for route in plan.routes if route.area == "bulky")
    assert seconds == pytest.approx(winner.cost)


def test_waves_with_nothing_to_pick_are_refused():
    with pytest.raises(InputError, match="nothing to pick in area 'cold'"):
        tune([thesis_wave(5)], [WINNER], ONE_CORE, "cold")
