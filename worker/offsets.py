"""Where the consumer group stands in the partitions of the waves topic."""

from ..streams import Cluster
from ..streams.stalls import group_offsets


def committed_offsets(
    cluster: Cluster, group: str, partitions: list[int], timeout: float, *, stable: bool = True
) -> dict[int, int]:
    """Each partition's next offset to read. A `stable` answer waits for open transactions to end.

    Raises `KafkaException` or `TimeoutError`.
    """
    # A new client each time: after a broker restart, an old one can wait on its cached coordinator for ever.
    admin = Cluster(cluster.settings).admin
    return group_offsets(admin, group, cluster.topics.waves, partitions, timeout, stable=stable)
