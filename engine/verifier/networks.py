"""Measures routes on walkways, and on a grid that is not plain by turning it into walkways."""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..model import Layout, Pick, Route, Walkway
from .graph import SAME_POINT, Graph
from .grids import GridPlan
from .segments import Feet, Ints, nearest
from .walk import Walk

_LEEWAY_A_LEG, _LEEWAY_A_METRE = 0.002, 0.001
"""Each junction at which walkways only nearly meet may count for a millimetre or two more or less."""


class _Placed(NamedTuple):
    """A zone's picks on its walkways."""

    graph: Graph
    ends: Feet
    """The start and the finish."""
    picks: Feet
    faults: dict[int, str]
    """By pick."""
    offsets: float = 0.0


def network_walks(layout: Layout, routes: list[Route]) -> list[Walk]:
    picks = [pick for route in routes for pick in route.picks]
    placed = (_in_bins if layout.walkways else _in_bays)(layout, picks)
    starts = [0, *accumulate(len(route.picks) for route in routes)]
    points = Feet._make(map(np.append, placed.picks, placed.ends))
    origin = np.insert(np.arange(len(picks)), starts[:-1], len(picks))
    target = np.insert(np.arange(len(picks)), starts[1:], len(picks) + 1)
    legs = placed.graph.distances(points.take(origin), points.take(target)).tolist()

    walks = []
    for number, (route, (start, end)) in enumerate(zip(routes, pairwise(starts), strict=True)):
        own = legs[start + number : end + number + 1]
        faults = [
            f"pick {at - start}: {placed.faults[at]}" for at in range(start, end) if at in placed.faults
        ]
        if not faults and math.inf in own:
            leg = own.index(math.inf)
            whither = "from it to the finish" if leg == end - start else "to it"
            faults.append(f"pick {min(leg, end - start - 1)}: no way leads {whither}")
        metres = route.distance_m if faults else placed.offsets + math.fsum(own)
        exact = faults or placed.graph.is_exact
        walks.append(
            Walk(metres, faults, 0.0 if exact else _LEEWAY_A_LEG * len(own) + _LEEWAY_A_METRE * metres)
        )
    return walks


def on_one_walk(layout: Layout, groups: list[list[Pick]]) -> list[bool]:
    """For each group, whether a way leads between any two of its picks, in one direction at least."""
    picks = [pick for group in groups for pick in group]
    graph, _, feet, *_ = (_in_bins if layout.walkways else _in_bays)(layout, picks)
    spans = [np.arange(*span) for span in pairwise(accumulate(map(len, groups), initial=0))]
    round_trip = graph.distances(feet, feet.take(np.concatenate([np.roll(span, 1) for span in spans])))

    def connected(span: Ints) -> bool:
        one, other = (feet.take(rows.ravel()) for rows in np.meshgrid(span, span))
        way = np.isfinite(graph.distances(one, other)).reshape(len(span), -1)
        return bool((way | way.T).all())

    return [bool(np.isfinite(round_trip[span]).all()) or connected(span) for span in spans]


def _in_bins(layout: Layout, picks: list[Pick]) -> _Placed:
    """A program may rank an aisle's bins in its own way, so a bin's `bay` need only stay the same."""
    assert layout.start is not None
    graph, ends = Graph(layout.walkways), (layout.start, layout.finish or layout.start)
    bins: dict[str | None, tuple[float, float]] = {bin.location: (bin.x, bin.y) for bin in layout.bins}
    aisles = np.flatnonzero([walkway.aisle is not None for walkway in layout.walkways])
    points = np.array([bins.get(pick.location, (0.0, 0.0)) for pick in picks], np.float64)
    feet = nearest(points, graph.segments[aisles])
    feet = feet._replace(segment=aisles[feet.segment])

    faults: dict[int, str] = {}
    bays: dict[str, int] = {}
    for index, (pick, walkway) in enumerate(zip(picks, feet.segment.tolist(), strict=True)):
        code, aisle = pick.location, layout.walkways[walkway].aisle
        if code is None:
            faults[index] = "it has no location, which a pick on walkways needs"
        elif code not in bins:
            faults[index] = f"location {code!r} is not among the bins"
        elif pick.aisle != aisle:
            faults[index] = f"location {code!r} is in aisle {aisle}, not {pick.aisle}"
        elif not 1 <= pick.bay <= len(bins):
            faults[index] = f"bay {pick.bay} cannot be the rank of location {code!r}"
        elif bays.setdefault(code, pick.bay) != pick.bay:
            faults[index] = f"location {code!r} is bay {pick.bay} here, but bay {bays[code]} in another pick"
    return _Placed(
        graph, nearest(np.array([(end.x, end.y) for end in ends], np.float64), graph.segments), feet, faults
    )


def _in_bays(layout: Layout, picks: list[Pick]) -> _Placed:
    grid = GridPlan(layout)
    xs = grid.aisle_xs()
    depots = grid.depot, layout.finish_depot or grid.depot
    ends = [(xs[depot.aisle - 1], grid.cross_aisles[depot.cross_aisle]) for depot in depots]
    # Each depot is a walkway of no length, so that it stays in its place if all around it is closed.
    graph = Graph([*grid.walkways(), *(Walkway(*end, *end) for end in ends)])
    points = [
        (xs[pick.aisle - 1], grid.depth(grid.row_of(pick.bay))) if grid.holds(pick) else ends[0]
        for pick in picks
    ]
    feet = nearest(np.array(points), graph.segments)
    faults = {
        index: f"aisle {picks[index].aisle}, bay {picks[index].bay} is closed off"
        for index in np.flatnonzero(feet.away > SAME_POINT).tolist()
    }
    faults |= grid.outside(picks)
    offsets = sum(depot.offset_m for depot in depots)
    return _Placed(graph, nearest(np.array(ends), graph.segments), feet, faults, offsets)
