"""A chain: laps of growing effort, each of which anneals, recombines the batches met, and anneals again."""

from math import inf, sqrt
from time import monotonic

import numpy as np

from ...arrays import Floats, Ints
from ...budget import Budget, Halt
from .anneal import Schedule, run
from .board import Board
from .instance import Instance, carts_for
from .parameters import Parameters
from .partition import Partitioner
from .pool import Batches


def scale_of(instance: Instance, alone: Floats, metres: float, carts: int) -> float:
    """The unit of temperature: the geometric mean of an order's metres alone and in a plan.

    The depot's offset is left out, since it is the same for every tour.
    """
    offset = instance.block.offset
    return sqrt(max((metres - carts * offset) / instance.orders * float(alone.mean() - offset), 1e-18))


class Chain:
    """It ends with its budget or its iterations, or when its board is settled."""

    def __init__(
        self,
        instance: Instance,
        scale: float,
        listed: Batches | None,
        board: Board,
        parameters: Parameters,
        rng: np.random.Generator,
    ) -> None:
        self._instance, self._scale, self._board, self._rng = instance, scale, board, rng
        self._laps, self._annealing = parameters.laps, parameters.annealing
        self._partitioning = parameters.partitioning
        self._partitioner = Partitioner(instance, listed, board, parameters.partitioning)
        self._sweep_seconds = inf
        hundreds = instance.orders / 100 if listed is None else 0.0
        self._least_effort = self._laps.least_effort * hundreds**self._laps.least_effort_power
        self._first_effort = max(self._laps.first_effort, self._least_effort)

    def run_for(self, iterations: float, budget: Budget) -> None:
        """The clock decides nothing here, unless it ends the chain."""
        laps, orders = self._laps, self._instance.orders
        left = iterations / ((1 + laps.polish) * orders * (orders + self._board.best.carts))
        effort = self._first_effort
        with budget.halt() as halt:
            while left > 0 and self._goes_on(budget):
                self._lap(min(effort, left), budget, halt)
                left, effort = left - effort, min(effort * laps.growth, laps.most_effort)

    def run(self, budget: Budget) -> None:
        """Annealing alone fills the time that is too short for a lap."""
        laps, board = self._laps, self._board
        with budget.halt() as halt:
            self._polish(board.best.cart, laps.pilot_sweeps, halt)
            effort = min(self._first_effort, self._affordable_sweeps(budget) * laps.first_share)
            if effort >= self._least_effort:
                self._timed_laps(effort, budget, halt)
            elif self._goes_on(budget):
                self._anneal(board.best.cart, self._affordable_sweeps(budget), self._annealing.hot, halt)
            while self._goes_on(budget):
                self._polish(board.best.cart, self._affordable_sweeps(budget), halt)

    def _timed_laps(self, effort: float, budget: Budget, halt: Halt) -> None:
        """Each lap is sized by the time that the last one took."""
        laps = self._laps
        while self._goes_on(budget):
            started = monotonic()
            self._lap(effort, budget.part(laps.time_share), halt)
            affordable = laps.time_share * budget.remaining() / max(monotonic() - started, 1e-6)
            if affordable < 1 / laps.growth:
                return
            effort = min(effort * min(laps.growth, affordable), laps.most_effort)

    def _goes_on(self, budget: Budget) -> bool:
        return budget.remaining() > 0 and not (self._board.optimal or self._board.converged)

    def _affordable_sweeps(self, budget: Budget) -> float:
        return self._laps.time_share * budget.remaining() / self._sweep_seconds

    def _lap(self, effort: float, budget: Budget, halt: Halt) -> None:
        laps, board, orders = self._laps, self._board, self._instance.orders
        witnesses, cart = [self._anneal(np.full(orders, -1), effort, self._annealing.hot, halt)], None
        size = orders / board.best.carts
        pays = effort >= self._least_effort and size <= self._partitioning.orders_a_cart
        if pays or self._partitioner.complete:
            heat = self._scale * self._rng.uniform(*self._partitioning.heat)
            width = max(laps.least_width, round(effort * laps.width))
            sources = max(1, round(effort * laps.sources / size))
            cart, exhausted = self._partitioner.search(width, sources, heat, budget, halt)
            witnesses += [board.best.metres] * exhausted
        if not board.optimal:
            self._polish(board.best.cart if cart is None else cart, effort * laps.polish, halt)
        if effort >= laps.first_effort:
            board.confirm(witnesses, laps.confirmations)

    def _polish(self, cart: Ints, sweeps: float, halt: Halt) -> None:
        self._anneal(cart, sweeps, self._annealing.warm, halt)

    def _anneal(self, cart: Ints, effort: float, hot: float, halt: Halt) -> float:
        """One run, and the metres of the best valid plan that it met."""
        best, settings, started = self._board.best, self._annealing, monotonic()
        cart, sweeps = self._completed(cart), max(1, round(effort))
        carts = max(best.carts, int(cart.max()) + 1) + settings.spare_carts
        rate = settings.first_rate * best.metres / best.carts
        schedule = Schedule(sweeps, hot * self._scale, settings.cold * self._scale, rate)
        plan, batches = run(self._instance, cart, carts, schedule, settings, self._rng, halt)
        self._sweep_seconds = max(monotonic() - started, 1e-6) / sweeps
        self._partitioner.add(batches)
        return self._board.offer(plan.cart).metres if plan.metres < inf else inf

    def _completed(self, cart: Ints) -> Ints:
        """Number the carts anew, and deal out the orders that have none to as few new carts as may do."""
        waiting, used = np.flatnonzero(cart < 0), np.unique(cart[cart >= 0])
        completed = np.searchsorted(used, cart)
        new = carts_for(self._instance.loads[waiting, 0].sum())
        completed[waiting] = len(used) + self._rng.permutation(len(waiting)) % new
        return completed
