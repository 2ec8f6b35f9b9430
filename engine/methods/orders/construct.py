"""The first plan: carts filled from the far end inward, each with the jobs that waste least.

This is a seed algorithm of order batching. Each job holds the stock nearest the start until it is loaded.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...arrays import Ints, starts_of, take_first
from ...budget import Budget, Halt
from ...carts import FULL
from ...floors.geometry import distances
from ...floors.legs import LONGEST, NO_WAY
from ...jit import Records, halted, inline, kernel, record, record_like
from .context import Context
from .draft import Draft, draft_of
from .instance import Instance
from .loads import NOTHING, added_load, fullness, legal, load_of, plus, store
from .parameters import Construction
from .region import Region, empty_region
from .routes import insert, remeasure
from .simd import PART, QUANTITY, SLOT
from .slots import cheapest_slot

_ENTRY = record(int64="first end next radius label")
_CONSTRUCTION = record_like(Construction)


class _Waiting(NamedTuple):
    parameters: Annotated[Records, _CONSTRUCTION]
    entries: Annotated[Records, _ENTRY]
    """A linked list of the jobs from far to near, headed by entry 0. Each has a range of the picks below.

    An entry of one pick has the label of its bay, and any other has -1.
    """
    slot: Ints
    quantity: Ints
    part: Ints


def construct(context: Context, budget: Budget) -> Draft:
    """If the budget ends first, the jobs that are left fill carts in their turn, which is far quicker."""
    instance, waiting, units = context.instance, _waiting_of(context), context.problem.units
    free = context.free_stock(waiting.slot, waiting.quantity)
    region = empty_region(instance, np.array([units]), free, 0)
    starts, slot, quantity, part = np.zeros((4, units + 1), np.int64)
    out = draft_of(starts, slot, quantity, part)
    with budget.halt() as halt:
        carts = load_carts(instance, region, waiting, out, halt)
    picks = (column[: starts[carts]] for column in (slot, quantity, part))
    return context.in_policy_order(draft_of(starts[: carts + 1], *picks))


def _waiting_of(context: Context) -> _Waiting:
    parts, jobs, places = context.instance.parts, context.instance.jobs, context.instance.legs.places
    goods = context.problem.goods
    # The parts of a SKU and its nearest slots are laid along the same line of units, and cut each other.
    by_sku = np.lexsort((-jobs["units"][parts["job"]], parts["first_slot"]))
    part_ends = np.cumsum(parts["quantity"][by_sku])
    slot_ends = np.cumsum(take_first(goods.demand, goods.first_slot, context.problem.slots.quantity))
    ends = np.union1d(part_ends, slot_ends)
    part, slot = by_sku[np.searchsorted(part_ends, ends)], np.searchsorted(slot_ends, ends)

    job = parts["job"][part]
    radius, label, count = np.zeros(len(jobs), np.int64), np.zeros(len(jobs), np.int64), np.bincount(job)
    np.maximum.at(radius, job, _pair_radii(context, job, slot))
    label[job] = np.where(count[job] == 1, places["label"][slot], -1)
    turn = np.lexsort((-jobs["size"], label, -radius))
    order = np.lexsort((-places["radius"][slot], np.argsort(turn)[job]))
    entries, first = np.zeros(len(jobs) + 1, _ENTRY), starts_of(count[turn])
    entries["first"][1:], entries["end"][1:] = first[:-1], first[1:]
    entries["radius"][1:], entries["label"][1:] = radius[turn], label[turn]
    entries["next"][:-1] = np.arange(1, len(entries))
    own = context.parameters.construction
    gaps = max(own.least_gaps_a_choice, own.gaps_a_choice * own.full_choice_jobs // len(jobs))
    parameters = np.array([own._replace(gaps_a_choice=min(own.gaps_a_choice, gaps))], _CONSTRUCTION)
    return _Waiting(parameters, entries, slot[order], np.diff(ends, prepend=0)[order], part[order])


def _pair_radii(context: Context, job: Ints, slot: Ints) -> Ints:
    """For each pick, about half of a route that makes only this pick and the farthest one of its job."""
    radius, (_, aisle, bay, _) = (
        context.instance.legs.places["radius"][slot].astype(np.int64),
        context.problem.slots,
    )
    farthest, by_radius = np.zeros(job.max() + 1, np.int64), np.argsort(radius, kind="stable")
    farthest[job[by_radius]] = by_radius
    near = np.flatnonzero(farthest[job] != np.arange(len(job)))
    far = farthest[job[near]]
    one, other = (aisle[slot[near]], bay[slot[near]]), (aisle[slot[far]], bay[slot[far]])
    geometry = context.problem.geometry
    apart = np.minimum(distances(geometry, *one, *other), distances(geometry, *other, *one)) * context.ticks
    radius[near] = (radius[near] + radius[far] + np.minimum(apart, LONGEST)) / 2
    return np.asarray(radius)


@kernel
def load_carts(instance: Instance, region: Region, waiting: _Waiting, out: Draft, halt: Halt) -> int:
    """Fill the picks of `out` with routes until all is loaded, and count them."""
    route, table, entries, carts = region.routes[0], region.table, waiting.entries, 0
    while entries[0].next:
        route.size = 0
        store(route, NOTHING)
        remeasure(instance.legs, table, route)
        previous, radius = 0, entries[entries[0].next].radius
        while previous >= 0 and route.size < waiting.parameters[0].most_picks:
            label = entries[entries[previous].next].label
            _load(instance, region, waiting, previous, halt)
            follower = entries[entries[previous].next]
            same_bay = label >= 0 and follower.label == label
            if not (
                entries[previous].next
                and (same_bay or halted(halt))
                and _fits(instance, region, waiting, follower)
            ):
                previous = -1 if halted(halt) else _best_entry(instance, region, waiting, radius)
        for position in range(route.size):
            pick = out.starts[carts] + position
            out.slot[pick], out.quantity[pick] = table[SLOT, position + 1], table[QUANTITY, position + 1]
            out.part[pick] = table[PART, position + 1]
        out.starts[carts + 1] = out.starts[carts] + route.size
        carts += 1
    return carts


@inline
def _fits(instance: Instance, region: Region, waiting: _Waiting, entry: Records) -> bool:
    route = region.routes[0]
    return legal(
        plus(load_of(route), added_load(instance, region.table, route, waiting.part[entry.first]), 1.0)
    )


@inline
def _best_entry(instance: Instance, region: Region, waiting: _Waiting, radius: int) -> int:
    """The predecessor of the job that wastes least for each cartload it gives, or -1 to close the cart.

    The waste is the detour, and the far walk spent on goods that a shorter route could have carried.
    """
    route, entries, parameters = region.routes[0], waiting.entries, waiting.parameters[0]
    room = FULL - fullness(load_of(route))
    best, least = -1, float(route.length) if room < 1 - parameters.nearly_full else np.inf
    previous, label, work = 0, -1, parameters.gaps_a_choice + parameters.least_candidates * route.size
    while entries[previous].next and work > 0:
        entry = entries[entries[previous].next]
        waste = parameters.shortfall_weight * 2 * (radius - entry.radius)
        if waste >= least:
            break
        work -= parameters.gaps_a_glance
        if (entry.label < 0 or entry.label != label) and _fits(instance, region, waiting, entry):
            label, size = entry.label, instance.jobs[instance.parts[waiting.part[entry.first]].job].size
            gained = min(room, size + parameters.followers * (label >= 0)) + 1e-9
            detour, slots = _detour(
                instance, region, waiting, entry, min(NO_WAY / 2, (least - waste) * gained)
            )
            work -= slots * (route.size + 16)
            if waste + detour / gained < least:
                best, least = previous, waste + detour / gained
        previous = entries[previous].next
    return best


@inline
def _slots_for(instance: Instance, waiting: _Waiting, entry: Records, pick: int) -> tuple[int, int]:
    """A job of one pick keeps the slot that it holds. A pick of any other may take one of the next few."""
    slot, part = waiting.slot[pick], instance.parts[waiting.part[pick]]
    return slot, min(part.end_slot, slot + (1 if entry.label >= 0 else waiting.parameters[0].slots_a_pick))


@inline
def _detour(
    instance: Instance, region: Region, waiting: _Waiting, entry: Records, limit: float
) -> tuple[float, int]:
    """The sum of the detours to a job's picks, or infinity past `limit`; and how many slots it tried."""
    total, looked = 0.0, 0
    for pick in range(entry.first, entry.end):
        slots, units = _slots_for(instance, waiting, entry, pick), waiting.quantity[pick]
        region.free[slots[0]] += units
        detour, slot, _ = cheapest_slot(instance, region, region.routes[0], slots, units, limit - total + 1)
        region.free[slots[0]] -= units
        total, looked = total + detour - 1, looked + slots[1] - slots[0]
        if slot < 0:
            return np.inf, looked
    return total, looked


@inline
def _load(instance: Instance, region: Region, waiting: _Waiting, previous: int, halt: Halt) -> None:
    """Load the job after `previous`, and unlink it."""
    legs, table, route = instance.legs, region.table, region.routes[0]
    entry = waiting.entries[waiting.entries[previous].next]
    store(route, plus(load_of(route), added_load(instance, table, route, waiting.part[entry.first]), 1.0))
    for pick in range(entry.first, entry.end):
        slots, units = _slots_for(instance, waiting, entry, pick), waiting.quantity[pick]
        region.free[slots[0]] += units
        while units:
            slot, after = slots[0], route.size
            if not halted(halt) or route.size < waiting.parameters[0].hurried_picks:
                _, slot, after = cheapest_slot(instance, region, route, slots, units, np.inf)
            taken = min(units, region.free[slot])
            insert(legs, table, route, after, (slot, taken, waiting.part[pick]))
            region.free[slot] -= taken
            units -= taken
    waiting.entries[previous].next = entry.next
