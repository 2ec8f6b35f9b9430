"""Weighs, measures and counts what a cart carries."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..model import Cart, Product
from .units import Line

_OVERLOAD = 1 + 1e-9
"""A load up to this share of a limit is taken for floating-point error."""
_SURELY_FITS = 1 + 1e-12
"""A load between this share of a limit and `_OVERLOAD` may be taken to fit, or not to."""


class Load(NamedTuple):
    litres: float
    kilos: float
    units: int = 1
    lines: int = 1
    orders: int = 1

    def excesses(self, cart: Cart, margin: float = _OVERLOAD) -> Iterator[str]:
        """A message for each limit that the load passes."""
        if cart.volume_l is not None and self.litres > cart.volume_l * cart.fill * margin:
            usable = cart.volume_l * cart.fill
            yield f"{self.litres:.12g} l exceed the cart's usable volume of {usable:.12g} l"
        if cart.max_weight_kg is not None and self.kilos > cart.max_weight_kg * margin:
            yield f"{self.kilos:.12g} kg exceed the cart's weight limit of {cart.max_weight_kg:.12g} kg"
        for name, count, most in (
            ("units", self.units, cart.max_units),
            ("lines", self.lines, cart.max_lines),
            ("orders", self.orders, cart.max_orders),
        ):
            if most is not None and count > most:
                yield f"{count} {name} exceed the cart's max_{name} of {most}"

    def surely_fits(self, cart: Cart) -> bool:
        return not any(self.excesses(cart, _SURELY_FITS))


def load_of(units: Mapping[Line, int], products: dict[str, Product]) -> Load | None:
    """None if a SKU is unknown or a quantity is absurd, each of which is a fault of its own."""
    if any(sku not in products or abs(count) > 2**63 for (_, sku), count in units.items()):
        return None
    return Load(
        litres=sum(count * products[sku].litres for (_, sku), count in units.items()),
        kilos=sum(count * products[sku].kilos for (_, sku), count in units.items()),
        units=sum(units.values()),
        lines=len(units),
        orders=len({order for order, _ in units}),
    )


def carries(cart: Cart, product: Product) -> bool:
    """Whether one unit surely fits."""
    return Load(product.litres, product.kilos).surely_fits(cart)
