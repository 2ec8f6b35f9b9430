"""Measures each route on its zone's floor, and finds the picks that lie nowhere on it."""

from collections import defaultdict

from ..model import Layout, Plan, Route, Wave, Zone
from .grids import GridPlan
from .walk import Walk


def walks_of(wave: Wave, plan: Plan) -> list[Walk]:
    walks = [Walk(route.distance_m) for route in plan.routes]
    numbers: dict[Zone, list[int]] = defaultdict(list)
    for number, route in enumerate(plan.routes):
        if route.picks:
            numbers[route.area, route.floor].append(number)
    for layout in wave.layouts:
        if own := numbers[layout.zone]:
            for number, walk in zip(
                own, _walks(layout, [plan.routes[number] for number in own]), strict=True
            ):
                walks[number] = walk
    return walks


def _walks(layout: Layout, routes: list[Route]) -> list[Walk]:
    if not layout.is_plain_grid:
        from .networks import network_walks  # SciPy takes long to import, and a plain grid needs none of it.

        return network_walks(layout, routes)
    return list(map(GridPlan(layout).plain_walk, routes))
