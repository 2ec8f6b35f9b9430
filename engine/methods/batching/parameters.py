"""Every setting of this method that was tuned rather than derived. None bears on a plan's validity."""

from typing import NamedTuple


class Scope(NamedTuple):
    """A zone that has more than this of anything is left to the general search."""

    orders: int = 300
    lines: int = 20_000
    words: int = 256
    """The words of a cart's marks, on which the time for measuring a tour depends."""


class Annealing(NamedTuple):
    """Temperatures are in units of `chain.scale_of`, which is about what an order adds to a tour."""

    hot: float = 0.04
    """A run from a random plan starts at this temperature."""
    warm: float = 0.025
    """A run from the beam's plan starts at this one."""
    cold: float = 0.017
    quench: float = 0.06
    """In this last share of a run, the temperature falls to zero."""
    overloaded: float = 0.5
    """The price of overload is steered so that so many carts are overloaded on average."""
    first_rate: float = 2.0
    """That price starts at so many mean tours for a whole cartload."""
    rate_step: float = 0.02
    """It falls by this share after a sweep that ends with no overload."""
    rate_reach: float = 4.0
    """A short run takes larger steps, which add up to this, so that it too ends with a valid plan."""
    trust: float = 0.95
    """A swap is not measured if this share of what the orders add to the whole carts rules it out."""
    spare_carts: int = 2
    """A run has so many more carts than the best plan."""
    most_batches: int = 30_000
    """A run hands at most so many batches to the pool."""


class Partitioning(NamedTuple):
    """How the pool is priced, and how the beam chooses from it."""

    orders_a_cart: float = 14.0
    """With more, batches seldom complement each other, and the time is better spent on annealing."""
    most_listed: int = 250_000
    """If no more batches than this fit a cart, all are listed, and the relaxation is a lower bound."""
    most_pooled: int = 30_000
    """Otherwise so many are kept from lap to lap, for each range of the number of carts."""
    entering: int = 200
    """So many batches enter the linear program at a time."""
    pivots: int = 200
    """HiGHS returns after so many, and so hears the clock."""
    pricing_passes: int = 3
    """So many times a lap, cheap batches are looked for at the latest prices."""
    columns: int = 12_000
    """The beam chooses among so many batches, which must be fewer than 32,000."""
    heat: tuple[float, float] = (0.005, 0.014)
    """The range of the temperature that smooths the beam's relaxation, in units of `chain.scale_of`."""
    corrections: int = 1
    """How often a state of the beam corrects the prices that it inherits."""
    first_corrections: int = 33
    """How often its first state corrects those of the linear program."""
    other_width: float = 0.25
    """Once a beam has run for one range of the number of carts, the others get this share of its width."""
    batches_a_state: int = 900
    """A level of the beam ends once its states have so many batches left for each place of its width."""


class Laps(NamedTuple):
    """A lap's effort is the sweeps of its run from a random plan. Its other phases grow in proportion."""

    first_effort: float = 250.0
    most_effort: float = 8000.0
    growth: float = 2.0
    polish: float = 0.5
    """The sweeps of the run from the beam's plan, for each unit of effort."""
    width: float = 1.0
    """The width of the beam, likewise."""
    least_width: int = 50
    sources: float = 3.0
    """A pass of pricing tries the neighbours of batches that hold so many orders in all, likewise."""
    pilot_sweeps: int = 10
    """A run of so many shows how long a sweep takes."""
    first_share: float = 0.1
    """The first lap's effort is at most this share of the sweeps that there is time for."""
    least_effort: float = 60.0
    """With 100 orders, the pool of a lesser effort is not worth pricing, and the chain only anneals."""
    least_effort_power: float = 4.0
    """That effort grows with this power of the orders."""
    time_share: float = 0.85
    """A lap is planned to take at most this share of the time left."""
    confirmations: int = 6
    """The search has converged when so many runs match the best plan, or beams find none shorter."""
    reproducible_chains: int = 2
    """Under `--iterations` there are so many chains, whatever the cores."""


class Parameters(NamedTuple):
    scope: Scope = Scope()
    annealing: Annealing = Annealing()
    partitioning: Partitioning = Partitioning()
    laps: Laps = Laps()
    listing_share: float = 0.2
    """Listing all batches may take this share of the time."""
    closing_seconds: float = 0.02
    """This is kept back for the chains to end, beside the time for putting the picks in order."""


PARAMETERS = Parameters()
