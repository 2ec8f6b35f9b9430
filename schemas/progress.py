"""Events of the progress topic, field for field as progress.avsc describes them."""

from enum import StrEnum

from msgspec import Struct, field

from ..engine.model import OrderShare
from .avro import Codec


class Kind(StrEnum):
    CLAIM = "claim"
    PICK = "pick"
    SHORT_PICK = "short_pick"
    RELEASE = "release"
    EXPIRY = "expiry"
    COMPLETION = "completion"
    UNKNOWN = "unknown"


class ConfirmedPick(Struct, frozen=True):
    index: int
    sku: str
    aisle: int
    bay: int
    wanted: int
    quantity: int
    orders: list[OrderShare]
    unfilled: list[OrderShare]


class Progress(Struct, frozen=True):
    sequence: int
    timestamp_ms: int
    kind: Kind
    route_id: str
    wave_id: str
    area: str
    floor: int
    claim_id: str
    station_id: str
    open_picks: list[int] = field(default_factory=list)
    pick: ConfirmedPick | None = None


PROGRESS = Codec("progress", Progress)
