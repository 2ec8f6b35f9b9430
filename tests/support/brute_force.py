"""The shortest plan of a tiny wave, found by trying everything."""

import math
from functools import cache
from itertools import accumulate, product

from pickwave.engine import Depot


def shortest_plan_m(wave):
    """Metres of the shortest plan that picks all that can be picked, over all zones."""
    products = {item.sku: item for item in wave.products}
    layouts = {layout.zone: layout for layout in wave.layouts}
    slots = {}
    for row in wave.stock:
        layout, item = layouts[row.area, row.floor], products.get(row.sku)
        if item and row.quantity and _fits(layout, [item]):
            slot = item, layout, (row.aisle, (row.bay + 1) // 2)
            slots[slot] = slots.get(slot, 0) + row.quantity
    choices = []
    for item in products.values():
        wanted = sum(line.quantity for line in wave.orders if line.sku == item.sku)
        own = [(slot, held) for slot, held in slots.items() if slot[0] == item]
        choices.append(list(_ways_to_take(min(wanted, sum(held for _, held in own)), own)))

    @cache
    def plan(units):
        if not units:
            return 0.0
        best, layout = math.inf, units[0][1]
        for chosen in product((True, False), repeat=len(units) - 1):
            load = [units[0], *(unit for unit, yes in zip(units[1:], chosen, strict=True) if yes)]
            if all(unit[1] is layout for unit in load) and _fits(layout, [unit[0] for unit in load]):
                rest = tuple(unit for unit, yes in zip(units[1:], chosen, strict=True) if not yes)
                best = min(best, _tour(layout, frozenset(unit[2] for unit in load)) + plan(rest))
        return best

    return min(plan(sum(choice, ())) for choice in product(*choices))


def _ways_to_take(units, slots):
    if not slots:
        yield from [()] if units == 0 else []
        return
    (slot, held), *others = slots
    for here in range(min(units, held) + 1):
        yield from ((slot,) * here + rest for rest in _ways_to_take(units - here, others))


def _fits(layout, items):
    volume = sum(item.litres for item in items) / layout.cart.usable_l
    return max(volume, sum(item.weight_kg for item in items) / layout.cart.max_weight_kg) <= 1 + 1e-10


@cache
def _tour(layout, stops):
    width, length, depot = layout.cross_aisle_width_m, layout.bay_length_m, layout.depot or Depot()
    cross = list(accumulate((width + rows * length for rows in layout.block_rows), initial=0))
    blocks = zip(cross, layout.block_rows, strict=False)
    row_y = [y + width / 2 + (row + 0.5) * length for y, rows in blocks for row in range(rows)]
    home = depot.aisle, cross[depot.cross_aisle]

    def leg(a, b):
        around = min(abs(a[1] - y) + abs(b[1] - y) for y in cross)
        return abs(a[1] - b[1]) if a[0] == b[0] else abs(a[0] - b[0]) * layout.aisle_spacing_m + around

    @cache
    def finish(at, left):
        return min((leg(at, to) + finish(to, left - {to}) for to in left), default=leg(at, home))

    return 2 * depot.offset_m + finish(home, frozenset((aisle, row_y[row - 1]) for aisle, row in stops))
