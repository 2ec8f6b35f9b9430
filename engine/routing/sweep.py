"""The shortest tour by dynamic programming over the aisle graph, one edge at a time from the left.

This is the method of Ratliff and Rosenthal (1983), for up to eight cross aisles. Only states that might
still beat the tour in hand are kept, so a good tour is proved quickly.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Int32s, Ints
from ..budget import Halt
from ..jit import halted, kernel, step
from .circuit import Circuit, make_circuit, write_tour
from .frontier import (
    CLOSED,
    LEAVE,
    MOST_CROSSES,
    MOVES,
    STATE_COUNTS,
    States,
    make_states,
    moved,
    number_of,
)
from .graph import Graph, lay_out, least_ahead, make_graph
from .points import TINY, Points, Tours

MOST_LABELS = 25_000_000
_MOVE_BITS = 4


class Labels(NamedTuple):
    """The cheapest way found to each state, layer after layer."""

    origin: Int32s
    """The label before, and in the low bits the move from it."""
    state: Int32s
    """A ring that holds two layers, as is `metres`."""
    metres: Floats
    latest: Int32s
    """Each state's last label. It may be stale."""


class Sweep(NamedTuple):
    states: States
    labels: Labels
    graph: Graph
    circuit: Circuit
    caps: Floats
    """By route: the labels that it may use. Set to 0 once the route is proved shortest."""


def most_labels(aisles: Ints, crosses: Ints) -> Floats:
    """The labels that routes need if nothing can be pruned. Up to `MOST_LABELS` they can be swept."""
    states = np.where(crosses <= MOST_CROSSES, STATE_COUNTS[np.minimum(crosses, MOST_CROSSES)], inf)
    labels: Floats = 2 * aisles * crosses * states + 1
    return labels


def make_sweep(aisles: Ints, crosses: Ints, caps: Floats) -> Sweep:
    """Room for the routes with a cap above 0. Memory is touched only as it is used."""
    aisles, crosses = aisles[caps > 0], crosses[caps > 0]
    states, nodes = make_states(int(crosses.max(initial=2))), int((aisles * crosses).max(initial=2))
    ring = 2 << len(states.code).bit_length()
    origin = np.empty(int(caps.max()) + len(states.code), np.int32)
    labels = Labels(origin, np.empty(ring, np.int32), np.empty(ring), np.zeros(len(states.code), np.int32))
    return Sweep(states, labels, make_graph(nodes), make_circuit(nodes), caps)


@kernel
def sweep_routes(points: Points, tours: Tours, routes: Ints, halt: Halt, sweep: Sweep) -> int:
    """Make the routes shortest in turn until the flag is raised, and count those dealt with."""
    done = 0
    while done < len(routes) and not halted(halt):
        route = routes[done]
        nodes = lay_out(sweep.graph, points, route)
        crosses = points.cross_starts[route + 1] - points.cross_starts[route]
        limit, cap = tours.metres[route] * (1 - TINY), sweep.caps[route]
        begin, end, top = 0, 1, 1
        sweep.labels.state[0], sweep.labels.metres[0] = number_of(sweep.states, begin), 0.0
        for layer in range(2 * nodes):
            cap = -1.0 if halted(halt) else cap
            if top <= cap:
                top = _extend(sweep, layer, crosses, begin, end, limit)
            begin, end = end, top
        if top <= cap:
            sweep.caps[route] = 0
        metres = _trace_best(sweep, nodes, begin, end, limit)
        if metres < limit:
            tours.metres[route] = metres
            write_tour(sweep.circuit, sweep.graph, nodes, crosses, tours.order)
        done += 1
    return done


@step
def _extend(sweep: Sweep, layer: int, crosses: int, begin: int, end: int, limit: float) -> int:
    """Make every move of a layer from labels `begin:end`. The new ones follow those; return their end."""
    states, labels, node, in_sub_aisle = sweep.states, sweep.labels, layer >> 1, layer & 1 == 0
    cross, cost, ring, top = node % crosses, sweep.graph.cost[node], len(labels.state) - 1, end
    for label in range(begin, end):
        state, metres = labels.state[label & ring], labels.metres[label & ring]
        if (
            in_sub_aisle
            and metres + least_ahead(sweep.graph, states.traits[state], node, cross, crosses) >= limit
        ):
            continue
        for move in range(0 if in_sub_aisle else LEAVE, LEAVE if in_sub_aisle else MOVES):
            if cost[move] == inf:
                continue
            after = states.after[state, cross * MOVES + move]
            if after == 0:
                code = moved(states.code[state], cross, move)
                after = states.after[state, cross * MOVES + move] = (
                    number_of(states, code) if code >= 0 else -1
                )
            if after < 0:
                continue
            rival = labels.latest[after]
            if not (end <= rival < top and labels.state[rival & ring] == after):
                rival, top = top, top + 1
                labels.latest[after], labels.state[rival & ring] = rival, after
            elif labels.metres[rival & ring] <= metres + cost[move]:
                continue
            labels.metres[rival & ring], labels.origin[rival] = (
                metres + cost[move],
                label << _MOVE_BITS | move,
            )
    return top


@step
def _trace_best(sweep: Sweep, nodes: int, begin: int, end: int, limit: float) -> float:
    """The metres of the best finished walk, if under `limit`. Its moves go to the circuit."""
    labels, ring, best = sweep.labels, len(sweep.labels.state) - 1, -1
    for label in range(begin, end):
        if sweep.states.traits[labels.state[label & ring], CLOSED] and labels.metres[label & ring] < limit:
            best, limit = label, labels.metres[label & ring]
    if best >= 0:
        for layer in range(2 * nodes - 1, -1, -1):
            sweep.circuit.moves[layer] = labels.origin[best] & (1 << _MOVE_BITS) - 1
            best = labels.origin[best] >> _MOVE_BITS
    return limit
