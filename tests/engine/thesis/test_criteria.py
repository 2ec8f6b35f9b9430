"""Each value of each criterion does what the thesis says, and not what its neighbours do."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest

from pickwave.engine import Options, solve
from pickwave.engine.budget import Budget
from pickwave.engine.generate.waves import field_wave, thesis_wave
from pickwave.engine.methods.thesis import solve_zone
from pickwave.engine.methods.thesis.priorities import ranked
from pickwave.engine.options import Criteria, Partition, Policy, Priority, Scorer, Selector
from pickwave.engine.verifier import verify
from tests.engine.thesis.pseudocode import Pseudocode
from tests.support.waves import make_layout, make_wave, only_problem

FIXED_SCORERS = [scorer for scorer in Scorer if scorer != Scorer.RANDOM]
BY_VOLUME = {"order_by": "minimum-volume", "seed_by": "maximum-volume"}


def thesis(seed=0, policy=None, objective="distance", **criteria):
    return Options(
        method="thesis", seed=seed, policy=policy, objective=objective, thesis=Criteria(**criteria)
    )


def carts_of(problem, options):
    picks = solve_zone(problem, options, Budget(math.inf), 0.0).picks
    spans = pairwise(picks.starts)
    return [sorted(np.repeat(picks.slot[a:b], picks.quantity[a:b]).tolist()) for a, b in spans]


def routes(wave, options):
    plan = solve(wave, options)
    assert verify(wave, plan) == []
    return [
        [(pick.sku, pick.aisle, pick.bay, pick.quantity) for pick in route.picks] for route in plan.routes
    ]


def skus(wave, options):
    return [{pick[0] for pick in route} for route in routes(wave, options)]


def test_the_default_is_the_winner_of_the_thesis():
    winner = thesis(
        policy="LARGEST_GAP",
        partition="GLOBAL_ROUTE",
        order_by="NEAREST_TO_EXIT",
        selector="SECOND_SCORER",
        scorer="LARGEST_DISTANCE",
        second_scorer="RANDOM",
        refiners=[],
    )
    wave = thesis_wave(200)
    assert routes(wave, Options(method="thesis")) == routes(wave, winner)


@pytest.mark.parametrize(
    ("name", "values", "others"),
    [
        ("partition", Partition, {}),
        ("order_by", Priority, {"partition": "parallel-insertion"}),
        ("order_by", Priority, {"partition": "sequential-insertion"}),
        ("order_by", Priority, {"scorer": "shortest-distance"}),
        ("seed_by", Priority, {"partition": "sequential-insertion"}),
        ("seed_by", Priority, {"partition": "parallel-insertion"}),
        ("selector", Selector, {}),
        ("scorer", Scorer, {"partition": "parallel-insertion", "selector": "first-best"}),
        ("second_scorer", Scorer, {"partition": "parallel-insertion", "scorer": "shortest-block-aisle"}),
        ("refiners", [[], ["big-route"], ["big-route", "merger"]], {"partition": "parallel-insertion"}),
        ("policy", Policy, {}),
        ("objective", ["distance", "time"], {"partition": "sequential-insertion"}),
    ],
)
def test_every_value_gives_a_valid_plan_of_its_own(name, values, others):
    wave = field_wave(400, 3, median_l=14.0, place_decay=0.85)
    plans = {str(value): routes(wave, thesis(**others, **{name: value})) for value in values}
    assert [pair for pair in combinations(plans, 2) if plans[pair[0]] == plans[pair[1]]] == []


@pytest.mark.parametrize(
    ("priority", "expected"),
    [
        ("fewer-locations", "bcda"),
        ("more-locations", "adcb"),
        ("fewer-aisles", "abcd"),
        ("more-aisles", "dcab"),
        ("minimum-stock", "cadb"),
        ("maximum-stock", "bdac"),
        ("nearest-to-exit", "dbac"),
        ("minimum-volume", "cbad"),
        ("maximum-volume", "dabc"),
    ],
)
def test_orders_are_ranked_by_their_criterion(priority, expected):
    stock = [("a", 3, bay) for bay in (1, 2, 3, 4)]
    stock += [("b", 2, 1, 9), ("c", 5, 1), ("c", 6, 1), ("d", 1, 1, 3), ("d", 4, 1), ("d", 6, 9)]
    sizes = {"a": (3, 1), "b": (2, 1), "c": (1, 1), "d": (4, 1)}
    problem = only_problem(make_wave(dict.fromkeys("abcd", 1), stock, sizes=sizes))
    order = ranked(problem, Priority(priority), np.random.default_rng(0), np.arange(4))
    assert "".join("abcd"[sku] for sku in order) == expected


@pytest.mark.parametrize("name", ["order_by", "seed_by", "selector", "scorer", "second_scorer"])
def test_a_random_criterion_follows_the_seed(name):
    wave = field_wave(150)
    fixed = {
        "partition": "parallel-insertion",
        "scorer": "largest-block-aisle",
        "second_scorer": "average-distance",
    }
    assert routes(wave, thesis(1, **fixed)) == routes(wave, thesis(2, **fixed))
    first, again, other = (routes(wave, thesis(seed, **fixed | {name: "random"})) for seed in (1, 1, 2))
    assert first == again != other


def test_the_random_selector_favours_no_place():
    wave = make_wave({"a": 900}, [("a", aisle, 1, 900) for aisle in (1, 3, 6)], sizes={"a": (0, 0)})
    (route,) = routes(wave, thesis(selector="random"))
    assert [pick[3] for pick in route] == pytest.approx([300] * 3, abs=50)


@pytest.mark.parametrize("scorer", FIXED_SCORERS)
@pytest.mark.parametrize("selector", ["first-best", "second-scorer"])
def test_the_global_route_and_the_scorers_match_the_pseudocode(selector, scorer):
    problem = only_problem(thesis_wave(80, max_repeat=4, side_cm=30))
    first = scorer if selector == "first-best" else "shortest-block-aisle"
    options = thesis(selector=selector, scorer=first, second_scorer=scorer, **BY_VOLUME)
    assert carts_of(problem, options) == [sorted(cart) for cart in Pseudocode(problem, options).carts()]


@pytest.mark.parametrize("partition", ["sequential-insertion", "parallel-insertion"])
@pytest.mark.parametrize("policy", ["s-shape", "largest-gap", "combined", "aisle-by-aisle"])
@pytest.mark.parametrize("objective", ["distance", "time"])
def test_insertions_match_the_pseudocode_when_all_candidates_fit_the_shortlist(partition, policy, objective):
    for seed, scorer in enumerate(FIXED_SCORERS):
        problem = only_problem(thesis_wave(8, seed, max_repeat=1, side_cm=36, side_gap_cm=16))
        options = thesis(
            0, policy, objective, partition=partition, selector="first-best", scorer=scorer, **BY_VOLUME
        )
        assert carts_of(problem, options) == [sorted(cart) for cart in Pseudocode(problem, options).carts()]


@pytest.mark.parametrize("partition", ["sequential-insertion", "parallel-insertion"])
def test_the_shortlist_costs_little_distance(partition):
    ours = theirs = 0
    for seed in range(4):
        problem = only_problem(thesis_wave(40, seed, max_repeat=2, side_cm=30, side_gap_cm=14))
        options = thesis(partition=partition, selector="first-best", **BY_VOLUME)
        plain = Pseudocode(problem, options)
        ours += sum(map(plain.cost, carts_of(problem, options)))
        theirs += sum(map(plain.cost, plain.carts()))
    assert ours <= 1.05 * theirs


def in_one_aisle(**litres):
    """One unit of each SKU, from the front of aisle 1 to its back."""
    stock = [(sku, 1, 2 * row) for row, sku in enumerate(litres, 1)]
    return make_wave(dict.fromkeys(litres, 1), stock, sizes={sku: (size, 0) for sku, size in litres.items()})


def test_the_merger_takes_the_partner_that_saves_most_and_keeps_the_rest():
    wave = in_one_aisle(a=4, b=9, c=4, d=9, e=4)
    assert skus(wave, thesis()) == [{"a"}, {"b"}, {"c"}, {"d"}, {"e"}]
    merged = skus(wave, thesis(refiners=["merger"]))
    assert len(merged) == 4
    assert {"b"} in merged

    stock = [("a", 3, 20), ("b", 4, 1), ("c", 5, 1), ("d", 5, 3), ("e", 6, 20)]
    wave = make_wave(
        dict.fromkeys("abcde", 1), stock, sizes=dict(zip("abcde", [(4, 0), (9, 0)] * 3, strict=False))
    )
    assert {"a", "e"} in skus(wave, thesis(policy="aisle-by-aisle", refiners=["merger"]))


def test_the_merger_goes_on_until_no_two_carts_fit_in_one():
    wave = in_one_aisle(a=2, b=9, c=2, d=9, e=2, f=9, g=2)
    assert skus(wave, thesis(refiners=["merger"])) == [set("aceg"), {"b"}, {"d"}, {"f"}]


def test_the_merger_minds_the_weight():
    sizes = {"a": (1, 6), "b": (10, 0), "c": (1, 6)}
    wave = make_wave(dict.fromkeys("abc", 1), [("a", 1, 1), ("b", 1, 3), ("c", 1, 5)], sizes=sizes)
    assert len(skus(wave, thesis(refiners=["merger"]))) == 3


def test_refiners_run_in_the_order_given():
    wave = in_one_aisle(a=4, b=9, c=5)
    mixed = {"partition": "sequential-insertion"}
    assert skus(wave, thesis(**mixed)) == [{"a", "c"}, {"b"}]
    assert skus(wave, thesis(**mixed, refiners=["merger", "big-route"])) == [{"a"}, {"b"}, {"c"}]
    assert skus(wave, thesis(**mixed, refiners=["big-route", "merger"])) == [{"a", "c"}, {"b"}]


def test_the_big_route_changes_carts_but_not_places():
    wave = thesis_wave(300)

    def units(plan):
        return sorted(pick[:3] for route in plan for pick in route for _ in range(pick[3]))

    before = routes(wave, thesis(partition="parallel-insertion"))
    after = routes(wave, thesis(partition="parallel-insertion", refiners=["big-route"]))
    assert before != after
    assert units(before) == units(after)


def test_under_the_time_objective_a_cart_stays_in_its_aisle():
    layouts = [make_layout(litres=2, aisle_spacing_m=0.5)]
    wave = make_wave(dict.fromkeys("abc", 1), [("a", 1, 1), ("b", 2, 1), ("c", 1, 7)], layouts=layouts)
    assert skus(wave, thesis(partition="sequential-insertion"))[0] == {"a", "b"}
    assert skus(wave, thesis(partition="sequential-insertion", objective="time"))[0] == {"a", "c"}
