"""Turns the edges that the sweep chose into a visiting order, by an Euler circuit."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..jit import step
from .frontier import CROSS_ONCE, FROM_BACK, FROM_BOTH, FROM_FRONT, LEAVE, SKIP
from .graph import Graph


class Circuit(NamedTuple):
    moves: Ints
    """Each node's move in its sub-aisle, and then its move along the cross aisle."""
    edges: Ints
    """The edges of those moves that are still to be walked."""
    stack: Ints
    waiting: Ints
    """Each sub-aisle's points not yet visited: the first, and the end."""


def make_circuit(nodes: int) -> Circuit:
    moves, edges, waiting = np.empty((3, 2 * nodes), np.int64)
    return Circuit(moves, edges, np.empty(4 * nodes + 1, np.int64), waiting)


@step
def write_tour(circuit: Circuit, graph: Graph, nodes: int, crosses: int, order: Ints) -> None:
    """Write the route's points over its span of `order`. This is Hierholzer's method."""
    for node in range(nodes):
        move = circuit.moves[2 * node]
        circuit.edges[2 * node] = max(0, move - FROM_BOTH)
        circuit.edges[2 * node + 1] = circuit.moves[2 * node + 1] - LEAVE if node + crosses < nodes else 0
        circuit.waiting[2 * node], circuit.waiting[2 * node + 1] = graph.first[node], graph.first[node + 1]
        if move != SKIP:
            circuit.stack[0] = node + (move == FROM_BACK)
    done, depth, before = graph.first[0], 0, -2
    while depth >= 0:
        node = circuit.stack[depth]
        onward = _take_edge(circuit.edges, node, crosses)
        if onward >= 0:
            depth += 1
            circuit.stack[depth] = onward
        else:
            done = _arrive(circuit, graph, before, node, order, done)
            depth, before = depth - 1, node


@step
def _take_edge(edges: Ints, node: int, crosses: int) -> int:
    """Use up an edge at the node and return its other end; -1 if there is none."""
    for kind in range(2):
        stride = crosses if kind else 1
        if edges[2 * node + kind]:
            edges[2 * node + kind] -= 1
            return node + stride
        if node >= stride and edges[2 * (node - stride) + kind]:
            edges[2 * (node - stride) + kind] -= 1
            return node - stride
    return -1


@step
def _arrive(circuit: Circuit, graph: Graph, before: int, node: int, order: Ints, done: int) -> int:
    """Visit the sub-aisle just crossed, if any, and then what is picked from this node in those beside it."""
    for visit in range(3):
        sub_aisle = min(before, node) if visit == 0 else node + 1 - visit
        if sub_aisle < 0 or (visit == 0 and abs(node - before) != 1):
            continue
        move, first, end = (
            circuit.moves[2 * sub_aisle],
            circuit.waiting[2 * sub_aisle],
            circuit.waiting[2 * sub_aisle + 1],
        )
        if visit and (move >= CROSS_ONCE or not move & (FROM_FRONT if visit == 1 else FROM_BACK)):
            continue
        if sub_aisle == (node if visit else before):
            end = graph.gap[sub_aisle] if move == FROM_BOTH else end
            circuit.waiting[2 * sub_aisle], point, stride = end, first, 1
        else:
            first = graph.gap[sub_aisle] if move == FROM_BOTH else first
            circuit.waiting[2 * sub_aisle + 1], point, stride = first, end - 1, -1
        for walked in range(end - first):
            order[done] = point + stride * walked
            done += 1
    return done
