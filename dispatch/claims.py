"""Turns stations' requests into progress events, first come, first served. It knows no Kafka or HTTP."""

import logging
import secrets
import time
from collections import OrderedDict
from collections.abc import Callable

from ..engine.model import Zone
from ..schemas.progress import ConfirmedPick, Kind, Progress
from .answers import ClaimAnswer, ClaimState, PickAnswer, Refusal
from .ledger import Ledger
from .metrics import Metrics
from .routes import confirmed, remainder, with_path
from .state import Arrival, Claim, OpenRoute, Status

_log = logging.getLogger(__name__)

Waiter = Callable[[ClaimAnswer], object]

_CLAIM_EVENTS = {
    Kind.CLAIM: "claimed",
    Kind.COMPLETION: "completed",
    Kind.RELEASE: "released",
    Kind.EXPIRY: "expired",
}


def now_ms() -> int:
    return time.time_ns() // 1_000_000


class Claims:
    """Changes the ledger at once, and keeps the events. Commit those before an answer is passed on.

    No method blocks, so on one thread no route can go to two stations.
    """

    def __init__(
        self, ledger: Ledger, lease: float, metrics: Metrics, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.ledger, self.lease = ledger, lease
        self.waiting: dict[Zone, OrderedDict[Waiter, str]] = {}
        """Each zone's waiting stations, earliest first. A zone never has both these and queued routes."""
        self._metrics, self._clock = metrics, clock
        self._events: list[Progress] = []
        # Stations could not be heard while the dispatcher was away, so every lease starts afresh.
        self._last_contact = dict.fromkeys((claim.claim_id for claim in ledger.held.values()), clock())
        for claim in list(ledger.held.values()):
            if None not in claim.picked:  # a commit was cut off between a last pick and its completion
                self._end(Kind.COMPLETION, claim)

    @property
    def has_events(self) -> bool:
        return bool(self._events)

    def take_events(self) -> list[Progress]:
        events, self._events = self._events, []
        return events

    def add(self, arrival: Arrival) -> None:
        open_route = self.ledger.add(arrival)
        if open_route is not None:
            self._serve(open_route.zone)
        elif arrival.route is None:
            self._metrics.skipped.labels("unreadable").inc()
        else:
            self._metrics.skipped.labels("repeated").inc()
            _log.warning("Route %r was published again, and is not handed out again", arrival.route.route_id)

    def claim(self, station_id: str, zone: Zone) -> ClaimAnswer | None:
        """Return the station's own open claim, or else claim the zone's oldest open route, if any."""
        if station_id not in self.ledger.held:
            open_route = self.ledger.head(zone)
            if open_route is None:
                return None
            self._record(Kind.CLAIM, open_route, secrets.token_hex(16), station_id)
        claim = self.ledger.held[station_id]
        self._last_contact[claim.claim_id] = self._clock()
        route = with_path(remainder(self.ledger.open_routes[claim.route_id].route, claim.indexes))
        return ClaimAnswer(claim.claim_id, route, list(claim.picked), self.lease, claim.expired_claim_id)

    def join_line(self, station_id: str, zone: Zone, waiter: Waiter) -> None:
        """Let a station wait that `claim` had nothing for. `waiter` is called when its turn comes."""
        self.waiting.setdefault(zone, OrderedDict())[waiter] = station_id

    def leave_line(self, zone: Zone, waiter: Waiter) -> None:
        line = self.waiting.get(zone)
        if line is not None and line.pop(waiter, None) is not None and not line:
            del self.waiting[zone]

    def pick(self, claim_id: str, index: int, quantity: int) -> PickAnswer:
        claim = self._renewed(claim_id)
        if not 0 <= index < len(claim.picked):
            last = len(claim.picked) - 1
            raise Refusal(422, "invalid", f"index is {index}: this claim's picks run from 0 to {last}")
        if claim.picked[index] is None:
            self._confirm(claim, index, quantity)
        elif claim.picked[index] != quantity:
            cause = f"pick {index} is on record with quantity {claim.picked[index]}, not {quantity}"
            raise Refusal(409, "conflict", cause, list(claim.picked))
        remaining = claim.picked.count(None)
        return PickAnswer(claim_id, claim.status, remaining, index, quantity, claim.unfilled.get(index, []))

    def renew(self, claim_id: str) -> ClaimState:
        return _state(self._renewed(claim_id))

    def release(self, claim_id: str) -> ClaimState:
        claim = self._find(claim_id)
        if claim.status is Status.EXPIRED:
            raise _lost(claim)
        if claim.status is Status.OPEN:
            self._end(Kind.RELEASE, claim)
        return _state(claim)

    def expire(self) -> None:
        """Take their routes from the stations that have been silent for a lease."""
        for claim in list(self.ledger.held.values()):
            if self.silence(claim) >= self.lease:
                _log.info("Station %r fell silent and lost route %r", claim.station_id, claim.route_id)
                self._end(Kind.EXPIRY, claim)

    def silence(self, claim: Claim) -> float:
        return self._clock() - self._last_contact[claim.claim_id]

    def _find(self, claim_id: str) -> Claim:
        claim = self.ledger.claims.get(claim_id)
        if claim is None:
            raise Refusal(404, "unknown_claim", "there is no such claim, or it ended long ago")
        return claim

    def _renewed(self, claim_id: str) -> Claim:
        """Return the claim if it is open or completed, and renew the lease of an open one."""
        claim = self._find(claim_id)
        if claim.status is Status.OPEN:
            self._last_contact[claim_id] = self._clock()
        elif claim.status is not Status.COMPLETED:
            raise _lost(claim)
        return claim

    def _confirm(self, claim: Claim, index: int, quantity: int) -> None:
        open_route = self.ledger.open_routes[claim.route_id]
        pick = confirmed(open_route.route, claim.indexes[index], quantity)
        if not 0 <= quantity <= pick.wanted:
            raise Refusal(422, "invalid", f"quantity is {quantity}: pick {index} takes 0 to {pick.wanted}")
        kind = Kind.PICK if quantity == pick.wanted else Kind.SHORT_PICK
        self._record(kind, open_route, claim.claim_id, claim.station_id, pick)
        if not open_route.open_picks:
            self._end(Kind.COMPLETION, claim)

    def _end(self, kind: Kind, claim: Claim) -> None:
        open_route = self.ledger.open_routes[claim.route_id]
        self._record(kind, open_route, claim.claim_id, claim.station_id)
        del self._last_contact[claim.claim_id]
        self._serve(open_route.zone)

    def _serve(self, zone: Zone) -> None:
        while zone in self.waiting:
            waiter, station_id = next(iter(self.waiting[zone].items()))
            answer = self.claim(station_id, zone)
            if answer is None:
                return
            self.leave_line(zone, waiter)
            waiter(answer)

    def _record(
        self,
        kind: Kind,
        open_route: OpenRoute,
        claim_id: str,
        station_id: str,
        pick: ConfirmedPick | None = None,
    ) -> None:
        subject = (
            open_route.route.route_id,
            open_route.route.wave_id,
            *open_route.zone,
            claim_id,
            station_id,
        )
        open_picks = [] if pick else list(open_route.open_picks)
        event = Progress(self.ledger.sequence + 1, now_ms(), kind, *subject, open_picks, pick)
        self._count(event, open_route)
        self.ledger.apply(event)
        self._events.append(event)

    def _count(self, event: Progress, open_route: OpenRoute) -> None:
        metrics, area = self._metrics, self._metrics.area(event.area)
        if event.pick is None:
            metrics.claims.labels(area, _CLAIM_EVENTS[event.kind]).inc()
        else:
            metrics.picks.labels(area, "full" if event.kind is Kind.PICK else "short").inc()
            metrics.units.labels(area, "picked").inc(event.pick.quantity)
            metrics.units.labels(area, "short").inc(event.pick.wanted - event.pick.quantity)
        if event.kind is Kind.CLAIM:
            metrics.route_wait.labels(area).observe(max(event.timestamp_ms - open_route.queued_ms, 0) / 1000)


def _state(claim: Claim) -> ClaimState:
    return ClaimState(claim.claim_id, claim.status, claim.picked.count(None))


def _lost(claim: Claim) -> Refusal:
    why = "expired while the station was silent" if claim.status is Status.EXPIRED else "was released"
    cause = f"this claim {why}: its unconfirmed picks went back to the queue"
    return Refusal(410, claim.status.value, cause, list(claim.picked))
