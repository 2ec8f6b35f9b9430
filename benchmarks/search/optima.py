"""The search and the bound against known optima. Each line of the file is {"optimum_m", "wave"}."""

from argparse import Namespace
from pathlib import Path
from statistics import mean, median
from time import monotonic
from typing import Protocol, TypeVar

import msgspec

from pickwave.engine import InputError, Options, Plan, Wave, solve
from pickwave.engine.bounds import lower_bound
from pickwave.engine.validate import check_wave
from pickwave.engine.zones.split import split_wave
from pickwave.schemas.text import decode_text, read_bytes

from .output import publish
from .runs import InvalidPlanError, simple_bound, verified

TOLERANCE_M = 1e-5
_HEADER = ("figure", "waves", "at optimum", "mean gap", "worst gap", "mean time s")


class HasWave(Protocol):
    wave: Wave


C = TypeVar("C", bound=HasWave)


class Case(msgspec.Struct):
    optimum_m: float
    wave: Wave


def optima(args: Namespace) -> None:
    cases = read_cases(args.file, Case)[:: args.every]
    rows = [_row("simple bound", cases, [(simple_bound(case.wave), 0.0) for case in cases], -1)]
    for seconds in args.bound_seconds:
        rows.append(_row(f"bound, {seconds:g} s", cases, [_bound(case.wave, seconds) for case in cases], -1))
    for limit in [] if args.bound_only else args.limits:
        plans = [[_plan(case.wave, limit, seed, args) for seed in args.seeds] for case in cases]
        lengths = [(median(p.distance_m for p in own), mean(p.solve_seconds for p in own)) for own in plans]
        _row("the shortest plan", cases, [(min(p.distance_m for p in own), 0.0) for own in plans], 1)
        rows.append(_row(f"search, {limit:g} s", cases, lengths, 1))
        rows.append(
            _row("its lower_bound_m", cases, [(max(p.lower_bound_m for p in own), 0.0) for own in plans], -1)
        )
    publish(args.out / "optima.md", _HEADER, rows)


def read_cases(path: Path, kind: type[C]) -> list[C]:
    """The lines of a file, each of which has a `wave`."""
    text = decode_text(read_bytes(str(path)), str(path))
    try:
        cases = msgspec.json.Decoder(kind).decode_lines(text)
    except msgspec.DecodeError as error:
        raise InputError(f"{path}: {error}") from None
    if not cases:
        raise InputError(f"{path}: no waves in it")
    for case in cases:
        check_wave(case.wave)
    return cases


def _plan(wave: Wave, limit: float, seed: int, args: Namespace) -> Plan:
    return verified(wave, solve(wave, Options(time_limit=limit, seed=seed, processes=args.processes)))


def _bound(wave: Wave, seconds: float) -> tuple[float, float]:
    split, started = split_wave(wave), monotonic()
    metres = sum(lower_bound(problem, seconds) for problem in split.problems)
    return max(metres, split.lower_bound_m), monotonic() - started


def _row(name: str, cases: list[Case], results: list[tuple[float, float]], side: int) -> list[str]:
    """`results` are metres and seconds. They must lie above the optima if `side` is 1, and below if -1."""
    gaps = []
    for case, (metres, _) in zip(cases, results, strict=True):
        excess = side * (metres - case.optimum_m)
        if excess < -TOLERANCE_M:
            raise InvalidPlanError(
                f"wave {case.wave.wave_id!r}: {name} is {metres}, the optimum {case.optimum_m}"
            )
        gaps.append(excess / (case.optimum_m or 1) if excess > TOLERANCE_M else 0.0)
    seconds = mean(seconds for _, seconds in results)
    shares = f"{gaps.count(0) / len(gaps):.1%}", f"{mean(gaps):.3%}", f"{max(gaps):.2%}"
    return [name, str(len(cases)), *shares, f"{seconds:.3f}" if seconds else ""]
