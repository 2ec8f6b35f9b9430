"""Puts routes in a fair order on any floor, by cheapest insertion around picks that are in order already."""

import numpy as np

from ...arrays import Bools
from ...budget import Budget, Halt
from ...jit import halted, kernel
from .context import Context
from .draft import Draft
from .instance import Floor
from .region import Region, close_region, open_region
from .routes import cheapest_gap, insert, put_pick, remeasure


def reinserted(context: Context, draft: Draft, kept: Bools, budget: Budget) -> Draft:
    """Picks that are not `kept` go where they cost least. Routes that the budget does not reach stay."""
    members = np.arange(len(draft.costs))
    region = open_region(context.instance, draft, members, np.zeros(0, np.int32), 0, 0)
    with budget.halt() as halt:
        reinsert(context.instance.floor, region, draft, kept, halt)
    return close_region(context.instance, region, draft, members)


@kernel
def reinsert(floor: Floor, region: Region, draft: Draft, kept: Bools, halt: Halt) -> None:
    for number in range(len(region.routes)):
        if halted(halt):
            return
        route, picks = region.routes[number], range(draft.starts[number], draft.starts[number + 1])
        route.size = 0
        for pick in picks:
            if kept[pick]:
                route.size += 1
                put_pick(
                    floor,
                    region.table,
                    route.start + route.size,
                    draft.slot[pick],
                    draft.quantity[pick],
                    draft.part[pick],
                )
        remeasure(floor, region.table, route)
        for pick in picks:
            if not kept[pick]:
                _, after = cheapest_gap(floor, region.table, route, draft.slot[pick])
                insert(
                    floor,
                    region.table,
                    route,
                    after,
                    (draft.slot[pick], draft.quantity[pick], draft.part[pick]),
                )
