"""The thesis's heuristics (its chapter 4), and the tuning that chooses among them."""

from .runner import kernels, refusal, solve_zone, start

__all__ = ["kernels", "refusal", "solve_zone", "start"]
