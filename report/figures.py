"""A plan's headline figures, for the page and for the terminal."""

from collections import Counter
from typing import NamedTuple

from ..engine.model import Cart, Plan, Reason, Route, Wave

REASONS = {
    Reason.OUT_OF_STOCK: "out of stock",
    Reason.EXCEEDS_CART: "too large or heavy for the cart",
    Reason.UNKNOWN_PRODUCT: "not among the products",
}


class Figures(NamedTuple):
    units: int
    fills: list[float]
    """Each cart's load, by volume or by weight, whichever is higher."""
    gap: float | None
    """How far the distance lies above the lower bound, as a share of it. None without a bound."""
    unfilled: dict[str, int]
    """Units by reason, in words."""

    @property
    def mean_fill(self) -> float:
        return sum(self.fills) / len(self.fills) if self.fills else 0.0


def figures_of(wave: Wave, plan: Plan) -> Figures:
    carts = {layout.zone: layout.cart for layout in wave.layouts}
    unfilled: Counter[str] = Counter()
    for line in plan.unfilled:
        unfilled[REASONS[line.reason]] += line.quantity
    return Figures(
        units=sum(map(units_of, plan.routes)),
        fills=[fill_of(route, carts[route.area, route.floor]) for route in plan.routes],
        gap=max(0.0, plan.distance_m / plan.lower_bound_m - 1) if plan.lower_bound_m > 0 else None,
        unfilled=dict(unfilled.most_common()),
    )


def units_of(route: Route) -> int:
    return sum(pick.quantity for pick in route.picks)


def fill_of(route: Route, cart: Cart) -> float:
    return min(1.0, max(route.volume_l / cart.usable_l, route.weight_kg / cart.max_weight_kg, 0.0))


def metres(distance: float) -> str:
    return f"{distance:,.0f} m" if distance >= 1000 else f"{round(distance, 1):g} m"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def gap_percent(gap: float) -> str:
    """A small gap is not rounded to none."""
    return "under 0.1%" if 0 < gap < 0.0005 else f"{gap:.1%}"
