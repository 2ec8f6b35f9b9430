"""Every metric of the dispatcher. Only `area` comes from the input, and its values are bounded."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_MAX_AREAS = 50
_MAX_LABEL = 64
_WAITS = (0.1, 0.5, 1, 5, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 14400)
_LATENCIES = (0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self._areas: set[str] = set()
        ProcessCollector(registry=self.registry)
        self.ready = self._gauge("ready", "1 while stations are served, 0 while Kafka is awaited.")
        self.queue_depth = self._gauge("queue_depth", "Routes that wait for a station.", "area")
        self.oldest = self._gauge("oldest_route_seconds", "Longest wait of a route still queued.", "area")
        self.stations = self._gauge("stations", "Stations, by state: picking or waiting.", "area", "state")
        self.route_wait = self._histogram(
            "route_wait_seconds", "From a route's publication, or its return, to its claim.", _WAITS, "area"
        )
        self.station_wait = self._histogram(
            "station_wait_seconds", "From a station's request to the route that it got.", _WAITS, "area"
        )
        self.commit = self._histogram("commit_seconds", "One Kafka transaction.", _LATENCIES)
        self.claims = self._counter(
            "claims", "Claims, by event: claimed, completed, released or expired.", "area", "event"
        )
        self.picks = self._counter("picks", "Confirmed picks, by outcome: full or short.", "area", "outcome")
        self.units = self._counter("units", "Units, by outcome: picked or short.", "area", "outcome")
        self.skipped = self._counter("skipped_routes", "Assignment events unreadable or repeated.", "reason")
        self.last_dead_letter = self._gauge(
            "last_dead_letter_timestamp_seconds", "When an assignment was last refused; 0 if none was."
        )
        self.republished = self._counter("republished_events", "Aborted progress events published again.")
        for reason in ("unreadable", "repeated"):
            self.skipped.labels(reason)

    def area(self, name: str) -> str:
        """The label for an area that has routes. Its series start at 0, so rates see the first event."""
        label = name[:_MAX_LABEL]
        if label not in self._areas and len(self._areas) >= _MAX_AREAS:
            label = "other"
        if label not in self._areas:
            self._areas.add(label)
            self._start_series(label)
        return label

    def _start_series(self, area: str) -> None:
        self.route_wait.labels(area)
        self.station_wait.labels(area)
        for event in ("claimed", "completed", "released", "expired"):
            self.claims.labels(area, event)
        for pick, unit in (("full", "picked"), ("short", "short")):
            self.picks.labels(area, pick)
            self.units.labels(area, unit)

    def _gauge(self, name: str, text: str, *labels: str) -> Gauge:
        return Gauge(f"pickwave_dispatch_{name}", text, labels, registry=self.registry)

    def _counter(self, name: str, text: str, *labels: str) -> Counter:
        return Counter(f"pickwave_dispatch_{name}", text, labels, registry=self.registry)

    def _histogram(self, name: str, text: str, buckets: tuple[float, ...], *labels: str) -> Histogram:
        return Histogram(f"pickwave_dispatch_{name}", text, labels, registry=self.registry, buckets=buckets)
