"""Junctions and the straight stretches between them, and shortest ways by Dijkstra's algorithm."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ..arrays import Bools, Floats, Floats2, Ints
from .limits import MAX_JUNCTIONS


class Arcs(NamedTuple):
    """Each stretch once for each direction in which it may be walked, sorted by `source`."""

    source: Ints
    target: Ints
    length: Floats


@dataclass(frozen=True, eq=False)
class Graph:
    """`x` and `y` are by junction, and the rest by stretch. No two stretches join the same two junctions."""

    x: Floats
    y: Floats
    tail: Ints
    head: Ints
    length: Floats
    one_way: Bools

    @cached_property
    def arcs(self) -> Arcs:
        both = ~self.one_way
        source = np.concatenate((self.tail, self.head[both]))
        target = np.concatenate((self.head, self.tail[both]))
        length = np.concatenate((self.length, self.length[both]))
        order = np.argsort(source, kind="stable")
        return Arcs(source[order], target[order], length[order])

    @cached_property
    def digest(self) -> bytes:
        """It is the same for graphs that have the same distances, in any process."""
        return blake2b(b"".join(part.tobytes() for part in (self.x, *self.arcs))).digest()

    def metres_from(self, junctions: Ints) -> Floats2:
        """A row for each of these junctions, with the metres from it to every junction."""
        return self._shortest(self.arcs.source, self.arcs.target, junctions)

    def metres_to(self, junctions: Ints) -> Floats2:
        """A row for each of these junctions, with the metres to it from every junction."""
        return self._shortest(self.arcs.target, self.arcs.source, junctions)

    def _shortest(self, source: Ints, target: Ints, junctions: Ints) -> Floats2:
        from scipy.sparse.csgraph import dijkstra

        metres: Floats2 = dijkstra(_matrix(len(self.x), source, target, self.arcs.length), indices=junctions)
        return metres


@cached(
    LRUCache(MAX_JUNCTIONS**2, getsizeof=lambda matrix: max(matrix.size, 10_000)),
    key=lambda graph: graph.digest,
    lock=Lock(),
)
def all_distances(graph: Graph) -> Floats2:
    """The metres from each junction to each. They are kept apart from the graph, so no pickle holds them."""
    return graph.metres_from(np.arange(len(graph.x)))


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A number from 0 for each of `count` things, which it shares with all that these pairs link it to."""
    from scipy.sparse.csgraph import connected_components

    links = _matrix(count, first, second, np.ones(len(first)))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)


def _matrix(count: int, rows: Ints, columns: Ints, values: Floats) -> Any:
    from scipy.sparse import csr_array

    return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=(count, count))
