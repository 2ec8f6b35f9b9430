"""One test's topics."""

import time
import uuid

from confluent_kafka import OFFSET_BEGINNING, KafkaError, TopicPartition

from pickwave.streams import Cluster, KafkaSettings


class Site:
    """A fresh topic prefix on a broker, with ways to write to its topics and read them back."""

    def __init__(self, address, prefix=None):
        self.address = address
        self.prefix = prefix or f"test-{uuid.uuid4().hex[:10]}"
        self.settings = KafkaSettings(address, self.prefix)
        self.cluster = Cluster(self.settings)
        self.topics = self.cluster.topics
        self.flags = ["--bootstrap-servers", address, "--topic-prefix", self.prefix]

    def send(self, topic, value, key=None, **more):
        """Publish one message to a topic that exists; `more` goes to `Producer.produce`."""
        return self.cluster.send(self.cluster.producer(), topic, key, value, **more)

    def read(self, topic, at_least=0, timeout=120):
        """All the committed messages, once there are `at_least` of them; in order within a partition."""
        deadline = time.monotonic() + timeout
        consumer = self.cluster.consumer({"group.id": "read-back", "enable.partition.eof": True})
        try:
            partitions = _partitions(consumer, topic, deadline)
            consumer.assign([TopicPartition(topic, number, OFFSET_BEGINNING) for number in partitions])
            messages, behind = [], set(partitions)
            while behind or len(messages) < at_least:
                assert time.monotonic() < deadline, f"{topic} has {len(messages)} of {at_least} messages"
                if (message := consumer.poll(0.2)) is None:
                    continue
                if not message.error():
                    messages.append(message)
                    behind.add(message.partition())
                elif message.error().code() == KafkaError._PARTITION_EOF:
                    behind.discard(message.partition())
            return messages
        finally:
            consumer.close()


def _partitions(consumer, topic, deadline):
    while not (partitions := consumer.list_topics(topic, timeout=60).topics[topic].partitions):
        assert time.monotonic() < deadline, f"{topic} does not exist"
        time.sleep(0.2)
    return list(partitions)
