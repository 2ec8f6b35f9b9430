"""The messages that the worker holds, by partition. Nothing here touches a broker."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from threading import Event
from time import monotonic, time

from confluent_kafka import Message

MAX_HELD_WAVES = 32
"""A partition is paused while the worker holds this many of its messages."""
MAX_HELD_BYTES = 64 * 1024 * 1024
"""Beyond this total, each partition may still hold one message, so that its deadline is known."""


def event_time(message: Message) -> float:
    """A message's timestamp on the `time.monotonic` clock. One from the future counts as now."""
    stamp = message.timestamp()[1]
    return monotonic() - (max(0.0, time() - stamp / 1000) if stamp > 0 else 0.0)


@dataclass(eq=False)
class Delivery:
    """A message of the waves topic, from arrival to commit. Times are on the `time.monotonic` clock."""

    message: Message
    partition: int
    offset: int
    size: int
    born: float
    """The wave's event time, from which its deadline runs."""
    damage: str | None = None
    """Why Kafka's client could not unpack the message, if it could not."""
    begun: bool = False
    not_before: float = 0.0
    revoked: bool = False
    stop: Event = field(default_factory=Event)
    """Once set, the search returns its best so far."""


@dataclass
class _Partition:
    deliveries: deque[Delivery] = field(default_factory=deque)
    paused: bool = False

    def waiting(self) -> list[Delivery]:
        return [delivery for delivery in self.deliveries if not delivery.begun]


class Partitions:
    """Hands out each partition's deliveries in offset order, and among partitions the oldest first."""

    def __init__(self) -> None:
        self._owned: dict[int, _Partition] = {}
        self.held_bytes = 0

    @property
    def owned(self) -> list[int]:
        return list(self._owned)

    @property
    def paused(self) -> list[int]:
        return [number for number, partition in self._owned.items() if partition.paused]

    @property
    def deliveries(self) -> list[Delivery]:
        return [delivery for partition in self._owned.values() for delivery in partition.deliveries]

    def assign(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._owned.setdefault(number, _Partition())

    def revoke(self, numbers: Iterable[int]) -> None:
        """Forget these partitions' deliveries: their next owner reads them again."""
        for number in numbers:
            for delivery in self._owned.pop(number, _Partition()).deliveries:
                delivery.revoked = True
                delivery.stop.set()
                self.held_bytes -= delivery.size

    def add(self, delivery: Delivery) -> bool:
        """Hold a delivery, and return whether its partition must now be paused."""
        partition = self._owned[delivery.partition]
        partition.deliveries.append(delivery)
        self.held_bytes += delivery.size
        partition.paused |= len(partition.deliveries) >= MAX_HELD_WAVES or self.held_bytes >= MAX_HELD_BYTES
        return partition.paused

    def resume(self) -> list[int]:
        """Return the paused partitions that have room again. They count as resumed from now on."""
        room = MAX_HELD_WAVES // 2 if self.held_bytes < MAX_HELD_BYTES else 0
        numbers = [number for number in self.paused if len(self._owned[number].deliveries) <= room]
        for number in numbers:
            self._owned[number].paused = False
        return numbers

    def begin(self, now: float) -> Delivery | None:
        """Return the next delivery to work on, if there is one."""
        delivery = min(
            (deliveries[0] for deliveries in self._queues(now).values()),
            key=lambda delivery: delivery.born,
            default=None,
        )
        if delivery:
            delivery.begun = True
        return delivery

    def postpone(self, delivery: Delivery, not_before: float) -> None:
        """Postpone the delivery that was begun last. Its partition waits with it, and the others go on."""
        delivery.begun, delivery.not_before = False, not_before

    def finish(self, delivery: Delivery) -> None:
        """Let go of a committed delivery."""
        if not delivery.revoked:
            first = self._owned[delivery.partition].deliveries.popleft()
            assert first is delivery, "offsets must commit in order"
            self.held_bytes -= delivery.size

    def backlog(self, unread: Mapping[int, int]) -> list[tuple[float, int]]:
        """List the event times of the waves not yet begun, oldest first, each with a number of waves.

        Waves still in Kafka count as no younger than the last one held from their partition. A partition
        whose first wave had to be postponed is left out: hurrying would not help it.
        """
        waves = []
        for number, partition in self._owned.items():
            waiting = partition.waiting()
            if partition.deliveries and not (waiting and waiting[0].not_before):
                waves += [(delivery.born, 1) for delivery in waiting]
                waves.append((partition.deliveries[-1].born, unread.get(number, 0)))
        return sorted(wave for wave in waves if wave[1])

    def _queues(self, now: float) -> dict[int, list[Delivery]]:
        queues = {number: partition.waiting() for number, partition in self._owned.items()}
        return {
            number: deliveries
            for number, deliveries in queues.items()
            if deliveries and deliveries[0].not_before <= now
        }
