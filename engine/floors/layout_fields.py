"""Refuses a layout whose grid or walkways are malformed, naming the field and the row."""

import math

from ..fields import MAX_METRES, MAX_TEXT, MAX_WHOLE, check_size, check_text, check_whole
from ..model import Bin, Closure, Depot, InputError, Layout, Point, Walkway
from .limits import JOIN_M, MAX_AISLES, MAX_BLOCKS, MAX_ROWS, MAX_WALKWAYS

_GRID_FIELDS = (
    *("aisles", "aisle_spacing_m", "block_rows", "bay_length_m", "cross_aisle_width_m", "depot"),
    *("aisle_directions", "aisle_gaps_m", "bay_numbering", "closed", "finish_depot"),
)
_WALKWAY_FIELDS = ("walkways", "bins", "start", "finish")
_BLANK = Layout("", 0)
_LEAST_M = 0.001


def check_fields(path: str, layout: Layout) -> None:
    grid, walkways = (
        [name for name in names if getattr(layout, name) not in (getattr(_BLANK, name), [])]
        for names in (_GRID_FIELDS, _WALKWAY_FIELDS)
    )
    if grid and walkways:
        raise InputError(
            f"{path} has both {grid[0]} and {walkways[0]}: a layout is either a grid, or walkways with bins"
        )
    if walkways:
        _check_walkways(path, layout)
    else:
        _check_grid(path, layout)


def _check_grid(path: str, layout: Layout) -> None:
    check_whole(f"{path}.aisles", layout.aisles, 1, MAX_AISLES)
    check_whole(f"the length of {path}.block_rows", len(layout.block_rows), 1, MAX_BLOCKS)
    for block, rows in enumerate(layout.block_rows):
        check_whole(f"{path}.block_rows[{block}]", rows, 1, MAX_ROWS)
    check_whole(f"the sum of {path}.block_rows", sum(layout.block_rows), 1, MAX_ROWS)
    gaps = {f"aisle_gaps_m[{row}]": gap for row, gap in enumerate(layout.aisle_gaps_m[:MAX_AISLES])}
    sizes = (gaps or {"aisle_spacing_m": layout.aisle_spacing_m}) | {"bay_length_m": layout.bay_length_m}
    for name, metres in sizes.items():
        check_size(f"{path}.{name}", metres, MAX_METRES)
        if metres < _LEAST_M and not layout.is_plain_grid:
            raise InputError(f"{path}.{name} is {metres}: it must be at least {_LEAST_M}")
    check_size(f"{path}.aisle_spacing_m", layout.aisle_spacing_m, MAX_METRES, zero=True)
    check_size(f"{path}.cross_aisle_width_m", layout.cross_aisle_width_m, MAX_METRES, zero=True)
    _check_depot(f"{path}.depot", layout.depot or Depot(), layout)
    _check_depot(f"{path}.finish_depot", layout.finish_depot or Depot(), layout)
    for name, most in (("aisle_directions", layout.aisles), ("aisle_gaps_m", layout.aisles - 1)):
        if (count := len(getattr(layout, name))) > most:
            raise InputError(f"{path}.{name} has {count:,} entries: {layout.aisles:,} aisles take {most:,}")
    check_whole(f"the length of {path}.closed", len(layout.closed), 0, MAX_WALKWAYS)
    for row, closure in enumerate(layout.closed):
        _check_closure(f"{path}.closed[{row}]", closure, layout)


def _check_depot(path: str, depot: Depot, layout: Layout) -> None:
    check_whole(f"{path}.aisle", depot.aisle, 1, layout.aisles)
    check_whole(f"{path}.cross_aisle", depot.cross_aisle, 0, len(layout.block_rows))
    check_size(f"{path}.offset_m", depot.offset_m, MAX_METRES, zero=True)


def _check_closure(path: str, closure: Closure, layout: Layout) -> None:
    of_aisle = {closure.cross_aisle, closure.from_aisle, closure.to_aisle} == {None}
    of_cross_aisle = {closure.aisle, closure.from_row, closure.to_row} == {None}
    if closure.aisle is not None and of_aisle:
        check_whole(f"{path}.aisle", closure.aisle, 1, layout.aisles)
        _check_span(path, "row", closure.from_row, closure.to_row, sum(layout.block_rows), 0)
    elif closure.cross_aisle is not None and of_cross_aisle:
        check_whole(f"{path}.cross_aisle", closure.cross_aisle, 0, len(layout.block_rows))
        _check_span(path, "aisle", closure.from_aisle, closure.to_aisle, layout.aisles, 1)
    else:
        raise InputError(
            f"{path} needs either aisle, with from_row and to_row if only a part is closed, "
            "or cross_aisle, with from_aisle and to_aisle"
        )


def _check_span(path: str, name: str, first: int | None, last: int | None, most: int, apart: int) -> None:
    if first is not None:
        check_whole(f"{path}.from_{name}", first, 1, most - apart)
    if last is not None:
        check_whole(f"{path}.to_{name}", last, (first or 1) + apart, most)


def _check_walkways(path: str, layout: Layout) -> None:
    for name in ("walkways", "bins", "start"):
        if not getattr(layout, name):
            raise InputError(f"{path} has no {name}: a layout that is no grid needs walkways, bins and start")
    if (count := len(layout.walkways)) > MAX_WALKWAYS:
        raise InputError(f"{path}.walkways: {count:,} walkways pass the limit of {MAX_WALKWAYS:,} a zone")
    for row, way in enumerate(layout.walkways):
        _check_coordinates(f"{path}.walkways[{row}]", way, "x1", "y1", "x2", "y2")
        if math.hypot(way.x2 - way.x1, way.y2 - way.y1) <= JOIN_M:
            raise InputError(
                f"{path}.walkways[{row}] has no length: its ends must be over a millimetre apart"
            )
        if way.aisle is not None:
            check_whole(f"{path}.walkways[{row}].aisle", way.aisle, 0, MAX_WHOLE)
    if all(way.aisle is None for way in layout.walkways):
        raise InputError(f"{path}.walkways: none has an aisle, and bins are picked only from those that do")
    for name, point in (("start", layout.start), ("finish", layout.finish)):
        if point is not None:
            _check_coordinates(f"{path}.{name}", point, "x", "y")
    first: dict[str, int] = {}
    for row, bin_ in enumerate(layout.bins):
        if not (0 < len(bin_.location) <= MAX_TEXT and abs(bin_.x) <= MAX_METRES >= abs(bin_.y)):
            check_text(f"{path}.bins[{row}].location", bin_.location)
            _check_coordinates(f"{path}.bins[{row}]", bin_, "x", "y")
        if first.setdefault(bin_.location, row) != row:
            raise InputError(
                f"{path}.bins[{row}].location {bin_.location!r} repeats bins[{first[bin_.location]}]"
            )


def _check_coordinates(path: str, thing: Walkway | Bin | Point, *names: str) -> None:
    for name in names:
        if not abs(value := getattr(thing, name)) <= MAX_METRES:
            raise InputError(
                f"{path}.{name} is {value}: it must be a finite number, "
                f"from {-MAX_METRES:,.0f} to {MAX_METRES:,.0f}"
            )
