"""Routing policies: the order in which one cart visits its picks."""
