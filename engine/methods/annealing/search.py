"""What the annealing needs of a search. A *draft* is the search's routes, which may be overloaded."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from ...arrays import Ints
from ...budget import Budget, Halt
from ...options import Options
from .cooling import CoolingSchedule
from .parameters import Bundling, Runs, Timing

D = TypeVar("D")


class Settings(Protocol):
    @property
    def runs(self) -> Runs: ...

    @property
    def timing(self) -> Timing: ...

    @property
    def bundling(self) -> Bundling: ...


class Round(NamedTuple):
    """Where a run stands as a round begins."""

    cooling: CoolingSchedule
    progress: float
    stiffening: float


class Effort(NamedTuple):
    """What one region is given for a round."""

    iterations: int
    seed: int
    closable: int
    """How many of its routes it may empty."""
    halt: Halt


class Annealed(NamedTuple, Generic[D]):
    draft: D
    iterations: int
    seconds: float
    """The time spent in the kernel."""


class Regions(NamedTuple, Generic[D]):
    annealers: list[Callable[[Effort], Annealed[D]]]
    """One for each region. They may run side by side."""
    spare_carts: int
    """How many routes could close without leaving too few for the load."""


class Bundled(NamedTuple, Generic[D]):
    coarse: "Search[D]"
    draft: D
    """The routes as bundles, for the coarse search."""
    opened: Callable[[D, Budget], D]
    """It turns routes of bundles into routes of picks, for the fine search."""
    fine: "Search[D]"


class Search(Protocol[D]):
    @property
    def options(self) -> Options: ...

    @property
    def settings(self) -> Settings: ...

    def sizes(self, draft: D) -> Ints:
        """The number of picks in each route."""

    def cost(self, draft: D) -> float:
        """In metres; under the time objective, those that would take as long to walk."""

    def metres(self, draft: D) -> float: ...

    def is_legal(self, draft: D) -> bool: ...

    def make_legal(self, draft: D, budget: Budget) -> D:
        """If the budget ends first, some carts may stay overloaded."""

    def begin(self, draft: D, iterations: float, heat: float, stiffening: float) -> tuple[D, CoolingSchedule]:
        """The draft as a cooling of about so many iterations starts from it, and that cooling's schedule."""

    def regions(self, draft: D, this: Round, count: int, rng: np.random.Generator) -> Regions[D]:
        """Cut the draft into at most so many regions."""

    def join(self, drafts: list[D]) -> D: ...

    def bundled(self, draft: D, iterations: float) -> Bundled[D] | None:
        """None if a run of so many iterations does better without bundles."""
