"""What measuring a route finds."""

from collections.abc import Sequence
from typing import NamedTuple


class Walk(NamedTuple):
    metres: float
    """The true ones, or the stated ones if the route cannot be walked, which is a fault of its own."""
    faults: Sequence[str] = ()
    leeway: float = 0.0
    """Metres by which fair measurements may differ, on a floor whose walkways only nearly meet."""
