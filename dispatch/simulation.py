"""Simulated pickers for the demo. They use the same requests as a real station."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from random import Random
from threading import Event, Thread
from typing import Any

from .client import Client

_SHORT_SHARE = 0.02


@contextmanager
def pickers(url: str, count: int = 4, *, seconds_per_pick: float = 1.5, spare: int = 3) -> Iterator[None]:
    """Run pickers of different speeds until the block ends. They leave `spare` routes in each zone."""
    stop = Event()
    threads = [
        Thread(target=_Picker(url, number, seconds_per_pick, spare, stop).work, daemon=True)
        for number in range(1, count + 1)
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join()


class _Picker:
    def __init__(self, url: str, number: int, seconds_per_pick: float, spare: int, stop: Event) -> None:
        self._client = Client(url, timeout=5.0)
        self._name = f"simulated-{number}"
        self._random = Random(number)
        self._pace = seconds_per_pick * self._random.uniform(0.6, 1.6)
        self._spare, self._stop = spare, stop

    def work(self) -> None:
        with closing(self._client):
            while self._pause():
                if claim := self._claim():
                    self._walk(claim)

    def _pause(self) -> bool:
        return not self._stop.wait(self._pace * self._random.uniform(0.5, 1.5))

    def _claim(self) -> Any:
        status, zones = self._client.get("/v1/zones")
        busy = [zone for zone in zones if zone["queued"] > self._spare] if status == 200 else []
        if not busy:
            return None
        (zone,) = self._random.choices(busy, [zone["queued"] for zone in busy])
        status, claim = self._client.post(
            "/v1/claims", station_id=self._name, area=zone["area"], floor=zone["floor"]
        )
        return claim if status == 200 else None

    def _walk(self, claim: Any) -> None:
        """Give up at the first failure. The next claim then returns what is left of this one."""
        path = f"/v1/claims/{claim['claim_id']}"
        for index, pick in enumerate(claim["route"]["picks"]):
            if claim["picked"][index] is not None:
                continue
            if not self._pause():
                self._client.post(f"{path}/release")
                return
            quantity = max(pick["quantity"] - (self._random.random() < _SHORT_SHARE), 0)
            if self._client.post(f"{path}/picks", index=index, quantity=quantity)[0] != 200:
                return
