"""A plan as a CSV pick list that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator

from ..engine.model import Plan
from .documents import has_totes

_HEADER = ("route_id", "step", "area", "floor", "aisle", "bay", "sku", "quantity", "order_id")
_LATER_COLUMNS = ("tote", "location")
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])|^(?=[\t\r\n])")
"""Where a formula could start, also for a spreadsheet that splits rows at semicolons or tabs."""


def pick_list(plan: Plan) -> bytes:
    """One row for each order's share of each pick, in walking order.

    A plan that has totes or locations gets both columns, after the others.
    """
    located = any(pick.location is not None for route in plan.routes for pick in route.picks)
    header = _HEADER + _LATER_COLUMNS if located or has_totes(plan) else _HEADER
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([_inert(cell) for cell in row[: len(header)]] for row in _rows(plan))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _rows(plan: Plan) -> Iterator[tuple[str | int, ...]]:
    for route in plan.routes:
        for step, pick in enumerate(route.picks, 1):
            place = (route.route_id, step, route.area, route.floor, pick.aisle, pick.bay)
            for share in pick.orders:
                yield *place, pick.sku, share.quantity, share.order_id, share.tote or "", pick.location or ""


def _inert(cell: str | int) -> str | int:
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell
