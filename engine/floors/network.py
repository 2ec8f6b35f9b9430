"""Walkways as a directed graph: junctions, and the stretches between them."""

from dataclasses import dataclass
from typing import NamedTuple

from ..arrays import Bools, Floats, Floats2, Ints


class Spots(NamedTuple):
    """Points of a network. Each lies on the stretch from junction `tail` to junction `head`.

    No two stretches have the same tail and head.
    """

    tail: Ints
    head: Ints
    behind: Floats
    """Metres from the tail."""
    ahead: Floats
    """Metres to the head."""
    one_way: Bools
    """Whether the stretch may be walked only from tail to head. It is false for a point at a junction."""
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Network:
    between: Floats2
    """The metres of the shortest way from each junction to each, or infinity if there is none."""
    ends: Spots
    """The start and the finish."""

    def spots(self, aisle: Ints, bay: Ints) -> Spots:
        raise NotImplementedError
