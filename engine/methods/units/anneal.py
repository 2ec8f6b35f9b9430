"""The inner loop: try moves on each route in turn, and keep them by the rule of simulated annealing.

A move that lengthens the plan by `d` is kept with probability `exp(-d / temperature)`. The most that it may
cost is drawn before it is made, so a move can give up as soon as it passes that.
"""

import math

from ...budget import Halt
from ...carts import fits
from ...jit import Records, halted, inline, kernel
from ...jit.rng import below, uniform
from .instance import Instance
from .move_log import carts_closed, keep, penalty, touch, undo
from .moves.exchange import exchange_units
from .moves.forced_slot import ruin_for_forced_slot
from .moves.neighbours import route_near
from .moves.recreate import recreate
from .moves.string_removal import remove_strings
from .moves.two_opt import two_opt
from .moves.two_opt_star import two_opt_star
from .policy import PolicyOrder, follow_policy
from .region import Region
from .simd import SLOT

_MOST_OVERLOAD_RATE = 1e20


@kernel
def anneal(instance: Instance, region: Region, iterations: int, halt: Halt) -> int:
    """Run about so many iterations, or fewer if the flag is raised. Return how many."""
    return _visit_routes(instance, region, None, iterations, halt)


@kernel
def anneal_under_policy(
    instance: Instance, region: Region, policy: PolicyOrder, iterations: int, halt: Halt
) -> int:
    """The same for a regular policy. It is a kernel of its own, so other waves need not compile it."""
    return _visit_routes(instance, region, policy, iterations, halt)


@inline
def _visit_routes(
    instance: Instance, region: Region, policy: PolicyOrder | None, iterations: int, halt: Halt
) -> int:
    moves, settings, routes = instance.moves[0], region.round[0], region.routes
    for number in range(len(routes)):
        _set_overload_rate(settings, routes[number], routes[number].overload_rate)
    done, number = 0, below(region.rng, len(routes))
    while done < iterations and not halted(halt):
        number = (number + 1) % len(routes)
        route = routes[number]
        heat = _heat(instance, settings, route)
        region.log[0].temperature = settings.temperature * heat
        usual = 1 + int(min(route.size // 2, moves.most_iterations_a_visit) * heat)
        for attempt in range(usual * (moves.overtime if settings.least_overload_rate else 1)):
            if halted(halt) or route.size == 0 or (attempt >= usual and fits(route.volume, route.weight)):
                break
            _iterate(instance, region, policy, number)
            done += 1
        # A rate that grows while a cart stays overloaded pushes the excess on until some cart has room.
        change = moves.overload_rate_fall if fits(route.volume, route.weight) else moves.overload_rate_rise
        _set_overload_rate(settings, route, route.overload_rate * change)
    return done


@inline
def _heat(instance: Instance, settings: Records, route: Records) -> float:
    """A route with long detours needs a higher temperature to change than one whose picks lie close."""
    detour = max(0, route.cost - 2 * route.reach - instance.constants.route_cost) / max(1, route.size)
    own = instance.moves[0].own_heat
    return math.sqrt(1 - own + own * detour / settings.detour)


@inline
def _set_overload_rate(settings: Records, route: Records, rate: float) -> None:
    route.overload_rate = min(max(rate, settings.least_overload_rate), _MOST_OVERLOAD_RATE)
    route.penalty = penalty(route, route.volume, route.weight)


@inline
def _iterate(instance: Instance, region: Region, policy: PolicyOrder | None, number: int) -> None:
    """Draw one move for a route, make it, and then keep or undo it."""
    moves, log, draw = instance.moves[0], region.log[0], uniform(region.rng)
    allowed = -log.temperature * math.log(uniform(region.rng))
    paired = moves.exchange_share + moves.two_opt_star_share
    if draw < paired:
        made = _with_a_neighbour(instance, region, number, draw < moves.exchange_share, allowed)
    elif policy is None and draw < paired + moves.two_opt_share:
        made = two_opt(instance, region, number, allowed)
    else:
        if uniform(region.rng) < moves.new_cart_chance:
            touch(region, log.spare)
        forced = draw < paired + moves.two_opt_share + moves.forced_slot_share
        if not (forced and ruin_for_forced_slot(instance, region, number)):
            remove_strings(instance, region, number)
        made = recreate(instance, region, allowed)
    if policy is not None and made:
        follow_policy(instance, region, policy)
    if made and log.delta <= allowed and carts_closed(region) <= log.closable:
        keep(instance, region)
    else:
        undo(region)


@inline
def _with_a_neighbour(
    instance: Instance, region: Region, number: int, exchange: bool, allowed: float
) -> bool:
    route = region.routes[number]
    position = 1 + below(region.rng, route.size)
    partner = route_near(
        instance, region, instance.places[region.table[SLOT, route.start + position]], number
    )
    if partner < 0:
        return False
    if exchange:
        return exchange_units(instance, region, (number, partner), allowed)
    return two_opt_star(instance, region, (number, partner), position - below(region.rng, 2), allowed)
