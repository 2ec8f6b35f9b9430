"""Every setting of this method that was tuned rather than derived. None bears on a plan's validity."""

from typing import NamedTuple


class Scope(NamedTuple):
    """A zone that has more than this of anything is left to the general search."""

    orders: int = 400
    lines: int = 20_000
    words: int = 256
    """The words of a cart's marks, on which the time for measuring a tour depends."""


class Annealing(NamedTuple):
    """Temperatures are in units of `Chain.scale`, which is about what an order adds to a tour."""

    hot: float = 0.045
    """A run from a random plan starts at this temperature."""
    warm: float = 0.025
    """A run from the beam's plan starts at this one."""
    cold: float = 0.014
    quench: float = 0.06
    """In this last share of a run, the temperature falls to zero."""
    overloaded: float = 0.3
    """The price of overload is steered so that so many carts are overloaded on average."""
    first_rate: float = 2.0
    """That price starts at so many mean tours for a whole cartload."""
    rate_step: float = 0.02
    """It falls by this share after a sweep that ends with no overload."""
    spare_carts: int = 2
    """A run has so many more carts than the best plan."""
    most_batches: int = 30_000
    """A run hands at most so many batches to the pool."""


class Partitioning(NamedTuple):
    """How the pool is priced, and how the beam chooses from it."""

    orders_a_cart: float = 9.0
    """With more, batches seldom complement each other, and the time is better spent on annealing."""
    most_listed: int = 250_000
    """If no more batches than this fit a cart, all are listed, and the relaxation is a lower bound."""
    most_pooled: int = 30_000
    """Otherwise so many are kept from round to round, for each range of the number of carts."""
    entering: int = 200
    """So many batches enter the linear program at a time."""
    pivots: int = 200
    """HiGHS returns after so many, and so hears the clock."""
    pricing_passes: int = 3
    columns: int = 8000
    """The beam chooses among so many batches, which must be fewer than 65,000."""
    heat: tuple[float, float] = (0.008, 0.016)
    """The range of the temperature that smooths the beam's relaxation, in units of `Chain.scale`."""
    passes: int = 3
    """How often a state of the beam corrects the prices that it inherits."""
    first_passes: int = 100
    batches_a_state: int = 1200
    """A level of the beam ends once its states have so many batches left for each place of its width."""


class Rounds(NamedTuple):
    """A round's effort is the sweeps of its annealing run. The other phases grow in proportion."""

    first_effort: int = 200
    most_effort: int = 2000
    growth: float = 2.0
    polish: float = 0.3
    """The sweeps of the run from the beam's plan, for each unit of effort."""
    width: float = 0.5
    """The width of the beam, likewise."""
    sources: float = 0.7
    """The batches whose neighbours a pass of pricing tries, likewise."""
    time_share: float = 0.85
    """A round is planned to take at most this share of the time left."""
    matches: int = 3
    """A chain has converged when so many of its runs from random plans end as short as the best plan."""
    matching_effort: int = 400
    """Shorter runs do not count for that."""
    reproducible_chains: int = 2
    """Under `--iterations` there are so many chains, whatever the cores."""


class Parameters(NamedTuple):
    scope: Scope = Scope()
    annealing: Annealing = Annealing()
    partitioning: Partitioning = Partitioning()
    rounds: Rounds = Rounds()
    listing_share: float = 0.2
    """Listing all batches may take this share of the time."""
    closing_seconds: float = 0.02
    """This is kept back for the chains to end, beside the time for putting the picks in order."""


PARAMETERS = Parameters()
