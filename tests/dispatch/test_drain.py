"""Fifty stations drain a wave of several zones while the dispatcher is killed twice.

PICKWAVE_TEST_WAVE names a wave file to drain instead of the generated one.
"""

import os
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

from pickwave.dispatch.client import UNREACHABLE, Client
from pickwave.engine import Options, solve
from pickwave.engine.generate.waves import preset_wave
from pickwave.schemas.files import read_wave
from pickwave.schemas.progress import Kind
from tests.dispatch.support import progress, publish, until
from tests.support.kafka import free_port

STATIONS = 50
SLOWEST_PICK_SECONDS = 0.3


class Station:
    """Uses only the three basic requests, and repeats whichever got no answer."""

    def __init__(self, number, url, zones, stop):
        self.name, self.stop, self.client = f"station-{number}", stop, Client(url)
        self.zones = zones[number % len(zones) :] + zones[: number % len(zones)]
        self.pace = SLOWEST_PICK_SECONDS / 100 ** (number / (STATIONS - 1))
        self.gives_back = number % 10 == 0
        self.units = Counter()

    def post(self, path, **body):
        while not self.stop.is_set():
            status, answer = self.client.post(path, **body)
            if status not in (UNREACHABLE, 503):
                assert status in (200, 204), answer
                return answer
            self.stop.wait(0.2)
        raise InterruptedError

    def work(self):
        with closing(self.client):
            for area, floor in self.zones:
                while claim := self.post("/v1/claims", station_id=self.name, area=area, floor=floor):
                    self.walk(f"/v1/claims/{claim['claim_id']}", claim["route"]["picks"])

    def walk(self, path, picks):
        for index, pick in enumerate(picks):
            if self.gives_back and index == 2:
                self.post(f"{path}/release")
                return
            self.stop.wait(self.pace)
            self.post(f"{path}/picks", index=index, quantity=pick["quantity"])
            self.units.update(
                {(share["order_id"], pick["sku"]): share["quantity"] for share in pick["orders"]}
            )


def units_of(picks):
    units = Counter()
    for pick in picks:
        units.update({(share.order_id, pick.sku): share.quantity for share in pick.orders})
    return units


def by_zone(routes):
    ids = defaultdict(list)
    for route in routes:
        ids[route.area, route.floor].append(route.route_id)
    return ids


def test_every_unit_is_confirmed_once_and_in_order(site, start_dispatcher):
    path = os.environ.get("PICKWAVE_TEST_WAVE")
    wave = read_wave(path) if path else preset_wave("areas", 4000)
    routes = solve(wave, Options(time_limit=0, processes=1)).routes
    published, wanted = by_zone(routes), units_of(pick for route in routes for pick in route.picks)
    assert len(published) > 1
    publish(site, routes)

    port, stop = free_port(), Event()
    dispatcher = start_dispatcher(site, port=port).ready()
    stations = [Station(number, dispatcher.url, list(published), stop) for number in range(STATIONS)]
    with ThreadPoolExecutor(STATIONS) as threads:
        working = [threads.submit(station.work) for station in stations]
        try:
            for share in (0.3, 0.7):
                until(lambda share=share: sum(len(s.units) for s in stations) > share * len(wanted), 240)
                dispatcher.kill()
                assert sum(len(station.units) for station in stations) < len(wanted)
                dispatcher = start_dispatcher(site, port=port)
            for station in working:
                station.result(240)
        finally:
            stop.set()

    events = progress(site)
    assert [event.sequence for event in events] == list(range(1, len(events) + 1))
    assert units_of(event.pick for event in events if event.pick) == wanted
    assert sum((station.units for station in stations), Counter()) == wanted
    first_claims = {event.route_id: event for event in events if event.kind is Kind.CLAIM}
    assert by_zone(first_claims.values()) == published
    assert_one_station_at_a_time(events, len(routes))
    (shown,) = dispatcher.client.get("/v1/floor")[1]["waves"]
    assert (shown["picked_units"], shown["completed_routes"]) == (wanted.total(), len(routes))
    assert b"part-0" in {record.key() for record in site.read(site.topics.named("dispatch-state"))}
    print(
        f"{len(routes)} routes, {wanted.total()} units:", dict(Counter(str(event.kind) for event in events))
    )
    print(dispatcher.log)


def assert_one_station_at_a_time(events, routes):
    holders = {}
    for event in events:
        assert holders.get(event.route_id) == (None if event.kind is Kind.CLAIM else event.claim_id)
        after = {Kind.RELEASE: None, Kind.EXPIRY: None, Kind.COMPLETION: "nobody, ever again"}
        holders[event.route_id] = after.get(event.kind, event.claim_id)
    assert list(holders.values()) == ["nobody, ever again"] * routes
