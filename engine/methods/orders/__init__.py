"""The general search: whole orders or independent units, under any cart limits and on any floor.

It moves *jobs*, each of which rides in one cart. `parameters` has its settings.
"""

from .search import kernels, refusal, start

__all__ = ["kernels", "refusal", "start"]
