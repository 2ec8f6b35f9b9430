"""The default method: a far-to-near construction, then annealing over bays, carts and sequence together."""

from dataclasses import replace
from time import monotonic

import numpy as np

from ... import routing
from ...options import Objective, Options
from ...sample import sample_problem
from ...zones.problem import Budget, Outcome, Picks, Problem
from .construct import construct
from .context import zone_of
from .one_cart import solve_one_cart
from .region import Draft
from .repair import make_legal
from .restarts import improve

_SEQUENCING_SHARE = 0.02


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    zone = zone_of(problem, options)
    picks, status, proven = zone.in_pattern(construct(problem, zone.terrain)), "constructed", 0.0
    budget.report(float(problem.distances(picks).sum()))
    if budget.remaining() and options.iterations != 0:
        searching = replace(budget, deadline=budget.deadline - _SEQUENCING_SHARE * budget.remaining())
        picks, proven = solve_one_cart(zone, picks, searching)
        bound = max(bound_m, proven) if options.objective == Objective.DISTANCE else 0.0
        picks, status, _ = improve(zone, picks, searching, bound)
    exact = routing.sequence(problem, picks, options.routing, monotonic() + budget.remaining())
    picks = zone.cheaper_routes(picks, exact)
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(
        picks, status, proven if np.array_equal(problem.firm_demand, problem.goods.demand) else 0.0
    )


def warm_up() -> None:
    routing.warm_up()
    problem, options = sample_problem(), Options(iterations=1)
    solve_zone(problem, options, Budget(monotonic() + 3600), 0.0)
    one_cart = Picks(np.array([0, 1]), np.array([0]), problem.goods.demand)
    make_legal(zone_of(problem, options), Draft(one_cart, np.zeros(1)))
