"""Makes every cart's load legal, by moving jobs out of the overloaded ones."""

import numpy as np

from ...budget import Budget, Halt
from ...carts import FULL, loads_fit
from ...jit import Records, halted, inline, kernel
from .context import Context
from .draft import Draft
from .instance import Instance
from .loads import Load, added_load, legal, load_of, plus, recount
from .region import Region, close_region, open_region
from .routes import NEVER, cheapest_gap, insert, remove
from .simd import PART, QUANTITY, SLOT


def make_legal(context: Context, draft: Draft, budget: Budget) -> Draft:
    """The last resort for what is still overloaded: each job taken off goes wherever there is room.

    If the budget ends first, some carts stay overloaded.
    """
    while (overloaded := int((~loads_fit(draft.loads)).sum())) and budget.remaining():
        members, free = np.arange(len(draft.costs)), context.free_stock(draft.slot, draft.quantity)
        region = open_region(context.instance, draft, members, free, 0, overloaded)
        with budget.halt() as halt:
            finished = unload(context.instance, region, halt)
        draft = context.in_policy_order(close_region(context.instance, region, draft, members))
        if finished:
            break
    return draft


@kernel
def unload(instance: Instance, region: Region, halt: Halt) -> bool:
    """False if the region ran out of empty routes first, or the flag was raised."""
    legs, table = instance.legs, region.table
    for giver in range(len(region.routes)):
        route = region.routes[giver]
        while not legal(load_of(route)):
            job = _job_to_unload(instance, region, route)
            number = _cheapest_with_room(instance, region, route, job)
            if number < 0 or halted(halt):
                return False
            for position in range(route.size, 0, -1):
                column = route.start + position
                if instance.parts[table[PART, column]].job == job:
                    pick = table[SLOT, column], table[QUANTITY, column], table[PART, column]
                    _, after = cheapest_gap(legs, table, region.routes[number], pick[0])
                    insert(legs, table, region.routes[number], after, pick)
                    remove(legs, table, route, position, 1)
            for changed in (giver, number):
                recount(instance, table, region.routes[changed], region.marks)
    return True


@inline
def _overload(load: Load) -> float:
    excess = 0.0
    for share in load:
        excess += max(0.0, share - FULL)
    return excess


@inline
def _job_to_unload(instance: Instance, region: Region, route: Records) -> int:
    """The smallest job that ends the overload, or else the one that lessens it most."""
    best, least, excess = 0, np.inf, _overload(load_of(route))
    for column in range(route.start + 1, route.start + route.size + 1):
        number = instance.parts[region.table[PART, column]].job
        job = instance.jobs[number]
        left = _overload(plus(load_of(route), load_of(job), -1.0)) / excess
        score = len(instance.parts) + 2 + left if left else job.size + job.end - job.first
        if score < least:
            best, least = number, score
    return best


@inline
def _cheapest_with_room(instance: Instance, region: Region, giver: Records, job: int) -> int:
    table, first, best, least = region.table, instance.jobs[job].first, -1, NEVER
    for number in range(len(region.routes)):
        route = region.routes[number]
        if legal(plus(load_of(route), added_load(instance, table, route, first), 1.0)):
            total, size = 0, route.size
            for column in range(giver.start + 1, giver.start + giver.size + 1):
                if instance.parts[table[PART, column]].job == job:
                    total, size = (
                        total + cheapest_gap(instance.legs, table, route, table[SLOT, column])[0],
                        size + 1,
                    )
            if total < least and size <= route.room:
                best, least = number, total
    return best
