"""The part of a zone's problem that a bound may count."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, take_first
from ..floors.grid import Floor
from ..zones.problem import FULL, Problem, Slots
from .shapes import shelf_order


@dataclass(frozen=True)
class Work:
    """The SKUs with firm demand, numbered anew. Slots are in `shelf_order` and hold at most the demand."""

    floor: Floor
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
        return float(np.diff(self.floor.cross_y).mean())

    @cached_property
    def aisle_m(self) -> float:
        """Metres of aisle over which a cart's load is spread: the scale of its detours."""
        used = self.nearest > 0
        block = self.floor.row_block[(self.slots.bay[used] - 1) // 2]
        sub_aisles = len(np.unique(self.slots.aisle[used] * len(self.floor.cross_y) + block))
        return sub_aisles * self.block_m / len(self.radii)


def work_of(problem: Problem, size: Floats, radii: Floats) -> Work:
    demand, slots, most = problem.firm_demand, problem.slots, _most_carts(problem)
    firm = demand > 0
    order = shelf_order(problem.floor, slots.aisle, slots.bay)
    order = order[firm[slots.sku[order]]]
    sku, aisle, bay, held = (column[order] for column in slots)
    return Work(
        floor=problem.floor,
        slots=Slots(np.cumsum(firm)[sku] - 1, aisle, bay, np.minimum(held, demand[sku])),
        origin=order,
        demand=demand[firm].astype(np.float64),
        size=size[firm] * (most > 1),
        nearest=take_first(demand, problem.goods.first_slot, slots.quantity)[order].astype(np.float64),
        radii=radii,
        most_carts=most,
    )


def _most_carts(problem: Problem) -> int:
    """Some shortest plan has no more: two carts whose loads fit in one can be joined at no cost."""
    volume, weight = problem.firm_demand * problem.goods.volume, problem.firm_demand * problem.goods.weight
    if max(volume.sum(), weight.sum()) <= FULL:
        return 1
    return min(int(problem.firm_demand.sum()), int(2 * np.maximum(volume, weight).sum()))
