"""Checks floors before any order exists, and draws them as one HTML page."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine.fields import zone_name
from ..engine.floors.checks import rows_by_zone
from ..engine.model import Layout, StockRow
from ..schemas.text import printable
from .figures import counted
from .findings import Finding, Findings, faults_of, placed
from .scene import Scene, WalkwayScene, cart_in_words, millimetres, scene_of
from .slips import slips_of
from .templates import render

_MOST_PRINTED = 50
"""Findings of one kind in one zone. The page has them all."""


class CheckedFloor(NamedTuple):
    scene: Scene
    findings: list[Findings]

    def total(self, *, faults: bool) -> int:
        return sum(len(kind.each) for kind in self.findings if kind.fault == faults)


def inspect(layouts: Sequence[Layout], stock: Sequence[StockRow]) -> list[CheckedFloor]:
    """The layouts must have passed their checks. Stock in a zone that has none is the first floor's fault."""
    rows, floors = rows_by_zone(stock), []
    for layout in layouts:
        scene = scene_of(layout)
        held = placed(scene, [stock[row] for row in rows.pop(layout.zone, ())])
        findings = [*faults_of(scene, held), *slips_of(scene, held)]
        floors.append(CheckedFloor(scene, [kind for kind in findings if kind.each]))
    if rows:
        strays = [
            Finding(f"stock[{own[0]}] lies in {zone_name(zone)}, which has no layout")
            for zone, own in rows.items()
        ]
        floors[0].findings.insert(0, Findings("zones with stock but no layout", True, strays))
    return floors


def complaints(floors: list[CheckedFloor]) -> Iterator[str]:
    for floor in floors:
        zone = f"{zone_name(floor.scene.layout.zone)}: " if len(floors) > 1 else ""
        for kind, fault, each in floor.findings:
            texts = [finding.text for finding in each[:_MOST_PRINTED]]
            if len(each) > len(texts):
                texts.append(f"and {len(each) - len(texts):,} more {kind}, which the page lists")
            yield from (printable(f"{'error' if fault else 'warning'}: {zone}{text}") for text in texts)


def overview(floors: list[CheckedFloor]) -> Iterator[str]:
    for scene, _ in floors:
        area, floor = scene.layout.zone
        yield printable(
            f"zone      {area}, floor {floor}: {scene.words}; a cart takes {cart_in_words(scene.layout.cart)}"
        )
    yield f"found     {_verdict(floors)}"


def render_layouts(name: str, floors: list[CheckedFloor]) -> str:
    scenes = [floor.scene.data() | _bins(floor.scene) | {"findings": floor.findings} for floor in floors]
    faulty = any(floor.total(faults=True) for floor in floors)
    tone = "bad" if faulty else "warn" if any(floor.findings for floor in floors) else "good"
    return render(
        "layout.html", ("codes.js", "layout.js"), scenes, name=name, verdict=_verdict(floors), tone=tone
    )


def _verdict(floors: list[CheckedFloor]) -> str:
    errors, warnings = (sum(floor.total(faults=faults) for floor in floors) for faults in (True, False))
    return (
        f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        if errors or warnings
        else "nothing wrong"
    )


def _bins(scene: Scene) -> dict[str, Any]:
    """Each bin as its x and y, those of the point that it is picked from, its aisle and bay, and its code."""
    if not isinstance(scene, WalkwayScene):
        return {}
    network = scene.network
    numbers = map(millimetres, (*scene.bins.T, network.bins.x, network.bins.y))
    aisle, bay = network.places_at(np.arange(len(network.codes)))
    return {"bins": list(zip(*numbers, aisle.tolist(), bay.tolist(), network.codes, strict=True))}
