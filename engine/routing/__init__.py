"""Routing policies: the order in which one cart visits its picks."""

from .sequencing import kernels, sequence, visiting_order

__all__ = ["kernels", "sequence", "visiting_order"]
