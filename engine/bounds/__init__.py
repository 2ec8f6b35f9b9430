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
from .firm import firm_problem
from .lagrangian import lagrangian_bound
from .lattice import round_up
from .one_cart import Walk, one_cart_walk
from .prize_walk import price_branch
from .radial import cart_radii, farthest, order_cart_radii
from .sizes import most_carts, plain_sizes, with_rounded
from .subgradient import ascend

_LEAST_STEADY_SECONDS = 0.025
_MOST_SECONDS = 2.0
_MANY_CARTS, _BEYOND_PRICES = 50, 1.5
"""Prices know no orders. With so many carts, they seldom raise the radial bound by this factor."""
_PAIRS_A_SECOND = 500_000
"""Measuring so many pairs of slots takes about a fifth of that time."""


def kernels(problem: Problem | None) -> list[Kernel[..., Any]]:
    """The kernels that the bounds of this problem need, or of any problem."""
    if problem and not problem.layout.is_plain_grid:
        return []
    return [ascend, price_branch] if problem is None or most_carts(problem) == 1 else [ascend]


def lower_bound(problem: Problem, seconds: float, budget: Budget = UNLIMITED) -> float:
    """Metres that any plan walks in this zone to pick its firm demand. With 0 s it is the simple bound."""
    if not problem.firm_demand.any():
        return 0.0
    if seconds <= 0 or not budget.remaining():
        return float(2 * cart_radii(problem, plain_sizes(problem)).sum())
    started, allowed = monotonic(), _steadied(seconds)
    sizes = with_rounded(plain_sizes(problem), problem.firm_demand)
    radii = lengths = of_units = cart_radii(problem, sizes)
    if orders := problem.firm_orders:
        radii = lengths = farthest(radii, order_cart_radii(problem, orders))
        if orders.larger.whole and len(orders.larger.sku) and budget.remaining():
            lengths = farthest(radii, order_cart_radii(problem, orders, int(allowed * _PAIRS_A_SECOND)))
    metres = float(2 * lengths.sum())
    if not problem.layout.is_plain_grid:
        return metres
    rounded, setup = partial(round_up, problem.layout), setup_seconds(len(problem.slots.sku))
    if len(radii) >= _MANY_CARTS and lengths.sum() > _BEYOND_PRICES * of_units.sum():
        return rounded(metres)
    # Setting up cannot be interrupted, and takes a few times as long as the radial bound just did.
    if allowed > 2 * setup and budget.remaining() > 4 * (monotonic() - started):
        binding = max(sizes, key=lambda size: (size * problem.firm_demand).sum())
        firm, seconds = firm_problem(problem, binding, radii), allowed - setup
        walk = one_cart_walk(firm, seconds, budget, rounded) if firm.most_carts == 1 else None
        metres = max(metres, lagrangian_bound(firm, seconds, budget) if walk is None else walk.bound)
    return rounded(metres)


def best_walk(problem: Problem, seconds: float, budget: Budget) -> Walk | None:
    """For a zone whose whole demand fits one cart: the slots to pick from, and a bound for that demand."""
    problem = replace(problem, firm_demand=problem.goods.demand, firm_orders=None)
    sizes, rounded = plain_sizes(problem), partial(round_up, problem.layout)
    firm = firm_problem(problem, sizes[0], cart_radii(problem, sizes))
    walk = one_cart_walk(firm, seconds, budget, rounded)
    return walk and Walk(rounded(walk.bound), walk.slots)


def _steadied(seconds: float) -> float:
    """One amount for each doubling, so that a little more or less time left gives the same bound."""
    doublings = math.floor(math.log2(min(seconds, _MOST_SECONDS) / _LEAST_STEADY_SECONDS))
    return 1.5 * _LEAST_STEADY_SECONDS * 2.0**doublings
