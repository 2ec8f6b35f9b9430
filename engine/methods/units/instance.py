"""A zone as the kernels see it: whole-number coordinates, and costs worked out from them with no matrix."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Ints, starts_of
from ...floors.grid import depot_distances
from ...jit import inline
from ...options import Objective, Options
from ...zones.problem import Problem

Records = Any
"""A structured array, or one of its records. Kernels read the fields as attributes."""


def record(whole: str = "", wide: str = "", real: str = "") -> np.dtype[np.void]:
    """A record type from the names of its 32-bit, 64-bit and floating fields."""
    kinds = ((real, np.float64), (wide, np.int64), (whole, np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


_SITE = record(whole="x y front back radius sku cell rank")
_SKU = record(whole="first end", real="volume weight")
_LONGEST_LEG = 2**23
"""In ticks. It leaves a detour room in 32 bits beside its lane number."""
_PICKS_A_CELL = 4


class Rules(NamedTuple):
    """Costs are in ticks. Under the time objective a pause costs the walk that would take as long."""

    depot_x: int
    depot_y: int
    aisle_toll: int
    stop_toll: int
    route_toll: int
    columns: int
    """The floor is cut into cells, one aisle wide and a few rows deep, to look up routes by place."""
    bands: int


class Terrain(NamedTuple):
    rules: Rules
    sites: Records
    """For each slot: its place, the cross aisles around it, and its rank in `along`."""
    skus: Records
    along: Ints
    """The slots in order along the aisles."""


def survey(problem: Problem, options: Options) -> tuple[Terrain, float]:
    """The terrain, and its ticks to a metre."""
    floor, slots, goods = problem.floor, problem.slots, problem.goods
    pace, timed = options.pace, options.objective == Objective.TIME
    aisle_m, stop_m, route_m = (
        timed * pace.speed_m_s * seconds
        for seconds in (pace.aisle_seconds, pace.stop_seconds, pace.route_seconds)
    )
    longest = floor.aisles * floor.aisle_spacing + floor.cross_y[-1] + aisle_m + stop_m
    ticks = 2.0 ** math.floor(math.log2(_LONGEST_LEG / longest))
    spacing = max(2, round(floor.aisle_spacing * ticks))
    row = (slots.bay - 1) // 2

    sites = np.zeros(len(row), _SITE)
    sites["x"] = slots.aisle * spacing
    # Where stops cost, a tick tells facing bays apart, and another puts the depot in no aisle.
    sites["y"] = np.rint(floor.row_y[row] * ticks) + timed * (slots.bay % 2)
    sites["front"] = np.rint(floor.cross_y[floor.row_block[row]] * ticks)
    sites["back"] = np.rint(floor.cross_y[floor.row_block[row] + 1] * ticks)
    sites["radius"] = (depot_distances(floor, slots.aisle, slots.bay) - floor.depot_offset) * ticks
    sites["sku"] = slots.sku
    along = np.argsort(slots.aisle * (problem.layout.bays + 1) + slots.bay, kind="stable")
    sites["rank"][along] = np.arange(len(along))
    columns, bands, sites["cell"] = _cells(problem, row)

    skus = np.zeros(len(goods.demand), _SKU)
    skus["volume"], skus["weight"] = goods.volume, goods.weight
    skus["first"], skus["end"] = goods.first_slot[:-1], goods.first_slot[1:]
    rules = Rules(
        depot_x=floor.depot_aisle * spacing - timed,
        depot_y=round(floor.cross_y[floor.depot_cross] * ticks),
        aisle_toll=round(aisle_m * ticks),
        stop_toll=round(stop_m * ticks),
        # The leg back to the depot pays both tolls, though it enters no aisle and ends at no bay.
        route_toll=min(2**40, round((2 * floor.depot_offset + route_m - aisle_m - stop_m) * ticks)),
        columns=columns,
        bands=bands,
    )
    return Terrain(rules, sites, skus, along), ticks


def _cells(problem: Problem, row: Ints) -> tuple[int, int, Ints]:
    """Columns, bands and each slot's cell. Aisles with no stock get no column."""
    stocked = starts_of(np.minimum(1, np.bincount(problem.slots.aisle)))
    columns, rows = int(stocked[-1]), len(problem.floor.row_y)
    picks = min(problem.units, len(row))
    bands = int(np.clip(picks / (_PICKS_A_CELL * columns), len(problem.layout.block_rows), rows))
    bands = min(bands, len(row))
    return columns, bands, stocked[problem.slots.aisle] * bands + row * bands // rows


@inline
def cost(rules: Rules, site: Records, x: int, y: int) -> int:
    """From a slot to a point. `lanes` has the same rule for 16 points at once."""
    across, along = abs(site.x - x), abs(site.y - y)
    if across:
        around = min(site.y + y - 2 * site.front, 2 * site.back - site.y - y)
        along = max(along, around) + rules.aisle_toll
    walk: int = across + along
    return walk + rules.stop_toll if walk else 0
