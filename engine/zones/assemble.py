"""Turns the zones' solutions into a plan: names the SKUs, and gives each picked unit to an order."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from time import monotonic

import numpy as np

from ..carts import fill, measures_of
from ..model import OrderShare, Pick, Plan, Route, ZoneSummary
from ..options import Options
from .problem import Picks, Problem, Solution
from .split import Split

_DIGITS = 6

_Waiting = dict[str, list[tuple[str, int]]]
"""For each SKU, the orders still to be served and their units, the next one last."""


@contextmanager
def _without_collections() -> Iterator[None]:
    """A plan's many lists can set off a full garbage collection, just as the time limit runs out."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collections()
def assemble(split: Split, solutions: list[Solution], options: Options, started: float) -> Plan:
    """`solutions` are those of `split.problems`, in order; `started` is on the `time.monotonic` clock."""
    waiting = {sku: list(reversed(orders.items())) for sku, orders in split.orders.items()}
    routes: list[Route] = []
    zones = []
    for problem, skus, solution in zip(split.problems, split.skus, solutions, strict=True):
        layout, local = problem.layout, options.for_area(problem.layout.area)
        picks = _named_picks(problem, solution.picks, skus, waiting)
        volume, weight = problem.loads(solution.picks)
        figures = np.column_stack(
            (
                problem.distances(solution.picks),
                *measures_of(layout.cart, volume, weight),
                problem.seconds(solution.picks, local.pace),
            )
        ).round(_DIGITS)
        spans = pairwise(solution.picks.starts.tolist())
        for (start, end), (metres, litres, kilos, seconds) in zip(spans, figures.tolist(), strict=True):
            name = f"{split.wave_id}-{len(routes) + 1:04d}"
            routes.append(
                Route(name, split.wave_id, *layout.zone, metres, litres, kilos, picks[start:end], seconds)
            )
        zones.append(
            ZoneSummary(
                *layout.zone,
                units=problem.units,
                carts=len(figures),
                fill=round(float(fill(volume, weight).mean()), _DIGITS),
                distance_m=round(float(figures[:, 0].sum()), _DIGITS),
                solve_seconds=round(solution.solve_seconds, _DIGITS),
                method=str(local.method),
                policy=str(local.routing),
                status=solution.status,
            )
        )
    distance = round(sum((zone.distance_m for zone in zones), 0.0), _DIGITS)
    bound = round(max(split.lower_bound_m, sum(solution.lower_bound_m for solution in solutions)), _DIGITS)
    if distance < bound <= distance + 10**-_DIGITS * (len(routes) + 1):
        bound = distance  # they differ only by the rounding of each route
    elapsed = round(monotonic() - started, _DIGITS)
    return Plan(split.wave_id, distance, bound, elapsed, routes, split.unfilled, zones)


def _named_picks(problem: Problem, picks: Picks, skus: list[str], waiting: _Waiting) -> list[Pick]:
    slots = problem.slots
    columns = (slots.sku[picks.slot], slots.aisle[picks.slot], slots.bay[picks.slot], picks.quantity)
    return [
        Pick(skus[sku], aisle, bay, quantity, _serve(waiting[skus[sku]], quantity))
        for sku, aisle, bay, quantity in zip(*(column.tolist() for column in columns), strict=True)
    ]


def _serve(waiting: list[tuple[str, int]], units: int) -> list[OrderShare]:
    shares = []
    while units:
        order_id, wanted = waiting.pop()
        if wanted > units:
            waiting.append((order_id, wanted - units))
            wanted = units
        shares.append(OrderShare(order_id, wanted))
        units -= wanted
    return shares
