"""A plan as a CSV pick list that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator

from ..engine.model import Plan

_HEADER = ("route_id", "step", "area", "floor", "aisle", "bay", "sku", "quantity", "order_id")
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])|^(?=[\t\r\n])")
"""Where a formula could start, also for a spreadsheet that splits rows at semicolons or tabs."""


def pick_list(plan: Plan) -> bytes:
    """One row for each order's share of each pick, in walking order."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_HEADER)
    writer.writerows([_inert(cell) for cell in row] for row in _rows(plan))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _rows(plan: Plan) -> Iterator[tuple[str | int, ...]]:
    for route in plan.routes:
        for step, pick in enumerate(route.picks, 1):
            place = (route.route_id, step, route.area, route.floor, pick.aisle, pick.bay)
            for share in pick.orders:
                yield *place, pick.sku, share.quantity, share.order_id


def _inert(cell: str | int) -> str | int:
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell
