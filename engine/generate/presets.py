"""What a generated wave is made of, and the named families of waves."""

from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ..model import Cart, Layout


class Mix(Struct, frozen=True, kw_only=True):
    """One zone's floor, cart and goods. The defaults are those of the thesis's algorithm 12."""

    layout: Layout
    share: float = 1.0
    """Of the wave's items, relative to the other zones."""
    max_repeat: int = 20
    """The most orders of one SKU."""
    repeat_skew: float = 0.0
    """A SKU is ordered `n` times with odds `n ** -repeat_skew`, so 0 makes every count as likely."""
    places: int = 10
    """The most places of one SKU."""
    exact_places: bool = False
    """Put every SKU in exactly `places` different bays."""
    place_decay: float = 1.0
    """The odds of one more place, so 1 makes every count as likely."""
    side_cm: float = 20.0
    side_gap_cm: float = 5.0
    """Each side of a box is within this of `side_cm`."""
    weight_kg: float = 0.3
    weight_gap_kg: float = 0.2
    median_l: float | None = None
    """If set, goods are not such boxes: their volumes are log-normal around this, and weights follow."""
    size_spread: float = 1.0
    """The standard deviation of the logarithm of those volumes."""


class Ordering(Struct, frozen=True):
    """How a wave's units make up its orders."""

    order_size: float = 1.0
    """The mean number of units in an order."""
    whole_orders: bool = False


SINGLE_ITEMS = Ordering()


class Preset(NamedTuple):
    items: int
    zones: tuple[Mix, ...]


def _floor(aisles: int, block_rows: tuple[int, ...], cart: Cart, area: str = "regular") -> Layout:
    return Layout(area, 0, aisles, 3.0, block_rows, 1.0, 3.0, cart)


FIELD_FLOOR = _floor(25, (9,) * 4, Cart(200.0, 40.0))
WIDE_FLOOR = _floor(40, (15,) * 4, Cart(300.0, 60.0))
LONG_FLOOR = _floor(60, (20,) * 5, Cart(300.0, 60.0))
_SECURE_FLOOR = _floor(8, (12,), Cart(100.0, 20.0), "secure")
_BULKY_FLOOR = _floor(12, (10, 14), Cart(2500.0, 400.0), "bulky")

_FIELD = Mix(layout=FIELD_FLOOR, max_repeat=45, repeat_skew=3.45, places=25, place_decay=0.61, median_l=7.0)
"""Table 5.8: 1.2 items and 2.6 places a SKU, 1,800 bays. Table 5.9: about 14 items a cart."""

PRESETS = {
    "field": Preset(10_000, (_FIELD,)),
    "uniform": Preset(10_000, (Mix(layout=WIDE_FLOOR),)),
    "long": Preset(10_000, (replace(_FIELD, layout=LONG_FLOOR, median_l=2.0),)),
    "small": Preset(500, (replace(_FIELD, layout=WIDE_FLOOR, median_l=4.0, places=10, place_decay=1.0),)),
    "scatter": Preset(1_000, (Mix(layout=WIDE_FLOOR, places=1_000),)),
    "areas": Preset(
        10_000,
        (
            replace(_FIELD, share=45),
            replace(_FIELD, share=35, layout=replace(FIELD_FLOOR, floor=1), median_l=5.0),
            replace(_FIELD, share=15, layout=_SECURE_FLOOR, median_l=0.8),
            replace(_FIELD, share=5, layout=_BULKY_FLOOR, median_l=390.0, size_spread=0.4),
        ),
    ),
}
