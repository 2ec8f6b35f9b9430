"""Who may use the API: holders of the token, or without one, programs and pages of this machine."""

import hmac
from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from .answers import Refusal


@lru_cache(maxsize=16)
def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def admit(headers: Headers, token: str | None) -> None:
    if token is None:
        _admit_local(headers)
        return
    scheme, _, offered = headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not hmac.compare_digest(offered.strip().encode(), token.encode()):
        raise Refusal(401, "unauthorized", "send the dispatcher's token as `Authorization: Bearer TOKEN`")


def _admit_local(headers: Headers) -> None:
    """Loopback alone would let in any web site that is open in a browser on this machine."""
    host = headers.get("host", "localhost")
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        local = False
    if not local or headers.get("origin", f"http://{host}") not in (f"http://{host}", f"https://{host}"):
        cause = "without --token, requests must be addressed to loopback and come from no other site"
        raise Refusal(403, "forbidden", cause)
