"""A move: cut two nearby routes and join the pieces crosswise (2-opt*)."""

from ....jit import Records, inline
from ..instance import Instance
from ..move_log import penalty, reprice, saved_start, touch
from ..region import Region
from ..routes import leg_cost, put_pick, remeasure
from ..simd import LEG, QUANTITY, SLOT


@inline
def two_opt_star(instance: Instance, region: Region, pair: tuple[int, int], cut: int, allowed: float) -> bool:
    """The first route keeps `cut` picks, then walks the second's tail, or its head backward."""
    one, two = region.routes[pair[0]], region.routes[pair[1]]
    other, backward = _best_cut(instance, region, one, two, cut, allowed)
    if other < 0:
        return False
    for number in pair:
        touch(region, number)
    ours, theirs = saved_start(region, one), saved_start(region, two)
    our_tail, their_tail = one.size - cut, two.size - other
    one.size, two.size = cut, 0 if backward else other
    if backward:
        _append(instance, region, one, theirs + other, -other)
        _append(instance, region, two, ours + cut + our_tail, -our_tail)
        _append(instance, region, two, theirs + other + 1, their_tail)
    else:
        _append(instance, region, one, theirs + other + 1, their_tail)
        _append(instance, region, two, ours + cut + 1, our_tail)
    for number in pair:
        route = region.routes[number]
        before = route.cost
        remeasure(instance, region.table, route)
        reprice(region, route, before)
    return True


@inline
def _best_cut(
    instance: Instance, region: Region, one: Records, two: Records, cut: int, allowed: float
) -> tuple[int, int]:
    """Where to cut the second route, or -1, and whether its head is the piece to hand over."""
    table, here = region.table, one.start + cut
    kept = head = (0.0, 0.0)
    for column in range(one.start + 1, here + 1):
        kept = _with_pick(instance, region, kept, column)
    least, best = allowed + one.penalty + two.penalty + table[LEG, here], (-1, 0)
    for other in range(two.size + 1):
        there = two.start + other
        if other:
            head = _with_pick(instance, region, head, there)
        for backward in range(2):
            size = cut + (other if backward else two.size - other)
            volume = kept[0] + (head[0] if backward else two.volume - head[0])
            weight = kept[1] + (head[1] if backward else two.weight - head[1])
            total = penalty(one, volume, weight) - table[LEG, there]
            total += penalty(two, one.volume + two.volume - volume, one.weight + two.weight - weight)
            unchanged = size == cut == one.size or (cut == 0 and size == two.size)
            if total < least and not unchanged and one.size + two.size - two.room <= size <= one.room:
                total += leg_cost(instance, table, here, there + 1 - backward)
                total += leg_cost(instance, table, here + 1, there + backward)
                if total < least:
                    least, best = total, (other, backward)
    return best


@inline
def _with_pick(
    instance: Instance, region: Region, load: tuple[float, float], column: int
) -> tuple[float, float]:
    sku, units = (
        instance.skus[instance.places[region.table[SLOT, column]].sku],
        region.table[QUANTITY, column],
    )
    return load[0] + units * sku.volume, load[1] + units * sku.weight


@inline
def _append(instance: Instance, region: Region, route: Records, column: int, count: int) -> None:
    """Copy picks from `column` on, going backward if the count is negative."""
    table = region.table
    for source in range(column, column + count, 1 if count > 0 else -1):
        route.size += 1
        put_pick(instance, table, route.start + route.size, table[SLOT, source], table[QUANTITY, source])
