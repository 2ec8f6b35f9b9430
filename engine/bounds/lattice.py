"""Rounds a bound up to a length that a plan can have."""

import math

from ..model import Depot, Layout

_PARTS_A_METRE = 10_000
"""A layout's lengths are tried as whole numbers of this fraction of a metre."""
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
    parts = [round(length * _PARTS_A_METRE) for length in lengths]
    if not all(
        math.isclose(n / _PARTS_A_METRE, length, rel_tol=1e-14)
        for n, length in zip(parts, lengths, strict=True)
    ):
        return metres
    grain = math.gcd(*parts)
    return math.ceil(metres * (1 - _SLACK) * _PARTS_A_METRE / grain) * grain / _PARTS_A_METRE
