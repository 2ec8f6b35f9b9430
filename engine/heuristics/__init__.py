"""The thesis's heuristics (its chapter 4)."""

from .runner import solve_zone, warm_up

__all__ = ["solve_zone", "warm_up"]
