"""Checks a plan against its wave. It shares nothing with the solver but the model, not even a distance."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import TypeVar

from .model import Cart, Depot, Layout, Pick, Plan, Product, Reason, Route, Wave, Zone

_ROUNDING = 0.0051
"""Stated metres, litres and kilos may be rounded to two decimals."""
_OVERLOAD = 1 + 1e-9
"""A load up to this share of a limit is taken for floating-point error."""
_SURELY_FITS = 1 + 1e-12
"""A unit between this share of a limit and `_OVERLOAD` may be picked or left."""

_Key = TypeVar("_Key")
_Line = tuple[str, str]
"""An order and a SKU."""
_Place = tuple[str, str, int, int, int]
"""A SKU, an area, a floor, an aisle and a bay."""


def verify(wave: Wave, plan: Plan) -> list[str]:
    """One message for each rule that the plan breaks; none if it is valid. The wave must be well formed."""
    products = {product.sku: product for product in wave.products}
    floors = {layout.zone: _FloorPlan(layout) for layout in wave.layouts}
    walks = [_walk(route, floors) for route in plan.routes]
    lines = _Lines(wave, plan)
    return [
        *_names(wave, plan),
        *_routes(plan, walks, floors, products),
        *_totals(plan, walks),
        *_stock(wave, plan),
        *_balance(plan, lines),
        *_shortages(wave, plan, lines, products),
    ]


class _FloorPlan:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.bays = layout.bays
        self.rows_before = [0, *accumulate(layout.block_rows)]
        depths = (layout.cross_aisle_width_m + rows * layout.bay_length_m for rows in layout.block_rows)
        self.cross_aisles = [0.0, *accumulate(depths)]

    def holds(self, pick: Pick) -> bool:
        return 1 <= pick.aisle <= self.layout.aisles and 1 <= pick.bay <= self.bays

    def walk(self, picks: list[Pick]) -> float:
        depot = self.layout.depot or Depot()
        home = depot.aisle, self.cross_aisles[depot.cross_aisle]
        points = [home, *((pick.aisle, self._depth(pick.bay)) for pick in picks), home]
        return 2 * depot.offset_m + math.fsum(self._leg(*start, *end) for start, end in pairwise(points))

    def _depth(self, bay: int) -> float:
        row = (bay + 1) // 2
        block = bisect_left(self.rows_before, row) - 1
        beyond = (row - self.rows_before[block] - 0.5) * self.layout.bay_length_m
        return self.cross_aisles[block] + self.layout.cross_aisle_width_m / 2 + beyond

    def _leg(self, aisle1: int, y1: float, aisle2: int, y2: float) -> float:
        if aisle1 == aisle2:
            return abs(y1 - y2)
        behind = bisect_left(self.cross_aisles, y1)
        beside = self.cross_aisles[max(0, behind - 1) : behind + 1]  # no farther one can be shorter
        along = min(abs(y1 - cross) + abs(y2 - cross) for cross in beside)
        return abs(aisle1 - aisle2) * self.layout.aisle_spacing_m + along


class _Lines:
    """Units by order and SKU, in the order first listed."""

    def __init__(self, wave: Wave, plan: Plan) -> None:
        self.ordered = _add_up(((line.order_id, line.sku), line.quantity) for line in wave.orders)
        self.unfilled = _add_up(((line.order_id, line.sku), line.quantity) for line in plan.unfilled)
        self.picked = _add_up(
            ((share.order_id, pick.sku), share.quantity)
            for route in plan.routes
            for pick in route.picks
            for share in pick.orders
        )


def _names(wave: Wave, plan: Plan) -> Iterator[str]:
    if plan.wave_id != wave.wave_id:
        yield f"the plan is for wave {plan.wave_id!r}, not {wave.wave_id!r}"
    for route_id, count in Counter(route.route_id for route in plan.routes).items():
        if not route_id:
            yield "a route has an empty route_id"
        elif count > 1:
            yield f"route_id {route_id!r} is used by {count} routes"
    for route in plan.routes:
        if route.wave_id != plan.wave_id:
            yield f"route {route.route_id!r} is for wave {route.wave_id!r}, not {plan.wave_id!r}"


def _walk(route: Route, floors: dict[Zone, _FloorPlan]) -> float:
    """The route's true metres, or the stated ones if it lies off every floor, which is a fault of its own."""
    floor = floors.get((route.area, route.floor))
    return floor.walk(route.picks) if floor and all(map(floor.holds, route.picks)) else route.distance_m


