"""A chain's pool of batches, and the plans that set partitioning makes of it."""

import numpy as np

from ...arrays import Ints
from ...budget import Budget, Halt
from .beam import Beam, Partition
from .board import Board
from .instance import Instance
from .parameters import Partitioning
from .pool import Batches, united
from .pricing import neighbours
from .relaxation import Counts, Prices, Relaxation, least, ranges_around

_BASIC_M = 1e-5
"""The batches that the relaxation uses have no higher reduced cost."""


class Partitioner:
    """`listed` has every batch that fits a cart, if they are few. No others need then be looked for."""

    def __init__(
        self, instance: Instance, listed: Batches | None, board: Board, settings: Partitioning
    ) -> None:
        self._instance, self._board, self._settings = instance, board, settings
        self._pool, self._added = board.elite if listed is None else listed, list[Batches]()
        self._relaxations: dict[Counts, Relaxation] = {}
        self.complete = listed is not None
        """Whether the pool has every batch that could be part of a shorter plan."""

    def add(self, batches: Batches) -> None:
        """Only the batches of the last few runs wait for the next search."""
        if not self.complete:
            self._added = [batches, *self._added[:1]]

    def search(
        self, width: int, sources: int, heat: float, budget: Budget, halt: Halt
    ) -> tuple[Ints | None, bool]:
        """Offer the board any shorter plan found.

        Returns the most promising plan, which may be partial, and whether the pool has nothing shorter.
        """
        board, settings, useful, bounds, promising = self._board, self._settings, [], [], None
        if not self.complete:
            self._pool, self._added = united(self._pool, board.elite, *self._added), []
        for counts in ranges_around(self._instance, board.best.carts):
            if (prices := self._price(counts, sources, budget, halt)) is None:
                return promising, False
            bound, ceiling = prices.bound, board.ceiling
            # A batch whose reduced cost passes the gap is in no shorter plan.
            most = len(prices.reduced) if self.complete else settings.most_pooled
            cheap = least(prices.reduced, most, ceiling - bound)
            useful.append(self._pool.take(cheap))
            if len(cheap):
                own = width if promising is None else max(1, round(width * settings.other_width))
                cart, exhaustive = self._choose(cheap, prices, counts, ceiling, own, heat, halt)
                if cart.min() >= 0:
                    promising, ceiling = cart, board.offer(cart).metres
                promising = cart if promising is None else promising
                bound = ceiling if exhaustive else bound
            bounds.append(bound if len(cheap) else ceiling)
        self._pool = united(board.elite, *useful)
        if self.complete:
            board.prove(min(bounds))
        return promising, min(bounds) >= board.ceiling

    def _choose(
        self, cheap: Ints, prices: Prices, counts: Counts, ceiling: float, width: int, heat: float, halt: Halt
    ) -> Partition:
        """Search among the cheapest batches, and those of good plans, which may have a dear last cart."""
        most = self._settings.columns
        elite = cheap[np.isin(self._pool.keys[cheap], self._board.elite.keys)]
        chosen = np.union1d(cheap[:most], elite[:most])
        prices = prices._replace(reduced=prices.reduced[chosen])
        beam = Beam(self._instance, self._pool.take(chosen), prices, counts, heat)
        cart, exhaustive = beam.search(ceiling, width, self._settings, halt)
        return Partition(cart, exhaustive and len(chosen) == len(cheap))

    def _price(self, counts: Counts, sources: int, budget: Budget, halt: Halt) -> Prices | None:
        """Solve the relaxation by column generation, with a local search for the pricing problem."""
        settings, board = self._settings, self._board
        if counts not in self._relaxations:
            self._relaxations[counts] = Relaxation(self._instance, counts, board.best.metres, settings)
            self._relaxations[counts].enter(board.elite)
        relaxation, tried = self._relaxations[counts], np.zeros(0, np.int64)
        prices = relaxation.solve(self._pool, budget)
        for _ in range(0 if self.complete else settings.pricing_passes):
            if prices is None:
                break
            gap = max(_BASIC_M, board.ceiling - prices.bound)
            cheap = least(prices.reduced, settings.columns, gap)
            below = prices.cart + (prices.reduced[cheap[-1]] if len(cheap) == settings.columns else gap)
            fresh = self._pool.take(cheap[~np.isin(self._pool.keys[cheap], tried)][:sources])
            tried = np.append(tried, fresh.keys)
            found = neighbours(self._instance, fresh, prices.order, below, settings.most_pooled, halt)
            self._pool = united(self._pool, found)
            prices = relaxation.solve(self._pool, budget)
        return prices
