"""A zone as the kernels see it: whole-number coordinates, and costs worked out from them with no matrix."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import Ints, starts_of
from ...floors.grid import Length, depot_distances, shortest_way
from ...jit import Records, inline, record, record_like, where
from ...options import Objective, Options
from ...zones.problem import Problem
from .parameters import Moves

_PLACE = record(int32="x y front back radius sku cell rank")
_SKU = record(int32="first end", float64="volume weight")
_MOVES = record_like(Moves)
_LONGEST_LEG = 2**23
"""In ticks. It leaves a detour room in 32 bits beside the number of its SIMD lane."""
_PICKS_A_CELL = 4


class Constants(NamedTuple):
    """Lengths and costs are in ticks, a small power-of-two fraction of a metre.

    Under the time objective, a pause costs as much as the walk that would take as long.
    """

    depot_x: int
    depot_y: int
    aisle_cost: int
    stop_cost: int
    route_cost: int
    columns: int
    """The floor is cut into cells, one aisle wide and a few rows deep, to look up routes by place."""
    bands: int


class Instance(NamedTuple):
    constants: Constants
    places: Annotated[Records, _PLACE]
    """For each slot: its place, the cross aisles around it, and its rank in `along`."""
    skus: Annotated[Records, _SKU]
    along: Ints
    """The slots in order along the aisles."""
    moves: Annotated[Records, _MOVES]
    """The parameters of the moves, as one record."""


def instance_of(problem: Problem, options: Options, moves: Moves) -> tuple[Instance, float]:
    """The instance, and its ticks to a metre."""
    grid, slots, goods = problem.grid, problem.slots, problem.goods
    pace, timed = options.pace, options.objective == Objective.TIME
    aisle_m, stop_m, route_m = (
        timed * pace.speed_m_s * seconds
        for seconds in (pace.aisle_seconds, pace.stop_seconds, pace.route_seconds)
    )
    longest = grid.aisles * grid.aisle_spacing + grid.cross_y[-1] + aisle_m + stop_m
    ticks = 2.0 ** math.floor(math.log2(_LONGEST_LEG / longest))
    spacing = max(2, round(grid.aisle_spacing * ticks))
    row = (slots.bay - 1) // 2

    places = np.zeros(len(row), _PLACE)
    places["x"] = slots.aisle * spacing
    # Where stops cost, a tick tells facing bays apart, and another puts the depot in no aisle.
    places["y"] = np.rint(grid.row_y[row] * ticks) + timed * (slots.bay % 2)
    places["front"] = np.rint(grid.cross_y[grid.row_block[row]] * ticks)
    places["back"] = np.rint(grid.cross_y[grid.row_block[row] + 1] * ticks)
    places["radius"] = (depot_distances(grid, slots.aisle, slots.bay) - grid.depot_offset) * ticks
    places["sku"] = slots.sku
    along = np.argsort(slots.aisle * (problem.layout.bays + 1) + slots.bay, kind="stable")
    places["rank"][along] = np.arange(len(along))
    columns, bands, places["cell"] = _cells(problem, row)

    skus = np.zeros(len(goods.demand), _SKU)
    skus["volume"], skus["weight"] = goods.volume, goods.weight
    skus["first"], skus["end"] = goods.first_slot[:-1], goods.first_slot[1:]
    constants = Constants(
        depot_x=grid.depot_aisle * spacing - timed,
        depot_y=round(grid.cross_y[grid.depot_cross] * ticks),
        aisle_cost=round(aisle_m * ticks),
        stop_cost=round(stop_m * ticks),
        # The leg back to the depot pays both fixed costs, though it enters no aisle and ends at no bay.
        route_cost=min(2**40, round((2 * grid.depot_offset + route_m - aisle_m - stop_m) * ticks)),
        columns=columns,
        bands=bands,
    )
    return Instance(constants, places, skus, along, moves_record(moves)), ticks


def moves_record(moves: Moves) -> Records:
    return np.array([moves], _MOVES)


def _cells(problem: Problem, row: Ints) -> tuple[int, int, Ints]:
    """Columns, bands and each slot's cell. Aisles with no stock get no column."""
    stocked = starts_of(np.minimum(1, np.bincount(problem.slots.aisle)))
    columns, rows = int(stocked[-1]), len(problem.grid.row_y)
    picks = min(problem.units, len(row))
    bands = int(np.clip(picks / (_PICKS_A_CELL * columns), len(problem.layout.block_rows), rows))
    bands = min(bands, len(row))
    return columns, bands, stocked[problem.slots.aisle] * bands + row * bands // rows


@inline
def leg_ticks(
    across: Length, y1: Length, y2: Length, front: Length, back: Length, aisle_cost: int, stop_cost: int
) -> Length:
    """The shortest way, plus the fixed costs of changing aisle and of stopping at another place."""
    walk = shortest_way(across, y1, y2, front, back) + where(across > 0, aisle_cost, 0)
    return walk + where(walk > 0, stop_cost, 0)


@inline
def cost(constants: Constants, place: Records, x: int, y: int) -> int:
    """The ticks from a slot's place to a point."""
    across = abs(place.x - x)
    ticks: int = leg_ticks(
        across, place.y, y, place.front, place.back, constants.aisle_cost, constants.stop_cost
    )
    return ticks
