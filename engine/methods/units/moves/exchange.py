"""A move: two nearby routes trade the one unit each that does them most good, or one just gives a unit.

Trading units of almost the same size is how carts get filled to the last litre.
"""

from ....jit import inline
from ....jit.rng import below
from ..instance import Records, Terrain
from ..move_log import overload, penalty, put_units, take_unit
from ..region import MOST_OFFERS, Region
from ..routes import cheapest_gap, leg_cost
from ..simd import LEG, QUANTITY, SLOT

_MOST_LOOKS = 24
_LEEWAY = 4
"""In temperatures: how much more than is allowed an offer may cost, in case its counterpart gains."""


@inline
def exchange_units(terrain: Terrain, region: Region, pair: tuple[int, int], allowed: float) -> bool:
    one, two = region.routes[pair[0]], region.routes[pair[1]]
    if one.size == one.room or two.size == two.room:
        return False
    fines = one.fine * overload(one.volume, one.weight) + two.fine * overload(two.volume, two.weight)
    limit = allowed + _LEEWAY * region.trial[0].temperature + fines
    gives = _list_offers(terrain, region, one, two, limit, region.offers[0])
    takes = _list_offers(terrain, region, two, one, limit, region.offers[1])
    chosen = _best_trade(region, one, two, gives, takes, allowed)
    for side in range(2):
        if chosen[side]:
            take_unit(terrain, region, pair[side], region.offers[side, chosen[side]].position)
    for side in range(2):
        if chosen[side]:
            slot, taker = region.offers[side, chosen[side]].slot, pair[1 - side]
            _, after = cheapest_gap(terrain, region.track, region.routes[taker], terrain.sites[slot])
            put_units(terrain, region, taker, after, slot, 1)
    return chosen != (0, 0)


@inline
def _list_offers(
    terrain: Terrain, region: Region, giver: Records, taker: Records, limit: float, offers: Records
) -> int:
    """List some units that could change routes for at most `limit`. The first offer is always of nothing."""
    track, count = region.track, 1
    position = below(region.dice, giver.size)
    for _ in range(min(giver.size, _MOST_LOOKS)):
        position = position + 1 if position < giver.size else 1
        column = giver.start + position
        site = terrain.sites[track[SLOT, column]]
        detour, _ = cheapest_gap(terrain, track, taker, site)
        if track[QUANTITY, column] == 1:
            detour -= track[LEG, column - 1] + track[LEG, column]
            detour += leg_cost(terrain, track, column - 1, column + 1)
        if detour <= limit:
            offer, sku = offers[count], terrain.skus[site.sku]
            offer.position, offer.slot, offer.detour = position, track[SLOT, column], detour
            offer.volume, offer.weight = sku.volume, sku.weight
            count += 1
            if count == MOST_OFFERS:
                break
    return count


@inline
def _best_trade(
    region: Region, one: Records, two: Records, gives: int, takes: int, allowed: float
) -> tuple[int, int]:
    """The pair of offers that costs least, taking their detours as independent."""
    least, best = allowed + one.penalty + two.penalty, (0, 0)
    for give in range(gives):
        ours = region.offers[0, give]
        for take in range(takes):
            theirs = region.offers[1, take]
            volume, weight = theirs.volume - ours.volume, theirs.weight - ours.weight
            total = ours.detour + theirs.detour + penalty(one, one.volume + volume, one.weight + weight)
            total += penalty(two, two.volume - volume, two.weight - weight)
            if total < least and ours.slot != theirs.slot:
                least, best = total, (give, take)
    return best
