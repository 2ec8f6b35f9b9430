"""The keys that a layout file may have, and its short ways of saying what a `Layout` spells out."""

from collections.abc import Sequence
from difflib import get_close_matches
from math import inf
from typing import Any, Literal

from msgspec import Struct, field

from ..engine.floors.limits import MAX_AISLES
from ..engine.model import Bin, Cart, Closure, Depot, Direction, InputError, Layout, Point, Walkway
from .floor_tables import FIELDS, METRES
from .text import quoted

_PATTERNS = {
    "alternating": (Direction.TO_BACK, Direction.TO_FRONT),
    "alternating_from_back": (Direction.TO_FRONT, Direction.TO_BACK),
}


class OneWayAisles(Struct):
    to_back: tuple[int, ...] = ()
    to_front: tuple[int, ...] = ()


class FileKeys(Struct):
    """The keys of a zone that are no field of its `Layout`."""

    one_way: str | OneWayAisles | None = None
    unit: str | None = None
    scale: float | None = None
    columns: dict[str, str] = field(default_factory=dict)
    decimal: Literal["point", "comma"] | None = None

    def metres(self, where: str) -> float:
        """The metres in one unit of the coordinates."""
        if self.scale is None:
            if (self.unit or "m") not in METRES:
                raise InputError(
                    f"{where}.unit is {quoted(str(self.unit))}: it must be one of {', '.join(METRES)}"
                )
            return METRES[self.unit or "m"]
        if self.unit is not None:
            raise InputError(f"{where} has both unit and scale: give one")
        if not 0 < self.scale < inf:
            raise InputError(f"{where}.scale is {self.scale}: it must be a finite number above 0")
        return self.scale

    def aisle_directions(self, layout: Layout, where: str) -> tuple[Direction, ...]:
        """The layout's own, or those that `one_way` stands for."""
        if self.one_way is None:
            return layout.aisle_directions
        if layout.walkways:
            raise InputError(f"{where}.one_way is for a grid: give it to each walkway that is one-way")
        if layout.aisle_directions:
            raise InputError(f"{where} has both one_way and aisle_directions: give one")
        if isinstance(self.one_way, OneWayAisles):
            return _named_directions(self.one_way, min(layout.aisles, MAX_AISLES), f"{where}.one_way")
        if pattern := _PATTERNS.get(self.one_way.strip().lower().replace("-", "_")):
            return pattern[: layout.aisles]
        raise InputError(_one_way_refusal(where, self.one_way))


ZONE_KEYS = Layout.__struct_fields__ + FileKeys.__struct_fields__
_INNER_KEYS: dict[str, Sequence[str]] = {
    "cart": Cart.__struct_fields__,
    "depot": Depot.__struct_fields__,
    "finish_depot": Depot.__struct_fields__,
    "closed": Closure.__struct_fields__,
    "walkways": Walkway.__struct_fields__,
    "bins": Bin.__struct_fields__,
    "start": Point.__struct_fields__,
    "finish": Point.__struct_fields__,
    "one_way": OneWayAisles.__struct_fields__,
    "columns": FIELDS,
}


def check_zone_keys(zone: dict[str, Any], where: str) -> None:
    check_keys(zone, ZONE_KEYS, where)
    for name, known in _INNER_KEYS.items():
        inner = zone.get(name)
        check_keys(inner, known, f"{where}.{name}")
        for row, table in enumerate(inner if isinstance(inner, list) else ()):
            check_keys(table, known, f"{where}.{name}[{row}]")
    if not isinstance(zone.get("one_way", ""), str | dict):
        raise InputError(_one_way_refusal(where, zone["one_way"]))
    if not {"walkways", "bins"} & zone.keys():
        for name in zone.keys() & {"unit", "scale", "columns", "decimal"}:
            raise InputError(f"{where}.{name} is for walkways and bins: a grid's lengths are in metres")


def check_keys(table: Any, known: Sequence[str], where: str) -> None:
    """This file is typed by hand, and a misspelt key would quietly leave a default in force."""
    for key in table if isinstance(table, dict) else ():
        if key not in known:
            close = get_close_matches(key.lower(), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"its keys are {', '.join(known)}"
            raise InputError(f"{where} has an unknown key {quoted(key)}: {hint}")


def _named_directions(named: OneWayAisles, aisles: int, where: str) -> tuple[Direction, ...]:
    if both := set(named.to_back) & set(named.to_front):
        raise InputError(f"{where} has aisle {min(both)} in both to_back and to_front")
    directions = dict.fromkeys(named.to_back, Direction.TO_BACK) | dict.fromkeys(
        named.to_front, Direction.TO_FRONT
    )
    for aisle in directions:
        if not 1 <= aisle <= aisles:
            raise InputError(f"{where} names aisle {aisle}: the aisles run from 1 to {aisles}")
    return (
        tuple(directions.get(aisle, Direction.BOTH) for aisle in range(1, aisles + 1)) if directions else ()
    )


def _one_way_refusal(where: str, value: object) -> str:
    return (
        f'{where}.one_way is {quoted(str(value))}: it must be "alternating", "alternating_from_back", '
        "or aisles as in { to_back = [2, 5], to_front = [3] }"
    )
