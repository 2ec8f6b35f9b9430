"""The messages that the worker holds, by partition. Nothing here touches a broker."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from threading import Event

from confluent_kafka import Message

MAX_HELD_WAVES = 32
"""In one partition."""
MAX_HELD_BYTES = 64 * 1024 * 1024
"""In all partitions. Beyond it, each may still hold one message, so that its deadline is known."""


@dataclass(eq=False)
class Job:
    """One message, from its arrival to its commit. Times are on the `time.monotonic` clock."""

    message: Message
    partition: int
    offset: int
    size: int
    born: float
    """Its event time."""
    damage: str | None = None
    """Why Kafka's client could not unpack it."""
    begun: bool = False
    not_before: float = 0.0
    revoked: bool = False
    stop: Event = field(default_factory=Event)
    """Once set, the search returns its best so far."""


@dataclass
class _Partition:
    jobs: deque[Job] = field(default_factory=deque)
    paused: bool = False

    def waiting(self) -> list[Job]:
        return [job for job in self.jobs if not job.begun]


class Partitions:
    """Hands out each partition's jobs in offset order, and among partitions the oldest first."""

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
    def jobs(self) -> list[Job]:
        return [job for partition in self._owned.values() for job in partition.jobs]

    def assign(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._owned.setdefault(number, _Partition())

    def revoke(self, numbers: Iterable[int]) -> None:
        """Forget these partitions' jobs: their next owner reads them again."""
        for number in numbers:
            for job in self._owned.pop(number, _Partition()).jobs:
                job.revoked = True
                job.stop.set()
                self.held_bytes -= job.size

    def add(self, job: Job) -> bool:
        """Hold a job. True if its partition must now be paused."""
        partition = self._owned[job.partition]
        partition.jobs.append(job)
        self.held_bytes += job.size
        partition.paused |= len(partition.jobs) >= MAX_HELD_WAVES or self.held_bytes >= MAX_HELD_BYTES
        return partition.paused

    def resume(self) -> list[int]:
        """The paused partitions that have room again; they count as resumed from now on."""
        room = MAX_HELD_WAVES // 2 if self.held_bytes < MAX_HELD_BYTES else 0
        numbers = [number for number in self.paused if len(self._owned[number].jobs) <= room]
        for number in numbers:
            self._owned[number].paused = False
        return numbers

    def begin(self, now: float) -> Job | None:
        """The next job to work on, if there is one."""
        job = min((jobs[0] for jobs in self._queues(now).values()), key=lambda job: job.born, default=None)
        if job:
            job.begun = True
        return job

    def put_back(self, job: Job, not_before: float) -> None:
        """Try the job begun last again later. Its partition waits with it; the others go on."""
        job.begun, job.not_before = False, not_before

    def finish(self, job: Job) -> None:
        """Let go of a committed job."""
        if not job.revoked:
            first = self._owned[job.partition].jobs.popleft()
            assert first is job, "offsets must commit in order"
            self.held_bytes -= job.size

    def backlog(self, unread: Mapping[int, int]) -> list[tuple[float, int]]:
        """Event times of the waves not yet begun, oldest first, each with a number of waves.

        Waves still in Kafka count as no younger than the last one held from their partition. A partition
        whose first wave had to be put back is left out: hurrying would not help it.
        """
        waves = []
        for number, partition in self._owned.items():
            waiting = partition.waiting()
            if partition.jobs and not (waiting and waiting[0].not_before):
                waves += [(job.born, 1) for job in waiting]
                waves.append((partition.jobs[-1].born, unread.get(number, 0)))
        return sorted(wave for wave in waves if wave[1])

    def _queues(self, now: float) -> dict[int, list[Job]]:
        queues = {number: partition.waiting() for number, partition in self._owned.items()}
        return {number: jobs for number, jobs in queues.items() if jobs and jobs[0].not_before <= now}
