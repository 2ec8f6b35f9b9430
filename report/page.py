"""The report: one HTML page that needs nothing else."""

import base64
import hashlib
from collections import Counter, defaultdict
from importlib.resources import files
from typing import Any

import jinja2
import msgspec

from ..engine.floors.grid import Grid, grid_of
from ..engine.floors.paths import Point, depth_of, path_of
from ..engine.model import Layout, Plan, Route, Wave, Zone
from .baseline import Saving
from .figures import REASONS, counted, figures_of, fill_of, gap_percent, metres, units_of
from .traffic import traffic_of

_SCRIPTS = ("dom.js", "floor.js", "picks.js", "report.js")
_MOST_UNFILLED = 2_000
_FILL_STEPS = 20


def render_page(wave: Wave, plan: Plan, saving: Saving) -> str:
    """The plan must be valid for the wave."""
    figures = figures_of(wave, plan)
    zones = _zones(wave, plan)
    script, style = "\n".join(map(_asset, _SCRIPTS)), _asset("report.css")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters |= {"metres": metres, "counted": counted, "gap_percent": gap_percent}
    return environment.from_string(_asset("report.html")).render(
        plan=plan,
        figures=figures,
        saving=saving,
        zones=zones,
        fills=_histogram(figures.fills),
        unfilled=plan.unfilled[:_MOST_UNFILLED],
        reasons=REASONS,
        data=msgspec.json.encode(zones).decode().replace("<", "\\u003c"),  # no text can end the element
        script=script,
        style=style,
        script_digest=_digest(script),
    )


def _asset(name: str) -> str:
    return (files(__package__) / "pages" / name).read_text("utf-8")


def _digest(script: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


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
    grid = grid_of(layout)
    walks = [path_of(grid, route) for route in routes]
    return {
        "name": f"{layout.area}, floor {layout.floor}",
        "layout": layout,
        "crossAisles": grid.cross_y.tolist(),
        "depot": walks[0][0],
        "metres": sum(route.distance_m for route in routes),
        "units": sum(map(units_of, routes)),
        "fill": sum(fill_of(route, layout.cart) for route in routes) / len(routes),
        "traffic": traffic_of(walks),
        "routes": [_route(layout, grid, route, walk) for route, walk in zip(routes, walks, strict=True)],
    }


def _route(layout: Layout, grid: Grid, route: Route, walk: list[Point]) -> dict[str, Any]:
    return {
        "id": route.route_id,
        "metres": route.distance_m,
        "seconds": route.estimated_seconds,
        "litres": route.volume_l,
        "kilos": route.weight_kg,
        "units": units_of(route),
        "fill": fill_of(route, layout.cart),
        "walk": walk,
        "picks": [
            (
                *(pick.aisle, pick.bay, depth_of(grid, pick.bay), pick.sku, pick.quantity),
                [(share.order_id, share.quantity) for share in pick.orders],
            )
            for pick in route.picks
        ],
    }
