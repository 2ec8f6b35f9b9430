"""Puts routes in a fair order on any legs, by cheapest insertion around picks that are in order already."""

import numpy as np

from ...arrays import Bools
from ...budget import Budget, Halt
from ...jit import halted, kernel
from .context import Context
from .draft import Draft
from .instance import Legs
from .region import Region, close_region, open_region
from .routes import cheapest_gap, insert, remeasure


def reinserted(context: Context, draft: Draft, kept: Bools, budget: Budget) -> Draft:
    """Picks that are not `kept` go where they cost least. Routes that the budget does not reach stay."""
    members = np.arange(len(draft.costs))
    region = open_region(context.instance, draft, members, np.zeros(0, np.int32), 0, 0)
    with budget.halt() as halt:
        reinsert(context.instance.legs, region, draft, kept, halt)
    return close_region(context.instance, region, draft, members)


@kernel
def reinsert(legs: Legs, region: Region, draft: Draft, kept: Bools, halt: Halt) -> None:
    for number in range(len(region.routes)):
        if halted(halt):
            return
        route, picks = region.routes[number], range(draft.starts[number], draft.starts[number + 1])
        route.size = 0
        remeasure(legs, region.table, route)
        for skeleton in (True, False):
            for pick in picks:
                if kept[pick] == skeleton:
                    slot = draft.slot[pick]
                    after = route.size if skeleton else cheapest_gap(legs, region.table, route, slot)[1]
                    insert(legs, region.table, route, after, (slot, draft.quantity[pick], draft.part[pick]))
