"""Waves, plans and layouts as they are written.

The fields of the first release are written wherever they apply, and a later field only where it is in use.
So a wave that uses no later field is written as it always was, and no placeholder is ever written.
"""

from collections.abc import Collection
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from ..engine.model import Cart, Layout, Plan, Wave

GRID_FIELDS = ("aisles", "aisle_spacing_m", "block_rows", "bay_length_m", "cross_aisle_width_m")


def wave_document(wave: Wave) -> dict[str, Any]:
    """Rows stay structs, which omit their own defaults."""
    document = {name: value for name, value in asdict(wave).items() if value is not False}
    return document | {"layouts": [layout_document(layout) for layout in wave.layouts]}


def plan_document(plan: Plan) -> dict[str, Any]:
    """A plan that has totes also says that no order is split, if none is."""
    document = asdict(plan)
    if not (plan.split_orders or has_totes(plan)):
        del document["split_orders"]
    return document


def layout_document(layout: Layout) -> dict[str, Any]:
    always = ("area", "floor", "cart", *((*GRID_FIELDS, "depot") if layout.aisles else ()))
    return _in_use(layout, Layout("", 0), always) | {"cart": _in_use(layout.cart, Cart(), ("fill",))}


def has_totes(plan: Plan) -> bool:
    """A route has totes for all of its orders or for none, so its first order tells."""
    return any(share.tote for route in plan.routes for pick in route.picks[:1] for share in pick.orders)


def _in_use(value: Struct, blank: Struct, always: Collection[str]) -> dict[str, Any]:
    fields = asdict(value).items()
    return {name: content for name, content in fields if name in always or content != getattr(blank, name)}
