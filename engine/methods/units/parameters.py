"""Every setting of the search that was tuned rather than derived. None of them bears on a plan's validity.

The defaults were chosen on the generated families of waves. Kernels read `Construction` and `Moves` as
records at run time, so trying other values compiles nothing.
"""

from typing import NamedTuple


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


class Cooling(NamedTuple):
    """How a run cools, and how cart limits harden, as its progress goes from 0 to 1."""

    hot: float = 1.3
    """The first temperature, as a multiple of the geometric mean of a bay's length and a pick's detour."""
    cold: float = 0.26
    """The last temperature, likewise."""
    charges_from: float = 0.52
    """From here on, an overload is charged for in proportion to its size, on top of the soft penalty."""
    legal_from: float = 0.93
    """Here all loads are made legal, and they stay so."""
    overload_rates: tuple[float, float] = (0.1, 50.0)
    """The least charge for an overload of one cart at those two points, in mean routes."""
    stiffness_range: tuple[float, float] = (2.0, 10.0)
    """The soft penalty's first stiffness lies in this range. The longer the run, the softer it starts."""
    stiffness_growth: float = 4.5
    """The stiffness grows by this factor over a run."""
    string_lengths: tuple[int, int] = (8, 16)
    """The most picks that a ruin takes from one route, in a short run and in a long one."""
    long_run: int = 3000
    """A run is long from so many iterations a pick."""


class SoftLimits(NamedTuple):
    """What room in a cart is taken to be worth, which sets the soft penalty."""

    gain: float = 8.0
    """How strongly the worth responds to overload or slack among the carts that go farther."""
    margins: tuple[float, float] = (0.035, 0.015)
    """The slack aimed at among the `n` farthest carts, in cartloads over the root of `n`: first and last."""
    slopes: tuple[float, float] = (0.5, 2.5)
    """The worth climbs with distance at between these multiples of the walk out and back."""
    easing: float = 0.25
    """The worth may fall only gradually, over this much of the run, as a lost cart is hard to get back."""
    detour_share: float = 0.6
    """The share of a route's detours that counts towards the worth of its room."""
    own_stiffness: float = 0.7
    """How much a route's stiffness follows its own cost, rather than the mean of all routes."""


class Stage(NamedTuple):
    """All that steers one cooling."""

    moves: Moves = Moves()
    cooling: Cooling = Cooling()
    soft_limits: SoftLimits = SoftLimits()


class Bundling(NamedTuple):
    """A short run on a large zone first moves bundles of picks, and then the picks themselves."""

    most_load: float = 0.09
    """A bundle ends where the running load passes a multiple of this share of a cart."""
    least_mean_size: float = 1.4
    """Bundles are used only if they average so many picks."""
    least_picks: int = 500
    """A smaller zone has time to move its picks one by one."""
    most_iterations_a_pick: int = 1500
    """A run that can afford more does as well without bundles, and leaves less room unused in its carts."""
    share: float = 0.6
    """The bundles get this share of the run."""
    speed_up: int = 2
    """An iteration on bundles is about so many times quicker, and counts as so much less."""
    coarse: Stage = Stage(
        Moves(exchange_share=0.39, two_opt_star_share=0.13, two_opt_share=0.02, forced_slot_share=0),
        Cooling(
            hot=1.9,
            cold=0.37,
            charges_from=0.8,
            legal_from=1.0,
            overload_rates=(0.1, 0.28),
            stiffness_range=(2.7, 2.7),
            stiffness_growth=2.9,
            string_lengths=(4, 4),
        ),
        SoftLimits(margins=(0.05, 0.048), detour_share=0.9),
    )
    """The cooling of the bundles. It ends before their loads are legal, as bundles pack badly."""
    fine: Stage = Stage(
        Moves(exchange_share=0.42, two_opt_star_share=0.07, two_opt_share=0.02, overload_rate_rise=1.8),
        Cooling(
            hot=0.68,
            cold=0.33,
            charges_from=0.0,
            legal_from=0.86,
            overload_rates=(0.21, 62.0),
            stiffness_range=(4.4, 4.4),
            stiffness_growth=2.0,
            string_lengths=(10, 10),
        ),
        SoftLimits(margins=(0.048, 0.048), easing=1e-9, detour_share=0.9),
    )
    """The cooling of the picks. It starts cool, and its main work is to make the loads legal."""


class Runs(NamedTuple):
    """How the budget is spent on runs, and a run on rounds."""

    first_shares: tuple[float, ...] = (0.12, 0.35)
    """Shares of the budget left. Short runs go first: they bank a gain, and show how well the goods pack."""
    least_iterations_a_pick: int = 30
    """A first run that would get fewer is left out."""
    iterations_a_second: int = 400_000
    """A rough rate for one thread. It only tells a short run from a long one, and ends neither."""
    later_heat: tuple[float, float] = (-0.5, 2.5)
    """Later runs start hotter or cooler, by 2 to a power in this range."""
    agreeing_runs: int = 4
    """A zone has converged once so many runs end at its best distance, and further ones gain nothing."""
    most_fruitless_runs: int = 64
    """Any zone has converged after so many runs in a row without a gain."""
    costly_finish: float = 0.004
    """A run that loses this share while its loads are made legal shows that the goods pack badly."""
    stiffening_step: float = 4.0
    """The next run's soft penalty is then so many times stiffer."""
    most_stiffening: float = 16.0
    routes_a_region: int = 24
    """A zone is cut into regions for the threads only if each gets so many routes."""
    reproducible_width: int = 4
    """Under an iteration limit the work is always cut so many ways, so that the cores change nothing."""
    rounds: int = 120
    """In a run, the regions are cut anew and the penalties are set about so many times."""
    spare_routes: int = 2
    """The empty routes that a region may open in a round."""


class Timing(NamedTuple):
    """How a zone's time is shared among the phases."""

    sequencing_share: float = 0.02
    """This much is kept for putting the routes in their shortest order."""
    one_cart_share: float = 0.5
    """A zone that fits one cart gives up to this much to branch and bound."""
    one_cart_seconds: float = 2.0
    """It never gives more than so many seconds."""
    reproducible_one_cart_seconds: float = 0.3
    """Under an iteration limit, the branch and bound plans for so many seconds."""
    round_seconds: tuple[float, float] = (0.01, 0.25)
    """A round anneals for between so many seconds, unless that is too short for its overhead."""
    round_to_overhead: float = 5.0
    """A round anneals at least so many times as long as the last one took to cut and join its regions."""
    wind_down_seconds: float = 0.15
    """After a stop, the run in hand cools within this time, which keeps most of what it has found."""
    repair_grace_seconds: float = 0.025
    """Making the loads legal may pass the deadline by this much, and a stop by three times as much."""
    patience: float = 0.85
    """A run under an iteration limit ignores the clock until this share of its time is gone."""


class Parameters(NamedTuple):
    construction: Construction = Construction()
    stage: Stage = Stage()
    bundling: Bundling = Bundling()
    runs: Runs = Runs()
    timing: Timing = Timing()


DEFAULTS = Parameters()
