"""Checks that no place gives more than it holds."""

from collections import Counter
from collections.abc import Callable, Iterator

from ..model import Pick, Plan, StockRow, Wave, Zone
from .units import add_up

_Place = tuple[tuple[int, int] | None, str | None]
"""An aisle with a bay, and a location. One of the two may be left open."""


def stock_faults(wave: Wave, plan: Plan) -> Iterator[str]:
    """On a grid, a pick that names no location may come from any location in its bay."""
    with_bins = {layout.zone for layout in wave.layouts if layout.walkways}

    def bay(zone: Zone, row: Pick | StockRow) -> _Place | None:
        return None if zone in with_bins else ((row.aisle, row.bay), None)

    def location(zone: Zone, row: Pick | StockRow) -> _Place | None:
        if row.location is None:
            return None
        return None if zone in with_bins else (row.aisle, row.bay), row.location

    for place_of in (bay, location):
        yield from _overdrawn(wave, plan, place_of)


def _overdrawn(
    wave: Wave, plan: Plan, place_of: Callable[[Zone, Pick | StockRow], _Place | None]
) -> Iterator[str]:
    taken = add_up(
        ((pick.sku, (route.area, route.floor), place), pick.quantity)
        for route in plan.routes
        for pick in route.picks
        if (place := place_of((route.area, route.floor), pick))
    )
    held: Counter[tuple[str, Zone, _Place]] = Counter()
    for row in wave.stock if taken else ():
        zone = row.area, row.floor
        if (place := place_of(zone, row)) and (key := (row.sku, zone, place)) in taken:
            held[key] += row.quantity
    for key, units in taken.items():
        if units > held[key]:
            sku, (area, floor), (bay, location) = key
            where = f"area {area!r}, floor {floor}"
            where += f", aisle {bay[0]}, bay {bay[1]}" if bay else ""
            where += "" if location is None else f", location {location!r}"
            yield f"{where} gives {units} of SKU {sku!r}, but holds {held[key]}"
