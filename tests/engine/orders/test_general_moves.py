"""Each move of the general search alone, and all together, on the kernel that the search runs."""

import numpy as np
import pytest

from pickwave.engine import Objective, Options, Policy
from pickwave.engine.budget import UNLIMITED, Budget, lowered_flag
from pickwave.engine.carts import loads_fit
from pickwave.engine.generate.waves import preset_wave
from pickwave.engine.methods.annealing.search import Effort, Round
from pickwave.engine.methods.orders.bundles import bundles_of
from pickwave.engine.methods.orders.draft import draft_of
from pickwave.engine.methods.orders.parameters import Moves, Parameters, Stage
from pickwave.engine.methods.orders.reinsertion import reinserted
from pickwave.engine.methods.orders.repair import make_legal
from pickwave.engine.methods.orders.run import GeneralSearch
from pickwave.engine.methods.orders.search import first_plans
from pickwave.engine.zones.problem import Picks
from pickwave.engine.zones.split import split_wave
from tests.support.random_waves import random_wave
from tests.support.waves import only_problem

STRINGS = Moves(
    exchange_share=0, two_opt_star_share=0, relocation_share=0, two_opt_share=0, forced_slot_share=0
)
UNITS, ORDERS = {"max_units": 15}, {"order_size": 3, "whole_orders": True, "max_orders": 5}
ALONE = {
    "string removal": (STRINGS, UNITS),
    "exchange": (STRINGS._replace(exchange_share=1), UNITS),
    "2-opt*": (STRINGS._replace(two_opt_star_share=1), UNITS),
    "2-opt": (STRINGS._replace(two_opt_share=1), ORDERS),
    "forced slot": (STRINGS._replace(forced_slot_share=1), UNITS),
    "relocation": (STRINGS._replace(relocation_share=1, exchange_share=1), ORDERS),
}
FLOORS = {"grid": {}, "walkways": {"bins": 600}, "one-way": {"bins": 600, "one_way": True}}


def started(problem, options=None, moves=None, budget=UNLIMITED):
    parameters = Parameters(stage=Stage(moves or Moves()))
    context, draft, _ = first_plans(problem, options or Options(), budget, parameters)[-1]
    return context, draft


def annealed(context, draft, heat, progress, iterations, regions=1):
    """One round. At a progress of 1, the limits are hard."""
    search = GeneralSearch(context)
    draft, cooling = search.begin(draft, iterations, heat, 1.0)
    annealers, spare = search.regions(draft, Round(cooling, progress, 1.0), regions, np.random.default_rng(0))
    return search.join([anneal(Effort(iterations, 7, spare, lowered_flag())).draft for anneal in annealers])


def check_totals(context, draft):
    """What the kernels keep up to date edit by edit equals what NumPy works out afresh."""
    problem, parts, picks = context.problem, context.instance.parts, Picks(*draft[:3])
    costs = problem.costs(picks, context.options)
    assert draft.costs[costs < np.inf] / context.ticks == pytest.approx(costs[costs < np.inf], abs=0.05)
    assert np.allclose(draft.loads, context.measured(draft).loads)
    order = parts["order"][draft.part].astype(np.int64) if problem.orders else None
    assert (problem.load_vectors(picks, order) <= draft.loads + 1e-9).all()
    assert np.array_equal(np.bincount(draft.part, draft.quantity), parts["quantity"])
    assert (
        (parts["first_slot"][draft.part] <= draft.slot) & (draft.slot < parts["end_slot"][draft.part])
    ).all()
    assert context.free_stock(draft.slot, draft.quantity).min() >= 0
    route = np.repeat(np.arange(len(costs)), np.diff(draft.starts))
    assert len(set(zip(parts["job"][draft.part], route, strict=True))) == len(context.instance.jobs)


@pytest.mark.parametrize("objective", Objective)
def test_totals_stay_true_through_hot_moves_on_random_waves(objective):
    for seed in range(25):
        for problem in split_wave(random_wave(seed, lines=30)).problems:
            context, draft = started(problem, Options(objective=objective))
            check_totals(context, annealed(context, draft, 10, 0.0, 1000, regions=1 + seed % 3))


def test_totals_stay_true_under_a_policy():
    problem = only_problem(preset_wave("small", 150, **ORDERS))
    context, draft = started(problem, Options(policy=Policy.S_SHAPE))
    draft = annealed(context, draft, 3, 0.0, 3000)
    check_totals(context, draft)
    assert np.array_equal(draft.costs, context.in_policy_order(draft).costs)


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize("move", ALONE)
def test_each_move_alone_shortens_a_poor_plan_and_keeps_it_legal(move, floor):
    moves, changes = ALONE[move]
    problem = only_problem(preset_wave("small", 150, **changes, **FLOORS[floor]))
    context, draft = started(problem, moves=moves, budget=Budget(0.0))
    route = np.repeat(np.arange(len(draft.costs)), np.diff(draft.starts))
    poor = context.reordered(draft, np.lexsort((np.random.default_rng(0).random(len(route)), route)))
    better = annealed(context, poor, 1, 1.0, 3000)
    check_totals(context, better)
    assert loads_fit(better.loads).all()
    assert context.cost(better) < 0.9 * context.cost(poor)


@pytest.mark.parametrize("changes", [UNITS, ORDERS, {"order_size": 3, "max_lines": 7, "max_orders": 4}])
def test_a_repair_makes_one_vast_route_legal_even_with_no_time(changes):
    context, draft = started(only_problem(preset_wave("small", 150, **changes)))
    vast = context.measured(draft_of(draft.starts[[0, -1]], *draft[1:4]))
    for budget in (Budget(0.0), UNLIMITED):
        legal = make_legal(context, vast, budget)
        check_totals(context, legal)
        assert loads_fit(legal.loads).all()


def test_bundles_carry_their_picks_loads_and_give_every_pick_back():
    wave = preset_wave("long", 2000, order_size=1.03, whole_orders=True, bins=2000)
    context, draft = started(only_problem(wave))
    bundles = bundles_of(context, draft, 1000)
    assert 2 * len(bundles.draft.slot) < len(draft.slot)
    assert np.allclose(bundles.draft.loads, draft.loads)
    moved = annealed(bundles.context, bundles.draft, 3, 0.0, 5000, regions=2)
    opened = reinserted(context, *bundles.opened(moved), UNLIMITED)
    check_totals(context, opened)
    assert np.allclose(opened.loads, moved.loads)
