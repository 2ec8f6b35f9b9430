"""Where the group stands in a partition, once no open transaction can change that."""

from confluent_kafka import ConsumerGroupTopicPartitions, KafkaException, TopicPartition

from ..streams import Cluster


def stable_offset(cluster: Cluster, group: str, partition: int, timeout: float) -> int:
    """The next offset to read; 0 if none is committed. Raises `KafkaException` or `TimeoutError`."""
    asked = ConsumerGroupTopicPartitions(group, [TopicPartition(cluster.topics.waves, partition)])
    futures = cluster.admin.list_consumer_group_offsets([asked], require_stable=True, request_timeout=timeout)
    (committed,) = futures[group].result(timeout).topic_partitions
    if committed.error:
        raise KafkaException(committed.error)
    return max(0, int(committed.offset))
