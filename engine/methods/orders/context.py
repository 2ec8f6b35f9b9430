"""What every part of the search needs to know of the zone in hand, and how it scores a plan."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats2, Int32s, Ints, groups_of
from ...budget import Budget
from ...floors.grid import Grid
from ...options import Options, Policy
from ...routing import visiting_order
from ...zones.problem import Picks, Problem
from ..annealing.cooling import Walks
from .cells import Cells, cells_of
from .draft import Draft
from .instance import Instance, moves_record
from .parameters import Parameters, Stage
from .region import close_region, open_region


@dataclass(frozen=True)
class Context:
    problem: Problem
    options: Options
    parameters: Parameters
    instance: Instance
    ticks: float
    """The instance's ticks to a metre."""
    xy: Floats2
    """The coordinates of each place."""
    known_cells: Cells | None = None

    @cached_property
    def cells(self) -> Cells:
        """They are made when first needed, as a first plan does without them."""
        affordable = int(self.parameters.cells_a_root_second * self.options.time_limit**0.5)
        most = min(self.parameters.most_cells, 64 + min(affordable, len(self.instance.parts) // 4))
        return self.known_cells or cells_of(self.instance.legs, self.xy, most)

    @property
    def tied_jobs(self) -> Bools:
        """Which jobs have several parts."""
        return np.asarray(self.instance.jobs["end"] - self.instance.jobs["first"] > 1)

    @property
    def mostly_tied(self) -> bool:
        return bool(self.tied_jobs[self.instance.parts["job"]].mean() >= self.parameters.least_tied_share)

    def at_stage(self, stage: Stage) -> "Context":
        instance = self.instance._replace(moves=moves_record(stage.moves))
        parameters = self.parameters._replace(stage=stage)
        return replace(self, parameters=parameters, instance=instance, known_cells=self.cells)

    def walks(self, draft: Draft) -> Walks:
        radius = self.instance.legs.places["radius"][draft.slot].astype(np.float64)
        return Walks(draft.starts, radius, draft.costs, self.instance.legs.constants.route_cost)

    def cost(self, draft: Draft) -> float:
        """In metres; under the time objective, those that would take as long to walk."""
        return float(draft.costs.sum()) / self.ticks

    def metres(self, draft: Draft) -> float:
        """Without any route that cannot be walked yet."""
        metres = self.problem.distances(Picks(*draft[:3]))
        return float(metres.sum(where=metres < np.inf))

    def free_stock(self, slot: Ints, quantity: Ints) -> Int32s:
        held = self.problem.slots.quantity
        free: Int32s = np.minimum(held - np.bincount(slot, quantity, len(held)), self.problem.units).astype(
            np.int32
        )
        return free

    def measured(self, draft: Draft) -> Draft:
        members = np.arange(len(draft.costs))
        region = open_region(self.instance, draft, members, np.zeros(0, np.int32), 0, 0)
        return close_region(self.instance, region, draft, members)

    def reordered(self, draft: Draft, order: Ints) -> Draft:
        return self.measured(
            draft._replace(slot=draft.slot[order], quantity=draft.quantity[order], part=draft.part[order])
        )

    def sequenced(self, draft: Draft, budget: Budget) -> Draft:
        """On a grid and under `shortest`, each route in the shortest order found, if that costs it less."""
        grid, slots = self.problem.geometry, self.problem.slots
        if self.options.routing != Policy.SHORTEST or not isinstance(grid, Grid) or not budget.remaining():
            return draft
        order = visiting_order(
            grid, draft.starts, slots.aisle[draft.slot], slots.bay[draft.slot], Policy.SHORTEST, budget
        )
        better = (self.reordered(draft, order).costs < draft.costs)[groups_of(draft.starts)]
        return self.reordered(draft, np.where(better, order, np.arange(len(order))))

    def in_policy_order(self, draft: Draft) -> Draft:
        """The draft measured in the order of a regular policy; under `shortest`, in its own order."""
        if self.options.routing == Policy.SHORTEST:
            return self.measured(draft)
        aisle, bay = self.problem.slots.aisle[draft.slot], self.problem.slots.bay[draft.slot]
        return self.reordered(
            draft, visiting_order(self.problem.grid, draft.starts, aisle, bay, self.options.routing)
        )
