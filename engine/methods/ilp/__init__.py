"""The integer program of the thesis's chapter 3."""

from ...routing import warm_up
from .method import solve_zone

__all__ = ["solve_zone", "warm_up"]
