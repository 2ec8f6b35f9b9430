"""A route as an event: an Avro value, and headers for what would otherwise shut released readers out.

Senders gave stock rows on a grid a `location` before it was read. So that their sites still get the first
version of route.avsc, a route that needs a later one only for its locations carries them in a header.
"""

from collections.abc import Iterable
from contextlib import suppress

import msgspec
from msgspec.structs import replace

from ..engine.model import Route
from .avro import Registry
from .events import ROUTE

LOCATIONS_HEADER = "pickwave.locations"
"""A JSON list with the location of each pick, or null."""


def encode_route(
    route: Route, registry: Registry | None = None, topic: str = ""
) -> tuple[bytes, list[tuple[str, bytes]]]:
    """The event's value and headers. May raise `RegistryUnavailable`."""
    locations = [pick.location for pick in route.picks]
    if not route.path and any(location is not None for location in locations):
        bare = _located(route, [None] * len(locations))
        if ROUTE.fits_first_version(bare):
            return ROUTE.encode(bare, registry, topic), [(LOCATIONS_HEADER, msgspec.json.encode(locations))]
    return ROUTE.encode(route, registry, topic), []


def decode_route(
    value: bytes | None, headers: Iterable[tuple[str, str | bytes | None]], registry: Registry | None = None
) -> Route:
    """Raises as `Codec.decode` does. A header that does not fit is ignored, as the route can do without."""
    route = ROUTE.decode(value, registry)
    if header := dict(headers).get(LOCATIONS_HEADER):
        with suppress(msgspec.DecodeError, ValueError):
            return _located(route, msgspec.json.decode(header, type=list[str | None]))
    return route


def _located(route: Route, locations: list[str | None]) -> Route:
    pairs = zip(route.picks, locations, strict=True)
    return replace(route, picks=[replace(pick, location=location) for pick, location in pairs])
