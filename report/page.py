"""The report: one HTML page that needs nothing else."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..engine.floors.paths import Path, paths_of
from ..engine.model import Cart, Layout, Plan, Route, Wave, Zone
from .baseline import NotCompared, Saving, Sorting
from .figures import REASONS, figures_of, fill_of, loads_of, units_of
from .scene import WalkwayScene, millimetres, scene_of
from .templates import render
from .traffic import traffic_of

_SCRIPTS = ("walks.js", "picks.js", "report.js")
_MOST_LISTED = 2_000
"""Unfilled lines, and split orders."""
_MOST_BINS = 20_000
"""Of a floor with more, only the bins that are picked from are drawn."""
_FILL_STEPS = 20


def render_page(wave: Wave, plan: Plan, thesis: Saving | NotCompared, sorting: Sorting | None = None) -> str:
    """The plan must be valid for the wave."""
    figures = figures_of(wave, plan)
    zones = _zones(wave, plan)
    return render(
        "report.html",
        _SCRIPTS,
        zones,
        plan=plan,
        figures=figures,
        saving=thesis if isinstance(thesis, Saving) else None,
        thesis=thesis,
        sorting=sorting,
        zones=zones,
        fills=_histogram(figures.fills),
        unfilled=plan.unfilled[:_MOST_LISTED],
        split_orders=plan.split_orders[:_MOST_LISTED],
        reasons=REASONS,
    )


def _histogram(fills: list[float]) -> list[int]:
    steps = Counter(min(int(fill * _FILL_STEPS + 1e-9), _FILL_STEPS - 1) for fill in fills)
    return [steps[step] for step in range(_FILL_STEPS)]


def _zones(wave: Wave, plan: Plan) -> list[dict[str, Any]]:
    routes: dict[Zone, list[Route]] = defaultdict(list)
    for route in plan.routes:
        routes[route.area, route.floor].append(route)
    layouts = {layout.zone: layout for layout in wave.layouts}
    methods = {(zone.area, zone.floor): f"{zone.method}, {zone.policy}: {zone.status}" for zone in plan.zones}
    return [_zone(layouts[zone], routes[zone]) | {"method": methods.get(zone, "")} for zone in routes]


def _zone(layout: Layout, routes: list[Route]) -> dict[str, Any]:
    scene, paths = scene_of(layout), paths_of(layout, routes)
    aisle, bay = np.array([(pick.aisle, pick.bay) for route in routes for pick in route.picks]).T
    shelves = iter(millimetres(scene.shelves(aisle, bay)))
    bins = np.unique(scene.bins, axis=0) if isinstance(scene, WalkwayScene) else np.zeros(0)
    return scene.data() | {
        "bins": millimetres(bins) if len(bins) <= _MOST_BINS else [],
        "metres": sum(route.distance_m for route in routes),
        "units": sum(map(units_of, routes)),
        "fill": sum(fill_of(route, layout.cart) for route in routes) / len(routes),
        "traffic": traffic_of(paths),
        "routes": [_route(layout.cart, *pair, shelves) for pair in zip(routes, paths, strict=True)],
    }


def _route(cart: Cart, route: Route, path: Path, shelves: Iterator[list[float]]) -> dict[str, Any]:
    """Each pick names its point by an index into the walk."""
    stops = [index for index, point in enumerate(path) if point.pick is not None]
    return {
        "id": route.route_id,
        "metres": route.distance_m,
        "seconds": route.estimated_seconds,
        "loads": loads_of(route, cart),
        "units": units_of(route),
        "fill": fill_of(route, cart),
        "walk": [(round(point.x, 3), round(point.y, 3)) for point in path],
        "picks": [
            (
                *(stop, next(shelves), pick.aisle, pick.bay, pick.location, pick.sku, pick.quantity),
                [(share.order_id, share.quantity, share.tote) for share in pick.orders],
            )
            for pick, stop in zip(route.picks, stops, strict=True)
        ],
    }
