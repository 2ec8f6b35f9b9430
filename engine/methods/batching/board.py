"""What chains share: the best plan, the best bound, and the batches of the plans that runs ended with."""

from collections.abc import Callable
from threading import Lock

from ...arrays import Ints
from .construct import Assignment
from .instance import Instance
from .pool import Batches, united
from .pricing import batches_of

_TOLERANCE = 1e-9
"""Plans whose metres differ by less than this share are equally long."""


class Board:
    def __init__(
        self, instance: Instance, first: Assignment, bound_m: float, report: Callable[[float], None]
    ) -> None:
        self._instance, self._report, self._lock = instance, report, Lock()
        self.best, self.bound_m, self.converged = first, bound_m, False
        self._witnesses: list[float] = []
        self.elite: Batches = batches_of(instance, first.cart)

    @property
    def ceiling(self) -> float:
        """A plan is better only if it is shorter than this."""
        return self.best.metres * (1 - _TOLERANCE)

    @property
    def optimal(self) -> bool:
        return self.bound_m >= self.best.metres * (1 - 2 * _TOLERANCE)

    def confirm(self, witnesses: list[float], needed: int) -> None:
        """Take note of metres that independent attempts could not beat. Enough that match end the search."""
        with self._lock:
            self._witnesses += witnesses
            matches = sum(metres <= self.best.metres * (1 + _TOLERANCE) for metres in self._witnesses)
            self.converged |= matches >= needed

    def offer(self, cart: Ints) -> Assignment:
        """Take note of a valid plan, and return it with its metres."""
        batches = batches_of(self._instance, cart)
        plan = Assignment(cart, float(batches.metres.sum()))
        with self._lock:
            self.elite = united(self.elite, batches)
            if plan.metres < self.ceiling:
                self.best = plan
                self._report(plan.metres)
        return plan

    def prove(self, bound_m: float) -> None:
        with self._lock:
            self.bound_m = max(self.bound_m, min(bound_m, self.best.metres))
