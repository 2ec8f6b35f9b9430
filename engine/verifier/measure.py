"""Measures each route on its zone's floor, and finds the picks that lie nowhere on it.

`networks` is imported only when it is needed, because SciPy takes long to import.
"""

from collections import defaultdict

from ..model import Layout, Pick, Plan, Route, Wave, Zone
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


def can_share_a_route(layout: Layout, groups: list[list[Pick]]) -> list[bool]:
    """Whether one route could make all the picks of each group. One-way walkways may rule that out."""
    if layout.is_plain_grid or not groups:
        return [True] * len(groups)
    from .networks import on_one_walk

    return on_one_walk(layout, groups)


def _walks(layout: Layout, routes: list[Route]) -> list[Walk]:
    if not layout.is_plain_grid:
        from .networks import network_walks

        return network_walks(layout, routes)
    return list(map(GridPlan(layout).plain_walk, routes))
