"""Runs HiGHS within a budget.

HiGHS looks for an interrupt only between its phases, and one of those can last many seconds. So it runs
on a thread of its own, hands over each better solution as it finds it, and is left behind if it is slow
to stop. It then ends at its next look, or at its own time limit.
"""

from threading import Event, Thread

import highspy
import numpy as np

from ...arrays import Floats
from ...budget import POLL_SECONDS, Budget

_SOLVER_SHARE = 0.95
_GRACE_SECONDS = 0.01


def make_solver(seed: int) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("random_seed", seed % 2**31)
    return highs


def run(highs: highspy.Highs, start: Floats, budget: Budget) -> tuple[list[Floats], str]:
    """The solutions found from `start`, the best last, and why the solver stopped."""
    found: list[Floats] = []
    abandoned = Event()
    solution = highspy.HighsSolution()
    solution.col_value = start.tolist()
    highs.setSolution(solution)
    highs.setOptionValue("time_limit", budget.remaining() * _SOLVER_SHARE)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(abandoned.is_set()))
    highs.cbMipImprovingSolution.subscribe(lambda event: found.append(np.array(event.data_out.mip_solution)))

    # Not a daemon: one that calls back into an interpreter that is shutting down aborts the process.
    thread = Thread(target=highs.run, name="highs", daemon=False)
    thread.start()
    try:
        while thread.is_alive() and (seconds := budget.remaining()) > 0:
            thread.join(min(seconds, POLL_SECONDS))
    finally:
        abandoned.set()
    thread.join(_GRACE_SECONDS)
    ending = highspy.HighsModelStatus.kInterrupt if thread.is_alive() else highs.getModelStatus()
    if ending == highspy.HighsModelStatus.kOptimal:
        return [*found, np.array(highs.getSolution().col_value)], "optimal"
    interrupted = ending in (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)
    return list(found), interruption(budget) if interrupted else "feasible"


def interruption(budget: Budget) -> str:
    return "stopped" if budget.should_stop() else "time limit"
