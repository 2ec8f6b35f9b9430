"""Asks where the workers' consumer group stands in the partitions of the waves topic."""

from collections.abc import Iterable
from contextlib import closing

from confluent_kafka import KafkaException, TopicPartition

from .cluster import Cluster


class GroupOffsets:
    """A `stable` answer waits until no open transaction can change it. Close it when done.

    It asks through a consumer that never joins the group. librdkafka's admin client has the same request,
    but aborts the whole process if the coordinator goes away during it (confluentinc/librdkafka 4605).
    """

    def __init__(self, cluster: Cluster, *, stable: bool = True) -> None:
        self._topic = cluster.topics.waves
        isolation = "read_committed" if stable else "read_uncommitted"
        self._consumer = cluster.consumer({"group.id": cluster.workers_group, "isolation.level": isolation})

    def read(self, partitions: Iterable[int], timeout: float) -> dict[int, int]:
        """Return each partition's next offset to read, or 0 if it has none. Raises `KafkaException`."""
        while self._consumer.poll(0) is not None:  # or the client's error events would pile up
            pass
        found = self._consumer.committed([TopicPartition(self._topic, one) for one in partitions], timeout)
        for at in found:
            if at.error:
                raise KafkaException(at.error)
        return {at.partition: max(0, at.offset) for at in found}

    def close(self) -> None:
        self._consumer.close()


def committed_offsets(
    cluster: Cluster, partitions: Iterable[int], timeout: float, *, stable: bool = True
) -> dict[int, int]:
    """Ask once, with a client of its own."""
    with closing(GroupOffsets(cluster, stable=stable)) as offsets:
        return offsets.read(partitions, timeout)
