"""The moves of the search. Each edits a region through the move log, so that it can be undone."""
