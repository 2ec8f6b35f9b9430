"""The moves of the annealing, one a module. Each edits a region through the move log."""
