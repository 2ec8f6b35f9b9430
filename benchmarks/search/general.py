"""What the general search gives up, on waves that the search for independent units could also solve."""

from argparse import Namespace
from functools import partial
from statistics import median

import numpy as np
from msgspec.structs import replace

from pickwave.engine import Bin, InputError, Layout, OrderLine, Point, Product, StockRow, Walkway, Wave
from pickwave.engine.floors.grid import grid_of

from .output import publish, ratio
from .runs import measure
from .sources import Source, family, files

_HEADER = ("wave", "as a grid", "as walkways", "to the grid", "with one whole order", "to the grid")


def general(args: Namespace) -> None:
    rows = []
    for source in files(args.waves) or [family(name) for name in args.families]:
        forms = [
            source,
            *(Source(f"{source.name}, {name}", partial(change, source)) for name, change in _FORMS.items()),
        ]
        turns = [
            [measure(form, "search", args.limit, seed, args.processes) for form in forms]
            for seed in args.seeds
        ]
        grid, *others = (median(run.metres for run in runs) for runs in zip(*turns, strict=True))
        cells = (cell for metres in others for cell in (f"{metres:,.0f}", ratio(metres, grid)))
        rows.append([source.name, f"{grid:,.0f}", *cells])
    publish(args.out / "general.md", _HEADER, rows)


def as_walkways(source: Source) -> Wave:
    """The same wave, with each grid written out as walkways and bins."""
    wave = source.load()
    stock = [replace(row, aisle=0, bay=0, location=f"{row.aisle}-{row.bay}") for row in wave.stock]
    return replace(wave, stock=stock, layouts=[_walkways(layout) for layout in wave.layouts])


def _walkways(layout: Layout) -> Layout:
    if not layout.is_plain_grid or (layout.depot and layout.depot.offset_m):
        raise InputError(f"area {layout.area!r} must be a plain grid whose depot has no offset")
    grid = grid_of(layout)
    xs, ys = (np.arange(layout.aisles) * grid.aisle_spacing).tolist(), grid.cross_y.tolist()
    aisles = [Walkway(x, 0.0, x, ys[-1], aisle=aisle) for aisle, x in enumerate(xs, 1)]
    bins = [
        Bin(f"{aisle}-{bay}", x, y)
        for aisle, x in enumerate(xs, 1)
        for bay, y in enumerate(grid.row_y.repeat(2).tolist(), 1)
    ]
    return Layout(
        *layout.zone,
        cart=layout.cart,
        walkways=(*aisles, *(Walkway(0.0, y, xs[-1], y) for y in ys)),
        bins=tuple(bins),
        start=Point(xs[grid.depot_aisle - 1], ys[grid.depot_cross]),
    )


def with_one_whole_order(source: Source) -> Wave:
    """In each zone, one more order of two units that have no size and lie in the first bay."""
    wave = source.load()
    skus = [f"added-{number}" for number in range(len(wave.layouts))]
    stock = [StockRow(sku, *layout.zone, 1, 1, 2) for sku, layout in zip(skus, wave.layouts, strict=True)]
    return replace(
        wave,
        orders=[*wave.orders, *(OrderLine(sku, sku, 2) for sku in skus)],
        products=[*wave.products, *(Product(sku, 0.0, 0.0) for sku in skus)],
        stock=[*wave.stock, *stock],
        whole_orders=True,
    )


_FORMS = {"as walkways": as_walkways, "with one whole order": with_one_whole_order}
