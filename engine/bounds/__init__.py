"""Proven lower bounds on a zone's metres. docs/bound.md has the proofs."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..sample import sample_problem
from ..zones.problem import Problem
from .effort import setup_seconds
from .lattice import round_up
from .one_cart import Walk, one_cart_walk
from .priced import priced_bound
from .radial import cart_radii, packing_sizes, plain_sizes
from .work import Work, work_of

_RUNG = 0.025
_MOST_SECONDS = 2.0


def lower_bound(problem: Problem, seconds: float) -> float:
    """Metres that any plan walks in this zone to pick its firm demand.

    `seconds` sets an amount of work that takes about so long. No clock is read. 0 gives the simple bound.
    """
    if not problem.firm_demand.any():
        return 0.0
    if seconds <= 0:
        return float(2 * cart_radii(problem, plain_sizes(problem)).sum())
    sizes = packing_sizes(problem)
    radii = cart_radii(problem, sizes)
    metres, rounded = float(2 * radii.sum()), partial(round_up, problem.layout)
    allowed, setup = _steadied(seconds), setup_seconds(len(problem.slots.sku))
    if allowed > 2 * setup:
        binding = max(sizes, key=lambda size: (size * problem.firm_demand).sum())
        metres = max(metres, _priced(work_of(problem, binding, radii), allowed - setup, rounded))
    return rounded(metres)


def best_walk(problem: Problem, seconds: float) -> Walk | None:
    """For a zone whose whole demand fits one cart: the slots to pick from, and a bound for that demand."""
    problem = replace(problem, firm_demand=problem.goods.demand)
    sizes, rounded = plain_sizes(problem), partial(round_up, problem.layout)
    radii = cart_radii(problem, sizes)
    if len(radii) > 1:
        return None
    work = work_of(problem, sizes[0], radii)
    walk = one_cart_walk(work, seconds, rounded) if work.most_carts == 1 else None
    return walk and Walk(rounded(walk.bound), walk.slots)


def _priced(work: Work, seconds: float, rounded: Callable[[float], float]) -> float:
    walk = one_cart_walk(work, seconds, rounded) if work.most_carts == 1 else None
    return priced_bound(work, seconds) if walk is None else walk.bound


def _steadied(seconds: float) -> float:
    """One amount for each doubling, so that a little more or less time left gives the same bound."""
    rung = _RUNG * 2.0 ** math.floor(math.log2(min(seconds, _MOST_SECONDS) / _RUNG))
    return 1.5 * rung


def warm_up() -> None:
    """Load or compile the kernels, on a wave for one cart and on one for two."""
    for units in (1, 3):
        lower_bound(sample_problem(units), 1.0)
