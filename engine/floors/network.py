"""A floor as a directed graph, with its bins on the stretches. There is no matrix over the bins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Floats2, Ints
from .graph import Graph, all_distances


class Spots(NamedTuple):
    """Points of a network. Each lies on the stretch from junction `tail` to junction `head`.

    No two stretches have the same tail and head. A point at a junction has it as both, and lengths of 0.
    """

    tail: Ints
    head: Ints
    behind: Floats
    """Metres from the tail."""
    ahead: Floats
    """Metres to the head."""
    one_way: Bools
    """Whether the stretch may be walked only from tail to head. It is false for a point at a junction."""
    x: Floats
    y: Floats

    def take(self, indexes: Ints | Bools | slice) -> "Spots":
        columns: list[Any] = [column[indexes] for column in self]
        return Spots(*columns)


def chained(*parts: Spots) -> Spots:
    columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return Spots(*columns)


@dataclass(frozen=True, eq=False)
class Network:
    """Networks are shared between waves, so nothing may write to their arrays."""

    graph: Graph
    ends: Spots
    """The start and the finish."""
    bins: Spots
    """Where each bin is picked, by aisle and then by bay."""
    aisles: Ints
    """The numbers of the aisles that have bins, in rising order."""
    first_bin: Ints
    """The `i`-th of those aisles has bins `first_bin[i]:first_bin[i + 1]`."""
    codes: Sequence[str] = ()
    """Each bin's location. A grid has none."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def between(self) -> Floats2:
        """The metres of the shortest way from each junction to each, or infinity if there is none."""
        return all_distances(self.graph)

    def index(self, aisle: Ints, bay: Ints) -> Ints:
        """Each place's position in `bins`."""
        return self.first_bin[np.searchsorted(self.aisles, aisle)] + bay - 1

    def spots(self, aisle: Ints, bay: Ints) -> Spots:
        return self.bins.take(self.index(aisle, bay))

    def places(self, locations: Sequence[str | None]) -> tuple[Ints, Ints]:
        """The aisle and the bay of each location. Both are 0 where there is no such bin."""
        index = np.fromiter(map(self._by_code.get, locations, repeat(-1)), np.int64, len(locations))
        aisle, bay = self.places_at(index)
        return aisle * (index >= 0), bay * (index >= 0)

    def places_at(self, index: Ints) -> tuple[Ints, Ints]:
        """The aisle and the bay at each of these positions in `bins`."""
        nth = np.searchsorted(self.first_bin, index, side="right") - 1
        return self.aisles[nth], index - self.first_bin[nth] + 1

    def locations(self, aisle: Ints, bay: Ints) -> list[str]:
        return [self.codes[index] for index in self.index(aisle, bay).tolist()]

    def metres(self, origins: Spots, goals: Spots) -> Floats:
        """The shortest way from each origin to its goal."""
        between = self.between
        return _legs(origins, goals, lambda first, second: between[first, second])

    def from_start(self, spots: Spots) -> Floats:
        start, rows = self.ends.take(slice(0, 1)), self._reach[0]
        return _legs(start, spots, lambda first, second: rows[int(first[0] == start.head[0]), second])

    def to_finish(self, spots: Spots) -> Floats:
        finish, rows = self.ends.take(slice(1, 2)), self._reach[1]
        return _legs(spots, finish, lambda first, second: rows[int(second[0] == finish.head[0]), first])

    def round_trips(self, spots: Spots) -> Floats:
        """Metres from the start past each spot to the finish; infinite if it cannot be reached and left."""
        return self.from_start(spots) + self.to_finish(spots)

    @cached_property
    def _reach(self) -> tuple[Floats2, Floats2]:
        """Metres from the tail and the head of the start's stretch, and to those of the finish's."""
        start, finish = np.column_stack((self.ends.tail, self.ends.head))
        return self.graph.metres_from(start), self.graph.metres_to(finish)

    @cached_property
    def _by_code(self) -> dict[str | None, int]:
        return dict(zip(self.codes, range(len(self.codes)), strict=True))


def ways(origins: Spots, goals: Spots, between: Callable[[Ints, Ints], Floats]) -> list[Floats]:
    """The metres of the five ways from each origin to its goal, infinite where a way is barred.

    The first is along one stretch. The others leave by the head, head, tail and tail of the origin's stretch,
    and enter by the tail, head, tail and head of the goal's.
    """
    gain = goals.behind - origins.behind
    direct = (origins.tail == goals.tail) & (origins.head == goals.head) & ((gain >= 0) | ~origins.one_way)
    exits = (origins.head, origins.ahead), (origins.tail, np.where(origins.one_way, np.inf, origins.behind))
    entries = (goals.tail, goals.behind), (goals.head, np.where(goals.one_way, np.inf, goals.ahead))
    around = [out + between(first, second) + into for first, out in exits for second, into in entries]
    return [np.where(direct, np.abs(gain), np.inf), *around]


def _legs(origins: Spots, goals: Spots, between: Callable[[Ints, Ints], Floats]) -> Floats:
    metres: Floats = np.min(ways(origins, goals, between), axis=0)
    return metres
