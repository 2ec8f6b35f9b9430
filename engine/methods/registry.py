"""Runs the chosen method on zones. Methods load on first use, so importing the engine loads no Numba."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib import import_module
from time import monotonic
from typing import Protocol, cast

from ..model import Zone
from ..options import Method, Options
from ..zones.problem import Budget, Outcome, Problem, Solution, ignore, never

Progress = Callable[[Zone, float], None]
"""Hears a zone and the metres of its routes in hand, from any thread."""

_PACKAGES = {Method.SEARCH: ".units", Method.THESIS: ".thesis", Method.ILP: ".ilp"}
_BOUND_SHARE = 0.04
_QUICK_BOUND_S = 0.2


class _Method(Protocol):
    """What a method's package offers."""

    def warm_up(self) -> None:
        """Load or compile every kernel that `solve_zone` can reach."""

    def solve_zone(self, problem: Problem, options: Options, budget: Budget, bound_m: float) -> Outcome:
        """Routes in the order of `options.routing`. No solution is shorter than `bound_m`."""


@cache
def _ready(method: Method) -> _Method:
    from .. import bounds

    package = cast(_Method, import_module(_PACKAGES[method], __package__))
    bounds.warm_up()
    package.warm_up()
    return package


def warm_up(methods: Iterable[Method] = Method) -> None:
    """Load these methods' kernels, compiling them if the cache lacks them. Call it before a clock starts."""
    for method in methods:
        _ready(method)


def solve_lane(
    problems: list[Problem],
    options: Options,
    seconds: float,
    threads: int,
    should_stop: Callable[[], bool] = never,
    progress: Progress | None = None,
) -> list[Solution]:
    """Solve zones in turn, each with its size's share of the time that is left."""
    from ..bounds import lower_bound

    deadline = monotonic() + seconds
    units = units_left = sum(problem.units for problem in problems)
    solutions = []
    for problem in problems:
        local = options.for_area(problem.layout.area)
        method = _ready(local.method)
        started = monotonic()
        share = 0.0 if should_stop() else max(0.0, deadline - started) * problem.units / units_left
        units_left -= problem.units
        report = partial(progress, problem.layout.zone) if progress else ignore
        bound = lower_bound(problem, _bound_seconds(local, share, problem.units / units))
        outcome = method.solve_zone(
            problem, local, Budget(started + share, threads, should_stop, report), bound
        )
        bound = max(bound, outcome.bound_m)
        solutions.append(Solution(outcome.picks, outcome.status, bound, monotonic() - started))
    return solutions


def _bound_seconds(options: Options, share: float, weight: float) -> float:
    """The bound counts its work, so a figure that no clock went into keeps it reproducible."""
    steady = options.time_limit * weight
    seconds = _BOUND_SHARE * (steady if options.iterations is not None and share > steady / 2 else share)
    # The other methods may end long before the limit, and should not wait for the bound.
    return seconds if options.method == Method.SEARCH else min(seconds, _QUICK_BOUND_S * weight)
