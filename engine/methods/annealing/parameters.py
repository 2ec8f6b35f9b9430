"""The tuned settings that both searches have. None of them bears on a plan's validity."""

from typing import NamedTuple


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


COARSE_COOLING = Cooling(
    hot=1.9,
    cold=0.37,
    charges_from=0.8,
    legal_from=1.0,
    overload_rates=(0.1, 0.28),
    stiffness_range=(2.7, 2.7),
    stiffness_growth=2.9,
    string_lengths=(4, 4),
)
"""The cooling of bundles. It ends before their loads are legal, as bundles pack badly."""
COARSE_LIMITS = SoftLimits(margins=(0.05, 0.048), detour_share=0.9)

FINE_COOLING = Cooling(
    hot=0.68,
    cold=0.33,
    charges_from=0.0,
    legal_from=0.86,
    overload_rates=(0.21, 62.0),
    stiffness_range=(4.4, 4.4),
    stiffness_growth=2.0,
    string_lengths=(10, 10),
)
"""The cooling of the picks after that. It starts cool, and its main work is to make the loads legal."""
FINE_LIMITS = SoftLimits(margins=(0.048, 0.048), easing=1e-9, detour_share=0.9)
