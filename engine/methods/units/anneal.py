"""The inner loop: try moves on each route in turn, and keep them by the rule of simulated annealing."""

import math

from ...arrays import Ints
from ...jit import inline, kernel, pasted
from ...jit.rng import below, uniform
from .instance import Records, Terrain
from .move_log import carts_closed, keep, overload, penalty, touch, undo
from .moves.exchange import exchange_units
from .moves.forced_slot import ruin_for_lure
from .moves.neighbours import route_near
from .moves.recreate import recreate
from .moves.string_removal import ruin_strings
from .moves.two_opt import reverse_stretch
from .moves.two_opt_star import swap_tails
from .policy import FREE_ORDER, Pattern, follow_pattern
from .region import Region
from .simd import SLOT

# The moves' shares of the steps, added up. The rest go to `ruin_strings`.
_EXCHANGE, _TAILS, _REVERSE, _LURE = 0.28, 0.46, 0.50, 0.62
_NEW_CART = 0.004
_MOST_STEPS_A_VISIT = 64
_OVERTIME = 12
"""Once there are fines, an overloaded route gets up to so many times its usual steps."""
_OWN_WARMTH = 0.8
_FINE_RISE, _FINE_FALL, _MOST_FINE = 2.0, 0.8, 1e20


@kernel
def anneal(terrain: Terrain, region: Region, pattern: Pattern, steps: int, halt: Ints) -> int:
    """Take about `steps` steps, or fewer if another thread sets `halt[0]`. Return how many."""
    trial, routes = region.trial[0], region.routes
    for number in range(len(routes)):
        _set_fine(trial, routes[number], routes[number].fine)
    done, number = 0, below(region.dice, len(routes))
    while done < steps and not halt[0]:
        number = (number + 1) % len(routes)
        route = routes[number]
        warmth = _warmth(terrain, trial, route)
        trial.temperature = trial.mean_temperature * warmth
        usual = 1 + int(min(route.size // 2, _MOST_STEPS_A_VISIT) * warmth)
        for attempt in range(usual * (_OVERTIME if trial.least_fine else 1)):
            if halt[0] or route.size == 0 or (attempt >= usual and not overload(route.volume, route.weight)):
                break
            _step(terrain, region, pattern, number)
            done += 1
        # A fine that grows while a cart stays overloaded pushes the excess on until some cart has room.
        _set_fine(
            trial, route, route.fine * (_FINE_RISE if overload(route.volume, route.weight) else _FINE_FALL)
        )
    return done


@inline
def _warmth(terrain: Terrain, trial: Records, route: Records) -> float:
    """A route with long detours needs a higher temperature to change than one whose picks lie close."""
    roaming = max(0, route.cost - 2 * route.reach - terrain.rules.route_toll) / max(1, route.size)
    return math.sqrt(1 - _OWN_WARMTH + _OWN_WARMTH * roaming / trial.roaming)


@inline
def _set_fine(trial: Records, route: Records, fine: float) -> None:
    route.fine = min(max(fine, trial.least_fine), _MOST_FINE)
    route.penalty = penalty(route, route.volume, route.weight)


@pasted
def _step(terrain: Terrain, region: Region, pattern: Pattern, number: int) -> None:
    trial, move = region.trial[0], uniform(region.dice)
    allowed = -trial.temperature * math.log(uniform(region.dice))
    if move < _TAILS:
        made = _with_a_neighbour(terrain, region, number, move < _EXCHANGE, allowed)
    elif move < _REVERSE and pattern.code == FREE_ORDER:
        made = reverse_stretch(terrain, region, number, allowed)
    else:
        if uniform(region.dice) < _NEW_CART:
            touch(region, trial.spare)
        if move >= _LURE or not ruin_for_lure(terrain, region, number):
            ruin_strings(terrain, region, number)
        made = recreate(terrain, region, allowed)
    if made and pattern.code != FREE_ORDER:
        follow_pattern(terrain, region, pattern)
    if made and trial.delta <= allowed and carts_closed(region) <= trial.closable:
        keep(terrain, region)
    else:
        undo(region)


@pasted
def _with_a_neighbour(terrain: Terrain, region: Region, number: int, exchange: bool, allowed: float) -> bool:
    route = region.routes[number]
    position = 1 + below(region.dice, route.size)
    partner = route_near(terrain, region, terrain.sites[region.track[SLOT, route.start + position]], number)
    if partner < 0:
        return False
    if exchange:
        return exchange_units(terrain, region, (number, partner), allowed)
    return swap_tails(terrain, region, (number, partner), position - below(region.dice, 2), allowed)
