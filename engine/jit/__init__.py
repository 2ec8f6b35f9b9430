"""Compiles kernels with Numba and caches them."""

from .decorators import inline, kernel, pasted, step

__all__ = ["inline", "kernel", "pasted", "step"]
