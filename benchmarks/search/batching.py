"""The search against published results of order batching.

Each line of the file is {"set", "reference_m", "proven_optimal", "published_bound_m", "wave"}.
"""

import sys
from argparse import Namespace
from statistics import mean
from typing import NamedTuple

import msgspec

from pickwave.engine import InputError, Options, Plan, Wave, solve

from .optima import TOLERANCE_M, read_cases
from .output import publish
from .runs import InvalidPlanError, verified

_HEADER = ("set", "waves", "optima met", "proved here", "records", "mean gap", "worst gap", "mean time s")
_MUTER_SMALL_CART = 48
"""Results on the `muter` set are published apart for carts of up to so many units, and for larger ones."""


class Case(msgspec.Struct):
    set: str
    reference_m: float
    proven_optimal: bool
    wave: Wave
    published_bound_m: float | None = None

    @property
    def group(self) -> str:
        if self.set != "muter":
            return self.set
        small = (self.wave.layouts[0].cart.max_units or 0) <= _MUTER_SMALL_CART
        return f"muter, {'up to' if small else 'over'} {_MUTER_SMALL_CART} units"


class Result(NamedTuple):
    case: Case
    plan: Plan

    @property
    def gap(self) -> float:
        """It is below 0 for a record."""
        excess = self.plan.distance_m - self.case.reference_m
        return excess / (self.case.reference_m or 1) if abs(excess) > TOLERANCE_M else 0.0

    @property
    def proved(self) -> bool:
        return self.plan.lower_bound_m >= self.plan.distance_m - 1e-3


def batching(args: Namespace) -> None:
    groups: dict[str, list[Result]] = {}
    for case in _chosen(read_cases(args.file, Case), args):
        groups.setdefault(case.group, []).append(_solve(case, args))
    publish(args.out / "batching.md", _HEADER, [_row(name, results) for name, results in groups.items()])
    records = [
        [case.wave.wave_id, f"{case.reference_m:.1f}", f"{plan.distance_m:.1f}"]
        for results in groups.values()
        for case, plan in (result for result in results if result.gap < 0)
    ]
    publish(args.out / "batching-records.md", ("reference beaten", "reference m", "plan m"), records)


def _chosen(cases: list[Case], args: Namespace) -> list[Case]:
    chosen = [
        case
        for case in cases
        if (not args.sets or case.set in args.sets)
        and any(text in case.wave.wave_id for text in args.match)
        and not (args.unproven and case.proven_optimal)
    ]
    if not chosen:
        raise InputError(f"{args.file}: no wave in it is of the kind asked for")
    return chosen[:: args.every]


def _solve(case: Case, args: Namespace) -> Result:
    """Raises `InvalidPlanError` if the plan or its bound contradicts what is published."""
    wave, options = case.wave, Options(time_limit=args.limit, seed=args.seed, processes=args.processes)
    plan = verified(wave, solve(wave, options))
    result, statuses = Result(case, plan), ", ".join(zone.status for zone in plan.zones)
    print(
        f"{wave.wave_id}: {plan.distance_m:.1f} m, {result.gap:+.3%} on {case.reference_m:.1f}, "
        f"bound {plan.lower_bound_m:.1f}, {plan.solve_seconds:.2f} s, {statuses}",
        file=sys.stderr,
    )
    least = case.reference_m if case.proven_optimal else case.published_bound_m or 0.0
    if plan.distance_m < least - TOLERANCE_M:
        raise InvalidPlanError(f"wave {wave.wave_id!r}: {plan.distance_m} m is below the proven {least} m")
    if plan.lower_bound_m > case.reference_m + TOLERANCE_M:
        raise InvalidPlanError(
            f"wave {wave.wave_id!r}: its bound of {plan.lower_bound_m} m is above {case.reference_m} m"
        )
    return result


def _row(name: str, results: list[Result]) -> list[str]:
    gaps = [result.gap for result in results]
    proven = [result.gap for result in results if result.case.proven_optimal]
    return [
        name,
        str(len(results)),
        f"{proven.count(0)} of {len(proven)}",
        str(sum(result.proved for result in results)),
        str(sum(gap < 0 for gap in gaps)),
        f"{mean(gaps):.3%}",
        f"{max(gaps):.3%}",
        f"{mean(result.plan.solve_seconds for result in results):.2f}",
    ]
