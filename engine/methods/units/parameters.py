"""Every setting of the unit search that was tuned rather than derived. None bears on a plan's validity.

The defaults were chosen on the generated families of waves. Kernels read `Construction` and `Moves` as
records at run time, so trying other values compiles nothing.
"""

from typing import NamedTuple

from ..annealing.parameters import (
    COARSE_COOLING,
    COARSE_LIMITS,
    FINE_COOLING,
    FINE_LIMITS,
    Bundling,
    Cooling,
    Runs,
    SoftLimits,
    Timing,
)


class Construction(NamedTuple):
    """How the first plan fills its carts."""

    shortfall_weight: float = 0.6
    """What a point is charged for lying nearer the depot than the cart's first, for each metre."""
    followers: float = 0.7
    """In cartloads: a detour also serves the points that it brings on the way."""
    nearly_full: float = 0.97
    """A cart this full may close rather than make a detour as long as its whole route."""
    most_candidates: int = 1024
    """A cart chooses its next point among so many of the farthest."""
    least_candidates: int = 16
    gaps_a_choice: int = 65_536
    """Beyond the least, a cart looks at fewer points as its route grows, so a choice prices so many gaps."""
    most_picks: int = 8192
    """A cart closes here even with room left, since each further pick costs more to place."""


class Moves(NamedTuple):
    """What an iteration tries. The iterations that the four shares leave go to string removal."""

    exchange_share: float = 0.28
    two_opt_star_share: float = 0.18
    two_opt_share: float = 0.04
    forced_slot_share: float = 0.12
    new_cart_chance: float = 0.004
    """The chance that removed picks are also offered an empty cart."""
    most_iterations_a_visit: int = 64
    """Routes are visited in turn, for one iteration to every two picks but at most so many."""
    overtime: int = 12
    """Once overloads are charged for, an overloaded route gets up to so many times its usual iterations."""
    own_heat: float = 0.8
    """How much a route's temperature follows its own detours, rather than the mean of all routes."""
    overload_rate_rise: float = 2.0
    """A route's charge for overload is multiplied by this after a visit that leaves it overloaded."""
    overload_rate_fall: float = 0.8
    """It is multiplied by this after any other visit."""
    neighbour_attempts: int = 8
    """So many cells, ever farther off, are asked for a nearby route before any route will do."""
    far_string_chance: float = 0.1
    """The chance that a nearby route loses a string from anywhere along it, just to make room."""
    whole_bay_chance: float = 0.5
    """The chance that a string grows to take in all picks of the bays at its ends."""
    forced_most_picks: int = 24
    """A forced slot draws in picks of other SKUs until so many are removed."""
    forced_most_routes: int = 8
    """It also stops once so many routes are touched."""
    exchange_looks: int = 24
    """So many picks of each route are considered for an exchange."""
    exchange_leeway: float = 4.0
    """In temperatures: how much more than is allowed a unit may cost, in case its counterpart gains."""
    slot_window: int = 128
    """Of a SKU with more slots, only so many are tried, at about the depot distance of the one given up."""
    slots_with_neighbours: int = 4
    """At so many of a SKU's nearest slots, routes that the move has not touched are tried too."""
    neighbours_a_slot: int = 2
    insertion_noise: float = 0.2
    """In temperatures. It breaks the many ties between slots on a route's way."""


class Stage(NamedTuple):
    """All that steers one cooling."""

    moves: Moves = Moves()
    cooling: Cooling = Cooling()
    soft_limits: SoftLimits = SoftLimits()


class Parameters(NamedTuple):
    construction: Construction = Construction()
    stage: Stage = Stage()
    """It serves a run that has no bundles. One that has them goes through the next two."""
    coarse: Stage = Stage(
        Moves(exchange_share=0.39, two_opt_star_share=0.13, two_opt_share=0.02, forced_slot_share=0),
        COARSE_COOLING,
        COARSE_LIMITS,
    )
    fine: Stage = Stage(
        Moves(exchange_share=0.42, two_opt_star_share=0.07, two_opt_share=0.02, overload_rate_rise=1.8),
        FINE_COOLING,
        FINE_LIMITS,
    )
    bundling: Bundling = Bundling()
    runs: Runs = Runs()
    timing: Timing = Timing()


DEFAULTS = Parameters()
