"""Seeded random floors, and their distances by networkx on a graph that is built in exact fractions."""

import math
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

import networkx as nx

from pickwave.engine.model import (
    BayNumbering,
    Bin,
    Cart,
    Closure,
    Depot,
    Direction,
    Layout,
    Point,
    Walkway,
)

CART = Cart(max_units=4)


def random_walkways(seed):
    """Ends on a coarse lattice give many crossings, T-joins, overlaps and ties."""
    rng = Random(seed)
    side = rng.choice((3, 5, 8))
    ways = []
    while len(ways) < 6 + seed % 12:
        x1, y1, x2, y2 = (rng.randint(0, side) for _ in range(4))
        x2, y2 = rng.choice(((x1, y2), (x2, y1), (x2, y2)))
        if (x1, y1) != (x2, y2):
            aisle = rng.choice((None, 0, 2, 7)) if ways else 2
            ways.append(Walkway(x1, y1, x2, y2, rng.random() < 0.4, aisle))

    def point():
        return rng.randint(-1, 2 * side + 1) / 2, rng.randint(-1, 2 * side + 1) / 2

    bins = tuple(Bin(f"B{n}", *point()) for n in range(12))
    finish = Point(*point()) if seed % 2 else None
    return Layout("a", 0, cart=CART, walkways=tuple(ways), bins=bins, start=Point(*point()), finish=finish)


def random_grid(seed):
    rng = Random(seed)
    aisles, block_rows = rng.randint(2, 5), tuple(rng.randint(1, 4) for _ in range(rng.randint(1, 3)))

    def depot():
        return Depot(rng.randint(1, aisles), rng.randint(0, len(block_rows)), rng.choice((0, 2.5)))

    def closure():
        if rng.random() < 0.5:
            first = rng.randint(1, sum(block_rows))
            last = rng.choice((None, first, rng.randint(first, sum(block_rows))))
            return Closure(rng.randint(1, aisles), rng.choice((None, first, first)), last)
        first = rng.randint(1, aisles - 1)
        last = rng.choice((None, first + 1))
        return Closure(cross_aisle=rng.randint(0, len(block_rows)), from_aisle=first, to_aisle=last)

    return Layout(
        "a", 0, aisles, 3.0, block_rows, 1.2, rng.choice((0.0, 2.0)), CART, depot(),
        aisle_directions=tuple(rng.choices(list(Direction), k=rng.randint(1, aisles))),
        aisle_gaps_m=tuple(rng.choices((2.0, 3.5), k=rng.randint(0, aisles - 1))),
        bay_numbering=rng.choice(list(BayNumbering)),
        closed=tuple(closure() for _ in range(rng.randint(0, 2))),
        finish_depot=rng.choice((None, depot())),
    )  # fmt: skip


def metres(graph, origin, goal):
    try:
        return nx.shortest_path_length(graph, origin, goal, weight="weight")
    except nx.NetworkXNoPath:
        return math.inf


def _link(graph, first, second, length, forward=True, backward=True):
    graph.add_nodes_from((first, second))
    if forward:
        graph.add_edge(first, second, weight=length)
    if backward:
        graph.add_edge(second, first, weight=length)


def _ends(way):
    return (Fraction(way.x1), Fraction(way.y1)), (Fraction(way.x2), Fraction(way.y2))


def foot(way, point):
    """The squared distance from the point to the walkway, and the walkway's nearest point."""
    (ax, ay), (bx, by) = _ends(way)
    x, y = map(Fraction, point)
    share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2)
    share = min(1, max(0, share))
    near = ax + share * (bx - ax), ay + share * (by - ay)
    return (near[0] - x) ** 2 + (near[1] - y) ** 2, near


def walkway_graph(layout):
    """Its nodes are points, "start", "finish" and the bins' locations. A bin's node knows its aisle."""
    graph = nx.DiGraph()
    aisles = [way for way in layout.walkways if way.aisle is not None]
    stops = [
        ("start", layout.start, layout.walkways),
        ("finish", layout.finish or layout.start, layout.walkways),
    ]
    points = {end for way in layout.walkways for end in _ends(way)}
    for name, point, ways in stops + [(each.location, each, aisles) for each in layout.bins]:
        way = min(ways, key=lambda way: foot(way, (point.x, point.y))[0])
        near = foot(way, (point.x, point.y))[1]
        points.add(near)
        graph.add_node(name, aisle=way.aisle)
        _link(graph, name, near, 0)
    for one, other in combinations(layout.walkways, 2):
        ((ax, ay), (bx, by)), ((cx, cy), (dx, dy)) = _ends(one), _ends(other)
        if cross := (bx - ax) * (dy - cy) - (by - ay) * (dx - cx):
            share = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / cross
            if 0 <= share <= 1:
                points.add((ax + share * (bx - ax), ay + share * (by - ay)))
    for way in layout.walkways:
        (ax, ay), (bx, by) = first, last = _ends(way)
        on = [
            (x, y)
            for x, y in points
            if min(first, last) <= (x, y) <= max(first, last) and (x - ax) * (by - ay) == (y - ay) * (bx - ax)
        ]
        for here, there in pairwise(sorted(on, reverse=first > last)):
            _link(graph, here, there, math.dist(here, there), backward=not way.one_way)
    return graph


def grid_graph(layout):
    """Its nodes are crossings, rows, "start", "finish" and each (aisle, bay)."""
    graph, rows = nx.DiGraph(), sum(layout.block_rows)
    gaps, directions = layout.aisle_gaps_m or (layout.aisle_spacing_m,), layout.aisle_directions or ("both",)
    stops, row, y = [("cross", 0, 0.0)], 0, 0.0
    for block, count in enumerate(layout.block_rows):
        for nth in range(count):
            row += 1
            stops.append(("row", row, y + layout.cross_aisle_width_m / 2 + (nth + 0.5) * layout.bay_length_m))
        y += layout.cross_aisle_width_m + count * layout.bay_length_m
        stops.append(("cross", block + 1, y))
    for aisle in range(1, layout.aisles + 1):
        direction = directions[(aisle - 1) % len(directions)]
        for (*here, y1), (*there, y2) in pairwise(stops):
            _link(
                graph,
                (*here, aisle),
                (*there, aisle),
                y2 - y1,
                direction != "to_front",
                direction != "to_back",
            )
        for cross in range(len(layout.block_rows) + 1 if aisle > 1 else 0):
            _link(graph, ("cross", cross, aisle - 1), ("cross", cross, aisle), gaps[(aisle - 2) % len(gaps)])
    for shut in layout.closed:
        if shut.aisle:
            span = range(shut.from_row or 1, (shut.to_row or rows) + 1)
            graph.remove_nodes_from(("row", row, shut.aisle) for row in span)
        else:
            for aisle in range(shut.from_aisle or 1, shut.to_aisle or layout.aisles):
                pair = ("cross", shut.cross_aisle, aisle), ("cross", shut.cross_aisle, aisle + 1)
                graph.remove_edges_from((pair, pair[::-1]))
    for aisle in range(1, layout.aisles + 1):
        for bay in range(1, layout.bays + 1):
            beyond = {"u_shape": 2 * rows + 1 - bay}.get(layout.bay_numbering, bay - rows)
            row = (bay + 1) // 2 if layout.bay_numbering == "facing" else bay if bay <= rows else beyond
            _link(graph, (aisle, bay), ("row", row, aisle), 0)
    for name, depot in (("start", layout.depot), ("finish", layout.finish_depot or layout.depot)):
        _link(graph, name, ("cross", depot.cross_aisle, depot.aisle), depot.offset_m)
    return graph
