"""Compiles the solver's inner loops with Numba, and caches them.

A *kernel* is a compiled function that Python calls. A *step* is a function that kernels call. Numba is
imported only when the first kernel loads.
"""

from .kernels import Kernel, kernel
from .loading import load_kernels
from .records import Records, record, record_like
from .steps import greater, halted, inline, lesser, step, where

__all__ = [
    "Kernel",
    "Records",
    "greater",
    "halted",
    "inline",
    "kernel",
    "lesser",
    "load_kernels",
    "record",
    "record_like",
    "step",
    "where",
]
