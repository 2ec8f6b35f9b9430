"""Sorts all possible routes into shapes, by how far they go across the aisles and along them."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..floors.grid import Grid


class SubAisles(NamedTuple):
    """Slots by aisle, block and depth. Only aisles with stock count, and blocks go outward from the depot."""

    first: Ints
    """Sub-aisle `aisle * blocks + block` holds slots `first[sub]:first[sub + 1]`."""
    depth: Floats
    """Metres from the end of the sub-aisle that is nearer the depot."""
    line: Ints


class Lines(NamedTuple):
    """How far along the aisles a route may end: in a band of a block's rows, or at the block's far end."""

    first: Ints
    """Block `b` has lines `first[b]:first[b + 1]`: its bands, then its far end."""
    block: Ints
    reach: Floats
    outward: Ints
    """All lines, by rising reach."""
    length: Floats
    """Of each block's sub-aisles."""
    side: Ints
    """Of each block: 0 behind the depot's cross aisle, 1 in front of it."""


class Spans(NamedTuple):
    """The sets of aisles that a route may keep to. Span `s` is `aisle[first[s]:s + 1]`."""

    aisle: Ints
    first: Ints
    metres: Floats
    """The least that such a route walks outside the aisles."""
    reach: Floats


class Shapes(NamedTuple):
    """A shape is a span and a line, numbered `span * lines + line`."""

    sub_aisles: SubAisles
    lines: Lines
    spans: Spans


def sub_aisle_order(grid: Grid, aisle: Ints, bay: Ints) -> Ints:
    """Slots aisle by aisle: outward behind the depot's cross aisle, then outward in front of it."""
    row, rows = (bay - 1) // 2, len(grid.row_y)
    outward = np.where(grid.row_block[row] >= grid.depot_cross, row, 2 * rows - 1 - row)
    return np.argsort(aisle * 2 * rows + outward, kind="stable")


def shapes_of(grid: Grid, aisle: Ints, bay: Ints, bands: int, most_spans: int) -> Shapes:
    """The shapes of routes to slots that are in `sub_aisle_order`, with up to `bands` bands a block."""
    opens = np.diff(aisle, prepend=0) > 0
    lines, line, depth = _lines(grid, (bay - 1) // 2, bands)
    sub = (np.cumsum(opens) - 1) * len(lines.length) + lines.block[line]
    first = starts_of(np.bincount(sub, minlength=opens.sum() * len(lines.length)))
    x = (aisle[opens] - grid.depot_aisle).astype(np.float64) * grid.aisle_spacing
    return Shapes(SubAisles(first, depth, line), lines, _spans(x, grid.depot_offset, most_spans))


def _lines(grid: Grid, row: Ints, bands: int) -> tuple[Lines, Ints, Floats]:
    """The lines, and the line and depth of each of these rows."""
    home, crossed = grid.depot_cross, grid.row_block[row]
    behind, in_front = np.arange(home, crossed.max() + 1), np.arange(home - 1, crossed.min() - 1, -1)
    blocks = np.concatenate((behind, in_front))
    side = (blocks < home).astype(np.int64)
    near = np.abs(grid.cross_y[blocks + side] - grid.cross_y[home])
    length = np.diff(grid.cross_y)[blocks]

    block = np.where(crossed >= home, crossed - home, len(behind) + home - 1 - crossed)
    depth = np.abs(grid.row_y[row] - grid.cross_y[home]) - near[block]
    band = np.minimum((depth / length[block] * bands).astype(np.int64), bands - 1)
    far_ends = np.arange(len(blocks)) * (bands + 1) + bands
    keys, line = np.unique(np.concatenate((block * (bands + 1) + band, far_ends)), return_inverse=True)
    reach = np.zeros(len(keys))
    np.maximum.at(reach, line, np.concatenate((near[block] + depth, near + length)))
    first = starts_of(np.bincount(keys // (bands + 1)))
    lines = Lines(first, groups_of(first), reach, np.argsort(reach, kind="stable"), length, side)
    return lines, line[: len(row)], depth


def _spans(x: Floats, offset: float, most: int) -> Spans:
    """Each pair of a left and a right end; or, if those are too many, each distance to the farther end."""
    away = np.abs(x)
    outward = np.argsort(away, kind="stable")
    few, many = sorted((outward[x[outward] < 0], outward[x[outward] > 0]), key=len)
    many = np.concatenate((np.flatnonzero(x == 0), many))
    if (len(few) + 1) * len(x) > most:
        return Spans(outward, np.zeros_like(outward), 2 * (away[outward] + offset), away[outward] + offset)
    sweeps = [np.concatenate((few[:count][::-1], many)) for count in range(len(few) + 1)]
    starts = starts_of(np.array([len(sweep) for sweep in sweeps]))
    left = np.concatenate([np.maximum.accumulate(np.maximum(0, -x[sweep])) for sweep in sweeps])
    right = np.concatenate([np.maximum.accumulate(np.maximum(0, x[sweep])) for sweep in sweeps])
    metres, reach = 2 * (left + right + offset), np.maximum(left, right) + offset
    return Spans(np.concatenate(sweeps), starts[groups_of(starts)], metres, reach)
