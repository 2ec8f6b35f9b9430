"""What `pickwave layout` has to say of a floor, and the faults that keep a bin from being picked."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.arrays import Bools, Ints
from ..engine.floors.checks import dead_ends, stock_places
from ..engine.floors.geometry import network_of
from ..engine.floors.irregular import open_parts, rows_of_bays
from ..engine.model import StockRow
from ..schemas.text import quoted
from .scene import GridScene, Scene, WalkwayScene, millimetres


class Finding(NamedTuple):
    text: str
    point: Sequence[float] | None = None
    """Where on the floor to look."""


class Findings(NamedTuple):
    """All findings of one kind. A fault is surely wrong; anything else is probably a slip."""

    kind: str
    """What they are, in the plural."""
    fault: bool
    each: list[Finding]


class Stock(NamedTuple):
    """A zone's stock rows, and their places. A row that has no place has bay 0."""

    rows: Sequence[StockRow]
    aisle: Ints
    bay: Ints


def placed(scene: Scene, rows: Sequence[StockRow]) -> Stock:
    if isinstance(scene, WalkwayScene):
        return Stock(rows, *stock_places(scene.network, rows))
    aisles, bays = scene.layout.aisles, scene.layout.bays
    places = [
        (row.aisle, row.bay) if 1 <= row.aisle <= aisles and 1 <= row.bay <= bays else (0, 0) for row in rows
    ]
    return Stock(rows, *np.array(places, np.int64).reshape(-1, 2).T)


def faults_of(scene: Scene, stock: Stock) -> Iterator[Findings]:
    if not scene.layout.is_plain_grid:
        yield from _unreachable(scene)
    strays = dict.fromkeys(
        _no_place(scene, stock.rows[row]) for row in np.flatnonzero(stock.bay == 0).tolist()
    )
    yield Findings("stock locations with no bin", True, list(map(Finding, strays)))


def closed_bays(scene: GridScene) -> Bools:
    """For each bay of each aisle, whether the layout closes it on purpose."""
    return ~open_parts(scene.layout)[0][:, rows_of_bays(scene.layout)]


def _unreachable(scene: Scene) -> Iterator[Findings]:
    network = network_of(scene.layout)
    if np.isinf(network.from_start(network.ends)[1]):
        finish = Finding(
            "no way leads from the start to the finish", (float(network.ends.x[1]), float(network.ends.y[1]))
        )
        yield Findings("ends that no way joins", True, [finish])
    stranded = np.isinf(network.round_trips(network.bins))
    if isinstance(scene, GridScene):
        stranded &= ~closed_bays(scene).ravel()
    indexes = np.flatnonzero(stranded)
    points = millimetres(scene.shelves(*network.places_at(indexes)))
    yield Findings(
        "bins that no route can pick from", True, list(map(Finding, dead_ends(network, indexes), points))
    )


def _no_place(scene: Scene, row: StockRow) -> str:
    if isinstance(scene, GridScene):
        return f"stock in aisle {row.aisle}, bay {row.bay} lies outside the grid of {scene.words}"
    if not row.location:
        return f"stock of SKU {quoted(row.sku)} has no location"
    return f"stock location {quoted(row.location)} is no bin"
