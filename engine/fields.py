"""Checks of one field of a wave. Each raises an `InputError` that begins with the field's path."""

import math

from .model import InputError, Zone

MAX_WHOLE = 2**31 - 1
"""Whole numbers travel as Avro ints."""
MAX_METRES = 1e6
MAX_TEXT = 1_000
"""Characters in an id, SKU, area or location. Route events repeat them."""


def check_text(path: str, value: str) -> None:
    if not value:
        raise InputError(f"{path} is empty")
    if len(value) > MAX_TEXT:
        raise InputError(f"{path} has {len(value):,} characters: the limit is {MAX_TEXT:,}")


def check_whole(path: str, value: int, low: int, high: int, where: str = "") -> None:
    if not low <= value <= high:
        raise InputError(f"{path} is {shown(value)}: it must be from {low:,} to {high:,}{where}")


def check_size(path: str, value: float, most: float = math.inf, *, zero: bool = False) -> None:
    if not (math.isfinite(value) and value <= most and (value >= 0 if zero else value > 0)):
        ceiling = "" if most == math.inf else f" and at most {most:,.0f}"
        floor = "0 or more" if zero else "above 0"
        raise InputError(f"{path} is {value}: it must be a finite number, {floor}{ceiling}")


def shown(value: int, style: str = "") -> str:
    """Python refuses to print a number of thousands of digits."""
    return format(value, style) if abs(value) < 10**30 else "a number of over 30 digits"


def zone_name(zone: Zone) -> str:
    return f"area {zone[0]!r}, floor {shown(zone[1])}"
