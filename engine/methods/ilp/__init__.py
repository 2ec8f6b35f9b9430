"""The integer program of the thesis's chapter 3."""

from .method import kernels, refusal, solve_zone, start

__all__ = ["kernels", "refusal", "solve_zone", "start"]
