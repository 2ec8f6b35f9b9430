"""A chain's pool of batches, and the plans that set partitioning makes of it."""

import numpy as np

from ...arrays import Ints
from ...budget import Budget, Halt
from .beam import Beam
from .instance import Instance
from .parameters import Partitioning
from .pool import Batches, united
from .pricing import neighbours
from .record import Record
from .relaxation import Counts, Prices, Relaxation, least, ranges_around


class Partitioner:
    """`listed` has every batch that fits a cart, if they are few. No others need then be looked for."""

    def __init__(
        self, instance: Instance, listed: Batches | None, record: Record, settings: Partitioning
    ) -> None:
        self._instance, self._record, self._settings = instance, record, settings
        self.complete, self._pool = listed is not None, record.elite if listed is None else listed
        self.exhausted = 0
        """The searches in a row that proved the pool to hold no shorter plan."""
        self._relaxations: dict[Counts, Relaxation] = {}

    def add(self, batches: Batches) -> None:
        if not self.complete:
            self._pool = united(self._pool, batches)

    def search(self, width: int, sources: int, heat: float, budget: Budget, halt: Halt) -> Ints | None:
        """Offer the record any shorter plan found. Returns the most promising plan, which may be partial."""
        record, useful, bounds, promising = self._record, [], [], None
        self.add(record.elite)
        for counts in ranges_around(self._instance, record.best.carts):
            if (prices := self._price(counts, sources, budget, halt)) is None:
                return promising
            ceiling = record.ceiling
            most = len(prices.reduced) if self.complete else self._settings.most_pooled
            cheap = least(prices.reduced, most, ceiling - prices.bound)
            useful.append(self._pool.take(cheap))
            bounds.append(min(prices.bound, ceiling))
            if prices.bound >= ceiling:
                continue
            elite = cheap[np.isin(self._pool.keys[cheap], record.elite.keys)][: self._settings.columns // 4]
            chosen = np.union1d(cheap[: self._settings.columns], elite)
            prices = prices._replace(reduced=prices.reduced[chosen])
            beam = Beam(self._instance, self._pool.take(chosen), prices, counts, heat)
            cart, exhaustive = beam.search(
                ceiling, width if promising is None else max(1, width // 4), self._settings, halt
            )
            if whole := cart.min() >= 0:
                ceiling = record.offer(cart).metres
            if whole or promising is None:
                promising = cart
            if exhaustive and len(chosen) == len(cheap):
                bounds[-1] = ceiling
        self.exhausted = self.exhausted + 1 if min(bounds) >= record.ceiling else 0
        if self.complete:
            record.prove(min(bounds))
        self._pool = united(record.elite, *useful)
        return promising

    def _price(self, counts: Counts, sources: int, budget: Budget, halt: Halt) -> Prices | None:
        """Solve the relaxation, by column generation with a local search for the pricing problem."""
        settings, record = self._settings, self._record
        if counts not in self._relaxations:
            self._relaxations[counts] = Relaxation(self._instance, counts, record.best.metres, settings)
            self._relaxations[counts].enter(record.elite)
        relaxation, tried = self._relaxations[counts], np.zeros(0, np.int64)
        prices = relaxation.solve(self._pool, budget)
        for _ in range(0 if self.complete else settings.pricing_passes):
            if prices is None:
                break
            gap = max(0.0, record.ceiling - prices.bound)
            cheap = least(prices.reduced, settings.columns, gap + 1e-6)
            below = prices.reduced[cheap[-1]] if len(cheap) == settings.columns else gap
            fresh = self._pool.take(cheap[~np.isin(self._pool.keys[cheap], tried)][:sources])
            tried = np.append(tried, fresh.keys)
            self.add(
                neighbours(
                    self._instance, fresh, prices.order, below + prices.cart, settings.most_pooled, halt
                )
            )
            prices = relaxation.solve(self._pool, budget)
        return prices
