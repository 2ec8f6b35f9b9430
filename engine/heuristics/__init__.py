"""The heuristics of the thesis's chapter 4."""
