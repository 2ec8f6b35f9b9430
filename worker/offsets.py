"""Where the group stands in its partitions, once no open transaction can change that."""

from confluent_kafka import ConsumerGroupTopicPartitions, KafkaException, TopicPartition

from ..streams import Cluster


def stable_offsets(cluster: Cluster, group: str, partitions: list[int], timeout: float) -> dict[int, int]:
    """Each one's next offset to read; 0 if none is committed. Raises `KafkaException` or `TimeoutError`."""
    # A new client each time: after a broker restart, an old one can wait on its cached coordinator for ever.
    admin = Cluster(cluster.settings).admin
    asked = [TopicPartition(cluster.topics.waves, number) for number in partitions]
    futures = admin.list_consumer_group_offsets(
        [ConsumerGroupTopicPartitions(group, asked)], require_stable=True, request_timeout=timeout
    )
    found = futures[group].result(timeout).topic_partitions
    for at in found:
        if at.error:
            raise KafkaException(at.error)
    return {at.partition: max(0, at.offset) for at in found}
