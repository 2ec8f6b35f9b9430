"""The floor as a supervisor sees it, and the same figures as gauges."""

from collections import Counter
from itertools import islice

from msgspec import Struct

from ..engine.model import Zone
from .claims import Claims, now_ms
from .metrics import Metrics
from .state import Claim, ShortPick, WaveProgress

_SHORT_PICKS_SHOWN = 50


class ZoneView(Struct, frozen=True):
    """A zone's queued routes, and its stations that hold a route or wait for one."""

    area: str
    floor: int
    queued: int
    queued_units: int
    oldest_seconds: float
    picking: int
    waiting: int


class StationView(Struct, frozen=True):
    """A station with a route. It is silent since its last request, and idle since its last pick."""

    station_id: str
    area: str
    floor: int
    claim_id: str
    route_id: str
    picks: int
    confirmed: int
    silent_seconds: float
    idle_seconds: float


class FloorView(Struct, frozen=True):
    """All open waves and the last finished ones, oldest first; the last short picks, newest first."""

    lease_seconds: float
    zones: list[ZoneView]
    stations: list[StationView]
    waves: list[WaveProgress]
    short_picks: list[ShortPick]


def zone_views(claims: Claims) -> list[ZoneView]:
    ledger, now = claims.ledger, now_ms()
    picking = Counter(ledger.open_routes[claim.route_id].zone for claim in ledger.held.values())

    def view(zone: Zone) -> ZoneView:
        open_routes = ledger.queues[zone].values()
        oldest = max(now - min((open_route.queued_ms for open_route in open_routes), default=now), 0) / 1000
        waiting = len(set(claims.waiting[zone].values())) if zone in claims.waiting else 0
        return ZoneView(
            *zone,
            len(open_routes),
            sum(open_route.open_units for open_route in open_routes),
            oldest,
            picking[zone],
            waiting,
        )

    return [view(zone) for zone in sorted(ledger.queues)]


def floor_view(claims: Claims) -> FloorView:
    ledger = claims.ledger
    return FloorView(
        claims.lease,
        zone_views(claims),
        [_station_view(claims, ledger.held[station_id]) for station_id in sorted(ledger.held)],
        list(ledger.waves.values()),
        list(islice(reversed(ledger.short_picks), _SHORT_PICKS_SHOWN)),
    )


def _station_view(claims: Claims, claim: Claim) -> StationView:
    return StationView(
        claim.station_id,
        *claims.ledger.open_routes[claim.route_id].zone,
        claim.claim_id,
        claim.route_id,
        picks=len(claim.picked),
        confirmed=len(claim.picked) - claim.picked.count(None),
        silent_seconds=round(claims.silence(claim), 3),
        idle_seconds=max(now_ms() - claim.active_ms, 0) / 1000,
    )


def set_gauges(metrics: Metrics, claims: Claims | None) -> None:
    """Before a recovery the queues are unknown, and their gauges are absent."""
    metrics.ready.set(claims is not None)
    for gauge in (metrics.queue_depth, metrics.oldest, metrics.stations):
        gauge.clear()
    for zone in sorted(zone_views(claims) if claims else [], key=lambda zone: zone.oldest_seconds):
        area = metrics.area(zone.area)
        metrics.queue_depth.labels(area).inc(zone.queued)
        metrics.oldest.labels(area).set(zone.oldest_seconds)
        metrics.stations.labels(area, "picking").inc(zone.picking)
        metrics.stations.labels(area, "waiting").inc(zone.waiting)
