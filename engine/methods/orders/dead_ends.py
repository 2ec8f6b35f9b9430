"""Mends routes that cannot be walked.

Where the finish does not lead back to the start, one-way walkways may give no way from one bin to another.
The search charges so much for such a leg that it keeps one only for an order that no single walk can serve.
"""

import numpy as np

from ...arrays import Ints, groups_of
from ...floors.geometry import distances
from ...floors.network import Network
from .context import Context
from .draft import Draft, draft_of


def walkable(context: Context, draft: Draft) -> Draft:
    """Each job of a route with such a leg gets a route of its own, which is cut wherever no way leads on."""
    network, route, slots = context.problem.geometry, groups_of(draft.starts), context.problem.slots
    if not isinstance(network, Network):
        return draft
    broken = np.isin(route, route[np.setdiff1d(_dead_ends(context, draft.slot), draft.starts)])
    if not broken.any():
        return draft
    job = broken * context.instance.parts["job"][draft.part]
    # The farther downstream a bin lies, the fewer junctions can be reached from it.
    spots = network.spots(slots.aisle[draft.slot], slots.bay[draft.slot])
    reached = np.isfinite(network.between).sum(axis=1)
    order = np.lexsort(
        (broken * spots.behind, broken * -(reached[spots.tail] + reached[spots.head]), job, route)
    )
    slot, quantity, part = (column[order] for column in (draft.slot, draft.quantity, draft.part))
    cuts = (draft.starts, 1 + np.flatnonzero(np.diff(job[order])), _dead_ends(context, slot))
    return context.measured(draft_of(np.unique(np.concatenate(cuts)), slot, quantity, part))


def _dead_ends(context: Context, slot: Ints) -> Ints:
    """The picks that cannot be reached from the one before."""
    aisle, bay = context.problem.slots.aisle[slot], context.problem.slots.bay[slot]
    legs = distances(context.problem.geometry, aisle[:-1], bay[:-1], aisle[1:], bay[1:])
    return 1 + np.flatnonzero(np.isinf(legs))
