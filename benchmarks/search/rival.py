"""PyVRP on a wave: its defaults, one core, and each SKU fixed to its stock nearest the depot."""

from time import monotonic

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from pickwave.engine import Options, Plan, Wave
from pickwave.engine.arrays import Ints, starts_of, take_first
from pickwave.engine.floors.grid import depot_distances, distances
from pickwave.engine.zones.assemble import assemble
from pickwave.engine.zones.problem import Picks, Problem, Solution
from pickwave.engine.zones.split import split_wave

_STEPS_A_METRE = 100
_CART = 100_000
"""PyVRP counts in whole numbers. Sizes are rounded up to this many parts of a cart."""


def solve_with_pyvrp(wave: Wave, seconds: float, seed: int) -> Plan | None:
    """None if a cart is still overloaded. The limit is on the search; `solve_seconds` adds the set-up."""
    started = monotonic()
    split = split_wave(wave)
    units = sum(problem.units for problem in split.problems)
    solutions = [_solve_zone(problem, seconds * problem.units / units, seed) for problem in split.problems]
    return assemble(split, solutions, Options(), started) if all(solutions) else None


def _solve_zone(problem: Problem, seconds: float, seed: int) -> Solution | None:
    started = monotonic()
    taken = take_first(problem.goods.demand, problem.goods.first_slot, problem.slots.quantity)
    slot = np.repeat(np.arange(len(taken)), taken)
    best = pyvrp.solve(_model(problem, slot), MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return None
    routes = [[stop.idx for stop in route if stop.is_client()] for route in best.routes()]
    starts = starts_of(np.array([len(route) for route in routes]))
    picks = Picks(starts, slot[np.concatenate(routes)], np.ones_like(slot))
    return Solution(picks, "time limit", 0.0, monotonic() - started)


def _model(problem: Problem, slot: Ints) -> pyvrp.ProblemData:
    """A client for each unit, and a location for the depot and for each row with a pick."""
    slots, goods = problem.slots, problem.goods
    rows = np.column_stack((slots.aisle[slot], (slots.bay[slot] + 1) // 2 * 2))
    places, place = np.unique(rows, axis=0, return_inverse=True)
    sizes = np.column_stack((goods.volume, goods.weight))[slots.sku[slot]]
    loads = np.minimum(np.ceil(sizes * _CART - 1e-9), _CART).astype(np.int64)
    matrix = _matrix(problem, *places.T)
    carts = min(len(slot), int(2 * sizes.max(axis=1).sum()) + 2)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0), *(pyvrp.Location(*at) for at in places.tolist())],
        clients=[pyvrp.Client(at + 1, load) for at, load in zip(place.tolist(), loads.tolist(), strict=True)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(carts, [_CART, _CART])],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )


def _matrix(problem: Problem, aisle: Ints, bay: Ints) -> Ints:
    metres = np.zeros((len(aisle) + 1, len(aisle) + 1))
    metres[0, 1:] = metres[1:, 0] = depot_distances(problem.grid, aisle, bay)
    for row in range(len(aisle)):
        metres[row + 1, 1:] = distances(problem.grid, aisle[row], bay[row], aisle, bay)
    return np.rint(metres * _STEPS_A_METRE).astype(np.int64)
