"""Some routes and a share of the stock, laid out for one thread to change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Ints, starts_of
from ...jit import inline, kernel
from ...jit.rng import below
from ...zones.problem import FULL, Picks
from .instance import Records, Terrain, record
from .routes import PADDING, ROUTE, Track, put_pick, remeasure
from .simd import QUANTITY, ROWS, SLOT

MOST_TOUCHED = 32
MOST_LOOSE = 96
MOST_OFFERS = 16
VISITORS = 8
_MOST_CHANGES = 1024

_TRIAL = record(
    whole="touched loose changes spare bait closable longest",
    real="delta temperature mean_temperature least_fine roaming",
)
_LOOSE = record(whole="slot quantity", real="key")
_CHANGE = record(whole="slot quantity route")
_OFFER = record(whole="position slot", real="detour volume weight")


class Draft(NamedTuple):
    """Routes that may be overloaded, and the fine that each has run up for it."""

    picks: Picks
    fines: Floats


class Region(NamedTuple):
    routes: Records
    track: Track
    """The second half holds the touched routes as they were."""
    free: NDArray[np.int32]
    """Units of each slot that this region may still take."""
    visitors: NDArray[np.int32]
    """For each cell, some routes that lately picked there. A stale entry costs only a wasted look."""
    takers: NDArray[np.int32]
    """For each SKU, the route that last took it. It may be stale too."""
    dice: Ints
    trial: Records
    """One record: the counts and the cost of the trial in hand, and the settings of this round."""
    touched: Ints
    saved: Records
    loose: Records
    """Picks taken out by the trial and not yet put back."""
    changes: Records
    offers: Records


def open_region(
    terrain: Terrain, draft: Draft, members: Ints, free: NDArray[np.int32], seed: int, spares: int
) -> Region:
    """The draft's `members`, in that order, and then `spares` empty routes."""
    sizes = np.append(np.diff(draft.picks.starts)[members], np.zeros(spares, np.int64))
    room = sizes + sizes // 2 + int(sizes.mean()) + 8
    starts = starts_of(room + PADDING)
    routes = np.zeros(len(sizes), ROUTE)
    routes["start"], routes["size"], routes["room"] = starts[:-1], sizes, room
    routes["soft_volume"] = routes["soft_weight"] = FULL
    routes["fine"] = np.append(draft.fines[members], np.full(spares, draft.fines.max()))
    region = Region(
        routes=routes,
        track=np.empty((ROWS, 2 * starts[-1]), np.int32),
        free=free,
        visitors=np.full((terrain.rules.columns * terrain.rules.bands, VISITORS), -1, np.int32),
        takers=np.full(len(terrain.skus), -1, np.int32),
        dice=np.array([seed], np.int64),
        trial=np.zeros(1, _TRIAL),
        touched=np.zeros(MOST_TOUCHED, np.int64),
        saved=np.zeros(MOST_TOUCHED, ROUTE),
        loose=np.zeros(MOST_LOOSE, _LOOSE),
        changes=np.zeros(_MOST_CHANGES, _CHANGE),
        offers=np.zeros((2, MOST_OFFERS), _OFFER),
    )
    region.trial["spare"], region.trial["bait"], region.offers["slot"] = len(members), -1, -1
    _lay_out(terrain, region, draft.picks, members)
    return region


def close_region(region: Region) -> Draft:
    routes = region.routes[region.routes["size"] > 0]
    sizes = routes["size"].astype(np.int64)
    starts = starts_of(sizes)
    columns = np.repeat(routes["start"] + 1 - starts[:-1], sizes) + np.arange(starts[-1])
    slot, quantity = (region.track[row, columns].astype(np.int64) for row in (SLOT, QUANTITY))
    return Draft(Picks(starts, slot, quantity), routes["fine"])


@kernel
def _lay_out(terrain: Terrain, region: Region, picks: Picks, members: Ints) -> None:
    for number in range(len(region.routes)):
        route = region.routes[number]
        for position in range(route.size):
            pick = picks.starts[members[number]] + position
            put_pick(
                terrain, region.track, route.start + position + 1, picks.slot[pick], picks.quantity[pick]
            )
            note_visit(terrain, region, picks.slot[pick], number)
        remeasure(terrain, region.track, route)


@inline
def note_visit(terrain: Terrain, region: Region, slot: int, number: int) -> None:
    site = terrain.sites[slot]
    region.takers[site.sku] = number
    if region.visitors[site.cell, 0] < 0:
        for entry in range(VISITORS):
            region.visitors[site.cell, entry] = number
    for _ in range(2):
        region.visitors[site.cell, below(region.dice, VISITORS)] = number
