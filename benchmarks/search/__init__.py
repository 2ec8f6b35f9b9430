"""Measures the default method beside the thesis's and PyVRP. Run it with `make bench`."""
