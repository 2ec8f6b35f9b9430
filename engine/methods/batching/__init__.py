"""The search for the classic order batching problem: whole orders, one place a SKU, and a single block.

Annealing meets many good batches of orders, and set partitioning chooses among them. Wahlen and Gschwind
(2023, doi:10.1287/trsc.2023.1198) solve the same model exactly. `parameters` has the settings.
"""

from .method import kernels, refusal, start

__all__ = ["kernels", "refusal", "start"]
