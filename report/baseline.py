"""What a plan saves over the thesis method."""

from typing import NamedTuple

from ..engine.model import Plan, Wave
from ..engine.options import Method, Options
from ..engine.solver import solve
from .figures import metres

_THESIS = Options(method=Method.THESIS, time_limit=120)
"""The winning combination. It ends long before this limit, which is there so that nothing cuts it short."""


class Saving(NamedTuple):
    thesis_m: float
    thesis_carts: int
    saved_m: float
    """Negative for a plan longer than the thesis method's."""

    @property
    def share(self) -> float:
        return self.saved_m / self.thesis_m if self.thesis_m else 0.0

    def __str__(self) -> str:
        theirs = f"the thesis method's {metres(self.thesis_m)}"
        if self.saved_m == 0:
            return f"none: the same as {theirs}"
        change = "shorter" if self.saved_m > 0 else "longer"
        return f"{metres(abs(self.saved_m))} ({abs(self.share):.1%}) {change} than {theirs}"


def compare_with_thesis(wave: Wave, plan: Plan) -> Saving:
    thesis = solve(wave, _THESIS)
    return Saving(thesis.distance_m, len(thesis.routes), round(thesis.distance_m - plan.distance_m, 2))
