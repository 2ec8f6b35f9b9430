"""Routing policies: the order in which one cart visits its picks."""

from .sequencing import sequence, warm_up

__all__ = ["sequence", "warm_up"]
