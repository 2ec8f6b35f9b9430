"""Names what a zone asks that is beyond a method for independent units on a plain grid."""

from ..carts import FIELDS, VOLUME, WEIGHT
from ..zones.problem import Problem

_IRREGULARITIES = ("walkways", "aisle_directions", "aisle_gaps_m", "closed", "finish_depot")


def beyond_plain_units(problem: Problem, method: str) -> str | None:
    """The refusal of a method that knows volume and weight, but no orders, counts or other floors.

    A zone that fits in one cart keeps every rule about orders, provided that it gets one route.
    """
    layout = problem.layout
    rules = [name for name in _IRREGULARITIES if getattr(layout, name)]
    if not (rules or layout.is_plain_grid):
        rules.append("bay_numbering")
    if problem.orders and problem.orders.whole and not problem.fits_one_cart:
        rules.append("whole_orders")
    rules += [f"cart.{FIELDS[limit]}" for limit in problem.binding_limits if limit not in (VOLUME, WEIGHT)]
    if not rules:
        return None
    return f"has {' and '.join(rules)}, which the {method} method cannot honour. Use the search method"
