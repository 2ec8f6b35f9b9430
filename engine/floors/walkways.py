"""Builds the network of a layout of walkways, and puts its bins, start and finish on it."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, starts_of
from ..model import Bin, Layout, Point
from .graph import Graph
from .joins import Cuts, cuts_of
from .limits import SAME_POINT_M
from .network import Network, Spots
from .segments import Segments, nearest, segments_of


class _Pieces(NamedTuple):
    """By cut: the stretch that leads on to the walkway's next cut, or -1, and whether it points back."""

    stretch: Ints
    backwards: Bools


def walkway_network(layout: Layout) -> Network:
    """The layout's fields must have been checked. Too many junctions raise `InputError`."""
    segments = segments_of(layout.walkways)
    cuts = cuts_of(segments)
    graph, pieces = _graph(segments, cuts, np.array([way.one_way for way in layout.walkways], np.bool_))

    assert layout.start is not None
    points: list[Point | Bin] = [layout.start, layout.finish or layout.start, *layout.bins]
    x = np.array([point.x for point in points], np.float64)
    y = np.array([point.y for point in points], np.float64)
    number = np.array([-1 if way.aisle is None else way.aisle for way in layout.walkways], np.int64)
    picked_from = np.flatnonzero(number >= 0)
    walkway = np.append(
        nearest(segments, x[:2], y[:2]), picked_from[nearest(segments.take(picked_from), x[2:], y[2:])]
    )
    along, _ = segments.take(walkway).project(x, y)
    spots = _spots(graph, cuts, pieces, walkway, along)

    walkway, along = walkway[2:], along[2:]
    order = np.lexsort((_levelled(walkway, along), walkway, number[walkway]))
    aisles, sizes = np.unique(number[walkway], return_counts=True)
    codes = [layout.bins[row].location for row in order.tolist()]
    return Network(graph, spots.take(np.arange(2)), spots.take(order + 2), aisles, starts_of(sizes), codes)


def _graph(segments: Segments, cuts: Cuts, one_way: Bools) -> tuple[Graph, _Pieces]:
    """Walkways that overlap share a stretch, which allows every direction that one of them allows."""
    _, first_cut = np.unique(cuts.junction, return_index=True)
    x, y = segments.take(cuts.walkway[first_cut]).at(cuts.along[first_cut])

    piece = np.flatnonzero((np.diff(cuts.walkway) == 0) & (np.diff(cuts.junction) != 0))
    tail, head = cuts.junction[piece], cuts.junction[piece + 1]
    pair = np.minimum(tail, head) * len(x) + np.maximum(tail, head)
    _, first, stretch = np.unique(pair, return_index=True, return_inverse=True)
    backwards = tail != tail[first][stretch]
    two_way = np.bincount(stretch, backwards | ~one_way[cuts.walkway[piece]]) > 0

    pieces = _Pieces(np.full(len(cuts.along), -1), np.zeros(len(cuts.along), np.bool_))
    pieces.stretch[piece], pieces.backwards[piece] = stretch, backwards
    return Graph(x, y, tail[first], head[first], np.diff(cuts.along)[piece[first]], ~two_way), pieces


def _spots(graph: Graph, cuts: Cuts, pieces: _Pieces, walkway: Ints, along: Floats) -> Spots:
    # Complex numbers sort by their real part first.
    cut = np.searchsorted(cuts.walkway + 1j * cuts.along, walkway + 1j * along, side="right") - 1
    tail, head = cuts.junction[cut], cuts.junction[cut]
    behind, ahead, one_way = np.zeros(len(cut)), np.zeros(len(cut)), np.zeros(len(cut), np.bool_)

    on = np.flatnonzero(pieces.stretch[cut] >= 0)
    stretch, past = pieces.stretch[cut[on]], along[on] - cuts.along[cut[on]]
    length = graph.length[stretch]
    past = _levelled(stretch, np.where(pieces.backwards[cut[on]], length - past, past))
    at_tail, at_head = past <= SAME_POINT_M, past >= length - SAME_POINT_M
    tail[on] = np.where(at_head, graph.head[stretch], graph.tail[stretch])
    head[on] = np.where(at_tail, graph.tail[stretch], graph.head[stretch])
    inside = ~(at_tail | at_head)
    behind[on], ahead[on], one_way[on] = (
        past * inside,
        (length - past) * inside,
        graph.one_way[stretch] & inside,
    )

    share = behind / np.maximum(behind + ahead, SAME_POINT_M)
    x, y = (axis[tail] + share * (axis[head] - axis[tail]) for axis in (graph.x, graph.y))
    return Spots(tail, head, behind, ahead, one_way, x, y)


def _levelled(group: Ints, metres: Floats) -> Floats:
    """Make equal what differs only by rounding, which on a one-way aisle would cost a lap."""
    order = np.lexsort((metres, group))
    new = (np.diff(group[order], prepend=-1) != 0) | (np.diff(metres[order], prepend=0) > SAME_POINT_M)
    levelled = np.empty_like(metres)
    levelled[order] = metres[order][new][np.cumsum(new) - 1]
    return levelled
