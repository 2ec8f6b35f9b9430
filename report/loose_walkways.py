"""Finds walkways that are joined to nothing, cut off from the start, or just short of a join."""

from collections.abc import Iterator

import numpy as np

from ..engine.arrays import Ints
from ..engine.floors.geometry import network_of
from ..engine.floors.graph import components
from ..engine.floors.joins import Cuts, cuts_of
from ..engine.floors.limits import JOIN_M
from ..engine.floors.segments import Segments, segments_of
from ..engine.model import Layout
from .findings import Finding, Findings

_NEAR_MISS_M = 0.3
"""A dead end nearer than this to another walkway leaves no room for a wall."""


def loose_walkways(layout: Layout) -> Iterator[Findings]:
    segments, network = segments_of(layout.walkways), network_of(layout)
    cuts, graph = cuts_of(segments), network.graph
    island = components(len(graph.x), graph.tail, graph.head)
    of_walkway = island[cuts.junction[np.unique(cuts.walkway, return_index=True)[1]]]
    alone = (np.bincount(of_walkway)[of_walkway] == 1) & (len(of_walkway) > 1)
    apart = ~alone & (of_walkway != island[network.ends.tail[0]])
    for kind, rows, words in (
        ("walkways joined to nothing", alone, "is joined to nothing"),
        ("walkways cut off from the start", apart, "is cut off from the start"),
    ):
        each = [_finding(layout, row, words) for row in np.flatnonzero(rows).tolist()]
        yield Findings(kind, False, each)
    yield Findings("walkways that nearly meet", False, list(_near_misses(layout, segments, cuts)))


def _finding(layout: Layout, row: int, words: str) -> Finding:
    way = layout.walkways[row]
    return Finding(f"{_name(layout, row)} {words}", ((way.x1 + way.x2) / 2, (way.y1 + way.y2) / 2))


def _name(layout: Layout, row: int) -> str:
    way = layout.walkways[row]
    aisle = "" if way.aisle is None else f" of aisle {way.aisle}"
    return f"walkways[{row}]{aisle}, from ({way.x1:g}, {way.y1:g}) to ({way.x2:g}, {way.y2:g}),"


def _near_misses(layout: Layout, segments: Segments, cuts: Cuts) -> Iterator[Finding]:
    """An end that merely overshoots a walkway has joined it."""
    dead_ends: Ints = np.flatnonzero(np.bincount(cuts.junction)[cuts.junction] == 1)
    xs, ys = segments.take(cuts.walkway[dead_ends]).at(cuts.along[dead_ends])
    told = set()
    for row, x, y in zip(cuts.walkway[dead_ends].tolist(), xs, ys, strict=True):
        _, away = segments.project(x, y)
        near = np.flatnonzero((away > JOIN_M) & (away < _NEAR_MISS_M))
        if len(near):
            own = cuts.junction[cuts.walkway == row]
            near = np.setdiff1d(near, cuts.walkway[np.isin(cuts.junction, own)])
        if len(near) and (row, other := int(near[away[near].argmin()])) not in told:
            told.add((other, row))
            gap = (
                f"ends {1000 * away[other]:.3g} mm short of walkways[{other}], and they join only within 1 mm"
            )
            yield Finding(f"{_name(layout, row)} {gap}", (float(x), float(y)))
