"""The unit search, for independent units on a plain grid: a construction, then annealing over bays, carts and order together.

It knows SKUs and not orders, and takes a leg to be as long both ways. `parameters` has its settings.
"""

from .search import kernels, refusal, start

__all__ = ["kernels", "refusal", "start"]
