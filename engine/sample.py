"""A tiny problem for warming kernels up."""

from .model import Cart, Layout, OrderLine, Product, StockRow, Wave
from .zones.problem import Problem
from .zones.split import split_wave


def sample_problem(units: int = 3) -> Problem:
    """Units of one SKU in one bay. A cart holds two."""
    layout = Layout("area", 0, 2, 1.0, (2,), 1.0, 1.0, Cart(1.0, 1.0, 1.0))
    stock = StockRow("sku", "area", 0, 2, 1, 3)
    wave = Wave("sample", [OrderLine("order", "sku", units)], [Product("sku", 0.4, 0.4)], [stock], [layout])
    return split_wave(wave).problems[0]
