"""Reports each verdict and each fault once, in the log and in the metrics."""

import logging
from time import monotonic

from .metrics import Metrics
from .partitions import Delivery
from .verdicts import Planned, Refused, Verdict

log = logging.getLogger("pickwave.worker")


def report_verdict(metrics: Metrics, delivery: Delivery, verdict: Verdict, publish_seconds: float) -> None:
    """Count and log a committed verdict."""
    fields = {"wave_id": verdict.wave_id, "partition": delivery.partition, "offset": delivery.offset}
    if isinstance(verdict, Planned):
        plan, latency = verdict.plan, monotonic() - delivery.born
        metrics.published(plan, latency)
        metrics.overhead.observe(verdict.overhead + publish_seconds)
        metrics.shortened.inc(verdict.shortened)
        figures = {
            "routes": len(plan.routes),
            "distance_m": round(plan.distance_m, 1),
            "unfilled_units": sum(line.quantity for line in plan.unfilled),
            "solve_seconds": round(plan.solve_seconds, 3),
            "latency_seconds": round(latency, 3),
        }
        log.info("Published", extra={**fields, **figures})
    elif isinstance(verdict, Refused):
        metrics.dead_lettered(verdict.reason)
        log.warning("Dead letter: %s", verdict.cause, extra={**fields, "reason": verdict.reason})
    else:
        metrics.waves.labels("duplicate").inc()
        log.info("Skipped a wave that is already published", extra=fields)


class RetriedFault:
    """A fault that is being retried. It is logged when it starts, however long it lasts."""

    def __init__(self) -> None:
        self.text: str | None = None

    def report(self, text: str, wave_id: str | None = None) -> None:
        level = logging.DEBUG if self.text else logging.WARNING
        log.log(level, "%s", text[:1].upper() + text[1:], extra={"wave_id": wave_id})
        self.text = text

    def clear(self) -> None:
        self.text = None