def _routes(
    plan: Plan, walks: list[float], floors: dict[Zone, _FloorPlan], products: dict[str, Product]
) -> Iterator[str]:
    for route, metres in zip(plan.routes, walks, strict=True):
        name, floor = f"route {route.route_id!r}", floors.get((route.area, route.floor))
        if not route.picks:
            yield f"{name} has no picks"
        elif floor is None:
            yield f"{name}: the wave has no layout for area {route.area!r}, floor {route.floor}"
        else:
            for index, pick in enumerate(route.picks):
                yield from (f"{name}, pick {index}: {fault}" for fault in _pick(pick, floor, products))
            if not _agree(route.distance_m, metres):
                yield f"{name}: distance_m is {route.distance_m}, but its walk measures {round(metres, 6)}"
            yield from (f"{name}: {fault}" for fault in _load(route, floor.layout.cart, products))


def _pick(pick: Pick, floor: _FloorPlan, products: dict[str, Product]) -> Iterator[str]:
    if not floor.holds(pick):
        yield f"aisle {pick.aisle}, bay {pick.bay} is outside the layout"
    if pick.sku not in products:
        yield f"SKU {pick.sku!r} is not among the products"
    if pick.quantity < 1:
        yield f"quantity is {pick.quantity}: it must be 1 or more"
    given = 0
    for share in pick.orders:
        given += share.quantity
        if share.quantity < 1:
            yield f"order {share.order_id!r} gets {share.quantity} units: it must be 1 or more"
    if given != pick.quantity:
        yield f"quantity is {pick.quantity}, but its orders get {given}"


def _load(route: Route, cart: Cart, products: dict[str, Product]) -> Iterator[str]:
    if any(pick.sku not in products or abs(pick.quantity) > 2**63 for pick in route.picks):
        return
    litres = sum(pick.quantity * products[pick.sku].litres for pick in route.picks)
    kilos = sum(pick.quantity * products[pick.sku].weight_kg for pick in route.picks)
    if litres > cart.volume_l * cart.fill * _OVERLOAD:
        yield f"{litres:.12g} l exceed the cart's usable volume of {cart.volume_l * cart.fill:.12g} l"
    if kilos > cart.max_weight_kg * _OVERLOAD:
        yield f"{kilos:.12g} kg exceed the cart's weight limit of {cart.max_weight_kg:.12g} kg"
    if not _agree(route.volume_l, litres):
        yield f"volume_l is {route.volume_l}, but its picks take {litres:.12g}"
    if not _agree(route.weight_kg, kilos):
        yield f"weight_kg is {route.weight_kg}, but its picks weigh {kilos:.12g}"


def _totals(plan: Plan, walks: list[float]) -> Iterator[str]:
    metres = sum(route.distance_m for route in plan.routes)
    if not _agree(plan.distance_m, metres) and not _agree(plan.distance_m, sum(walks)):
        yield f"distance_m is {plan.distance_m}, but the routes add up to {round(metres, 6)}"
    for name, value in (("lower_bound_m", plan.lower_bound_m), ("solve_seconds", plan.solve_seconds)):
        if not 0 <= value < math.inf:
            yield f"{name} is {value}: it must be a finite number, 0 or more"
    if math.inf > plan.lower_bound_m > plan.distance_m and not _agree(plan.lower_bound_m, plan.distance_m):
        yield f"lower_bound_m is {plan.lower_bound_m}, above the plan's own {plan.distance_m}"


def _stock(wave: Wave, plan: Plan) -> Iterator[str]:
    taken: Counter[_Place] = _add_up(
        ((pick.sku, route.area, route.floor, pick.aisle, pick.bay), pick.quantity)
        for route in plan.routes
        for pick in route.picks
    )
    held = dict.fromkeys(taken, 0)
    for row in wave.stock:
        if (place := (row.sku, row.area, row.floor, row.aisle, row.bay)) in held:
            held[place] += row.quantity
    for place, units in taken.items():
        if units > held[place]:
            sku, area, floor, aisle, bay = place
            where = f"area {area!r}, floor {floor}, aisle {aisle}, bay {bay}"
            yield f"{where} gives {units} of SKU {sku!r}, but holds {held[place]}"


