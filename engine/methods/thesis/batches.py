"""Carts as a list of units, and the cut of one long route into carts."""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints, groups_of, starts_of
from ...carts import next_fit
from ...zones.problem import Picks, Problem
from .context import Context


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


def cut_global_route(context: Context, slot: Ints) -> Batches:
    """Walk all these units as one route, and start a new cart whenever the next one does not fit."""
    problem = context.problem
    route = context.walk(picks_of(problem, Batches(np.zeros_like(slot), slot)), share=0.5)
    slot = batches_of(route).slot
    sku = problem.slots.sku[slot]
    return Batches(next_fit(problem.goods.volume[sku], problem.goods.weight[sku]), slot)
