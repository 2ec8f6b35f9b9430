"""The first plan, by the seed method with savings (de Koster, van der Poort and Wolters 1999)."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...jit import kernel
from .instance import Instance, overload_of
from .tours import Marks, tour_metres


class Assignment(NamedTuple):
    """A valid plan: each order's cart, and the metres of all tours."""

    cart: Ints
    metres: float

    @property
    def carts(self) -> int:
        return len(np.unique(self.cart))


def construct(instance: Instance) -> tuple[Assignment, Floats]:
    """A plan, and the metres of each order's own tour."""
    cart, alone = np.full(instance.orders, -1), np.zeros(instance.orders)
    metres = fill_carts(instance, cart, alone, instance.marks[-1].copy(), instance.loads[-1].copy())
    return Assignment(cart, metres), alone


@kernel
def fill_carts(instance: Instance, cart: Ints, alone: Floats, marks: Marks, load: Floats) -> float:
    """Each cart starts with the order of the longest tour, and then takes those that save the most."""
    current, total, held = 0, 0.0, 0.0
    while True:
        chosen, most, longer = -1, -np.inf, 0.0
        for order in range(len(cart)):
            if cart[order] < 0 and not overload_of(load, instance.loads[order]):
                metres = tour_metres(instance.block, marks, instance.marks[order])
                alone[order] = alone[order] if held else metres
                saving = alone[order] - metres if held else metres
                if saving > most:
                    chosen, most, longer = order, saving, metres
        if chosen >= 0:
            cart[chosen], held = current, longer
        elif held:
            current, total, held = current + 1, total + held, 0.0
        else:
            return total
        for word in range(len(marks)):
            marks[word] = marks[word] | instance.marks[chosen, word] if held else 0
        for limit in range(len(load)):
            load[limit] = load[limit] + instance.loads[chosen, limit] if held else 0.0
