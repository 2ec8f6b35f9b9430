"""Counts the units of each order line: those ordered, those picked and those unfilled."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeVar

from ..model import Plan, Wave

_Key = TypeVar("_Key")
Line = tuple[str, str]
"""An order and a SKU."""


class Lines:
    """Units by order and SKU, in the order first listed."""

    def __init__(self, wave: Wave, plan: Plan) -> None:
        self.ordered = add_up(((line.order_id, line.sku), line.quantity) for line in wave.orders)
        self.unfilled = add_up(((line.order_id, line.sku), line.quantity) for line in plan.unfilled)
        self.picked = add_up(
            ((share.order_id, pick.sku), share.quantity)
            for route in plan.routes
            for pick in route.picks
            for share in pick.orders
        )


def balance_faults(plan: Plan, lines: Lines) -> Iterator[str]:
    for row, entry in enumerate(plan.unfilled):
        if entry.quantity < 1:
            yield f"unfilled[{row}].quantity is {entry.quantity}: it must be 1 or more"
    for line in dict.fromkeys(chain(lines.ordered, lines.picked, lines.unfilled)):
        ordered, picked, unfilled = lines.ordered[line], lines.picked[line], lines.unfilled[line]
        if picked + unfilled != ordered:
            yield f"{line_name(*line)}: {ordered} ordered, but {picked} picked and {unfilled} unfilled"


def add_up(entries: Iterable[tuple[_Key, int]]) -> Counter[_Key]:
    sums: Counter[_Key] = Counter()
    for key, units in entries:
        sums[key] = sums.get(key, 0) + units
    return sums


def line_name(order_id: str, sku: str) -> str:
    return f"order {order_id!r}, SKU {sku!r}"
