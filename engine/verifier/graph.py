"""The verifier's own shortest ways along walkways, by SciPy's Dijkstra over their junctions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ..model import Walkway
from .segments import TOUCH, Feet, Floats, Ints, joins, lengths

SAME_POINT = 1e-6
_MOST_CELLS = 4_000_000
"""Of the distances from junction to junction that are held at once."""


class _Ends(NamedTuple):
    """For each of some points, the two junctions around it with the lower number first, and its ways."""

    junction: Ints
    metres: Floats
    open: NDArray[np.bool_]
    """Whether the point's stretch may be walked towards each of the two."""


class Graph:
    """A walkway has marks at its ends and its joins. Marks that are joined or touch are one junction."""

    def __init__(self, walkways: Sequence[Walkway]) -> None:
        self.segments = np.array([(way.x1, way.y1, way.x2, way.y2) for way in walkways], np.float64)
        one, other = joins(self.segments)
        every = np.arange(len(walkways))
        segment = np.concatenate((one.segment, other.segment, every, every))
        along = np.concatenate((one.along, other.along, np.zeros(len(every)), lengths(self.segments)))
        # Complex numbers sort by their real part first, so a mark is found by its walkway and its metres.
        self._marks, mark = np.unique(segment + 1j * along, return_inverse=True)
        segment, gap = self._marks.real.astype(np.int64), np.diff(self._marks.imag)
        follows = segment[1:] == segment[:-1]
        touching = np.flatnonzero(follows & (gap <= TOUCH))
        self.is_exact = bool(max(one.away.max(initial=0), gap[touching].max(initial=0)) <= SAME_POINT)

        joined = np.hstack((mark[: 2 * len(one.segment)].reshape(2, -1), (touching, touching + 1)))
        links = csr_array((np.ones(joined.shape[1]), (joined[0], joined[1])), shape=(len(segment),) * 2)
        self._count, junction = connected_components(links, directed=False)
        self._junction: Ints = junction.astype(np.int64)
        self._last_mark = np.searchsorted(segment, every, "right") - 1

        stretch = np.flatnonzero(follows & (junction[1:] != junction[:-1]))
        both_ways = stretch[~np.array([way.one_way for way in walkways])[segment[stretch]]]
        tail, head = np.append(stretch, both_ways + 1), np.append(stretch + 1, both_ways)
        self._arcs, first = np.unique(self._arc(*self._junction[[tail, head]]), return_index=True)
        metres = gap[np.append(stretch, both_ways)][first]
        self._matrix = csr_array((metres, np.divmod(self._arcs, self._count)), shape=(self._count,) * 2)

    def distances(self, origins: Feet, targets: Feet) -> Floats:
        """Metres of the shortest way from each origin to its target, or infinity."""
        origin, target = self._ends(origins), self._ends(targets)
        leave = np.where(origin.open | (origin.metres <= SAME_POINT), origin.metres, np.inf)
        enter = np.where(target.open[:, ::-1] | (target.metres <= SAME_POINT), target.metres, np.inf)
        tails, heads = np.broadcast_arrays(origin.junction[:, :, None], target.junction[:, None, :])
        between = self._between(tails.ravel(), heads.ravel()).reshape(tails.shape)
        by_junctions = (leave[:, :, None] + between + enter[:, None, :]).min(axis=(1, 2))

        onward = target.metres[:, 0] - origin.metres[:, 0]
        allowed = np.where(onward > 0, origin.open[:, 1], origin.open[:, 0]) | (np.abs(onward) <= SAME_POINT)
        direct = allowed & (origin.junction == target.junction).all(axis=1)
        metres: Floats = np.minimum(by_junctions, np.where(direct, np.abs(onward), np.inf))
        return metres

    def _arc(self, tail: Ints, head: Ints) -> Ints:
        arcs: Ints = tail * self._count + head
        return arcs

    def _ends(self, feet: Feet) -> _Ends:
        before = np.searchsorted(self._marks, feet.segment + 1j * feet.along, "right") - 1
        marks = np.column_stack((before, np.minimum(before + 1, self._last_mark[feet.segment])))
        marks = np.take_along_axis(marks, np.argsort(self._junction[marks], axis=1), axis=1)
        junction, metres = self._junction[marks], np.abs(self._marks.imag[marks] - feet.along[:, None])
        at_junction = junction == junction[:, ::-1]
        return _Ends(
            junction, metres, at_junction | np.isin(self._arc(junction[:, ::-1], junction), self._arcs)
        )

    def _between(self, tail: Ints, head: Ints) -> Floats:
        """Metres from junction to junction, pair by pair."""
        sources, source = np.unique(tail, return_inverse=True)
        metres, step = np.empty(len(tail)), max(1, _MOST_CELLS // self._count)
        for first in range(0, len(sources), step):
            table = dijkstra(self._matrix, indices=sources[first : first + step])
            pairs = np.flatnonzero((source >= first) & (source < first + step))
            metres[pairs] = table[source[pairs] - first, head[pairs]]
        return metres
