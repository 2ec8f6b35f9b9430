"""What the dispatcher remembers. Snapshots store these types, so a new field needs a default."""

from enum import StrEnum

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from ..engine.model import OrderShare, Route, Zone
from ..schemas.documents import route_document


class Status(StrEnum):
    OPEN = "open"
    COMPLETED = "completed"
    RELEASED = "released"
    EXPIRED = "expired"


class OpenRoute(Struct):
    """A route as published, until its last pick is confirmed."""

    route: Route
    arrival: int
    queued_ms: int
    open_picks: list[int]
    open_units: int

    @property
    def zone(self) -> Zone:
        return self.route.area, self.route.floor


class Claim(Struct, omit_defaults=True):
    """One station's hold on an open route. Its pick `i` is pick `indexes[i]` of the published route."""

    claim_id: str
    station_id: str
    route_id: str
    indexes: list[int]
    picked: list[int | None]
    active_ms: int
    status: Status = Status.OPEN
    unfilled: dict[int, list[OrderShare]] = field(default_factory=dict)
    expired_claim_id: str | None = None


class WaveProgress(Struct):
    wave_id: str
    published_ms: int
    routes: int = 0
    completed_routes: int = 0
    units: int = 0
    picked_units: int = 0
    short_units: int = 0


class ShortPick(Struct, frozen=True, omit_defaults=True):
    sequence: int
    timestamp_ms: int
    wave_id: str
    route_id: str
    station_id: str
    area: str
    floor: int
    aisle: int
    bay: int
    sku: str
    wanted: int
    quantity: int
    unfilled: list[OrderShare]
    location: str | None = None


class Snapshot(Struct, frozen=True):
    """All open work and a bounded part of the finished work, as of progress event `sequence`."""

    sequence: int = 0
    arrivals: int = 0
    route_offsets: dict[int, int] = field(default_factory=dict)
    """For each partition of the assignment topic, the first offset that is not in here."""
    zones: list[Zone] = field(default_factory=list)
    open_routes: list[OpenRoute] = field(default_factory=list, name="jobs")
    claims: list[Claim] = field(default_factory=list)
    waves: list[WaveProgress] = field(default_factory=list)
    short_picks: list[ShortPick] = field(default_factory=list)
    plans: dict[str, str] = field(default_factory=dict)
    """For each of `waves`, the digest of the plan whose routes are handed out."""

    def encoded(self) -> bytes:
        routes = [replace(one, route=route_document(one.route)) for one in self.open_routes]
        return msgspec.json.encode(replace(self, open_routes=routes))


class Arrival(Struct, frozen=True):
    """A record of the assignment topic. `route` is None if it could not be read."""

    partition: int
    offset: int
    timestamp_ms: int
    route: Route | None
    plan: str | None = None
    """The digest of the route's plan, if its producer gave one."""
