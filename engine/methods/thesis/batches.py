"""Carts as a list of units, and the cut of one long route into carts."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, groups_of, starts_of
from ...jit import kernel
from ...zones.problem import FULL, Picks, Problem
from .job import Job


class Batches(NamedTuple):
    """Each unit's cart and slot. Carts count from 0, and none is empty."""

    cart: Ints
    slot: Ints


def picks_of(problem: Problem, batches: Batches) -> Picks:
    """The carts' picks, in no walking order."""
    keys, quantity = np.unique(batches.cart * len(problem.slots.sku) + batches.slot, return_counts=True)
    cart, slot = np.divmod(keys, len(problem.slots.sku))
    return Picks(starts_of(np.bincount(cart)), slot, quantity)


def batches_of(picks: Picks) -> Batches:
    return Batches(np.repeat(groups_of(picks.starts), picks.quantity), np.repeat(picks.slot, picks.quantity))


def cut_global_route(job: Job, slot: Ints) -> Batches:
    """Walk all these units as one route, and start a new cart whenever the next one does not fit."""
    problem = job.problem
    route = job.walk(picks_of(problem, Batches(np.zeros_like(slot), slot)), share=0.5)
    cart, slot = batches_of(route)
    sku = problem.slots.sku[slot]
    next_fit(problem.goods.volume[sku], problem.goods.weight[sku], cart)
    return Batches(cart, slot)


@kernel
def next_fit(volume: Floats, weight: Floats, cart: Ints) -> None:
    current, litres, kilos = 0, 0.0, 0.0
    for unit in range(len(cart)):
        if litres + volume[unit] > FULL or kilos + weight[unit] > FULL:
            current, litres, kilos = current + 1, 0.0, 0.0
        cart[unit], litres, kilos = current, litres + volume[unit], kilos + weight[unit]
