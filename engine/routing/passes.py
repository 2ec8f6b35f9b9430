"""What the regular policies work on: passes, each the stops of one aisle that are picked in one go."""

from typing import NamedTuple

from ..arrays import Floats, Ints


class Passes(NamedTuple):
    """Passes in the order walked. Pass `k` is the sorted stops `start[k]:end[k]`, nearest the depot first.

    A policy decides `outward`, and may raise `cut` from `start`.
    """

    start: Ints
    end: Ints
    cut: Ints
    """Stops before the cut are left for a second sweep, back along the near cross aisle."""
    outward: Ints
    """1 if the pass is picked walking away from the depot's cross aisle, else 0."""
    depth: Floats
    """For each sorted stop, the metres from the depot's cross aisle."""
