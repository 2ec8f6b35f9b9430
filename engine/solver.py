"""The library's entry: a wave in, a plan out."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from time import monotonic

from .cores import available_cores
from .methods.registry import Progress, solve_lane, warm_up
from .model import Plan, Wave
from .options import Options
from .validate import check_wave
from .zones.assemble import assemble
from .zones.problem import Solution, never
from .zones.schedule import Lane, lanes_for
from .zones.split import split_wave


def solve(
    wave: Wave,
    options: Options | None = None,
    *,
    progress: Progress | None = None,
    should_stop: Callable[[], bool] = never,
) -> Plan:
    """Choose each unit's bay, its cart and each cart's walk.

    Zones are solved side by side on threads, since the kernels release the GIL. `progress` hears each
    zone's metres as they change. Once `should_stop` returns true, the best plan so far is returned.
    Raises `InputError` for a wave that is malformed or contradicts itself.
    """
    options = options or Options()
    check_wave(wave)
    warm_up({options.for_area(layout.area).method for layout in wave.layouts})
    started = monotonic()
    split = split_wave(wave)
    lanes = lanes_for([problem.units for problem in split.problems], options.processes or available_cores())
    seconds = lane_seconds(options.time_limit, monotonic() - started)
    abandoned = Event()

    def run(lane: Lane) -> list[Solution]:
        problems = [split.problems[zone] for zone in lane.zones]
        return solve_lane(
            problems, options, seconds, lane.threads, lambda: abandoned.is_set() or should_stop(), progress
        )

    with ThreadPoolExecutor(max(1, len(lanes))) as pool:
        try:
            solutions = in_zone_order(lanes, list(pool.map(run, lanes)))
        finally:
            abandoned.set()
    return assemble(split, solutions, options, started)


def lane_seconds(time_limit: float, split_seconds: float) -> float:
    """The time that lanes get: the limit, less the split, less as much again for assembling the plan."""
    return max(0.0, time_limit - 2 * split_seconds)


def in_zone_order(lanes: list[Lane], results: list[list[Solution]]) -> list[Solution]:
    """The lanes' solutions in the order of the split's problems."""
    by_zone = {
        zone: solution
        for lane, solutions in zip(lanes, results, strict=True)
        for zone, solution in zip(lane.zones, solutions, strict=True)
    }
    return [by_zone[zone] for zone in range(len(by_zone))]
