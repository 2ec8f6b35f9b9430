"""Stations that pick every route, and remember all that the dispatcher told them."""

from collections import defaultdict
from contextlib import closing
from threading import Event, Thread

from pickwave.dispatch.client import Client

_PAUSE, _IDLE_PAUSE = 0.1, 0.5


class Stations:
    def __init__(self, url, count):
        self.acknowledged = set()
        """The route id and index of each pick that got a 200."""
        self.forgotten = set()
        """Those among them that a dispatcher later offered again."""
        self.claims = defaultdict(set)
        """The claim ids under which each route was handed out."""
        self.stop = Event()
        for number in range(count):
            Thread(target=self._work, args=(url, f"station-{number}"), daemon=True).start()

    def _work(self, url, name):
        """After a failure a station asks for its zone again, which returns its own open claim."""
        zone = None
        with closing(Client(url, timeout=30)) as client:
            while not self.stop.wait(_IDLE_PAUSE):
                if (zone := zone or _busiest_zone(client)) is None:
                    continue
                status, claim = client.post("/v1/claims", station_id=name, **zone)
                if status == 204 or (status == 200 and self._walk(client, claim)):
                    zone = None

    def _walk(self, client, claim):
        route = claim["route"]
        self.claims[route["route_id"]].add(claim["claim_id"])
        for index, pick in enumerate(route["picks"]):
            if claim["picked"][index] is not None:
                continue
            if (route["route_id"], index) in self.acknowledged:
                self.forgotten.add((route["route_id"], index))
            self.stop.wait(_PAUSE)
            path = f"/v1/claims/{claim['claim_id']}/picks"
            if client.post(path, index=index, quantity=pick["quantity"])[0] != 200:
                return False
            self.acknowledged.add((route["route_id"], index))
        return True


def _busiest_zone(client):
    status, zones = client.get("/v1/zones")
    if status != 200 or not any(zone["queued"] for zone in zones):
        return None
    zone = max(zones, key=lambda zone: zone["queued"])
    return {"area": zone["area"], "floor": zone["floor"]}
