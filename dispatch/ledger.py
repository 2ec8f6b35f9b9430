"""The floor's state, changed only by routes that arrive and by progress events.

Serving and recovery both go through `add` and `apply`, so a restart ends where the last run stood.
"""

from collections import OrderedDict, deque
from itertools import takewhile

from ..engine.model import Zone
from ..engine.validate import MAX_ZONES
from ..schemas.progress import ConfirmedPick, Kind, Progress
from .state import Arrival, Claim, OpenRoute, ShortPick, Snapshot, Status, WaveProgress

ENDED_CLAIMS = 5_000
SHORT_PICKS = 1_000
FINISHED_WAVES = 20

_ENDINGS = {Kind.COMPLETION: Status.COMPLETED, Kind.RELEASE: Status.RELEASED, Kind.EXPIRY: Status.EXPIRED}


class Ledger:
    def __init__(self, snapshot: Snapshot) -> None:
        self.sequence, self._arrivals = snapshot.sequence, snapshot.arrivals
        self._route_offsets = snapshot.route_offsets
        self.changes = 0
        """This counts the routes and events taken in since the last snapshot."""
        self.open_routes = {open_route.route.route_id: open_route for open_route in snapshot.open_routes}
        self.waves = {wave.wave_id: wave for wave in snapshot.waves}
        self._plans = snapshot.plans
        self.short_picks = deque(snapshot.short_picks, SHORT_PICKS)
        self.claims = {claim.claim_id: claim for claim in snapshot.claims}
        self.held: dict[str, Claim] = {}
        """The open claims, by the id of their station."""
        self._ended: deque[Claim] = deque()
        self._completed: set[str] = set()
        self._expired: dict[str, str] = {}
        """The expired claim of each station that has not been back since."""
        for claim in snapshot.claims:
            self._index(claim)
        self.queues: dict[Zone, OrderedDict[str, OpenRoute]] = {
            zone: OrderedDict() for zone in snapshot.zones
        }
        taken = {claim.route_id for claim in self.held.values()}
        for route_id, open_route in self.open_routes.items():
            if route_id not in taken:
                self.queues[open_route.zone][route_id] = open_route
        self._open_picks = sum(len(open_route.open_picks) for open_route in snapshot.open_routes)

    @property
    def size(self) -> int:
        """About how many records a snapshot would hold."""
        return self._open_picks + len(self.claims)

    def snapshot(self) -> Snapshot:
        """The snapshot shares its parts with the ledger, so encode it before the next change."""
        self.changes = 0
        return Snapshot(
            self.sequence,
            self._arrivals,
            self._route_offsets,
            list(self.queues),
            list(self.open_routes.values()),
            [*self._ended, *self.held.values()],
            list(self.waves.values()),
            list(self.short_picks),
            self._plans,
        )

    def head(self, zone: Zone) -> OpenRoute | None:
        queue = self.queues.get(zone)
        return next(iter(queue.values())) if queue else None

    def add(self, arrival: Arrival) -> OpenRoute | None:
        """Queue the route, unless there is none or it repeats work that is open or was completed lately.

        A route repeats work if its id is known, or if it belongs to a second plan for a known wave.
        """
        self._route_offsets[arrival.partition] = arrival.offset + 1
        self.changes += 1
        route = arrival.route
        if route is None or route.route_id in self.open_routes or route.route_id in self._completed:
            return None
        if arrival.plan and self._plans.setdefault(route.wave_id, arrival.plan) != arrival.plan:
            return None
        self._arrivals += 1
        self._open_picks += len(route.picks)
        units = sum(pick.quantity for pick in route.picks)
        open_route = OpenRoute(
            route, self._arrivals, arrival.timestamp_ms, list(range(len(route.picks))), units
        )
        if open_route.zone not in self.queues:
            self._open_zone(open_route.zone)
        self.open_routes[route.route_id] = self.queues[open_route.zone][route.route_id] = open_route
        wave = self.waves.setdefault(route.wave_id, WaveProgress(route.wave_id, arrival.timestamp_ms))
        wave.routes += 1
        wave.units += units
        return open_route

    def apply(self, event: Progress) -> None:
        """Events that the snapshot holds already, or whose route Kafka no longer has, change nothing."""
        if event.sequence <= self.sequence:
            return
        self.sequence = event.sequence
        self.changes += 1
        open_route, claim = self.open_routes.get(event.route_id), self.claims.get(event.claim_id)
        if open_route is None:
            return
        if event.kind is Kind.CLAIM:
            self._claim(open_route, event)
        elif claim is not None and event.pick is not None:
            self._confirm(open_route, claim, event, event.pick)
        elif claim is not None and event.kind in _ENDINGS:
            self._end(open_route, claim, event)

    def _open_zone(self, zone: Zone) -> None:
        if len(self.queues) >= MAX_ZONES:
            busy = {open_route.zone for open_route in self.open_routes.values()}
            self.queues = {known: queue for known, queue in self.queues.items() if known in busy}
        self.queues[zone] = OrderedDict()

    def _claim(self, open_route: OpenRoute, event: Progress) -> None:
        self.queues[open_route.zone].pop(event.route_id, None)
        picked: list[int | None] = [None] * len(event.open_picks)
        claim = Claim(
            event.claim_id, event.station_id, event.route_id, event.open_picks, picked, event.timestamp_ms
        )
        claim.expired_claim_id = self._expired.get(event.station_id)
        self.claims[claim.claim_id] = claim
        self._index(claim)

    def _confirm(self, open_route: OpenRoute, claim: Claim, event: Progress, pick: ConfirmedPick) -> None:
        position = claim.indexes.index(pick.index)
        claim.picked[position], claim.active_ms = pick.quantity, event.timestamp_ms
        open_route.open_picks.remove(pick.index)
        open_route.open_units -= pick.wanted
        self._open_picks -= 1
        wave = self.waves[open_route.route.wave_id]
        wave.picked_units += pick.quantity
        wave.short_units += pick.wanted - pick.quantity
        if event.kind is Kind.SHORT_PICK:
            claim.unfilled[position] = pick.unfilled
            self.short_picks.append(_short_pick(event, pick, open_route.route.picks[pick.index].location))

    def _end(self, open_route: OpenRoute, claim: Claim, event: Progress) -> None:
        claim.status = _ENDINGS[event.kind]
        del self.held[claim.station_id]
        self._index(claim)
        if claim.status is Status.COMPLETED:
            self._complete(open_route)
        else:
            open_route.queued_ms = event.timestamp_ms
            self._put_back(open_route)

    def _complete(self, open_route: OpenRoute) -> None:
        del self.open_routes[open_route.route.route_id]
        wave = self.waves[open_route.route.wave_id]
        wave.completed_routes += 1
        if wave.completed_routes == wave.routes:
            finished = [old for old in self.waves.values() if old.completed_routes == old.routes]
            for old in finished[:-FINISHED_WAVES]:
                del self.waves[old.wave_id]
                self._plans.pop(old.wave_id, None)

    def _put_back(self, open_route: OpenRoute) -> None:
        """Queue a route ahead of all that were never claimed, and behind older ones that were put back."""
        queue = self.queues[open_route.zone]
        older = list(takewhile(lambda other: other.arrival < open_route.arrival, queue.values()))
        queue[open_route.route.route_id] = open_route
        for moved in (open_route, *reversed(older)):
            queue.move_to_end(moved.route.route_id, last=False)

    def _index(self, claim: Claim) -> None:
        """Index a claim by its status, and forget the oldest ended one when there are too many."""
        self._expired.pop(claim.station_id, None)
        if claim.status is Status.OPEN:
            self.held[claim.station_id] = claim
            return
        if claim.status is Status.EXPIRED:
            self._expired[claim.station_id] = claim.claim_id
        elif claim.status is Status.COMPLETED:
            self._completed.add(claim.route_id)
        self._ended.append(claim)
        if len(self._ended) > ENDED_CLAIMS:
            self._forget(self._ended.popleft())

    def _forget(self, claim: Claim) -> None:
        del self.claims[claim.claim_id]
        if claim.status is Status.COMPLETED:
            self._completed.discard(claim.route_id)
        if self._expired.get(claim.station_id) == claim.claim_id:
            del self._expired[claim.station_id]


def _short_pick(event: Progress, pick: ConfirmedPick, location: str | None) -> ShortPick:
    origin = (event.sequence, event.timestamp_ms, event.wave_id, event.route_id, event.station_id)
    place = (event.area, event.floor, pick.aisle, pick.bay)
    return ShortPick(*origin, *place, pick.sku, pick.wanted, pick.quantity, pick.unfilled, location)
