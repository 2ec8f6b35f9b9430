"""Every setting of the general search that was tuned rather than derived. None bears on a plan's validity.

Kernels read `Construction` and `Moves` as records at run time, so trying other values compiles nothing.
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
    """What a job is charged for needing a shorter walk than the cart's first, for each metre."""
    followers: float = 0.7
    """In cartloads: a detour to a job of one pick also serves the jobs that it brings on the way."""
    nearly_full: float = 0.97
    """A cart this full may close rather than make a detour as long as its whole route."""
    gaps_a_choice: int = 65_536
    """A cart's next job is the best one found by pricing about so many gaps, farthest job first."""
    full_choice_jobs: int = 10_000
    """A zone of more jobs makes each choice with less work in proportion, down to the next number."""
    least_gaps_a_choice: int = 8192
    gaps_a_glance: int = 4
    """A job that is passed over counts as so many."""
    least_candidates: int = 16
    """However long a route has grown, it prices so many slots."""
    slots_a_pick: int = 6
    """A job of several picks chooses among so many slots for each."""
    most_picks: int = 8192
    """A cart closes here even with room left, since each further pick costs more to place."""
    hurried_picks: int = 64
    """Once the time is up, a route's picks beyond so many go at its end."""


class Moves(NamedTuple):
    """What an iteration tries. It draws a pick, and the shares that are left go to string removal."""

    exchange_share: float = 0.28
    """This share and the next are for a pick that is a whole job."""
    two_opt_star_share: float = 0.18
    relocation_share: float = 0.75
    """This one is for a tied pick: one that is only a part of its job."""
    two_opt_share: float = 0.04
    forced_slot_share: float = 0.12
    new_cart_chance: float = 0.004
    """The chance that what was removed is offered an empty cart."""
    most_iterations_a_visit: int = 64
    """Routes are visited in turn, for one iteration to every two picks but at most so many."""
    overtime: int = 12
    """An overloaded route that is charged for it gets up to so many times its usual iterations."""
    own_heat: float = 0.8
    """How much a route's temperature follows its own detours, rather than the mean of all routes."""
    overload_rate_rise: float = 2.0
    """A route's charge for overload is multiplied by this after a visit that leaves it overloaded."""
    overload_rate_fall: float = 0.8
    """It is multiplied by this after any other visit."""
    neighbour_attempts: int = 8
    """So many cells are asked for a nearby route before any route will do."""
    far_string_chance: float = 0.1
    """The chance that a nearby route loses a string from anywhere along it, just to make room."""
    whole_bay_chance: float = 0.5
    """The chance that a string grows to take in all picks at the points of its ends."""
    forced_most_picks: int = 24
    """A forced slot draws in picks of other SKUs until so many are removed."""
    forced_most_routes: int = 8
    """It also stops once so many routes are touched."""
    exchange_looks: int = 24
    """So many picks of each route are considered for an exchange."""
    exchange_leeway: float = 4.0
    """In temperatures: how much more than is allowed a job may cost, in case its counterpart gains."""
    slot_window: int = 64
    """Of a SKU with more slots, only so many are tried, at about the radius of the one given up."""
    slots_with_neighbours: int = 4
    """At so many of a SKU's nearest slots, routes that the move has not touched are tried too."""
    neighbours_a_slot: int = 2
    insertion_noise: float = 0.2
    """In temperatures. It breaks the many ties between slots on a route's way."""
    same_cart_chance: float = 0.05
    """The chance that a relocated job goes back into its own route, to choose all its slots anew."""
    changes_a_mapping: int = 6
    """A route's detours are mapped again once it has changed so often."""
    routes_a_look: int = 128
    """A relocation chooses among so many routes."""
    slots_an_estimate: int = 8
    """The job that is handed back is judged by so many of the nearest slots of each part."""
    choice_noise: float = 12.0
    """In temperatures. It keeps a job from trying the same route every time."""
    penalty_weight: float = 0.3
    """How much a route's penalty counts in that choice. It is under 1, as a job may be handed back."""
    swap_leeway: float = 2.0
    """In temperatures: how much more than is allowed a job may walk, in case the one handed back gains."""
    return_leeway: float = 2.0
    """In temperatures: by how much the detour map may overrate the job that is handed back."""


class Prices(NamedTuple):
    """How each route learns a price for each limit. The prices are multipliers of an augmented Lagrangian."""

    first: float = 0.6
    """The first price of the limit that binds most, as a share of the route's cost."""
    learning: float = 0.35
    """After a round, a price moves by so many times the route's overload, or its slack."""


class Stage(NamedTuple):
    """All that steers one cooling."""

    moves: Moves = Moves()
    cooling: Cooling = Cooling()
    soft_limits: SoftLimits = SoftLimits()
    prices: Prices | None = None
    """Without these, room is priced by how far out a cart goes."""
    tied_heat: float = 0.05
    """Jobs of several parts shape whole routes, so their runs start at this share of a route's detours."""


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
        tied_heat=0,
    )
    tied: Stage = Stage(
        Moves(forced_slot_share=0.04),
        Cooling(
            hot=1.7,
            cold=0.33,
            charges_from=0.8,
            legal_from=0.95,
            stiffness_range=(2.0, 2.0),
            string_lengths=(14, 16),
        ),
        prices=Prices(),
    )
    """It takes the place of `stage` where much of the work is in jobs of several parts."""
    least_tied_share: float = 0.1
    """That is where this share of the parts belong to such jobs."""
    counted_stiffness: tuple[float, float] = (0.9, 0.9)
    """Its stiffness where a count binds most. One order too many is a large overload, so this is softer."""
    together_gain: float = 0.85
    """Annealing gains more on whole orders than on loose units, so their first plan counts for this much."""
    together_share: float = 0.75
    """Independent units that start as whole orders or lines stay so for this share of the budget."""
    bundling: Bundling = Bundling()
    runs: Runs = Runs(iterations_a_second=250_000)
    timing: Timing = Timing()
    most_cells: int = 2048
    cells_a_root_second: int = 1400
    """The matrix between cells cannot be hurried, so their number is at most this times the limit's root."""
    bay_m: float = 1.0
    """Temperatures scale with a bay's length. Walkways state none, and take this."""


DEFAULTS = Parameters()
