"""Proven lower bounds on a zone's metres. docs/bound.md has the proofs.

The `seconds` of a bound plan its work by counts, so that a run can be repeated exactly. Its budget is
what ends it: on a slow or busy machine the bound is weaker, and never late.
"""

import math
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

from ..budget import UNLIMITED, Budget
from ..jit import Kernel
from ..zones.problem import Problem
from .effort import setup_seconds
from .firm import firm_problem, most_carts
from .lagrangian import lagrangian_bound
from .lattice import round_up
from .one_cart import Walk, one_cart_walk
from .prize_walk import price_branch
from .radial import cart_radii, packing_sizes, plain_sizes
from .subgradient import ascend

_LEAST_STEADY_SECONDS = 0.025
_MOST_SECONDS = 2.0


def kernels(problem: Problem | None) -> list[Kernel[..., Any]]:
    """The kernels that the bounds of this problem need, or of any problem."""
    return [ascend, price_branch] if problem is None or most_carts(problem) == 1 else [ascend]


def lower_bound(problem: Problem, seconds: float, budget: Budget = UNLIMITED) -> float:
    """Metres that any plan walks in this zone to pick its firm demand. With 0 s it is the simple bound."""
    if not problem.firm_demand.any():
        return 0.0
    if seconds <= 0 or not budget.remaining():
        return float(2 * cart_radii(problem, plain_sizes(problem)).sum())
    if not problem.layout.is_plain_grid:
        return float(2 * cart_radii(problem, packing_sizes(problem)).sum())
    started, sizes = monotonic(), packing_sizes(problem)
    radii = cart_radii(problem, sizes)
    metres, rounded = float(2 * radii.sum()), partial(round_up, problem.layout)
    allowed, setup = _steadied(seconds), setup_seconds(len(problem.slots.sku))
    # Setting up cannot be interrupted, and takes a few times as long as the radial bound just did.
    if allowed > 2 * setup and budget.remaining() > 4 * (monotonic() - started):
        binding = max(sizes, key=lambda size: (size * problem.firm_demand).sum())
        firm, seconds = firm_problem(problem, binding, radii), allowed - setup
        walk = one_cart_walk(firm, seconds, budget, rounded) if firm.most_carts == 1 else None
        metres = max(metres, lagrangian_bound(firm, seconds, budget) if walk is None else walk.bound)
    return rounded(metres)


def best_walk(problem: Problem, seconds: float, budget: Budget) -> Walk | None:
    """For a zone whose whole demand fits one cart: the slots to pick from, and a bound for that demand."""
    problem = replace(problem, firm_demand=problem.goods.demand)
    sizes, rounded = plain_sizes(problem), partial(round_up, problem.layout)
    firm = firm_problem(problem, sizes[0], cart_radii(problem, sizes))
    walk = one_cart_walk(firm, seconds, budget, rounded)
    return walk and Walk(rounded(walk.bound), walk.slots)


def _steadied(seconds: float) -> float:
    """One amount for each doubling, so that a little more or less time left gives the same bound."""
    doublings = math.floor(math.log2(min(seconds, _MOST_SECONDS) / _LEAST_STEADY_SECONDS))
    return 1.5 * _LEAST_STEADY_SECONDS * 2.0**doublings
