"""Gives each cart the cheapest shape that reaches as far as that cart must go."""

from math import exp
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import lesser, step
from .costs import NEVER
from .shapes import Shapes

_COLD = 12.0
"""A shape this many temperatures dearer than the cheapest gets no share."""
_EXTRA_SAMPLES = 8


class Fleet(NamedTuple):
    """The carts that every plan has, farthest first."""

    first_cart: Ints
    """By shape: it reaches far enough for this cart and all later ones."""
    spare: int
    """How many more carts a shortest plan may have."""
    cheapest: Floats
    """By cart: the least net cost that it can have."""
    crowd: Floats
    share: Floats
    """By shape: how many carts take it, when they spread over the shapes that are nearly cheapest."""


def fleet_for(shapes: Shapes, radii: Floats, most_carts: int) -> Fleet:
    reach = np.add.outer(shapes.spans.reach, shapes.lines.reach).ravel()
    first_cart = np.searchsorted(-radii, -reach * (1 + 1e-9))
    # A shape too short for every cart is left to the spare ones, which stand last.
    cheapest, crowd = np.empty((2, len(radii) + 1))
    return Fleet(first_cart, max(0, most_carts - len(radii)), cheapest, crowd, np.empty(len(reach)))


@step
def cost_fleet(fleet: Fleet, net: Floats) -> float:
    """The least that the net costs of a plan's routes can add up to."""
    cheapest, total = fleet.cheapest, 0.0
    for cart in range(len(cheapest)):
        cheapest[cart] = NEVER
    for shape in range(len(net)):
        cheapest[fleet.first_cart[shape]] = lesser(cheapest[fleet.first_cart[shape]], net[shape])
    for cart in range(1, len(cheapest)):
        cheapest[cart] = lesser(cheapest[cart], cheapest[cart - 1])
        total += cheapest[cart - 1]
    return total + fleet.spare * lesser(0.0, cheapest[-1])


@step
def spread_fleet(fleet: Fleet, net: Floats, temperature: float) -> float:
    """Spread each cart over its shapes, in proportion to exp(-net / temperature).

    Returns the carts that one sampled route should stand for.
    """
    cheapest, crowd, share, last = fleet.cheapest, fleet.crowd, fleet.share, len(fleet.crowd) - 1
    for cart in range(last + 1):
        crowd[cart] = 0.0
    for shape in range(len(net)):
        excess = (net[shape] - cheapest[fleet.first_cart[shape]]) / temperature
        share[shape] = exp(-excess) if excess < _COLD else 0.0
        crowd[fleet.first_cart[shape]] += share[shape]
    for cart in range(1, last + 1):
        crowd[cart] += crowd[cart - 1] * exp((cheapest[cart] - cheapest[cart - 1]) / temperature)
    spare = fleet.spare / (1 + exp(lesser(50.0, 3 + cheapest[last] / temperature)))
    crowd[last] = spare / crowd[last]
    for cart in range(last - 1, -1, -1):
        later = crowd[cart + 1] * exp((cheapest[cart + 1] - cheapest[cart]) / temperature)
        crowd[cart] = 1 / crowd[cart] + later
    for shape in range(len(net)):
        share[shape] *= crowd[fleet.first_cart[shape]]
    return (last + spare) / (last + _EXTRA_SAMPLES)
