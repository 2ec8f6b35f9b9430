"""How a wave is solved. Every struct here checks itself as it is made, and raises `InputError`."""

from enum import StrEnum
from numbers import Integral, Real
from typing import Any, Self, TypeVar

from msgspec import Struct, field
from msgspec.structs import asdict, force_setattr, replace

from .model import InputError

MAX_SECONDS = 1e9
MAX_PROCESSES = 1024
_SEEDS = 2**31


class _Choice(StrEnum):
    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        """The thesis's spelling, such as LARGEST_GAP, works too."""
        spelt = str(value).strip().lower().replace("_", "-")
        return next((member for member in cls if member == spelt), None)


class Method(_Choice):
    SEARCH = "search"
    THESIS = "thesis"
    ILP = "ilp"


class Policy(_Choice):
    SHORTEST = "shortest"
    S_SHAPE = "s-shape"
    LARGEST_GAP = "largest-gap"
    COMBINED = "combined"
    AISLE_BY_AISLE = "aisle-by-aisle"


class Objective(_Choice):
    DISTANCE = "distance"
    TIME = "time"


class Partition(_Choice):
    SEQUENTIAL_INSERTION = "sequential-insertion"
    PARALLEL_INSERTION = "parallel-insertion"
    GLOBAL_ROUTE = "global-route"


class Priority(_Choice):
    """Which orders come first, in the list or as a cart's seed."""

    FEWER_LOCATIONS = "fewer-locations"
    FEWER_AISLES = "fewer-aisles"
    MORE_LOCATIONS = "more-locations"
    MORE_AISLES = "more-aisles"
    MINIMUM_STOCK = "minimum-stock"
    MAXIMUM_STOCK = "maximum-stock"
    NEAREST_TO_EXIT = "nearest-to-exit"
    MINIMUM_VOLUME = "minimum-volume"
    MAXIMUM_VOLUME = "maximum-volume"
    RANDOM = "random"


class Selector(_Choice):
    RANDOM = "random"
    FIRST_BEST = "first-best"
    SECOND_SCORER = "second-scorer"


class Scorer(_Choice):
    AVERAGE_BLOCK_AISLE = "average-block-aisle"
    SHORTEST_BLOCK_AISLE = "shortest-block-aisle"
    LARGEST_BLOCK_AISLE = "largest-block-aisle"
    AVERAGE_SPAN_AISLE = "average-span-aisle"
    SHORTEST_SPAN_AISLE = "shortest-span-aisle"
    LARGEST_SPAN_AISLE = "largest-span-aisle"
    AVERAGE_DISTANCE = "average-distance"
    SHORTEST_DISTANCE = "shortest-distance"
    LARGEST_DISTANCE = "largest-distance"
    RANDOM = "random"


class Refiner(_Choice):
    MERGER = "merger"
    BIG_ROUTE = "big-route"


