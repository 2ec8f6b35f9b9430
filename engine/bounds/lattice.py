"""Rounds a bound up to a length that a plan can have."""

import math

from ..model import Depot, Layout

_GRID = 10_000
"""Steps a metre in which a layout's lengths are looked for."""
_SLACK = 1e-9
"""The share of a bound that is given up to floating-point error before it is rounded up."""


def round_up(layout: Layout, metres: float) -> float:
    """Every closed walk is a sum of whole multiples of four lengths, and so of their common divisor."""
    lengths = (
        2 * layout.aisle_spacing_m,
        2 * layout.bay_length_m,
        layout.cross_aisle_width_m + layout.bay_length_m,
        2 * (layout.depot or Depot()).offset_m,
    )
    steps = [round(length * _GRID) for length in lengths]
    if not all(
        math.isclose(n / _GRID, length, rel_tol=1e-14) for n, length in zip(steps, lengths, strict=True)
    ):
        return metres
    grain = math.gcd(*steps)
    return math.ceil(metres * (1 - _SLACK) * _GRID / grain) * grain / _GRID
