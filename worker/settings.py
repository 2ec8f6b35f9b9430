"""A worker's settings, apart from those of Kafka."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..engine.model import InputError, Layout
from ..engine.options import Options


@dataclass(frozen=True)
class WorkerSettings:
    options: Options = field(default_factory=Options)
    layouts: Sequence[Layout] = ()
    """These serve the zones that a wave brings no layout for."""
    deadline: float = 300.0
    """Seconds from a wave's event time to its commit."""
    hang_seconds: float = 15.0
    """A solver process with little work is replaced once its answer is this long overdue."""

    def __post_init__(self) -> None:
        for name, value in (("deadline", self.deadline), ("hang-seconds", self.hang_seconds)):
            if not 0 < value < math.inf:
                raise InputError(f"--{name} is {value}: it must be a finite number of seconds above 0")
