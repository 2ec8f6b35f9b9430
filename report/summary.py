"""A plan in a few lines of plain text."""

from collections import Counter
from collections.abc import Iterator

from ..engine.model import Plan, Wave, ZoneSummary
from ..schemas.text import printable
from .figures import OrderCounts, counted, figures_of, gap_percent, metres

_MOST_ZONES = 8


def summary(wave: Wave, plan: Plan) -> str:
    figures = figures_of(wave, plan)
    distance = metres(plan.distance_m)
    if figures.gap == 0:
        distance += ", the shortest possible (gap to the lower bound 0%)"
    elif figures.gap is not None:
        distance += f", gap {gap_percent(figures.gap)} to the lower bound of {metres(plan.lower_bound_m)}"
    load = f", mean fill {figures.mean_fill:.0%}, {counted(figures.units, 'unit')}" if plan.routes else ""
    unfilled = ", ".join(f"{counted(units, 'unit')} {reason}" for reason, units in figures.unfilled.items())
    lines = [
        ("wave", f"{plan.wave_id}, solved in {plan.solve_seconds:.2f} s"),
        ("distance", distance),
        ("carts", f"{len(plan.routes):,}{load}"),
        *([("orders", _orders(figures.orders, wave.whole_orders))] if plan.routes else []),
        ("unfilled", unfilled or "none"),
        *_zones(plan.zones),
    ]
    return "\n".join(f"{label:<9} {printable(text)}" for label, text in lines)


def _orders(orders: OrderCounts, whole: bool) -> str:
    if not orders.in_several_carts:
        return f"{orders.picked:,}, each in one cart"
    fate = "split over carts, to be brought together" if whole else "in several carts, to be sorted"
    return f"{orders.picked:,}, of which {orders.in_several_carts:,} {fate}"


def _zones(zones: list[ZoneSummary]) -> Iterator[tuple[str, str]]:
    if len(zones) == 1:
        yield "method", _outcome(zones[0])
    elif len(zones) <= _MOST_ZONES:
        for zone in zones:
            size = f"{metres(zone.distance_m)}, {counted(zone.carts, 'cart')}, fill {zone.fill:.0%}"
            yield "zone", f"{zone.area}, floor {zone.floor}: {size}; {_outcome(zone)}"
    else:
        for outcome, count in Counter(map(_outcome, zones)).most_common():
            yield "method", f"{outcome} ({counted(count, 'zone')})"


def _outcome(zone: ZoneSummary) -> str:
    return f"{zone.method}, {zone.policy} routing: {zone.status}"
