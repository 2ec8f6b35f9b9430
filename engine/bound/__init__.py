"""Proven lower bounds on a zone's metres. docs/bound.md has the proofs."""

import math
from collections.abc import Callable
from functools import partial

from ..model import Cart, Layout, OrderLine, Product, StockRow, Wave
from ..problem import Problem
from ..split import split_wave
from .effort import setup_seconds
from .lattice import round_up
from .one_cart import one_cart_bound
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


def _priced(work: Work, seconds: float, rounded: Callable[[float], float]) -> float:
    branched = one_cart_bound(work, seconds, rounded) if work.most_carts == 1 else None
    return priced_bound(work, seconds) if branched is None else branched


def _steadied(seconds: float) -> float:
    """One amount for each doubling, so that a little more or less time left gives the same bound."""
    rung = _RUNG * 2.0 ** math.floor(math.log2(min(seconds, _MOST_SECONDS) / _RUNG))
    return 1.5 * rung


def warm_up() -> None:
    """Load or compile the kernels, on a wave for one cart and on one for two."""
    layout = Layout("A", 0, 1, 1.0, (1,), 1.0, 1.0, Cart(1.0, 1.0))
    goods, stock = [Product("s", 1.0, 0.0)], [StockRow("s", "A", 0, 1, 1, 2)]
    for units in (1, 2):
        wave = Wave("warm-up", [OrderLine("o", "s", units)], goods, stock, [layout])
        lower_bound(split_wave(wave).problems[0], 1.0)
