"""The frame that the four regular policies share.

The depot's cross aisle parts the floor into two sides, each walked as a floor of its own: out along the
lead aisle, then home block by block. Aisle by aisle knows neither sides nor blocks.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..floors.grid import Grid
from ..jit import kernel, step
from ..options import Policy
from .aisle_by_aisle import aisle_by_aisle
from .combined import combined
from .largest_gap import largest_gap
from .passes import Passes
from .s_shape import s_shape
from .sorting import RUN, RUN_BITS, sort_keys

_S_SHAPE, _LARGEST_GAP, _COMBINED, _AISLE_BY_AISLE = range(4)
POLICY_CODES = {
    Policy.S_SHAPE: _S_SHAPE,
    Policy.LARGEST_GAP: _LARGEST_GAP,
    Policy.COMBINED: _COMBINED,
    Policy.AISLE_BY_AISLE: _AISLE_BY_AISLE,
}

# A sort key is, from its top: section (the lead aisle is 0, then the blocks from the farthest), aisle, bay.
_BAY_BITS, _AISLE_BITS = 22, 18
_LAST_BAY = (1 << _BAY_BITS) - 1
_AISLE_SHIFT = RUN_BITS + _BAY_BITS
_SECTION_SHIFT = _AISLE_SHIFT + _AISLE_BITS


class Scratch(NamedTuple):
    """Room for `order_stops`. One thread at a time may use it."""

    order: Ints
    """The result: indices of the stops, in visiting order."""
    member: Ints
    """The stops on the side in hand; `key` holds their sort keys."""
    key: Ints
    stop: Ints
    """The same stops sorted; `row` and `section` go with them."""
    row: Ints
    section: Ints
    passes: Passes


def make_scratch(most: int) -> Scratch:
    """Scratch for up to `most` stops."""
    order, member, key, stop, row, section, start, end, cut, outward = np.zeros((10, most), np.int64)
    return Scratch(order, member, key, stop, row, section, Passes(start, end, cut, outward, np.zeros(most)))


@step
def order_stops(policy: int, grid: Grid, aisle: Ints, bay: Ints, count: int, scratch: Scratch) -> None:
    """Write the visiting order of the first `count` stops to `scratch.order[:count]`.

    `policy` is one of `POLICY_CODES`. Stops may come in any order and repeat; the walk depends only on
    their set, and the stops of one bay come out together.
    """
    done, here, heading = 0, grid.depot_aisle, 1
    while done < count:
        size = _key_side(policy, grid, aisle, bay, count, scratch, heading, here)
        _sort_side(grid, bay, scratch, size)
        first = 0
        while first < size:
            passes, end = _find_passes(scratch, aisle, first, size, here)
            _apply(policy, grid, scratch, passes, first)
            _walk(scratch, passes, done)
            done, first = done + end - first, end
            here = aisle[scratch.order[done - 1]]
        heading = -heading


@step
def _key_side(
    policy: int, grid: Grid, aisle: Ints, bay: Ints, count: int, scratch: Scratch, heading: int, here: int
) -> int:
    """Give sort keys to the stops behind the depot (`heading` 1) or before it (-1), and count them."""
    sideless = policy == _AISLE_BY_AISLE
    size, left, right = 0, grid.aisles, 1
    for stop in range(count):
        if sideless or (grid.row_block[(bay[stop] - 1) >> 1] >= grid.depot_cross) == (heading > 0):
            scratch.member[size] = stop
            size, left, right = size + 1, min(left, aisle[stop]), max(right, aisle[stop])
    lead = left if abs(here - left) <= abs(here - right) else right
    for member in range(size):
        stop = scratch.member[member]
        section = len(grid.cross_y) - heading * grid.row_block[(bay[stop] - 1) >> 1]
        if sideless or aisle[stop] == lead:
            section = 0
        outward = bay[stop] if heading > 0 else _LAST_BAY - bay[stop]
        place = (section << _SECTION_SHIFT) + (aisle[stop] << _AISLE_SHIFT) + (outward << RUN_BITS)
        scratch.key[member] = place + member % RUN
    return size


@step
def _sort_side(grid: Grid, bay: Ints, scratch: Scratch, size: int) -> None:
    ranked, spare = scratch.passes.start, scratch.passes.end  # not in use yet
    sort_keys(scratch.key, size, ranked, spare)
    for place in range(size):
        stop = scratch.member[ranked[place]]
        row = (bay[stop] - 1) >> 1
        scratch.stop[place], scratch.row[place] = stop, row
        scratch.section[place] = scratch.key[ranked[place]] >> _SECTION_SHIFT
        scratch.passes.depth[place] = abs(grid.row_y[row] - grid.cross_y[grid.depot_cross])


@step
def _find_passes(scratch: Scratch, aisle: Ints, first: int, size: int, here: int) -> tuple[int, int]:
    """List the passes of the section at `first`, nearer `here` first. Return their count and its end."""
    passes, stop = scratch.passes, scratch.stop
    end = first + 1
    while end < size and scratch.section[end] == scratch.section[first]:
        end += 1
    rightward = abs(here - aisle[stop[first]]) <= abs(here - aisle[stop[end - 1]])
    count, current = 0, 0
    for walked in range(end - first):
        place = first + walked if rightward else end - 1 - walked
        if aisle[stop[place]] != current:
            passes.start[count], passes.end[count], passes.outward[count] = place, place + 1, 0
            count, current = count + 1, aisle[stop[place]]
        passes.start[count - 1] = passes.cut[count - 1] = min(passes.start[count - 1], place)
        passes.end[count - 1] = max(passes.end[count - 1], place + 1)
    return count, end


@step
def _apply(policy: int, grid: Grid, scratch: Scratch, count: int, first: int) -> None:
    """Let the policy decide how the passes of the section at `first` are walked."""
    block, home = grid.row_block[scratch.row[first]], grid.cross_y[grid.depot_cross]
    front, back = abs(grid.cross_y[block] - home), abs(grid.cross_y[block + 1] - home)
    near, far = min(front, back), max(front, back)
    if policy == _AISLE_BY_AISLE:
        aisle_by_aisle(scratch.passes, count, grid, scratch.row)
    elif scratch.section[first] == 0:
        scratch.passes.outward[0] = 1
    elif policy == _S_SHAPE:
        s_shape(scratch.passes, count)
    elif policy == _LARGEST_GAP:
        largest_gap(scratch.passes, count, near, far)
    else:
        combined(scratch.passes, count, near, far)


@step
def _walk(scratch: Scratch, count: int, done: int) -> None:
    """Append the passes to the order, and then, on the way back, what their cuts left."""
    passes = scratch.passes
    for number in range(count):
        cut, end = passes.cut[number], passes.end[number]
        for place in range(cut, end):
            scratch.order[done] = scratch.stop[place if passes.outward[number] else cut + end - 1 - place]
            done += 1
    for number in range(count - 1, -1, -1):
        for place in range(passes.start[number], passes.cut[number]):
            scratch.order[done] = scratch.stop[place]
            done += 1


@kernel
def order_routes(
    policy: int, grid: Grid, starts: Ints, aisle: Ints, bay: Ints, scratch: Scratch, order: Ints
) -> None:
    """Fill `order` with the indices of all stops, each route's in visiting order."""
    for route in range(len(starts) - 1):
        start, end = starts[route], starts[route + 1]
        order_stops(policy, grid, aisle[start:end], bay[start:end], end - start, scratch)
        for place in range(end - start):
            order[start + place] = start + scratch.order[place]


def pattern_order(grid: Grid, starts: Ints, aisle: Ints, bay: Ints, policy: Policy) -> Ints:
    """Indices of all stops, each route's in the pattern's order. Route `r` is `starts[r]:starts[r + 1]`."""
    order, scratch = np.empty(len(aisle), np.int64), make_scratch(int(np.diff(starts).max(initial=1)))
    order_routes(POLICY_CODES[policy], grid, starts, aisle, bay, scratch, order)
    return order
