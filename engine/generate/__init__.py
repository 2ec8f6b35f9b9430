"""Makes up waves for demos, tests and benchmarks."""
