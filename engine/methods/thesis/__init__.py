"""The thesis's heuristics (its chapter 4)."""

from .runner import CUT_SHORT, solve_zone, warm_up

__all__ = ["CUT_SHORT", "solve_zone", "warm_up"]
