"""Seeded order batching problems."""

import numpy as np
from msgspec.structs import replace

from pickwave.engine import Cart, Depot
from pickwave.engine.methods.batching.instance import instance_of
from tests.support.waves import make_layout, make_wave, only_problem

CARTS = [
    Cart(max_units=12),
    Cart(max_orders=3),
    Cart(max_lines=7),
    Cart(14.0, 13.0, 1.0),
    Cart(20.0, 18.0, 0.9, max_orders=4, max_lines=8, max_units=13),
]
"""Each holds any order of up to three lines."""


def batching_wave(seed, orders, cart=CARTS[0], *, aisles=8, rows=12, lines=3):
    """Each SKU has one place, and the floor has fractional lengths and any depot."""
    rng = np.random.default_rng(seed)
    layout = make_layout(
        aisles=aisles,
        block_rows=(rows,),
        aisle_spacing_m=rng.choice([0.3, 2.4, 9.0]).item(),
        bay_length_m=rng.choice([0.7, 1.0]).item(),
        cross_aisle_width_m=rng.choice([0.1, 2.0, 11.0]).item(),
        depot=Depot(int(rng.integers(aisles)) + 1, int(rng.integers(2)), rng.choice([0.0, 3.3]).item()),
        cart=cart,
    )
    skus = [f"s{number}" for number in range(orders * lines)]
    stock = [(sku, int(rng.integers(aisles)) + 1, int(rng.integers(2 * rows)) + 1, 1000) for sku in skus]
    sizes = {sku: tuple(rng.uniform(0.2, 2.0, 2).tolist()) for sku in skus}
    wanted = [
        (f"o{order}", skus[sku], int(rng.integers(1 if order else 2, 3)))
        for order in range(orders)
        for sku in rng.choice(len(skus), rng.integers(lines) + 1, replace=False)
    ]
    return replace(make_wave(wanted, stock, sizes=sizes, layouts=[layout]), whole_orders=True)


def instance_for(wave):
    problem = only_problem(wave)
    return instance_of(problem, problem.orders)
