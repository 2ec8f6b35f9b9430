"""Simulated annealing as both searches run it: chains of runs, each cooled in rounds over regions."""
