"""Reads the dispatchers' own events back, including those that a wrong or missing marker hides.

Kafka can skip the marker of a commit. Its events, which stations were told are safe, then stay open, and
the abort of the next transaction discards them along with its own. Nothing in the topic tells those two
kinds apart, and nothing needs to: a station that got no answer must expect either outcome. So every event
that reached the topic counts, and those that were aborted are published again.
"""

from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import NamedTuple

from confluent_kafka import Message

from ..engine.model import InputError
from ..schemas.progress import PROGRESS, Progress
from ..streams import Cluster
from ..streams.dead_letters import headers_of
from .reader import Reader, origin, position
from .store import Outage

OWNER_HEADER = "pickwave.dispatcher"


class ProgressLog(NamedTuple):
    events: list[Progress]
    """All of them, in the order of their sequence numbers."""
    aborted: list[Progress]
    """Those among them that `read_committed` readers will never get, unless they are published again."""
    ends: dict[int, int]


def read_progress(cluster: Cluster, reader: Reader, starts: Mapping[int, int]) -> ProgressLog:
    """Read from these offsets on. Call it after the fence, when no dispatcher can write any more."""
    topic = cluster.topics.progress
    stable = {partition: reader.span(topic, partition)[1] for partition in reader.partitions(topic)}
    starts = {partition: min(start, stable.get(partition, 0)) for partition, start in starts.items()}
    committed = {position(message) for message in reader.to_end(topic, starts)}
    written: list[tuple[Progress, tuple[int, int]]] = []
    ends = dict(starts)
    with closing(Reader(cluster, "read_uncommitted")) as everything:
        for message in everything.to_end(topic, starts):
            partition, offset = position(message)
            ends[partition] = offset + 1
            if any(name == OWNER_HEADER for name, _ in headers_of(message)):
                written.append((_decoded(cluster, message), (partition, offset)))
    # What lies behind the stable offset is committed by the dispatcher's next marker, if it is not yet.
    safe = {
        event.sequence: event
        for event, (partition, offset) in written
        if (partition, offset) in committed or offset >= stable.get(partition, 0)
    }
    standing = _standing(event for event, _ in written)
    aborted = [standing[sequence] for sequence in sorted(standing.keys() - safe.keys())]
    return ProgressLog([event for _, event in sorted((standing | safe).items())], aborted, ends)


def _standing(written: Iterable[Progress]) -> dict[int, Progress]:
    """The events by sequence number, without those that a dispatcher went on without.

    Pickwave 0.1 drops aborted events and uses their numbers again, which voids them from there on.
    """
    events: dict[int, Progress] = {}
    for event in written:
        if events.get(event.sequence, event) != event:
            events = {sequence: earlier for sequence, earlier in events.items() if sequence < event.sequence}
        events[event.sequence] = event
    return events


def _decoded(cluster: Cluster, message: Message) -> Progress:
    try:
        return PROGRESS.decode(message.value(), cluster.registry)
    except InputError as error:  # going on without it would send a picker to an empty shelf
        raise Outage(f"{origin(message)} cannot be read: {error}") from None
