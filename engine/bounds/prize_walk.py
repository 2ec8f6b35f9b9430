"""The one cart's walk with the least metres less prizes, exactly, over Ratliff and Rosenthal's states."""

from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Floats2, Ints, Ints2, Ints3
from ..budget import Halt
from ..jit import halted, inline, kernel, step
from ..routing.frontier import (
    CROSS_ONCE,
    CROSS_TWICE,
    FROM_BACK,
    FROM_BOTH,
    FROM_FRONT,
    LEAVE,
    MOVES,
    SKIP,
    States,
    moved,
    number_of,
)


class AisleGraph(NamedTuple):
    """Node `aisle * crosses + cross` is a crossing, with the sub-aisle behind it."""

    crosses: int
    depot: int
    first: Ints
    """By node: its sub-aisle holds slots `first[node]:first[node + 1]`, front first."""
    depth: Floats
    length: Floats
    """By cross aisle: the sub-aisles behind it. The last has none."""
    gap: Floats
    """By aisle: metres to the next."""
    offsets: float
    """Metres from the depot to its crossing and back."""


class Trellis(NamedTuple):
    """Two layers a node: its sub-aisle, then its way on to the next aisle."""

    cost: Floats2
    """By node and move."""
    skipped: Ints3
    """By node and sub-aisle move: the slots that it leaves out, from and to."""
    net: Floats2
    """By layer and state, as is `origin`: the state before times `MOVES`, plus the move."""
    origin: Ints2
    picked: Floats
    """By SKU."""
    passed: Ints
    """By slot: 1 if the latest walk passes it. `kept` says the same of the shortest that picks everything."""
    kept: Ints


class Branch(NamedTuple):
    """What must be picked in one branch of the search for a bound, and the prices found for it."""

    sku: Ints
    units: Floats
    demand: Floats
    price: Floats
    visits: Floats
    """By slot: how much of the time the latest walks passed it."""


def trellis_for(graph: AisleGraph, states: States) -> Trellis:
    nodes = len(graph.first) - 1
    cost, layers = np.zeros((nodes, MOVES)), (2 * nodes + 1, len(states.code))
    cost[:, LEAVE:] = np.outer(np.repeat(graph.gap, graph.crosses), range(3))
    cost[graph.crosses - 1 :: graph.crosses, SKIP + 1 : LEAVE] = inf
    skipped = np.zeros((nodes, LEAVE, 2), np.int64)
    net, origin, slots = np.empty(layers), np.empty(layers, np.int64), len(graph.depth)
    return Trellis(cost, skipped, net, origin, np.empty(slots), *np.zeros((2, slots), np.int64))


@kernel
def price_branch(
    graph: AisleGraph,
    states: States,
    trellis: Trellis,
    branch: Branch,
    aims: Floats,
    limit: float,
    halt: Halt,
) -> tuple[float, float]:
    """A bound for the branch, and the shortest walk met that picks everything, if shorter than `limit`.

    The prices move by Polyak's subgradient step, which aims so much above the best bound so far.
    """
    best = -inf
    for turn in range(len(aims)):
        for node in range(len(graph.first) - 1):
            if node % graph.crosses < graph.crosses - 1:
                _cost_sub_aisle(graph, trellis, branch, node)
        layer, state = _sweep(graph, states, trellis)
        bound = metres = trellis.net[layer, state] + graph.offsets
        _trace(graph, trellis, branch, layer, state, 2 / (turn + 2))
        squares, complete = 0.0, True
        for sku in range(len(branch.demand)):
            bound += branch.price[sku] * branch.demand[sku]
            metres += branch.price[sku] * trellis.picked[sku]
            squares += _lack(trellis, branch, sku) ** 2
            complete &= trellis.picked[sku] >= branch.demand[sku]
        best = bound if bound > best else best
        if complete and metres < limit:
            limit = metres
            for slot in range(len(trellis.kept)):
                trellis.kept[slot] = trellis.passed[slot]
        if best >= limit or squares == 0 or halted(halt):
            break
        for sku in range(len(branch.demand)):
            rise = (best + aims[turn] - bound) / squares * _lack(trellis, branch, sku) / branch.demand[sku]
            branch.price[sku] += rise if rise > -branch.price[sku] else -branch.price[sku]
    return best, limit


