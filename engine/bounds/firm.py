"""The part of a zone's problem that a bound may count."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, take_first
from ..floors.grid import Grid, sub_aisles
from ..zones.problem import Problem, Slots
from .shapes import sub_aisle_order
from .sizes import most_carts


@dataclass(frozen=True)
class FirmProblem:
    """The SKUs with firm demand, numbered anew. Slots are in `sub_aisle_order`, cut to the demand."""

    grid: Grid
    slots: Slots
    origin: Ints
    """Each slot's number in the problem."""
    demand: Floats
    size: Floats
    nearest: Floats
    """Units that each slot gives if every SKU comes from nearest the depot."""
    radii: Floats
    most_carts: int

    @property
    def block_m(self) -> float:
        return float(np.diff(self.grid.cross_y).mean())

    @cached_property
    def aisle_m(self) -> float:
        """Metres of aisle over which a cart's load is spread: the scale of its detours."""
        used = self.nearest > 0
        count = len(np.unique(sub_aisles(self.grid, self.slots.aisle[used], self.slots.bay[used])))
        return count * self.block_m / len(self.radii)


def firm_problem(problem: Problem, size: Floats, radii: Floats) -> FirmProblem:
    demand, slots, most = problem.firm_demand, problem.slots, most_carts(problem)
    firm = demand > 0
    order = sub_aisle_order(problem.grid, slots.aisle, slots.bay)
    order = order[firm[slots.sku[order]]]
    sku, aisle, bay, held = (column[order] for column in slots)
    return FirmProblem(
        grid=problem.grid,
        slots=Slots(np.cumsum(firm)[sku] - 1, aisle, bay, np.minimum(held, demand[sku])),
        origin=order,
        demand=demand[firm].astype(np.float64),
        size=size[firm] * (most > 1),
        nearest=take_first(demand, problem.goods.first_slot, slots.quantity)[order].astype(np.float64),
        radii=radii,
        most_carts=most,
    )
