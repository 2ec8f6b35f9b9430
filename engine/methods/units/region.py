"""Some routes and a share of the stock, laid out for one thread to change."""

from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import Floats, Int32s, Int32s2, Ints, starts_of
from ...carts import FULL
from ...jit import Records, inline, kernel, record
from ...jit.rng import below
from ...zones.problem import Picks
from .instance import Instance
from .routes import PADDING, ROUTE, Routes, Table, put_pick, remeasure
from .simd import QUANTITY, ROWS, SLOT

MOST_TOUCHED = 32
MOST_REMOVED = 96
MOST_CANDIDATES = 16
CELL_ROUTES = 8
_MOST_CHANGES = 1024

_LOG = record(int32="touched removed changes spare forced closable", float64="delta temperature")
_ROUND = record(int32="longest", float64="temperature least_overload_rate detour")
_REMOVED = record(int32="slot quantity", float64="key")
_CHANGE = record(int32="slot quantity route")
_CANDIDATE = record(int32="position slot", float64="detour volume weight")


class Draft(NamedTuple):
    """Routes that may be overloaded, and the rate at which each is charged for that."""

    picks: Picks
    overload_rates: Floats


class Region(NamedTuple):
    routes: Routes
    table: Table
    """The second half holds the touched routes as they were before the move in hand."""
    free: Int32s
    """Units of each slot that this region may still take."""
    cell_routes: Int32s2
    """For each cell, some routes that lately picked there. A stale entry costs only a wasted look."""
    sku_route: Int32s
    """For each SKU, the route that last took it. It may be stale too."""
    rng: Ints
    round: Annotated[Records, _ROUND]
    """One record, with the settings that the cooling gives this round."""
    log: Annotated[Records, _LOG]
    """One record, with the move's cost so far and the lengths of the lists below."""
    touched: Ints
    """The routes that the move has changed. `saved` has their records as they were."""
    saved: Routes
    removed: Annotated[Records, _REMOVED]
    """Picks that the move has taken out and not yet put back."""
    changes: Annotated[Records, _CHANGE]
    """Stock that the move has taken or given back."""
    candidates: Annotated[Records, _CANDIDATE, 2]
    """Room for the units that each of two routes could hand to the other."""


def open_region(
    instance: Instance, draft: Draft, members: Ints, free: Int32s, seed: int, spares: int
) -> Region:
    """The draft's `members`, in that order, and then `spares` empty routes."""
    sizes = np.append(np.diff(draft.picks.starts)[members], np.zeros(spares, np.int64))
    room = sizes + sizes // 2 + int(sizes.mean()) + 8
    starts = starts_of(room + PADDING)
    routes = np.zeros(len(sizes), ROUTE)
    routes["start"], routes["size"], routes["room"] = starts[:-1], sizes, room
    routes["soft_volume"] = routes["soft_weight"] = FULL
    routes["overload_rate"] = np.append(
        draft.overload_rates[members], np.full(spares, draft.overload_rates.max())
    )
    region = Region(
        routes=routes,
        table=np.empty((ROWS, 2 * starts[-1]), np.int32),
        free=free,
        cell_routes=np.full(
            (instance.constants.columns * instance.constants.bands, CELL_ROUTES), -1, np.int32
        ),
        sku_route=np.full(len(instance.skus), -1, np.int32),
        rng=np.array([seed], np.int64),
        round=np.zeros(1, _ROUND),
        log=np.zeros(1, _LOG),
        touched=np.zeros(MOST_TOUCHED, np.int64),
        saved=np.zeros(MOST_TOUCHED, ROUTE),
        removed=np.zeros(MOST_REMOVED, _REMOVED),
        changes=np.zeros(_MOST_CHANGES, _CHANGE),
        candidates=np.zeros((2, MOST_CANDIDATES), _CANDIDATE),
    )
    region.log["spare"], region.log["forced"], region.candidates["slot"] = len(members), -1, -1
    lay_out(instance, region, draft.picks, members)
    return region


def close_region(region: Region) -> Draft:
    routes = region.routes[region.routes["size"] > 0]
    sizes = routes["size"].astype(np.int64)
    starts = starts_of(sizes)
    columns = np.repeat(routes["start"] + 1 - starts[:-1], sizes) + np.arange(starts[-1])
    slot, quantity = (region.table[row, columns].astype(np.int64) for row in (SLOT, QUANTITY))
    return Draft(Picks(starts, slot, quantity), routes["overload_rate"].copy())


@kernel
def lay_out(instance: Instance, region: Region, picks: Picks, members: Ints) -> None:
    for number in range(len(region.routes)):
        route = region.routes[number]
        for position in range(route.size):
            pick = picks.starts[members[number]] + position
            put_pick(
                instance, region.table, route.start + position + 1, picks.slot[pick], picks.quantity[pick]
            )
            note_visit(instance, region, picks.slot[pick], number)
        remeasure(instance, region.table, route)


@inline
def note_visit(instance: Instance, region: Region, slot: int, number: int) -> None:
    place = instance.places[slot]
    region.sku_route[place.sku] = number
    if region.cell_routes[place.cell, 0] < 0:
        for entry in range(CELL_ROUTES):
            region.cell_routes[place.cell, entry] = number
    for _ in range(2):
        region.cell_routes[place.cell, below(region.rng, CELL_ROUTES)] = number
