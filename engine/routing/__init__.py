"""Routing policies: the order in which one cart visits its picks."""

from .sequencing import is_exact, sequence, warm_up

__all__ = ["is_exact", "sequence", "warm_up"]
