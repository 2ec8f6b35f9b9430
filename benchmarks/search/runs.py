"""One measured run: a fresh process loads a wave, solves it, and verifies the plan."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from pickwave.engine import Method, Options, Plan, Wave, solve
from pickwave.engine.verifier import verify
from pickwave.engine.zones.split import split_wave

from .sources import Source

METHODS = ("search", "thesis", "pyvrp")


class Run(NamedTuple):
    wave: str
    method: str
    limit: float
    seed: int
    metres: float | None
    """None if the method found no plan."""
    carts: int
    bound: float
    simple_bound: float
    seconds: float
    peak_mb: float


class InvalidPlanError(Exception):
    """A benchmark stops at the first plan that breaks a rule."""


def measure(source: Source, method: str, limit: float, seed: int, processes: int | None) -> Run:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        run = pool.submit(_run, source, method, limit, seed, processes).result()
    found = "no plan" if run.metres is None else f"{run.metres:,.0f} m in {run.seconds:.2f} s"
    print(f"{run.wave}, {method}, limit {limit:g} s, seed {seed}: {found}", file=sys.stderr)
    return run


def verified(wave: Wave, plan: Plan) -> Plan:
    if faults := verify(wave, plan):
        raise InvalidPlanError(f"wave {wave.wave_id!r}: {faults[0]}")
    return plan


def simple_bound(wave: Wave) -> float:
    from pickwave.engine.bounds import lower_bound

    split = split_wave(wave)
    return max(split.lower_bound_m, sum(lower_bound(problem, 0) for problem in split.problems))


def _run(source: Source, method: str, limit: float, seed: int, processes: int | None) -> Run:
    wave = source.load()
    if method == "pyvrp":
        from .rival import solve_with_pyvrp

        plan = solve_with_pyvrp(wave, limit, seed)
    else:
        plan = solve(wave, Options(time_limit=limit, seed=seed, processes=processes, method=Method(method)))
    peak = _peak_mb()
    if plan is None:
        return Run(source.name, method, limit, seed, None, 0, 0.0, simple_bound(wave), limit, peak)
    figures = verified(wave, plan).distance_m, len(plan.routes), plan.lower_bound_m, simple_bound(wave)
    return Run(source.name, method, limit, seed, *figures, plan.solve_seconds, peak)


def _peak_mb() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would start from the parent's peak
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