@inline
def _lack(trellis: Trellis, branch: Branch, sku: int) -> float:
    """The share of a SKU's demand that the walk misses. A surplus counts only while the price can fall."""
    lack: float = 1 - trellis.picked[sku] / branch.demand[sku]
    return lack if lack > 0 or branch.price[sku] > 0 else 0.0


@step
def _cost_sub_aisle(graph: AisleGraph, trellis: Trellis, branch: Branch, node: int) -> None:
    start, end, length = graph.first[node], graph.first[node + 1], graph.length[node % graph.crosses]
    cost, skipped = trellis.cost[node], trellis.skipped[node]
    prize, front, back, both, turn = 0.0, 0.0, inf, inf, start
    for slot in range(start, end):
        rest = prize + 2 * (length - graph.depth[slot])
        if rest < back:
            back, skipped[FROM_BACK, 0], skipped[FROM_BACK, 1] = rest, start, slot
        if front + rest < both:
            both, skipped[FROM_BOTH, 0], skipped[FROM_BOTH, 1] = front + rest, turn, slot
        prize += branch.units[slot] * branch.price[branch.sku[slot]]
        if 2 * graph.depth[slot] - prize < front:
            front, turn = 2 * graph.depth[slot] - prize, slot + 1
    skipped[SKIP, 0], skipped[SKIP, 1], skipped[FROM_FRONT, 0], skipped[FROM_FRONT, 1] = start, end, turn, end
    cost[CROSS_ONCE], cost[CROSS_TWICE] = length - prize, 2 * length - prize
    # Going in from an end never pays unless the prizes cover it.
    cost[FROM_FRONT] = front if front < 0 else inf
    cost[FROM_BACK] = back - prize if back < prize else inf
    cost[FROM_BOTH] = both - prize if front < 0 and back < prize else inf


@step
def _sweep(graph: AisleGraph, states: States, trellis: Trellis) -> tuple[int, int]:
    """Fill the layers. Returns the layer and state in which the best walk ends."""
    net, lowest, end = trellis.net, inf, (0, 0)
    empty = number_of(states, 0)
    for state in range(net.shape[1]):
        net[0, state] = 0.0 if state == empty else inf
    for layer in range(len(net) - 1):
        node, in_sub_aisle = layer >> 1, layer & 1 == 0
        cross = node % graph.crosses
        for state in range(net.shape[1]):
            net[layer + 1, state] = inf
        for state in range(1, states.code[0] + 1):
            if net[layer, state] == inf:
                continue
            here = _after(states, state, cross, FROM_FRONT) if in_sub_aisle and node == graph.depot else state
            for move in range(SKIP if in_sub_aisle else LEAVE, LEAVE if in_sub_aisle else MOVES):
                metres = net[layer, state] + trellis.cost[node, move]
                after = _after(states, here, cross, move) if metres < inf else -1
                if after > 0 and metres < net[layer + 1, after]:
                    net[layer + 1, after], trellis.origin[layer + 1, after] = metres, state * MOVES + move
        alone = _after(states, empty, cross, FROM_FRONT)  # the walk touches this crossing only: it may end
        if in_sub_aisle and node >= graph.depot and net[layer + 1, alone] < lowest:
            lowest, end = net[layer + 1, alone], (layer + 1, alone)
    return end


@inline
def _after(states: States, state: int, cross: int, move: int) -> int:
    if states.after[state, cross * MOVES + move] == 0:
        code = moved(states.code[state], cross, move)
        states.after[state, cross * MOVES + move] = number_of(states, code) if code >= 0 else -1
    after: int = states.after[state, cross * MOVES + move]
    return after


@step
def _trace(graph: AisleGraph, trellis: Trellis, branch: Branch, last: int, state: int, weight: float) -> None:
    """Count what the best walk picks, and blend its slots into `visits`."""
    for sku in range(len(branch.demand)):
        trellis.picked[sku] = 0.0
    for slot in range(len(branch.visits)):
        branch.visits[slot] *= 1 - weight
        trellis.passed[slot] = 0
    for layer in range(last, 0, -1):
        node, move = (layer - 1) >> 1, trellis.origin[layer, state] % MOVES
        state = trellis.origin[layer, state] // MOVES
        if SKIP < move < LEAVE:
            for slot in range(graph.first[node], graph.first[node + 1]):
                if not trellis.skipped[node, move, 0] <= slot < trellis.skipped[node, move, 1]:
                    trellis.picked[branch.sku[slot]] += branch.units[slot]
                    branch.visits[slot] += weight
                    trellis.passed[slot] = 1
