"""A chain: rounds of growing effort, each of which anneals, recombines the batches met, and anneals again."""

from math import inf, sqrt
from time import monotonic

import numpy as np

from ...arrays import Floats, Ints
from ...budget import Budget, Halt
from .anneal import Schedule, run
from .instance import Instance, carts_for
from .parameters import Parameters
from .partition import Partitioner
from .pool import Batches
from .record import Record


def scale_of(instance: Instance, alone: Floats, metres: float, carts: int) -> float:
    """The unit of temperature: the geometric mean of an order's metres alone and in a plan.

    The depot's offset is left out, since it is the same for every tour.
    """
    offset = instance.block.offset
    return sqrt(max((metres - carts * offset) / instance.orders * float(alone.mean() - offset), 1e-18))


class Chain:
    """It ends with its budget or its iterations, or when its record is settled."""

    def __init__(
        self,
        instance: Instance,
        scale: float,
        listed: Batches | None,
        record: Record,
        parameters: Parameters,
        rng: np.random.Generator,
    ) -> None:
        self._instance, self._scale, self._record, self._rng = instance, scale, record, rng
        self._rounds, self._annealing = parameters.rounds, parameters.annealing
        self._partitioning = parameters.partitioning
        self._partitioner = Partitioner(instance, listed, record, parameters.partitioning)
        self._sweep_seconds = inf

    def run_for(self, iterations: float, budget: Budget) -> None:
        """The clock decides nothing here, unless it ends the chain."""
        rounds, orders = self._rounds, self._instance.orders
        left = iterations / ((1 + rounds.polish) * orders * (orders + self._record.best.carts))
        effort = rounds.first_effort
        with budget.halt() as halt:
            while left > 0 and self._goes_on(budget):
                self._round(min(effort, left), budget, halt)
                left, effort = left - effort, min(effort * rounds.growth, rounds.most_effort)

    def run(self, budget: Budget) -> None:
        """Each round is sized by the time that the last one took, and annealing fills the time left over."""
        rounds = self._rounds
        with budget.halt() as halt:
            self._polish(self._record.best.cart, rounds.pilot_sweeps, halt)
            effort = min(rounds.first_effort, self._affordable_sweeps(budget) * rounds.first_share)
            if effort < rounds.least_effort:
                self._anneal(self._record.best.cart, self._affordable_sweeps(budget), self._annealing.hot, halt)
            while effort >= rounds.least_effort and self._goes_on(budget):
                started = monotonic()
                self._round(effort, budget.part(rounds.time_share), halt)
                affordable = rounds.time_share * budget.remaining() / max(monotonic() - started, 1e-6)
                if affordable < 1 / rounds.growth:
                    break
                effort = min(effort * min(rounds.growth, affordable), rounds.most_effort)
            while self._goes_on(budget):
                self._polish(self._record.best.cart, self._affordable_sweeps(budget), halt)

    def _goes_on(self, budget: Budget) -> bool:
        return budget.remaining() > 0 and not (self._record.optimal or self._record.converged)

    def _affordable_sweeps(self, budget: Budget) -> float:
        return self._rounds.time_share * budget.remaining() / self._sweep_seconds

    def _round(self, effort: float, budget: Budget, halt: Halt) -> None:
        rounds, record, orders = self._rounds, self._record, self._instance.orders
        witnesses, cart = [self._anneal(np.full(orders, -1), effort, self._annealing.hot, halt)], None
        size = orders / record.best.carts
        if self._partitioner.complete or size <= self._partitioning.orders_a_cart:
            heat = self._scale * self._rng.uniform(*self._partitioning.heat)
            width = max(rounds.least_width, round(effort * rounds.width))
            sources = max(1, round(effort * rounds.sources / size))
            cart, exhausted = self._partitioner.search(width, sources, heat, budget, halt)
            witnesses += [record.best.metres] * exhausted
        if not record.optimal:
            self._polish(record.best.cart if cart is None else cart, effort * rounds.polish, halt)
        if effort >= rounds.first_effort:
            record.confirm(witnesses, rounds.confirmations)

    def _polish(self, cart: Ints, sweeps: float, halt: Halt) -> None:
        self._anneal(cart, sweeps, self._annealing.warm, halt)

    def _anneal(self, cart: Ints, effort: float, hot: float, halt: Halt) -> float:
        """One run, and the metres of the best valid plan that it met."""
        best, settings, started = self._record.best, self._annealing, monotonic()
        cart, sweeps = self._completed(cart), max(1, round(effort))
        carts = max(best.carts, int(cart.max()) + 1) + settings.spare_carts
        rate = settings.first_rate * best.metres / best.carts
        schedule = Schedule(sweeps, hot * self._scale, settings.cold * self._scale, rate)
        plan, batches = run(self._instance, cart, carts, schedule, settings, self._rng, halt)
        self._sweep_seconds = max(monotonic() - started, 1e-6) / sweeps
        self._partitioner.add(batches)
        return self._record.offer(plan.cart).metres if plan.metres < inf else inf

    def _completed(self, cart: Ints) -> Ints:
        """Number the carts anew, and deal out the orders that have none to as few new carts as may do."""
        waiting, used = np.flatnonzero(cart < 0), np.unique(cart[cart >= 0])
        completed = np.searchsorted(used, cart)
        new = carts_for(self._instance.loads[waiting, 0].sum())
        completed[waiting] = len(used) + self._rng.permutation(len(waiting)) % new
        return completed
