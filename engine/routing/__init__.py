"""Routing policies: the order in which one cart visits its picks."""

from .sequencing import kernels, sequence

__all__ = ["kernels", "sequence"]
