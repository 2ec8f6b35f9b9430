"""A wave as one problem for each zone, and the zones' solutions as one plan."""
