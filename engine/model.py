"""Waves and plans, field for field as docs/formats.md describes them."""

from enum import StrEnum

from msgspec import Struct, field

Zone = tuple[str, int]
"""An area and a floor. No route leaves its zone."""


class InputError(ValueError):
    """A wave, plan or setting that cannot be used. The message names the cause."""


class OrderLine(Struct, frozen=True, gc=False):
    order_id: str
    sku: str
    quantity: int = 1


class Product(Struct, frozen=True, gc=False, omit_defaults=True):
    """One unit of a SKU: its weight, and its volume or its three sides."""

    sku: str
    weight_kg: float
    volume_l: float | None = None
    length_cm: float | None = None
    width_cm: float | None = None
    height_cm: float | None = None

    @property
    def litres(self) -> float:
        if self.volume_l is not None:
            return self.volume_l
        if self.length_cm is None or self.width_cm is None or self.height_cm is None:
            raise InputError(f"product {self.sku!r} has neither a volume nor all three sides")
        return self.length_cm * self.width_cm * self.height_cm / 1000


class StockRow(Struct, frozen=True, gc=False):
    sku: str
    area: str
    floor: int
    aisle: int
    bay: int
    quantity: int


class Cart(Struct, frozen=True):
    volume_l: float
    max_weight_kg: float
    fill: float = 0.8

    @property
    def usable_l(self) -> float:
        return self.volume_l * self.fill


class Depot(Struct, frozen=True):
    aisle: int = 1
    cross_aisle: int = 0
    offset_m: float = 0.0


class Layout(Struct, frozen=True):
    area: str
    floor: int
    aisles: int
    aisle_spacing_m: float
    block_rows: tuple[int, ...]
    bay_length_m: float
    cross_aisle_width_m: float
    cart: Cart
    depot: Depot | None = None

    @property
    def zone(self) -> Zone:
        return self.area, self.floor

    @property
    def bays(self) -> int:
        """Bays in one aisle, both sides."""
        return 2 * sum(self.block_rows)


class Wave(Struct, frozen=True):
    wave_id: str
    orders: list[OrderLine]
    products: list[Product]
    stock: list[StockRow]
    layouts: list[Layout] = field(default_factory=list)


class OrderShare(Struct, frozen=True, gc=False):
    order_id: str
    quantity: int


class Pick(Struct, frozen=True, gc=False):
    sku: str
    aisle: int
    bay: int
    quantity: int
    orders: list[OrderShare]


class Route(Struct, frozen=True, omit_defaults=True):
    route_id: str
    wave_id: str
    area: str
    floor: int
    distance_m: float
    volume_l: float
    weight_kg: float
    picks: list[Pick]
    estimated_seconds: float = 0.0
    layout: Layout | None = None
    """Set in route events, so that a station can draw the walk; left out of plans."""


class Reason(StrEnum):
    OUT_OF_STOCK = "out_of_stock"
    EXCEEDS_CART = "exceeds_cart"
    UNKNOWN_PRODUCT = "unknown_product"


class Unfilled(Struct, frozen=True):
    order_id: str
    sku: str
    quantity: int
    reason: Reason


class ZoneSummary(Struct, frozen=True):
    """How one zone was solved. `fill` is the carts' mean load, by volume or weight, whichever is higher."""

    area: str
    floor: int
    units: int
    carts: int
    fill: float
    distance_m: float
    solve_seconds: float
    method: str
    policy: str
    status: str


class Plan(Struct, frozen=True):
    wave_id: str
    distance_m: float
    lower_bound_m: float
    solve_seconds: float
    routes: list[Route]
    unfilled: list[Unfilled]
    zones: list[ZoneSummary] = field(default_factory=list)
