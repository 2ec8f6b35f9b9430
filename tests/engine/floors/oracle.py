"""Distances by networkx, on graphs that share no code with the engine. Walkways meet in exact fractions."""

import math
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx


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
