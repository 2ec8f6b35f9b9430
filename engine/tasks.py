"""Solves a queue of zones within its time. A thread of `solve` does this, or a worker's process."""

from collections.abc import Callable, Iterable
from functools import partial
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from .budget import Budget, ignore, never, with_grace
from .jit import Kernel
from .methods.registry import method_for, methods_of
from .model import Zone
from .options import Method, Options
from .zones.problem import Problem, Solution

Progress = Callable[[Zone, float], None]
"""Hears a zone and the metres of its routes in hand, from any thread."""

_START_SHARE = 0.6
"""First plans are hurried after this share of the time."""
_LEAST_START_S, _LEAST_START_S_A_UNIT = 0.2, 4e-6
"""They get this long even under a shorter limit. It is small beside what reading such a wave takes."""
_STOP_GRACE_S = 0.1
"""They also get so long after a stop, as a hurried first plan is a poor one."""
_BOUND_SHARE = 0.04
"""The share of a zone's time for which the bound plans its work."""
_BOUND_OVERRUN, _REPRODUCIBLE_BOUND_OVERRUN = 2, 10
"""The clock ends the bound at so many times its share. A bound that it ends cannot be repeated exactly."""
_QUICK_BOUND_S = 0.2


class Task(NamedTuple):
    """Zones to solve in turn, with all that a process needs to know of them."""

    problems: list[Problem]
    options: Options
    seconds: float
    threads: int


def kernels_for(problems: Iterable[Problem], options: Options) -> list[Kernel[..., Any]]:
    """The kernels that these zones need. Raises `InputError` if a zone's method does not support it."""
    from . import bounds

    kernels = []
    for problem in problems:
        local = options.for_area(problem.layout.area)
        kernels += method_for(problem, local).kernels(problem, local)
        kernels += bounds.kernels(problem) if options.time_limit else []
    return kernels


def kernels_for_any_wave(options: Options) -> list[Kernel[..., Any]]:
    from . import bounds

    kernels = bounds.kernels(None)
    for local in (options, *map(options.for_area, options.areas)):
        for method in methods_of(local.method):
            kernels += method.kernels(None, local)
    return kernels


def run_task(
    task: Task, should_stop: Callable[[], bool] = never, progress: Progress | None = None
) -> list[Solution]:
    """Give every zone its first plan, and then each in turn its size's share of the time that is left."""
    from .bounds import lower_bound

    now = monotonic()
    whole = Budget(now + task.seconds, task.threads, should_stop)
    units = units_left = sum(problem.units for problem in task.problems)
    start_seconds = max(_START_SHARE * task.seconds, _LEAST_START_S, _LEAST_START_S_A_UNIT * units)
    hurry_at = now + start_seconds if task.seconds else inf
    stopped_for_long = with_grace(should_stop, _STOP_GRACE_S)
    zones = []
    for problem in task.problems:
        started, options = monotonic(), task.options.for_area(problem.layout.area)
        report = partial(progress, problem.layout.zone) if progress else ignore
        starting = Budget(hurry_at if options.iterations is None else inf, 1, stopped_for_long, report)
        finish = method_for(problem, options).start(problem, options, starting)
        zones.append((problem, options, report, finish, lower_bound(problem, 0), monotonic() - started))

    solutions = []
    for problem, options, report, finish, bound, spent in zones:
        started = monotonic()
        budget = Budget(whole.part(problem.units / units_left).deadline, task.threads, should_stop, report)
        units_left -= problem.units
        if budget.remaining():
            bound = lower_bound(problem, *_bound_allowance(options, budget, problem.units / units))
        picks, status, proven, order = finish(budget, bound)
        solutions.append(Solution(picks, status, max(bound, proven), spent + monotonic() - started, order))
    return solutions


def _bound_allowance(options: Options, budget: Budget, weight: float) -> tuple[float, Budget]:
    """The seconds for which a zone's bound plans its work, and the budget that ends it.

    `weight` is the zone's share of its task's units.
    """
    seconds, steady = budget.remaining(), options.time_limit * weight
    reproducible = options.iterations is not None and seconds > steady / 2
    planned = _BOUND_SHARE * (steady if reproducible else seconds)
    if options.method != Method.SEARCH:  # it may end long before the limit, and should not wait for the bound
        planned = min(planned, _QUICK_BOUND_S * weight)
    return planned, budget.part(
        _BOUND_SHARE * (_REPRODUCIBLE_BOUND_OVERRUN if reproducible else _BOUND_OVERRUN)
    )
