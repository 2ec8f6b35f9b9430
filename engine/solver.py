"""The one path from a wave to its plan: prepare it, solve its zones, and assemble the routes.

`solve` runs the zones on threads. The worker takes the same path, and runs them in its processes.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from math import inf
from threading import Event
from time import monotonic

from .budget import never
from .cores import available_cores
from .jit import load_kernels
from .model import Plan, Wave
from .options import Options
from .tasks import Progress, Task, kernels_for, run_task
from .validate import check_wave
from .zones.assemble import assemble
from .zones.problem import Solution
from .zones.schedule import schedule
from .zones.split import Split, split_wave

TaskRunner = Callable[[list[Task]], list[list[Solution]]]
"""Runs tasks side by side, and returns their solutions in the same order."""

_ROWS_A_PICK, _ROWS_A_ZONE = 4, 300
"""Assembling a pick takes about as long as preparing so many rows. A zone costs so many in both phases."""


@dataclass(frozen=True)
class Prepared:
    """A checked wave, split into zones."""

    split: Split
    seconds: float
    """The time that preparing took. It counts towards the time limit."""
    assembly_seconds: float
    """The time to keep back for assembling the plan, judged by how fast preparing went."""

    def zone_seconds(self, options: Options) -> float:
        """What the time limit leaves for solving the zones."""
        return max(0.0, options.time_limit - self.seconds - self.assembly_seconds)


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
    prepared = prepare(wave.with_rules(options.whole_orders, options.complete_orders))
    load_kernels_for(prepared, options)
    return solve_on_threads(prepared, options, progress, should_stop)


def prepare(wave: Wave) -> Prepared:
    """Raises `InputError` for a wave that is malformed or contradicts itself."""
    started = monotonic()
    check_wave(wave)
    split = split_wave(wave)
    seconds, rows = monotonic() - started, len(wave.orders) + len(wave.products) + len(wave.stock)
    units, zones = sum(problem.units for problem in split.problems), _ROWS_A_ZONE * len(split.problems)
    return Prepared(split, seconds, seconds * (_ROWS_A_PICK * units + zones) / (rows + units + zones + 1))


def load_kernels_for(prepared: Prepared, options: Options) -> None:
    """Load what this wave needs, compiling it if the cache lacks it. No time limit counts this."""
    load_kernels(kernels_for(prepared.split.problems, options))


def solve_prepared(
    prepared: Prepared, options: Options, cores: int, run: TaskRunner, most_seconds: float = inf
) -> Plan:
    """Solve the zones in what is left of the time limit, or in `most_seconds` if that is less."""
    started, problems = monotonic() - prepared.seconds, prepared.split.problems
    seconds = min(most_seconds, prepared.zone_seconds(options))
    queues = schedule([problem.units for problem in problems], cores)
    tasks = [Task([problems[zone] for zone in zones], options, seconds, threads) for zones, threads in queues]
    solved: dict[int, Solution] = {}
    for queue, solutions in zip(queues, run(tasks), strict=True):
        solved.update(zip(queue.zones, solutions, strict=True))
    return assemble(prepared.split, [solved[zone] for zone in range(len(problems))], options, started)


def solve_on_threads(
    prepared: Prepared, options: Options, progress: Progress | None, should_stop: Callable[[], bool]
) -> Plan:
    abandoned = Event()  # When one task fails, the others need not go on.
    run_one = partial(run_task, should_stop=lambda: abandoned.is_set() or should_stop(), progress=progress)

    def run(tasks: list[Task]) -> list[list[Solution]]:
        with ThreadPoolExecutor(max(1, len(tasks))) as pool:
            try:
                return list(pool.map(run_one, tasks))
            finally:
                abandoned.set()

    return solve_prepared(prepared, options, options.processes or available_cores(), run)
