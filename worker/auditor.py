"""The thread that checks the site's published waves, and publishes what one of them lacks."""

import logging
from collections.abc import Callable
from contextlib import closing
from threading import Event

from ..streams import BrokerUnavailable, KafkaSettings, StreamError
from ..streams.audit import Audit, broken_among
from ..streams.mending import Unmendable, mend_wave
from ..streams.watchdog import is_embedded, quiet_cluster
from .metrics import Metrics
from .reporting import RetriedFault

log = logging.getLogger("pickwave.worker")

WINDOW_SECONDS = 3600.0
"""Older waves are left to `pickwave mend`, since someone may have sent their orders again by then."""
_PAUSE = 5.0


class Auditor:
    """Every worker has one, but only the worker that is `on_duty` reads the topics."""

    def __init__(self, settings: KafkaSettings, metrics: Metrics, on_duty: Callable[[], bool]) -> None:
        self._cluster, self._metrics, self._on_duty = quiet_cluster(settings), metrics, on_duty
        self._fault = RetriedFault()
        self._reported: set[str] = set()
        self._given_up: set[str] = set()

    def watch(self, closed: Event) -> None:
        """Check every few seconds until `closed` is set."""
        while not closed.wait(_PAUSE):
            if self._on_duty():
                with closing(Audit(self._cluster, WINDOW_SECONDS)) as audit:
                    while self._on_duty() and not closed.is_set():
                        self._try(audit)
                        closed.wait(_PAUSE)
                self._metrics.count_broken([])

    def _try(self, audit: Audit) -> None:
        try:
            if not is_embedded(self._cluster):  # the demo's broker drops old records as it fills
                self._check(audit)
            self._fault.clear()
        except BrokerUnavailable:
            log.debug("The audit waits for Kafka")
        except StreamError as error:
            self._fault.report(f"cannot check or mend published waves: {error}; trying again")
        except Exception:  # no fault of the audit may stop the worker
            log.exception("The audit failed, and will be repeated")

    def _check(self, audit: Audit) -> None:
        if (waves := audit.check()) is None:
            return
        broken = broken_among(waves)
        self._metrics.count_broken(broken)
        for wave in broken:
            if wave.wave_id not in self._reported:
                log.error("After its commit, %s", wave, extra={"wave_id": wave.wave_id})
        self._reported = {wave.wave_id for wave in broken}
        self._given_up &= waves.keys()
        for wave_id, parts in waves.items():
            if not parts.whole and wave_id not in self._given_up:
                self._mend(audit, wave_id)

    def _mend(self, audit: Audit, wave_id: str) -> None:
        try:
            records = mend_wave(self._cluster, audit, wave_id)
        except Unmendable as error:
            log.error("The wave cannot be mended: %s", error, extra={"wave_id": wave_id})
            records = 0
        if records:
            self._metrics.mended.inc()
            log.warning("Mended the wave", extra={"wave_id": wave_id, "records": records})
        else:
            self._given_up.add(wave_id)
