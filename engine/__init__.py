"""The solver. The names in `__all__` are the public surface; the modules behind them are private."""

from .model import (
    Cart,
    Depot,
    InputError,
    Layout,
    OrderLine,
    OrderShare,
    Pick,
    Plan,
    Product,
    Reason,
    Route,
    StockRow,
    Unfilled,
    Wave,
    ZoneSummary,
)
from .options import Method, Objective, Options, Pace, Policy
from .solver import solve

__all__ = [
    "Cart",
    "Depot",
    "InputError",
    "Layout",
    "Method",
    "Objective",
    "Options",
    "OrderLine",
    "OrderShare",
    "Pace",
    "Pick",
    "Plan",
    "Policy",
    "Product",
    "Reason",
    "Route",
    "StockRow",
    "Unfilled",
    "Wave",
    "ZoneSummary",
    "solve",
]
