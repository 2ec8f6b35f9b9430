"""The phases for one zone: construct, run a chain on each thread, and put the picks in walking order."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event
from time import monotonic
from typing import Any

import numpy as np

from ... import routing
from ...arrays import Ints, groups_of, starts_of
from ...budget import Budget
from ...jit import Kernel
from ...options import Options, Policy
from ...routing.sequencing import visiting_order
from ...zones.problem import Outcome, Picks, Problem
from .anneal import anneal
from .board import Board
from .chain import Chain, scale_of
from .construct import construct, fill_carts
from .instance import instance_of
from .level import expand
from .parameters import Parameters
from .pricing import all_batches, list_batches, list_carts, list_neighbours


def kernels_for(options: Options) -> list[Kernel[..., Any]]:
    needed: list[Kernel[..., Any]] = [fill_carts, *routing.kernels(Policy.SHORTEST)]
    if options.time_limit and options.iterations != 0:
        needed += [anneal, expand, list_batches, list_carts, list_neighbours]
    return needed


class Search:
    """Making one builds the first plan."""

    def __init__(self, problem: Problem, options: Options, parameters: Parameters, budget: Budget) -> None:
        assert problem.orders is not None
        self._problem, self._orders = problem, problem.orders
        self._options, self._parameters = options, parameters
        self._instance = instance_of(problem, problem.orders)
        self._first, alone = construct(self._instance)
        self._scale = scale_of(self._instance, alone, self._first.metres, self._first.carts)
        started = monotonic()
        self._constructed = self._outcome(self._first.cart, "constructed", 0.0)
        self._closing_seconds = parameters.closing_seconds + 2 * (monotonic() - started)
        budget.report(self._first.metres)

    def finish(self, budget: Budget, bound_m: float) -> Outcome:
        outcome = self._constructed
        searching = replace(budget, deadline=budget.deadline - self._closing_seconds)
        if searching.remaining() and self._options.iterations != 0:
            if self._first.carts == 1:  # One tour through all picks is no longer than several.
                bound_m = self._first.metres
            boards = self._improve(searching, bound_m)
            best = min((board.best for board in boards), key=lambda plan: plan.metres)
            proven = max(board.bound_m for board in boards) if self._orders_are_firm() else 0.0
            outcome = self._outcome(best.cart, self._status(boards, searching), proven)
        budget.report(float(self._problem.distances(outcome.picks).sum()))
        return outcome

    def _improve(self, budget: Budget, bound_m: float) -> list[Board]:
        """Chains share one board, unless the plan must be reproducible."""
        instance, parameters, iterations = self._instance, self._parameters, self._options.iterations
        count = budget.threads if iterations is None else parameters.laps.reproducible_chains
        boards: list[Board] = []

        def report(_: float) -> None:
            budget.report(min(board.best.metres for board in boards))

        boards += [Board(instance, self._first, bound_m, report) for _ in range(count if iterations else 1)]
        if boards[0].optimal:
            return boards
        with budget.part(parameters.listing_share).halt() as halt:
            listed = all_batches(instance, parameters.partitioning.most_listed, halt)
        abandoned = Event()  # A chain that fails, or that ends the search, calls off the others.
        shared = replace(budget, should_stop=lambda: abandoned.is_set() or budget.should_stop())

        def run(number: int) -> None:
            rng = np.random.default_rng([self._options.seed, number])
            chain = Chain(instance, self._scale, listed, boards[number % len(boards)], parameters, rng)
            try:
                if iterations is None:
                    chain.run(shared)
                    abandoned.set()
                else:
                    chain.run_for(iterations / count, shared)
            except BaseException:
                abandoned.set()
                raise

        with ThreadPoolExecutor(min(count, budget.threads), "pickwave-chain") as pool:
            list(pool.map(run, range(count)))
        return boards

    def _status(self, boards: list[Board], budget: Budget) -> str:
        if any(board.optimal for board in boards):
            return "optimal"
        if all(board.converged for board in boards):
            return "converged"
        if budget.should_stop():
            return "stopped"
        return "iteration limit" if self._options.iterations and budget.remaining() else "time limit"

    def _orders_are_firm(self) -> bool:
        """A plan's bound may count only orders that the zone has however the wave is allocated."""
        firm = self._problem.firm_orders
        return firm is not None and firm.larger.quantity.sum() + firm.singles.sum() == self._problem.units

    def _outcome(self, cart: Ints, status: str, bound_m: float) -> Outcome:
        """One pick for each line. In a single block, the shortest walks take next to no time to find."""
        problem, orders = self._problem, self._orders
        order, slot = groups_of(orders.starts), problem.goods.first_slot[orders.sku]
        route = np.unique(cart, return_inverse=True)[1][order]
        aisle, bay, starts = problem.slots.aisle[slot], problem.slots.bay[slot], starts_of(np.bincount(route))
        line = np.lexsort((slot, bay, aisle, route))
        line = line[visiting_order(problem.grid, starts, aisle[line], bay[line], Policy.SHORTEST)]
        return Outcome(Picks(starts, slot[line], orders.quantity[line]), status, bound_m, order[line])
