"""Algorithm 2: an initial partition, the refiners, and then the routes."""

import math

import numpy as np

from ... import routing
from ...arrays import take_first
from ...generate.waves import thesis_wave
from ...options import Objective, Options, Partition, Policy
from ...zones.problem import Budget, Outcome, Problem
from ...zones.split import split_wave
from .batches import Batches, cut_global_route, picks_of
from .insertion import make_walker
from .job import Job
from .partitions import PARTITIONS, advance
from .priorities import ranked
from .refiners import REFINERS
from .selectors import SELECTORS
from .work import Work, make_work, scorer_table

COMPLETE, CUT_SHORT = "complete", "cut short"
_SLICE = 2_000_000
"""The effort between two looks at the clock."""


def warm_up() -> None:
    routing.warm_up()
    (problem,) = split_wave(thesis_wave(2)).problems
    solve_zone(problem, Options(policy=Policy.LARGEST_GAP), Budget(math.inf), 0.0)


def solve_zone(problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
    """Once the budget is spent, the carts made so far stay and the rest is cut from a global route."""
    job = Job(problem, options, budget)
    batches = _initial_partition(job)
    for refiner in options.thesis.refiners:
        batches = REFINERS[refiner](job, batches)
    picks = job.walk(picks_of(problem, batches))
    budget.report(float(problem.distances(picks).sum()))
    return Outcome(picks, CUT_SHORT if job.cut_short else COMPLETE)


def _initial_partition(job: Job) -> Batches:
    problem, partition = job.problem, job.options.thesis.partition
    work = _start(problem, job.options)
    walker = make_walker(job.pricing, problem.floor, len(work.places))
    while work.run[0].placed < len(work.units) and job.may_spend(_SLICE):
        advance(PARTITIONS[partition], work, walker, _SLICE)

    placed = work.units[: work.run[0].placed]
    left = work.skus["left"][np.argsort(work.skus["first_slot"][:-1])]
    nearest = take_first(left, problem.goods.first_slot, work.slots["left"])
    loose = np.repeat(np.arange(len(nearest)), nearest)
    if partition == Partition.GLOBAL_ROUTE:
        loose, placed = np.concatenate((placed["slot"], loose)), placed[:0]
    if len(loose) == 0:
        return Batches(placed["cart"], placed["slot"])
    cart, slot = cut_global_route(job, loose)
    cart = np.concatenate((placed["cart"], cart + work.run[0].carts))
    return Batches(cart, np.concatenate((placed["slot"], slot)))


def _start(problem: Problem, options: Options) -> Work:
    criteria, random = options.thesis, np.random.default_rng(options.seed)
    state = int(random.integers(2**62))
    order = ranked(problem, criteria.order_by, random, np.arange(len(problem.goods.demand)))
    seeds = ranked(problem, criteria.seed_by, random, order)
    work = make_work(problem, order, seeds, scorer_table(*SELECTORS[criteria.selector](criteria)), state)
    if options.objective == Objective.TIME:
        work.run["stop_cost"] = options.pace.stop_seconds * options.pace.speed_m_s
        work.run["aisle_cost"] = options.pace.aisle_seconds * options.pace.speed_m_s
    return work
