"""Plans as JSON, written here or by any other program."""

from typing import Any

import msgspec

from ..engine.model import Plan
from .json_input import parse_json

_ADDED_TO_ROUTES = ("estimated_seconds", "layout", "path")


def parse_plan_json(data: bytes) -> Plan:
    """The plan that the bytes spell, valid or not."""
    return parse_json(data, _decode, "the plan")


def _decode(data: bytes) -> Plan:
    try:
        return msgspec.json.decode(data, type=Plan, strict=False)
    except msgspec.ValidationError as error:
        lists = ("`$.routes`", "`$.unfilled`", "`$.split_orders`")
        foreign = ("$.zones", *lists, *(f"].{name}" for name in (*_ADDED_TO_ROUTES, "location")))
        if not any(path in str(error) for path in foreign):
            raise
    return msgspec.convert(_core_of(msgspec.json.decode(data)), Plan, strict=False)


def _core_of(plan: dict[str, Any]) -> dict[str, Any]:
    """Another program may write null for an empty list, or mean something else by our optional fields."""
    plan.pop("zones", None)
    for name in ("routes", "unfilled", "split_orders"):
        if plan.get(name, ()) is None:
            plan[name] = []
    for route in _objects(plan, "routes"):
        for name in _ADDED_TO_ROUTES:
            route.pop(name, None)
        for pick in _objects(route, "picks"):
            if not isinstance(pick.get("location"), str):
                pick.pop("location", None)
    return plan


def _objects(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    rows = parent.get(name)
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
