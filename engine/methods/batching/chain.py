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


class Chain:
    def __init__(
        self,
        instance: Instance,
        alone: Floats,
        listed: Batches | None,
        record: Record,
        parameters: Parameters,
        rng: np.random.Generator,
    ) -> None:
        self._instance, self.record, self._parameters, self._rng = instance, record, parameters, rng
        self._partitioner = Partitioner(instance, listed, record, parameters.partitioning)
        offset, first = instance.block.offset, record.best
        shared = (first.metres - first.carts * offset) / instance.orders
        self.scale = sqrt(max(shared * float(alone.mean() - offset), 1e-18))
        """The geometric mean of an order's metres alone and in a plan, without the way to the aisles."""

    def run(self, iterations: float | None, budget: Budget) -> None:
        """Go on until the budget or the iterations end, or until more rounds would be of no use."""
        rounds, record, orders = self._parameters.rounds, self.record, self._instance.orders
        moves = (1 + rounds.polish) * orders * (orders + record.best.carts)
        left, effort = inf if iterations is None else iterations / moves, float(rounds.first_effort)
        ends = []
        with budget.halt() as halt:
            while left > 0 and budget.remaining() and not (record.optimal or record.converged):
                started, effort = monotonic(), min(effort, left)
                metres = self._round(effort, budget, halt)
                if effort >= rounds.matching_effort:
                    ends.append(metres)
                if sum(map(record.matches, ends)) + self._partitioner.exhausted >= rounds.matches:
                    record.converged = True
                left -= effort
                affordable = rounds.time_share * budget.remaining() / max(monotonic() - started, 1e-6)
                growth = rounds.growth if iterations is not None else min(rounds.growth, affordable)
                effort = min(max(effort * growth, rounds.first_effort), rounds.most_effort)

    def _round(self, effort: float, budget: Budget, halt: Halt) -> float:
        """Returns the metres that the run from a random plan ended with."""
        rounds, annealing, partitioning = (
            self._parameters.rounds,
            self._parameters.annealing,
            self._parameters.partitioning,
        )
        orders, record, cart = self._instance.orders, self.record, None
        metres = self._anneal(np.full(orders, -1), effort, annealing.hot, halt)
        if orders <= partitioning.orders_a_cart * record.best.carts or self._partitioner.complete:
            heat = self.scale * self._rng.uniform(*partitioning.heat)
            width, sources = (max(1, round(effort * share)) for share in (rounds.width, rounds.sources))
            cart = self._partitioner.search(width, sources, heat, budget, halt)
        if not record.optimal:
            self._anneal(
                record.best.cart if cart is None else cart, effort * rounds.polish, annealing.warm, halt
            )
        return metres

    def _anneal(self, cart: Ints, sweeps: float, hot: float, halt: Halt) -> float:
        """One run. Orders without a cart are first dealt out at random to as few new carts as may do."""
        instance, best, settings = self._instance, self.record.best, self._parameters.annealing
        cart, waiting = (
            np.unique(np.append(cart, -1), return_inverse=True)[1][:-1] - 1,
            np.flatnonzero(cart < 0),
        )
        new = carts_for(instance.loads[waiting, 0].sum())
        cart[waiting] = cart.max() + 1 + self._rng.permutation(len(waiting)) % new
        carts = max(best.carts, int(cart.max()) + 1) + settings.spare_carts
        schedule = Schedule(
            max(1, round(sweeps)),
            hot * self.scale,
            settings.cold * self.scale,
            best.metres / best.carts * settings.first_rate,
        )
        plan, batches = run(instance, cart, carts, schedule, settings, self._rng, halt)
        self._partitioner.add(batches)
        return self.record.offer(plan.cart).metres if plan.metres < inf else inf