class Pace(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A route's time: metres / speed, plus a cost for each bay stopped at, each aisle entered, and itself.

    An aisle is entered at the first pick, and at each pick in another aisle than the one before.
    """

    speed_m_s: float = 1.0
    stop_seconds: float = 10.0
    aisle_seconds: float = 5.0
    route_seconds: float = 60.0

    def __post_init__(self) -> None:
        _number(self, "speed_m_s", 0.001, 1000)
        for name in ("stop_seconds", "aisle_seconds", "route_seconds"):
            _number(self, name, 0, 1e6)


class Criteria(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The choices of the thesis method. The defaults are the thesis's winning combination."""

    partition: Partition = Partition.GLOBAL_ROUTE
    order_by: Priority = Priority.NEAREST_TO_EXIT
    seed_by: Priority = Priority.NEAREST_TO_EXIT
    selector: Selector = Selector.SECOND_SCORER
    scorer: Scorer = Scorer.LARGEST_DISTANCE
    second_scorer: Scorer = Scorer.RANDOM
    refiners: tuple[Refiner, ...] = ()

    def __post_init__(self) -> None:
        _choices(self, partition=Partition, order_by=Priority, seed_by=Priority, selector=Selector)
        _choices(self, scorer=Scorer, second_scorer=Scorer)
        if not isinstance(self.refiners, list | tuple):
            raise InputError(f"refiners is {self.refiners!r}: it must be a list")
        force_setattr(self, "refiners", tuple(_member("refiners", name, Refiner) for name in self.refiners))


class AreaOptions(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What differs in one area. A field left at `None` is the wave's."""

    iterations: int | None = None
    method: Method | None = None
    policy: Policy | None = None
    objective: Objective | None = None
    pace: Pace | None = None
    thesis: Criteria | None = None

    def __post_init__(self) -> None:
        _check_shared(self)


class Options(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    time_limit: float = 10.0
    """Wall seconds for the whole wave. With 0, the search returns its construction."""
    iterations: int | None = None
    """The moves that the search tries in each zone. If time does not end first, the plan is reproducible."""
    processes: int | None = None
    """Cores to use; by default all that this process may use."""
    seed: int = 0
    """Any integer. It is kept modulo 2**31, which every random generator in use accepts."""
    method: Method = Method.SEARCH
    policy: Policy | None = None
    """By default the method's own: largest gap for the thesis, else shortest."""
    objective: Objective = Objective.DISTANCE
    pace: Pace = field(default_factory=Pace)
    thesis: Criteria = field(default_factory=Criteria)
    areas: dict[str, AreaOptions] = field(default_factory=dict)
    whole_orders: bool = False
    complete_orders: bool = False
    """These two turn on the wave's rule of the same name, for every wave."""

    def __post_init__(self) -> None:
        _check_shared(self)
        _number(self, "time_limit", 0, MAX_SECONDS)
        _count(self, "processes", 1, MAX_PROCESSES)
        if not _is(self.seed, Integral):
            raise InputError(f"seed is {self.seed!r}: it must be a whole number")
        force_setattr(self, "seed", int(self.seed) % _SEEDS)
        for name in ("whole_orders", "complete_orders"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} is {getattr(self, name)!r}: it must be true or false")
        _instance("areas", self.areas, dict)
        for area, local in self.areas.items():
            _instance(f"areas[{area!r}]", local, AreaOptions)

    @property
    def routing(self) -> Policy:
        """The policy in force."""
        return self.policy or (Policy.LARGEST_GAP if self.method == Method.THESIS else Policy.SHORTEST)

    @property
    def methods(self) -> set[Method]:
        """Every method that some area may use."""
        return {self.method, *(local.method for local in self.areas.values() if local.method)}

    def for_area(self, area: str) -> "Options":
        """The options in force in one area."""
        if area not in self.areas:
            return self
        changes = {name: value for name, value in asdict(self.areas[area]).items() if value is not None}
        return replace(self, areas={}, **changes)


_C = TypeVar("_C", bound=_Choice)


def _check_shared(options: Options | AreaOptions) -> None:
    _count(options, "iterations", 0, 10**18)
    _choices(options, method=Method, policy=Policy, objective=Objective)
    for name, kind in (("pace", Pace), ("thesis", Criteria)):
        if not _left_out(options, name):
            _instance(name, getattr(options, name), kind)


def _left_out(struct: Struct, name: str) -> bool:
    return getattr(struct, name) is None and (isinstance(struct, AreaOptions) or name == "policy")


def _choices(struct: Struct, **kinds: type[_Choice]) -> None:
    for name, kind in kinds.items():
        if not _left_out(struct, name):
            force_setattr(struct, name, _member(name, getattr(struct, name), kind))


def _member(name: str, value: Any, kind: type[_C]) -> _C:
    try:
        return kind(value)
    except ValueError:
        raise InputError(f"{name} is {value!r}: it must be one of {', '.join(kind)}") from None


def _number(struct: Struct, name: str, low: float, high: float) -> None:
    value = getattr(struct, name)
    if not (_is(value, Real) and low <= value <= high):
        raise InputError(f"{name} is {value!r}: it must be a number from {low:g} to {high:,.0f}")
    force_setattr(struct, name, float(value))


def _count(struct: Struct, name: str, low: int, high: int) -> None:
    value = getattr(struct, name)
    if value is not None:
        if not (_is(value, Integral) and low <= value <= high):
            raise InputError(f"{name} is {value!r}: it must be a whole number from {low} to {high:,}")
        force_setattr(struct, name, int(value))


def _instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} is {value!r}: it must be of type {kind.__name__}")


def _is(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