def _balance(plan: Plan, lines: _Lines) -> Iterator[str]:
    for row, entry in enumerate(plan.unfilled):
        if entry.quantity < 1:
            yield f"unfilled[{row}].quantity is {entry.quantity}: it must be 1 or more"
    for line in dict.fromkeys(chain(lines.ordered, lines.picked, lines.unfilled)):
        ordered, picked, unfilled = lines.ordered[line], lines.picked[line], lines.unfilled[line]
        if picked + unfilled != ordered:
            yield f"{_line(line)}: {ordered} ordered, but {picked} picked and {unfilled} unfilled"


def _shortages(wave: Wave, plan: Plan, lines: _Lines, products: dict[str, Product]) -> Iterator[str]:
    listed: dict[str, list[tuple[_Line, int]]] = {entry.sku: [] for entry in plan.unfilled}
    held: dict[str, Counter[Cart]] = defaultdict(Counter)
    carts = {layout.zone: layout.cart for layout in wave.layouts}
    for order in wave.orders:
        if order.sku in listed and order.quantity:
            listed[order.sku].append(((order.order_id, order.sku), order.quantity))
    for row in wave.stock:
        if row.sku in listed and row.quantity:
            held[row.sku][carts[row.area, row.floor]] += row.quantity

    reasons, kinds = {}, set(carts.values())
    for sku, orders in listed.items():
        ordered, product = sum(units for _, units in orders), products.get(sku)
        picked = sum(lines.picked[line] for line in dict(orders))
        reasons[sku] = _true_reasons(product, ordered, held[sku], kinds)
        at_hand = sum(units for cart, units in held[sku].items() if product and _fits(product, cart))
        if picked < min(ordered, at_hand):
            yield f"SKU {sku!r}: {picked} picked, but {min(ordered, at_hand)} could be"
        yield from _turns(sku, orders, picked, lines)
    for entry in plan.unfilled:
        true = reasons[entry.sku]
        if true and entry.reason not in true:
            line = _line((entry.order_id, entry.sku))
            yield f"{line}: the reason is {' or '.join(true)}, not {entry.reason}"


def _true_reasons(product: Product | None, ordered: int, held: Counter[Cart], carts: set[Cart]) -> list[str]:
    reasons: list[str] = [Reason.OUT_OF_STOCK] if held.total() < ordered else []
    if product is None:
        reasons.append(Reason.UNKNOWN_PRODUCT)
    elif any(not _fits(product, cart) for cart in held) or (
        carts and not any(_fits(product, cart) for cart in carts)
    ):
        reasons.append(Reason.EXCEEDS_CART)
    return reasons


def _turns(sku: str, orders: list[tuple[_Line, int]], picked: int, lines: _Lines) -> Iterator[str]:
    """Lines that repeat an order and SKU may be served each in its turn, or together at the first."""
    for queue in (orders, list(_add_up(orders).items())):
        ahead = accumulate((units for _, units in queue), initial=0)
        due = _add_up(
            (line, max(0, min(units, picked - before)))
            for (line, units), before in zip(queue, ahead, strict=False)
        )
        passed_over = [order for (order, _), units in due.items() if lines.picked[order, sku] < units]
        if not passed_over:
            return
    yield f"SKU {sku!r}: order {passed_over[0]!r} goes short while an order listed later is served"


def _fits(product: Product, cart: Cart) -> bool:
    return (
        product.litres <= cart.volume_l * cart.fill * _SURELY_FITS
        and product.weight_kg <= cart.max_weight_kg * _SURELY_FITS
    )


def _agree(stated: float, true: float) -> bool:
    return math.isfinite(stated) and math.isclose(stated, true, rel_tol=1e-9, abs_tol=_ROUNDING)


def _add_up(entries: Iterable[tuple[_Key, int]]) -> Counter[_Key]:
    sums: Counter[_Key] = Counter()
    for key, units in entries:
        sums[key] = sums.get(key, 0) + units
    return sums


def _line(line: _Line) -> str:
    return f"order {line[0]!r}, SKU {line[1]!r}"
