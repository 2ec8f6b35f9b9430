"""The unit search: a construction, then annealing over bays, carts and order together.

It is for independent units on a plain grid, so it knows SKUs and not orders, and takes a leg to be as long
both ways. `parameters` has its settings.
"""

from .search import kernels, refusal, start

__all__ = ["kernels", "refusal", "start"]
