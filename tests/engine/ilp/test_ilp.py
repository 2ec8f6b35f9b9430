from itertools import product
from math import inf
from time import monotonic

import numpy as np
import pytest

from pickwave.engine import Depot, InputError, Method, Objective, Options, Pace, Policy, solve
from pickwave.engine.budget import Budget
from pickwave.engine.carts import FULL
from pickwave.engine.generate.waves import field_wave, thesis_wave
from pickwave.engine.methods.ilp import solve_zone
from pickwave.engine.methods.ilp.instance import instance_of, most_batches
from pickwave.engine.routing import sequence
from pickwave.engine.verifier import verify
from tests.support.waves import example_wave, make_layout, make_wave, only_problem

ILP = Options(method=Method.ILP, time_limit=120)


def solved(wave, options=ILP, **hooks):
    plan = solve(wave, options, **hooks)
    assert verify(wave, plan) == []
    return plan


def objective(costs, batches):
    """Equation 3.1, for batches given as lists of aisles."""
    return sum(costs.route + costs.aisle * len(set(b)) + costs.width * (max(b) - min(b) + 1) for b in batches)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, group in enumerate(rest):
            yield [*rest[:index], [items[0], *group], *rest[index + 1 :]]


def brute_force(problem, costs):
    """The least objective over every slot for every unit and every way to batch them."""
    goods, slots = problem.goods, problem.slots
    skus = np.repeat(np.arange(len(goods.demand)), goods.demand)
    batchings = [
        batches
        for batches in partitions(list(range(len(skus))))
        if all(max(goods.volume[skus[b]].sum(), goods.weight[skus[b]].sum()) <= FULL for b in batches)
    ]
    best = inf
    for choice in product(*(range(goods.first_slot[sku], goods.first_slot[sku + 1]) for sku in skus)):
        if (np.bincount(choice, minlength=len(slots.sku)) <= slots.quantity).all():
            aisle = slots.aisle[list(choice)].tolist()
            for batches in batchings:
                best = min(best, objective(costs, [[aisle[unit] for unit in b] for b in batches]))
    return best


def random_wave(rng):
    orders = {"a": 2, "b": int(rng.integers(1, 3)), "c": 1, "d": 1}
    stock = [(sku, *rng.integers(1, [31, 5, 3]).tolist()) for sku in orders for _ in range(2)]
    sizes = {sku: tuple(rng.choice([0.0, 1.0, 1.0, 2.5, 4.0, 6.0], 2).tolist()) for sku in orders}
    layout = make_layout(aisles=30, block_rows=(2,), depot=Depot(int(rng.choice([1, 15])), 0))
    return make_wave(orders, stock, sizes=sizes, layouts=[layout])


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_equals_brute_force_over_any_number_of_batches(seed):
    problem = only_problem(random_wave(np.random.default_rng(seed)))
    costs = instance_of(problem, ILP).costs
    picks, status, *_ = solve_zone(problem, ILP, Budget(monotonic() + 120), 0.0)
    batches = [b.tolist() for b in np.split(problem.slots.aisle[picks.slot], picks.starts[1:-1])]
    assert status == "optimal"
    assert objective(costs, batches) == pytest.approx(brute_force(problem, costs))


@pytest.mark.parametrize(("orders", "places"), [(5, 1), (6, 7), (7, 9), (9, 5), (10, 15)])
def test_cells_of_table_5_1_are_proved_with_one_batch(orders, places):
    wave = thesis_wave(orders, max_repeat=1, places=places, exact_places=True)
    assert most_batches(instance_of(only_problem(wave), ILP), known_cost=1e9) == 1
    assert solved(wave).zones[0].status == "optimal"


def test_far_ends_get_a_cart_each_unless_the_time_of_a_route_counts():
    wave = make_wave(
        {"a": 1, "b": 1}, [("a", 1, 1), ("b", 30, 1)], layouts=[make_layout(aisles=30, depot=Depot(15))]
    )
    timed = Options(
        method=Method.ILP, time_limit=120, objective=Objective.TIME, pace=Pace(route_seconds=600.0)
    )
    assert (len(solved(wave).routes), len(solved(wave, timed).routes)) == (2, 1)


@pytest.mark.parametrize(
    ("litres", "carts"), [(10 / 3, 1), (10 / 3 + 1e-8, 2), (10 / 3 + 1e-6, 2), (10.0, 3)]
)
def test_carts_are_filled_to_the_limit_and_not_past_it(litres, carts):
    wave = make_wave({"a": 3}, [("a", 2, 1, 2), ("a", 2, 9, 2)], sizes={"a": (litres, 0.0)})
    assert len(solved(wave).routes) == carts


def test_a_solution_that_fits_only_within_the_solvers_tolerance_is_not_used():
    sizes = {"a": (5.0, 0.0), "b": (5.000000003, 0.0), "c": (1.0, 0.0)}
    wave = make_wave(dict.fromkeys("abc", 1), [("a", 6, 1), ("b", 6, 1), ("c", 1, 1)], sizes=sizes)
    assert all(not {"a", "b"} <= {pick.sku for pick in route.picks} for route in solved(wave).routes)


@pytest.mark.parametrize("policy", Policy)
def test_routes_follow_the_policy(policy):
    problem = only_problem(example_wave())
    picks, *_ = solve_zone(problem, Options(policy=policy), Budget(monotonic() + 120), 0.0)
    assert problem.distances(picks) == pytest.approx(problem.distances(sequence(problem, picks, policy)))


@pytest.mark.parametrize("seconds", [0.0, 0.5])
def test_out_of_time_it_still_gives_a_valid_plan(seconds):
    plan = solved(field_wave(100), Options(method=Method.ILP, time_limit=seconds))
    assert plan.zones[0].status == "time limit"


def test_it_stops_when_asked():
    asked = iter(range(10))
    plan = solved(field_wave(60), should_stop=lambda: next(asked, None) is None)
    assert plan.zones[0].status == "stopped"


def test_a_large_zone_is_refused_by_name():
    with pytest.raises(
        InputError, match=r"'regular', floor 0 is too large .* 1,000 units .* limit is 20,000"
    ):
        solve(field_wave(1000), ILP)
