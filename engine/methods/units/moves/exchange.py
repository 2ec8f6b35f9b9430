"""A move: two nearby routes trade the one unit each that does them most good, or one just gives a unit.

Trading units of almost the same size is how carts get filled to the last litre. Each unit goes to
its cheapest position in the other route, as in the SWAP* neighbourhood of Vidal (2022).
"""

from ....carts import overload
from ....jit import Records, inline
from ....jit.rng import below
from ..instance import Instance
from ..move_log import penalty, put_units, take_unit
from ..region import MOST_CANDIDATES, Region
from ..routes import cheapest_gap, leg_cost
from ..simd import LEG, QUANTITY, SLOT


@inline
def exchange_units(instance: Instance, region: Region, pair: tuple[int, int], allowed: float) -> bool:
    one, two = region.routes[pair[0]], region.routes[pair[1]]
    if one.size == one.room or two.size == two.room:
        return False
    charges = one.overload_rate * overload(one.volume, one.weight)
    charges += two.overload_rate * overload(two.volume, two.weight)
    limit = allowed + instance.moves[0].exchange_leeway * region.log[0].temperature + charges
    gives = _list_candidates(instance, region, one, two, limit, region.candidates[0])
    takes = _list_candidates(instance, region, two, one, limit, region.candidates[1])
    chosen = _best_trade(region, one, two, gives, takes, allowed)
    for side in range(2):
        if chosen[side]:
            take_unit(instance, region, pair[side], region.candidates[side, chosen[side]].position)
    for side in range(2):
        if chosen[side]:
            slot, taker = region.candidates[side, chosen[side]].slot, pair[1 - side]
            _, after = cheapest_gap(instance, region.table, region.routes[taker], instance.places[slot])
            put_units(instance, region, taker, after, slot, 1)
    return chosen != (0, 0)


@inline
def _list_candidates(
    instance: Instance, region: Region, giver: Records, taker: Records, limit: float, candidates: Records
) -> int:
    """List some units that could change routes for at most `limit`. The first one is always of nothing."""
    table, count = region.table, 1
    position = below(region.rng, giver.size)
    for _ in range(min(giver.size, instance.moves[0].exchange_looks)):
        position = position + 1 if position < giver.size else 1
        column = giver.start + position
        place = instance.places[table[SLOT, column]]
        detour, _ = cheapest_gap(instance, table, taker, place)
        if table[QUANTITY, column] == 1:
            detour -= table[LEG, column - 1] + table[LEG, column]
            detour += leg_cost(instance, table, column - 1, column + 1)
        if detour <= limit:
            candidate, sku = candidates[count], instance.skus[place.sku]
            candidate.position, candidate.slot, candidate.detour = position, table[SLOT, column], detour
            candidate.volume, candidate.weight = sku.volume, sku.weight
            count += 1
            if count == MOST_CANDIDATES:
                break
    return count


@inline
def _best_trade(
    region: Region, one: Records, two: Records, gives: int, takes: int, allowed: float
) -> tuple[int, int]:
    """The pair of candidates that costs least, taking their detours as independent."""
    least, best = allowed + one.penalty + two.penalty, (0, 0)
    for give in range(gives):
        ours = region.candidates[0, give]
        for take in range(takes):
            theirs = region.candidates[1, take]
            volume, weight = theirs.volume - ours.volume, theirs.weight - ours.weight
            total = ours.detour + theirs.detour + penalty(one, one.volume + volume, one.weight + weight)
            total += penalty(two, two.volume - volume, two.weight - weight)
            if total < least and ours.slot != theirs.slot:
                least, best = total, (give, take)
    return best
