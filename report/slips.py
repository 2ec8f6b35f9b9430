"""What a layout may say, but hardly means: sizes in the wrong unit, and stock that does not fit the floor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..engine.floors.geometry import network_of
from ..engine.floors.irregular import rows_of_bays
from ..engine.model import Cart, Layout
from .figures import counted, metres
from .findings import Finding, Findings, Stock, closed_bays
from .loose_walkways import loose_walkways
from .scene import GridScene, Scene, WalkwayScene, millimetres

_APART = "aisles {:g} m apart"
_USUAL_FLOOR_M = (3.0, 1_000.0)
_FAR_BIN_M, _FAR_END_M = 4.0, 10.0
_HEAVIEST_KG, _LARGEST_L, _SMALLEST_L = 2_000, 20_000, 5
_ENOUGH_PLACES = 10
"""So many places of stock would all lie in one half by chance once in a thousand floors."""


def slips_of(scene: Scene, stock: Stock) -> Iterator[Findings]:
    sizes = _grid_sizes(scene.layout) if isinstance(scene, GridScene) else _walkway_sizes(scene)
    yield Findings(
        "unusual sizes", False, [*map(Finding, sizes), *map(Finding, _cart_sizes(scene.layout.cart))]
    )
    if isinstance(scene, WalkwayScene):
        yield from loose_walkways(scene.layout)
        yield Findings("bins far from any aisle", False, list(_far_bins(scene)))
    if not scene.layout.is_plain_grid:
        yield Findings("places with no way back", False, list(_no_way_back(scene)))
    aisle, bay = np.unique([stock.aisle[stock.bay > 0], stock.bay[stock.bay > 0]], axis=1)
    held = Stock(stock.rows, aisle, bay)
    yield Findings("oddities of the stock", False, list(map(Finding, _lopsided(scene, held))))
    if isinstance(scene, GridScene) and scene.layout.closed:
        yield Findings("closed bays with stock", False, list(_shut_in(scene, held)))


def _grid_sizes(layout: Layout) -> Iterator[str]:
    offsets = [depot.offset_m for depot in (layout.depot, layout.finish_depot) if depot]
    for name, lengths, least, most, what in (
        ("bay_length_m", [layout.bay_length_m], 0.2, 8, "a bay {:g} m long"),
        ("aisle_spacing_m", [] if layout.aisle_gaps_m else [layout.aisle_spacing_m], 0.8, 12, _APART),
        ("aisle_gaps_m", list(layout.aisle_gaps_m), 0.8, 40, _APART),
        ("cross_aisle_width_m", [layout.cross_aisle_width_m], 0, 15, "a cross aisle {:g} m wide"),
        ("offset_m", offsets, 0, 500, "a depot {:g} m away"),
    ):
        for length in dict.fromkeys(lengths):
            if not least <= length <= most:
                yield f"{name} gives {what.format(length)}: is it in metres?"


def _cart_sizes(cart: Cart) -> Iterator[str]:
    if (cart.max_weight_kg or 0) > _HEAVIEST_KG:
        yield f"cart.max_weight_kg is {cart.max_weight_kg:,g}: is it in kilograms?"
    if cart.volume_l and not _SMALLEST_L <= cart.volume_l <= _LARGEST_L:
        yield f"cart.volume_l is {cart.volume_l:,g}: is it in litres?"


def _walkway_sizes(scene: WalkwayScene) -> Iterator[str]:
    layout, network = scene.layout, scene.network
    floor = max(np.ptp(network.graph.x), np.ptp(network.graph.y))
    if not _USUAL_FLOOR_M[0] <= floor <= _USUAL_FLOOR_M[1]:
        yield f"the walkways span {metres(floor)}: if that is not so, give their unit or scale"
    spread = np.ptp(scene.bins, axis=0).max()
    if spread > 3 * floor + 2 * _FAR_BIN_M or (len(scene.bins) >= 50 and spread < floor / 20):
        yield f"the bins span {metres(spread)} and the walkways {metres(floor)}: are both in the same unit?"
    for nth, (name, point) in enumerate((("start", layout.start), ("finish", layout.finish))):
        if (
            point
            and (away := np.hypot(point.x - network.ends.x[nth], point.y - network.ends.y[nth])) > _FAR_END_M
        ):
            yield f"the {name} is {metres(away)} from the nearest walkway, and that way is not counted"


def _far_bins(scene: WalkwayScene) -> Iterator[Finding]:
    network = scene.network
    away = np.hypot(scene.bins[:, 0] - network.bins.x, scene.bins[:, 1] - network.bins.y)
    far = np.flatnonzero(away > _FAR_BIN_M)
    aisles, points = network.places_at(far)[0].tolist(), millimetres(scene.bins[far])
    for index, length, aisle, point in zip(far.tolist(), away[far].tolist(), aisles, points, strict=True):
        yield Finding(
            f"bin {network.codes[index]!r} is {metres(length)} from the nearest aisle, {aisle}", point
        )


def _no_way_back(scene: Scene) -> Iterator[Finding]:
    """Where the finish does not lead back to the start, two places may not lead to each other either."""
    network = network_of(scene.layout)
    usable = np.flatnonzero(np.isfinite(network.round_trips(network.bins)))
    if not len(usable):
        return
    from_first = replace(network, ends=network.bins.take(usable[[0, 0]]))
    apart = usable[np.isinf(from_first.round_trips(network.bins.take(usable)))]
    if len(apart):
        aisle, bay = network.places_at(np.array([usable[0], apart[0]]))
        yield Finding(
            f"no way leads both there and back between aisle {aisle[0]}, bay {bay[0]} and aisle {aisle[1]}, "
            f"bay {bay[1]}, so some places may never share a cart: is a one-way aisle the wrong way round?",
            millimetres(scene.shelves(aisle, bay))[1],
        )


def _lopsided(scene: Scene, stock: Stock) -> Iterator[str]:
    """The stock's places must be distinct."""
    if len(stock.bay) < _ENOUGH_PLACES:
        return
    if isinstance(scene, WalkwayScene):
        sizes = np.diff(scene.network.first_bin)[np.searchsorted(scene.network.aisles, stock.aisle)]
        if (2 * stock.bay <= sizes).all():
            yield "stock lies only in the front half of every aisle: is a part of the stock missing?"
        return
    layout, rows = scene.layout, sum(scene.layout.block_rows)
    if rows > 1 and rows_of_bays(layout)[stock.bay - 1].max() < (rows + 1) // 2:
        yield (
            f"stock lies only in the front half of every aisle, "
            f"up to bay {stock.bay.max()} of {layout.bays}: "
            'a row of block_rows is two facing bays, unless bay_numbering is "by_row"'
        )
    if 2 * stock.aisle.max() <= layout.aisles:
        yield (
            f"stock lies only in the first {counted(int(stock.aisle.max()), 'aisle')} of {layout.aisles:,}: "
            "an aisle is one way between racks, not one side of it"
        )


def _shut_in(scene: GridScene, stock: Stock) -> Iterator[Finding]:
    shut = closed_bays(scene)[stock.aisle - 1, stock.bay - 1]
    aisles, bays = stock.aisle[shut], stock.bay[shut]
    for aisle, bay, point in zip(aisles, bays, millimetres(scene.shelves(aisles, bays)), strict=True):
        yield Finding(
            f"aisle {aisle}, bay {bay} is closed, so a wave that orders its stock is refused", point
        )
