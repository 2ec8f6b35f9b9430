"""Branch and bound for a zone that one cart serves. Given enough work it ends at the optimum."""

import heapq
from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, starts_of
from ..budget import Budget, Halt
from ..jit import halted
from ..routing.frontier import STATE_COUNTS, States, make_states
from .firm import FirmProblem
from .prize_walk import AisleGraph, Branch, Trellis, price_branch, trellis_for

_MOST_CROSSES = 6
_MOST_LABELS = 2_000_000
_FEWEST_ROUNDS = 400
"""With fewer, the Lagrangian bound's cheap rounds prove more."""
_BRANCH_ROUNDS = 15
_BRANCH_SECONDS = 1e-4
"""Spent on each branch outside its rounds."""


class Walk(NamedTuple):
    bound: float
    slots: Ints
    """The problem's slots that the shortest walk met passes; none if no walk picked everything."""


def one_cart_walk(
    firm: FirmProblem, seconds: float, budget: Budget, round_up: Callable[[float], float]
) -> Walk | None:
    """The outcome of at most about `seconds` of work; None if the floor has too many blocks for that."""
    blocks = firm.grid.row_block[(firm.slots.bay - 1) // 2]
    front, back = min(blocks.min(), firm.grid.depot_cross), max(blocks.max() + 1, firm.grid.depot_cross)
    crosses, aisles = int(back - front + 1), np.union1d(firm.slots.aisle, firm.grid.depot_aisle)
    labels = 2 * len(aisles) * crosses * int(STATE_COUNTS[min(crosses, _MOST_CROSSES)])
    round_seconds = 1e-9 * (8 * labels + 40 * len(aisles) * crosses + 6 * len(blocks))
    if crosses > _MOST_CROSSES or labels > _MOST_LABELS or seconds < _FEWEST_ROUNDS * round_seconds:
        return None
    graph, order = _aisle_graph(firm, aisles, blocks - front, slice(front, back + 1))
    units, skus = firm.slots.quantity[order].astype(np.float64), len(firm.demand)
    root = Branch(firm.slots.sku[order], units, firm.demand, np.zeros(skus), np.zeros(len(order)))

    rounds = int(min(seconds / round_seconds, 40 + 10 * skus))
    children = (seconds - rounds * round_seconds) / (_BRANCH_ROUNDS * round_seconds + _BRANCH_SECONDS)
    aims = 2 * (firm.radii[0] - firm.grid.depot_offset) * np.geomspace(0.5, 0.003, rounds)
    states = make_states(graph.crosses)
    trellis = trellis_for(graph, states)
    children = int(min(children, 20 * len(order)))
    with budget.halt() as halt:
        bound = _best_first(graph, states, trellis, root, aims, children, halt, round_up)
    return Walk(bound, firm.origin[order[trellis.kept > 0]])


def _aisle_graph(firm: FirmProblem, aisles: Ints, sub_aisle: Ints, crosses: slice) -> tuple[AisleGraph, Ints]:
    """The graph of these aisles and cross aisles, and the order in which it lists the slots."""
    grid, cross_y = firm.grid, firm.grid.cross_y[crosses]
    node = np.searchsorted(aisles, firm.slots.aisle) * len(cross_y) + sub_aisle
    depth = grid.row_y[(firm.slots.bay - 1) // 2] - cross_y[sub_aisle]
    order = np.lexsort((depth, node))
    depot = np.searchsorted(aisles, grid.depot_aisle) * len(cross_y) + grid.depot_cross - crosses.start
    first = starts_of(np.bincount(node, minlength=len(aisles) * len(cross_y)))
    gap = np.diff(aisles, append=aisles[-1]) * grid.aisle_spacing
    return AisleGraph(
        len(cross_y), int(depot), first, depth[order], np.diff(cross_y), gap, 2 * grid.depot_offset
    ), order


def _best_first(
    graph: AisleGraph,
    states: States,
    trellis: Trellis,
    root: Branch,
    aims: Floats,
    children: int,
    halt: Halt,
    round_up: Callable[[float], float],
) -> float:
    """Keep splitting the branch with the lowest bound, until a walk is met that is no longer."""
    bound, shortest = price_branch(graph, states, trellis, root, aims, inf, halt)
    queue, aims = [(bound, 0, root)], (bound - graph.offsets) * np.geomspace(0.25, 0.04, _BRANCH_ROUNDS)
    while children >= 2 and queue and not halted(halt) and round_up(queue[0][0]) < shortest * (1 - 1e-9):
        bound, _, branch = heapq.heappop(queue)
        for child in _split(branch):
            own, shortest = price_branch(graph, states, trellis, child, aims, shortest, halt)
            children -= 1
            if own < shortest:
                heapq.heappush(queue, (max(bound, own), children + 1, child))
    return min(queue[0][0], shortest) if queue else shortest


def _split(branch: Branch) -> list[Branch]:
    """Two cases that cover the branch, on the dearest SKU whose source is in doubt; else the branch again."""
    skus, share = len(branch.demand), branch.visits * (branch.units > 0)
    spare = np.bincount(branch.sku, branch.units, skus) > branch.demand
    several = np.bincount(branch.sku, branch.units > 0, skus) > 1
    doubt = np.bincount(branch.sku, share * (1 - share) * branch.units, skus)
    score = np.where(spare & several, (branch.price + 1e-9) * (doubt + 1e-9), -1)
    sku = int(score.argmax())
    if score[sku] < 0:
        return [branch]
    slots = np.flatnonzero((branch.sku == sku) & (branch.units > 0))
    if branch.units[slots].min() >= branch.demand[sku]:
        passed = np.cumsum(share[slots] + 1e-9)
        cut = int(np.abs(passed[:-1] - passed[-1] / 2).argmin()) + 1
        return [_without(branch, slots[:cut]), _without(branch, slots[cut:])]
    slot = int(slots[((share * (1 - share) + 1e-9) * branch.units)[slots].argmax()])
    enough = branch.units[slots].sum() - branch.units[slot] >= branch.demand[sku]
    return [_with(branch, slot, slots), *([_without(branch, np.array([slot]))] if enough else [])]


def _without(branch: Branch, slots: Ints) -> Branch:
    units = branch.units.copy()
    units[slots] = 0
    return branch._replace(units=units, price=branch.price.copy(), visits=branch.visits.copy())


def _with(branch: Branch, slot: int, siblings: Ints) -> Branch:
    """The cart passes this slot, so it may as well empty it: the slot becomes a SKU of its own."""
    sku, held = branch.sku[slot], branch.units[slot]
    if held >= branch.demand[sku]:
        return _without(branch, siblings[siblings != slot])
    label, units, demand = branch.sku.copy(), branch.units.copy(), np.append(branch.demand, held)
    demand[sku] -= held
    units[siblings] = np.minimum(units[siblings], demand[sku])
    label[slot], units[slot] = len(branch.demand), held
    return Branch(label, units, demand, np.append(branch.price, branch.price[sku]), branch.visits.copy())
