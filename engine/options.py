"""How a wave is solved."""

from enum import StrEnum

from msgspec import Struct, field


class Method(StrEnum):
    SEARCH = "search"
    THESIS = "thesis"
    ILP = "ilp"


class Policy(StrEnum):
    SHORTEST = "shortest"
    S_SHAPE = "s-shape"
    LARGEST_GAP = "largest-gap"
    COMBINED = "combined"
    AISLE_BY_AISLE = "aisle-by-aisle"


class Objective(StrEnum):
    DISTANCE = "distance"
    TIME = "time"


class Pace(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A route's time: metres / speed, plus a cost for each bay stopped at, each aisle entered, and itself.

    An aisle is entered at the first pick, and at each pick in another aisle than the one before.
    """

    speed_m_s: float = 1.0
    stop_seconds: float = 10.0
    aisle_seconds: float = 5.0
    route_seconds: float = 60.0


class Options(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    time_limit: float = 10.0
    """Wall seconds for the whole wave. With 0, the search returns its construction."""
    iterations: int | None = None
    """Search steps a zone. When the time limit does not cut them short, the plan is reproducible."""
    processes: int | None = None
    """Cores to use; by default all that this process may use."""
    seed: int = 0
    method: Method = Method.SEARCH
    policy: Policy | None = None
    """By default the method's own: largest gap for the thesis, else shortest."""
    objective: Objective = Objective.DISTANCE
    pace: Pace = field(default_factory=Pace)

    @property
    def routing(self) -> Policy:
        """The policy in force."""
        return self.policy or (Policy.LARGEST_GAP if self.method == Method.THESIS else Policy.SHORTEST)

    def for_area(self, area: str) -> "Options":
        """The options in force in one area."""
        return self
