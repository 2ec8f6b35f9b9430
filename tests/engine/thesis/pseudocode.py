"""The thesis's algorithms 3 to 8 in plain Python, with no cache and no shortlist."""

from statistics import mean

import numpy as np

from pickwave.engine.carts import FULL
from pickwave.engine.floors.grid import distances
from pickwave.engine.routing import sequence
from pickwave.engine.zones.problem import Picks

FOLDS = {"average": mean, "shortest": min, "largest": max}


class Pseudocode:
    """A cart lists a slot for each unit. Orders come by volume: smallest first, largest as seeds."""

    def __init__(self, problem, options):
        self.problem, self.options = problem, options
        self.left = problem.slots.quantity.copy()
        skus = np.repeat(np.arange(len(problem.goods.demand)), problem.goods.demand).tolist()
        self.orders = sorted(skus, key=lambda sku: problem.goods.volume[sku])
        aisle, bay = problem.slots.aisle, problem.slots.bay
        block = problem.grid.row_block[(bay - 1) // 2]
        self.measures = {
            "block-aisle": abs(block[:, None] - block),
            "span-aisle": abs(aisle[:, None] - aisle),
            "distance": distances(problem.grid, aisle[:, None], bay[:, None], aisle, bay),
        }

    def carts(self):
        return getattr(self, self.options.thesis.partition.replace("-", "_"))()

    def sequential_insertion(self):
        carts = [self.seeded()]
        while self.orders:
            self.insert_best(carts, [(sku, carts[-1]) for sku in dict.fromkeys(self.orders)])
        return carts

    def parallel_insertion(self):
        carts = [self.seeded()]
        while self.orders:
            self.insert_best(carts, [(self.orders[0], cart) for cart in carts])
        return carts

    def global_route(self):
        everything = []
        while self.orders:
            self.add(self.orders[0], everything)
        route, carts = self.walk(everything), [[]]
        for slot in np.repeat(route.slot, route.quantity).tolist():
            if not self.fits(self.problem.slots.sku[slot], carts[-1]):
                carts.append([])
            carts[-1].append(slot)
        return carts

    def insert_best(self, carts, pairs):
        pairs = [pair for pair in pairs if self.fits(*pair)]
        if pairs:
            self.add(*min(pairs, key=lambda pair: self.added_cost(*pair)))
        else:
            carts.append(self.seeded())

    def added_cost(self, sku, cart):
        return round(self.cost([*cart, self.select(sku, cart)]) - self.cost(cart), 6)

    def seeded(self):
        cart = []
        self.add(max(self.orders, key=lambda sku: self.problem.goods.volume[sku]), cart)
        return cart

    def add(self, sku, cart):
        cart.append(self.select(sku, cart))
        self.left[cart[-1]] -= 1
        self.orders.remove(sku)

    def select(self, sku, cart):
        criteria = self.options.thesis
        scorers = [criteria.scorer, criteria.second_scorer][: 1 + (criteria.selector == "second-scorer")]
        slots = np.flatnonzero((self.problem.slots.sku == sku) & (self.left > 0)).tolist()
        return min(slots, key=lambda slot: [self.score(scorer, slot, cart) for scorer in scorers if cart])

    def score(self, scorer, slot, cart):
        fold, measure = scorer.split("-", 1)
        return round(FOLDS[fold](self.measures[measure][slot, cart].tolist()), 6)

    def fits(self, sku, cart):
        skus = [sku, *self.problem.slots.sku[cart]]
        return max(self.problem.goods.volume[skus].sum(), self.problem.goods.weight[skus].sum()) <= FULL

    def walk(self, cart):
        slot, quantity = np.unique(cart, return_counts=True)
        return sequence(self.problem, Picks(np.array([0, len(slot)]), slot, quantity), self.options.routing)

    def cost(self, cart):
        if self.options.objective == "time":
            return self.problem.seconds(self.walk(cart), self.options.pace)[0]
        return self.problem.distances(self.walk(cart))[0]
